/* SPDX-License-Identifier: MIT */
/*
 * libevdev is loaded only for a device that has keys: relocating its tables of names dirties
 * 28 KiB, which most boards would pay for nothing.
 */
#include "system/keyboard.h"

#include <ctype.h>
#include <libevdev/libevdev-uinput.h>
#include <stdio.h>
#include <string.h>

#include "base/library.h"
#include "base/log.h"
#include "base/memory.h"

#define LIBEVDEV "libevdev.so.2"

#define EVDEV_FUNCTIONS(X) \
	X(libevdev_new) \
	X(libevdev_free) \
	X(libevdev_set_name) \
	X(libevdev_set_id_bustype) \
	X(libevdev_enable_event_type) \
	X(libevdev_enable_event_code) \
	X(libevdev_event_code_from_name) \
	X(libevdev_uinput_create_from_device) \
	X(libevdev_uinput_destroy) \
	X(libevdev_uinput_write_event)

static struct {
	EVDEV_FUNCTIONS(LIBRARY_POINTER)
} evdev;

struct keyboard {
	struct libevdev_uinput *uinput;
	size_t n_keys;
	unsigned *codes; /* KEY_RESERVED where the name is not an evdev key's */
};

void keyboard_free(struct keyboard *keyboard)
{
	if (!keyboard)
		return;
	if (keyboard->uinput)
		evdev.libevdev_uinput_destroy(keyboard->uinput);
	free(keyboard->codes);
	free(keyboard);
}
DEFINE_CLEANUP(struct keyboard *, keyboard_free);

/* "volumeup", "volume-up" and "KEY_VOLUMEUP" are one key; BTN_ names need their prefix. */
static unsigned find_code(const char *name)
{
	char spelled[64], joined[64];
	size_t n = 0;

	snprintf(spelled, sizeof(spelled), "KEY_%s", name);
	for (char *c = spelled; *c; c++) {
		*c = *c == '-' ? '_' : toupper((unsigned char)*c);
		if (*c != '_' || c < spelled + strlen("KEY_"))
			joined[n++] = *c;
	}
	joined[n] = '\0';

	const char *guesses[] = { spelled, spelled + strlen("KEY_"), joined };
	for (size_t i = 0; i < ARRAY_SIZE(guesses); i++) {
		int code = evdev.libevdev_event_code_from_name(EV_KEY, guesses[i]);

		if (code > KEY_RESERVED && code < KEY_MAX)
			return code;
	}
	return KEY_RESERVED;
}

static int create_device(struct keyboard *keyboard, const char *device, struct error *error)
{
	CLEANUP(freep) char *name = xasprintf("ledd %s", device);
	struct libevdev *description = evdev.libevdev_new();

	if (!description)
		return error_set(error, -ENOMEM, "out of memory");
	evdev.libevdev_set_name(description, name);
	evdev.libevdev_set_id_bustype(description, BUS_HOST);
	/* The kernel then repeats a held key by itself. */
	evdev.libevdev_enable_event_type(description, EV_REP);
	for (size_t i = 0; i < keyboard->n_keys; i++)
		if (keyboard->codes[i] != KEY_RESERVED)
			evdev.libevdev_enable_event_code(description, EV_KEY, keyboard->codes[i],
							 NULL);

	int r = evdev.libevdev_uinput_create_from_device(description, LIBEVDEV_UINPUT_OPEN_MANAGED,
							 &keyboard->uinput);
	evdev.libevdev_free(description);
	if (r >= 0)
		return 0;

	error_format(error, NULL, "cannot create an input device through /dev/uinput: %s",
		     strerror(-r));
	if (r == -ENOENT || r == -ENODEV)
		error_append(error, "; load the uinput module (CONFIG_INPUT_UINPUT)");
	else if (r == -EACCES || r == -EPERM)
		error_append(error, "; install ledd's udev rules, load uinput and restart ledd");
	return r;
}

static bool any_named(const char *const *keys, size_t n_keys)
{
	for (size_t i = 0; i < n_keys; i++)
		if (keys[i])
			return true;
	return false;
}

int keyboard_new(const char *device, const char *const *keys, size_t n_keys, struct keyboard **ret,
		 struct error *error)
{
	if (!any_named(keys, n_keys)) {
		*ret = NULL;
		return 0;
	}

	CLEANUP(keyboard_freep) struct keyboard *keyboard = NEW(struct keyboard, 1);
	int r = library_load(LIBEVDEV, EVDEV_FUNCTIONS(LIBRARY_NAME), &evdev, error);
	if (r < 0)
		return r;

	bool any_code = false;
	keyboard->n_keys = n_keys;
	keyboard->codes = NEW(unsigned, n_keys);
	for (size_t i = 0; i < n_keys; i++) {
		keyboard->codes[i] = keys[i] ? find_code(keys[i]) : KEY_RESERVED;
		any_code |= keyboard->codes[i] != KEY_RESERVED;
	}
	if (any_code && (r = create_device(keyboard, device, error)) < 0)
		return r;

	*ret = any_code ? TAKE(keyboard) : NULL;
	return 0;
}

void keyboard_send(struct keyboard *keyboard, unsigned key, bool pressed)
{
	if (!keyboard || key >= keyboard->n_keys || keyboard->codes[key] == KEY_RESERVED)
		return;

	int r = evdev.libevdev_uinput_write_event(keyboard->uinput, EV_KEY, keyboard->codes[key],
						  pressed);
	if (r >= 0)
		r = evdev.libevdev_uinput_write_event(keyboard->uinput, EV_SYN, SYN_REPORT, 0);
	if (r < 0)
		log_warning("cannot send a key to /dev/uinput: %s", strerror(-r));
}

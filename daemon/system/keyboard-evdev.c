/* SPDX-License-Identifier: MIT */
/*
 * libevdev is loaded only for a device that has keys: relocating its tables of names dirties
 * 28 KiB, which most boards would pay for nothing.
 */
#include "system/keyboard.h"

#include <ctype.h>
#include <dlfcn.h>
#include <libevdev/libevdev-uinput.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"

#define LIBEVDEV "libevdev.so.2"

#define EVDEV_FUNCTIONS(X) \
	X(new) \
	X(free) \
	X(set_name) \
	X(set_id_bustype) \
	X(enable_event_code) \
	X(event_code_from_name) \
	X(uinput_create_from_device) \
	X(uinput_destroy) \
	X(uinput_write_event)

struct keyboard {
	void *library;
	/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define DECLARE(name) __typeof__(libevdev_##name) *name;
	EVDEV_FUNCTIONS(DECLARE)
	struct libevdev_uinput *uinput;
	size_t n_keys;
	unsigned *codes; /* KEY_RESERVED where the name is not an evdev key's */
};

void keyboard_free(struct keyboard *keyboard)
{
	if (!keyboard)
		return;
	if (keyboard->uinput)
		keyboard->uinput_destroy(keyboard->uinput);
	if (keyboard->library)
		dlclose(keyboard->library);
	free(keyboard->codes);
	free(keyboard);
}
DEFINE_CLEANUP(struct keyboard *, keyboard_free);

static int load_libevdev(struct keyboard *keyboard, struct error *error)
{
	keyboard->library = dlopen(LIBEVDEV, RTLD_NOW);
	bool loaded = keyboard->library;

#define LOAD(name) \
	loaded = loaded && (keyboard->name = dlsym(keyboard->library, "libevdev_" #name));
	EVDEV_FUNCTIONS(LOAD)
	if (!loaded)
		return error_set(error, -ELIBACC, "an input device needs libevdev: %s", dlerror());
	return 0;
}

/* "volumeup", "volume-up" and "KEY_VOLUMEUP" are one key; BTN_ names need their prefix. */
static unsigned find_code(const struct keyboard *keyboard, const char *name)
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
		int code = keyboard->event_code_from_name(EV_KEY, guesses[i]);

		if (code > KEY_RESERVED && code < KEY_MAX)
			return code;
	}
	return KEY_RESERVED;
}

static int create_device(struct keyboard *keyboard, const char *device, struct error *error)
{
	CLEANUP(freep) char *name = xasprintf("ledd %s", device);
	struct libevdev *description = keyboard->new ();

	if (!description)
		return error_set(error, -ENOMEM, "out of memory");
	keyboard->set_name(description, name);
	keyboard->set_id_bustype(description, BUS_HOST);
	for (size_t i = 0; i < keyboard->n_keys; i++)
		if (keyboard->codes[i] != KEY_RESERVED)
			keyboard->enable_event_code(description, EV_KEY, keyboard->codes[i], NULL);

	int r = keyboard->uinput_create_from_device(description, LIBEVDEV_UINPUT_OPEN_MANAGED,
						    &keyboard->uinput);
	keyboard->free(description);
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
	int r = load_libevdev(keyboard, error);
	if (r < 0)
		return r;

	bool any_code = false;
	keyboard->n_keys = n_keys;
	keyboard->codes = NEW(unsigned, n_keys);
	for (size_t i = 0; i < n_keys; i++) {
		keyboard->codes[i] = keys[i] ? find_code(keyboard, keys[i]) : KEY_RESERVED;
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

	int r = keyboard->uinput_write_event(keyboard->uinput, EV_KEY, keyboard->codes[key],
					     pressed);
	if (r >= 0)
		r = keyboard->uinput_write_event(keyboard->uinput, EV_SYN, SYN_REPORT, 0);
	if (r < 0)
		log_warning("cannot send a key to /dev/uinput: %s", strerror(-r));
}

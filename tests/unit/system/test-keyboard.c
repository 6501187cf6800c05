/* SPDX-License-Identifier: MIT */
/* The real libevdev, without its three calls that reach /dev/uinput; scripts/test-vm has those. */
#include <dlfcn.h>
#include <libevdev/libevdev-uinput.h>
#include <stdio.h>

#include "unit/unit.h"

static int create_error;
static unsigned n_devices;
static char events[128];
static __typeof__(libevdev_has_event_type) *has_type;

static int create(const struct libevdev *description, int fd, struct libevdev_uinput **ret)
{
	if (create_error)
		return create_error;
	assert_true(has_type(description, EV_REP));
	n_devices++;
	*ret = (struct libevdev_uinput *)&n_devices;
	return 0;
}

static void destroy(struct libevdev_uinput *uinput)
{
	n_devices--;
}

static int write_event(const struct libevdev_uinput *uinput, unsigned type, unsigned code,
		       int value)
{
	size_t used = strlen(events);

	snprintf(events + used, sizeof(events) - used, "%u:%u=%d ", type, code, value);
	return 0;
}

static void *find_symbol(void *library, const char *name)
{
	has_type = dlsym(library, "libevdev_has_event_type");
	if (strcmp(name, "libevdev_uinput_create_from_device") == 0)
		return create;
	if (strcmp(name, "libevdev_uinput_destroy") == 0)
		return destroy;
	if (strcmp(name, "libevdev_uinput_write_event") == 0)
		return write_event;
	return dlsym(library, name);
}

#define dlsym find_symbol
#include "base/library.c"	   /* NOLINT(bugprone-suspicious-include) */
#include "system/keyboard-evdev.c" /* NOLINT(bugprone-suspicious-include) */

static struct keyboard *plug_in(const char *const *keys, size_t n_keys)
{
	struct keyboard *keyboard = NULL;
	struct error error;

	events[0] = '\0';
	assert_int_equal(keyboard_new("front", keys, n_keys, &keyboard, &error), 0);
	assert_int_equal(n_devices, keyboard != NULL);
	return keyboard;
}

static void only_evdev_keys_are_sent(void **state)
{
	static const char *const keys[] = { "power", NULL, "launch-rocket" };
	struct keyboard *keyboard = plug_in(keys, ARRAY_SIZE(keys));

	for (unsigned key = 0; key <= ARRAY_SIZE(keys); key++)
		keyboard_send(keyboard, key, true);
	keyboard_send(keyboard, 0, false);
	assert_string_equal(events, "1:116=1 0:0=0 1:116=0 0:0=0 ");
	keyboard_free(keyboard);
}

static void names_are_read_as_people_write_them(void **state)
{
	static const struct {
		const char *name, *events;
	} cases[] = {
		{ "VolumeUp", "1:115=1 0:0=0 " },
		{ "volume-up", "1:115=1 0:0=0 " },
		{ "KEY_VOLUMEUP", "1:115=1 0:0=0 " },
		{ "brightness-cycle", "1:243=1 0:0=0 " },
		{ "btn_0", "1:256=1 0:0=0 " },
		{ "1", "1:2=1 0:0=0 " },
		{ "reserved", "" },
		{ "max", "" },
		{ "launch-rocket", "" },
		{ NULL, "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct keyboard *keyboard = plug_in(&cases[i].name, 1);

		keyboard_send(keyboard, 0, true);
		assert_string_equal(events, cases[i].events);
		assert_int_equal(n_devices, cases[i].events[0] != '\0');
		keyboard_free(keyboard);
	}
}

static void a_missing_module_is_named(void **state)
{
	static const char *const keys[] = { "power" };
	struct keyboard *keyboard = NULL;
	struct error error;

	create_error = -ENOENT;
	assert_int_equal(keyboard_new("front", keys, 1, &keyboard, &error), -ENOENT);
	create_error = 0;
	assert_contains(error.message, "load the uinput module");
	assert_null(keyboard);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_evdev_keys_are_sent),
		cmocka_unit_test(names_are_read_as_people_write_them),
		cmocka_unit_test(a_missing_module_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

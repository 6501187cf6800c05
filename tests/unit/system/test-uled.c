/* SPDX-License-Identifier: MIT */
/* A socket stands in for /dev/uleds here; scripts/test-vm has the real one. */
#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>

#include "unit/unit.h"

static int kernel = -1;
static int open_error;

static int open_uleds(const char *path, int flags)
{
	int ends[2];

	assert_string_equal(path, "/dev/uleds");
	if (open_error) {
		errno = open_error;
		return -1;
	}
	assert_int_equal(socketpair(AF_UNIX, SOCK_SEQPACKET | (flags & O_NONBLOCK), 0, ends), 0);
	kernel = ends[0];
	return ends[1];
}

#define open open_uleds
#include "system/uled.c" /* NOLINT(bugprone-suspicious-include) */

static struct loop *loop;
static char seen[64];

static void record(unsigned value, void *userdata)
{
	snprintf(seen + strlen(seen), sizeof(seen) - strlen(seen), "%u ", value);
}

static int setup(void **state)
{
	open_error = 0;
	seen[0] = '\0';
	return loop_new(&loop, &(struct error){ 0 });
}

static int teardown(void **state)
{
	loop_free(loop);
	if (kernel >= 0)
		close(kernel);
	kernel = -1;
	return 0;
}

static struct uled *offer(void)
{
	struct uleds_user_dev sent[2];
	struct uled *led = NULL;
	struct error error;

	assert_int_equal(uled_new(loop, "ledd:red:test", record, NULL, &led, &error), 0);
	assert_int_equal(read(kernel, sent, sizeof(sent)), sizeof(sent[0]));
	assert_string_equal(sent->name, "ledd:red:test");
	assert_int_equal(sent->max_brightness, 255);
	return led;
}

static void only_changes_are_passed_on(void **state)
{
	static const int values[] = { 0, 255, 255, 7, 1000, -1, 0 };
	struct uled *led = offer();

	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		assert_int_equal(write(kernel, &values[i], sizeof(int)), sizeof(int));
		assert_int_equal(loop_turn(loop, 0), 1);
	}
	assert_string_equal(seen, "255 7 255 0 ");
	uled_free(led);
}

static void freeing_removes_the_led(void **state)
{
	char byte;

	uled_free(offer());
	assert_int_equal(read(kernel, &byte, 1), 0);
}

static void an_unreadable_descriptor_does_not_spin(void **state)
{
	struct uled *led = offer();

	shutdown(kernel, SHUT_WR);
	assert_int_equal(loop_turn(loop, 0), 1);
	assert_int_equal(loop_turn(loop, 0), 0);
	assert_string_equal(seen, "");
	uled_free(led);
}

static void failures_say_what_to_do(void **state)
{
	static const struct {
		const char *name;
		int open_error, code;
		const char *says;
	} cases[] = {
		{ "ledd:red:test", ENOENT, -ENOENT, "load the uleds module" },
		{ "ledd:red:test", EACCES, -EACCES, "udev rules" },
		{ "a/b", 0, -EINVAL, "'a/b' cannot be" },
		{ "..", 0, -EINVAL, "'..' cannot be" },
		{ "", 0, -EINVAL, "'' cannot be" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct uled *led = NULL;
		struct error error;

		open_error = cases[i].open_error;
		assert_int_equal(uled_new(loop, cases[i].name, record, NULL, &led, &error),
				 cases[i].code);
		assert_contains(error.message, cases[i].says);
		assert_null(led);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(only_changes_are_passed_on, setup, teardown),
		cmocka_unit_test_setup_teardown(freeing_removes_the_led, setup, teardown),
		cmocka_unit_test_setup_teardown(an_unreadable_descriptor_does_not_spin, setup,
						teardown),
		cmocka_unit_test_setup_teardown(failures_say_what_to_do, setup, teardown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

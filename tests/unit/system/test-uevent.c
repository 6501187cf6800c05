/* SPDX-License-Identifier: MIT */
/* An eventfd that is always readable stands in for the kernel's socket. */
#include <errno.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include "unit/unit.h"

static int receive_error;
static unsigned changes;

#define socket(domain, type, protocol) eventfd(1, 0)
#define bind(fd, address, size) ((void)(address), 0)
#define recvfrom(...) (errno = receive_error, -1)
#include "system/uevent.c" /* NOLINT(bugprone-suspicious-include) */

static void count(void *userdata)
{
	changes++;
}

static void lost_events_count_as_a_change(void **state)
{
	CLEANUP(loop_freep) struct loop *loop = NULL;
	struct uevent_watch *watch;

	assert_int_equal(loop_new(&loop, &(struct error){ 0 }), 0);
	watch = uevent_watch_new(loop, "leds", NULL, count, NULL);
	receive_error = EAGAIN;
	assert_int_equal(loop_turn(loop, 0), 1);
	assert_int_equal(changes, 0);
	receive_error = ENOBUFS;
	assert_int_equal(loop_turn(loop, 0), 1);
	assert_int_equal(changes, 1);
	uevent_watch_free(watch);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lost_events_count_as_a_change),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

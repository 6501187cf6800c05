/* SPDX-License-Identifier: MIT */
/* The timer here is that of a 32-bit kernel before 5.1, which takes no time after 2038. */
#include <errno.h>
#include <sys/timerfd.h>

#include "unit/unit.h"

static int armed_with;

static int old_timerfd_settime(int fd, int flags, const struct itimerspec *time, void *old)
{
	if ((int32_t)time->it_value.tv_sec != time->it_value.tv_sec) {
		errno = EOVERFLOW;
		return -1;
	}
	armed_with = flags;
	return timerfd_settime(fd, flags, time, old);
}

#define timerfd_settime old_timerfd_settime
#include "system/wall-clock.c" /* NOLINT(bugprone-suspicious-include) */

static void an_old_kernel_is_still_asked_to_report_steps(void **state)
{
	CLEANUP(loop_freep) struct loop *loop = NULL;

	assert_int_equal(loop_new(&loop, &(struct error){ 0 }), 0);
	wall_clock_watch_free(wall_clock_watch_resume(loop, NULL, NULL));
	assert_int_equal(armed_with, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_old_kernel_is_still_asked_to_report_steps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

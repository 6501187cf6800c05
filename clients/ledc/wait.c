/* SPDX-License-Identifier: MIT */
/* Waits for the bus, a file descriptor, a signal or a deadline. */
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "ledc/ledc.h"

/* What nohup or a shell's & has set to be ignored stays so. */
static void add_unless_ignored(sigset_t *set, int number)
{
	struct sigaction action;

	if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
		sigaddset(set, number);
}

int ledc_catch_signals(struct ledc *ledc, int also)
{
	sigset_t set;

	sigemptyset(&set);
	add_unless_ignored(&set, SIGINT);
	add_unless_ignored(&set, SIGTERM);
	add_unless_ignored(&set, SIGHUP);
	if (also)
		sigaddset(&set, also);

	ledc->signal_fd = signalfd(ledc->signal_fd, &set, SFD_CLOEXEC);
	if (ledc->signal_fd < 0 || sigprocmask(SIG_BLOCK, &set, NULL) < 0)
		return ledc_error("cannot catch signals: %s", strerror(errno));
	return 0;
}

enum wake ledc_wait_for_signal(struct ledc *ledc)
{
	struct signalfd_siginfo info;

	while (read(ledc->signal_fd, &info, sizeof(info)) < 0) {
		if (errno == EINTR)
			continue;
		ledc_warn("cannot read a signal: %s", strerror(errno));
		return WAKE_FAILED;
	}
	ledc->signal.number = (int)info.ssi_signo;
	ledc->signal.from_terminal = info.ssi_code == SI_KERNEL;
	return WAKE_SIGNAL;
}

static int poll_until(struct pollfd *fds, nfds_t count, usec_t deadline)
{
	usec_t now = usec_now(CLOCK_MONOTONIC);
	struct timespec left = usec_to_timespec(deadline > now ? deadline - now : 0);

	return ppoll(fds, count, deadline == NEVER ? NULL : &left, NULL);
}

enum wake ledc_wait(struct ledc *ledc, int fd, usec_t deadline)
{
	int r = ledd_get_fd(ledc->ledd);
	struct pollfd fds[] = { { ledc->signal_fd, POLLIN }, { r, POLLIN }, { fd, POLLIN } };

	while (r >= 0 && poll_until(fds, ARRAY_SIZE(fds), deadline) < 0) {
		if (errno == EINTR)
			continue;
		ledc_warn("cannot wait: %s", strerror(errno));
		return WAKE_FAILED;
	}
	if (fds[0].revents)
		return ledc_wait_for_signal(ledc);
	if (fds[1].revents)
		r = ledd_dispatch(ledc->ledd, 0);
	if (r < 0) {
		ledc_warn_call(ledc, r);
		return WAKE_FAILED;
	}
	if (fds[2].revents)
		return WAKE_INPUT;
	return fds[1].revents ? WAKE_BUS : WAKE_DEADLINE;
}

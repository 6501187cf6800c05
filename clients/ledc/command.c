/* SPDX-License-Identifier: MIT */
/* Runs the command that follows "--". */
#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ledc/ledc.h"

int ledc_exec_command(const struct ledc *ledc)
{
	sigset_t none;
	int code;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execvp(ledc->command[0], ledc->command);
	code = errno;
	ledc_warn("cannot run '%s': %s", ledc->command[0], strerror(code));
	return code == ENOENT ? 127 : 126; /* as a shell does */
}

int ledc_run_command(struct ledc *ledc, void (*woke)(void *userdata, bool on_bus), void *userdata)
{
	bool on_bus = true;
	int status = 0;
	pid_t child;

	signal(SIGCHLD, SIG_DFL);
	if (ledc_catch_signals(ledc, SIGCHLD) != 0)
		return STATUS_FAILED;
	child = fork();
	if (child < 0)
		return ledc_error("cannot fork: %s", strerror(errno));
	if (child == 0)
		_exit(ledc_exec_command(ledc));
	ledc->command_started = true;

	while (waitpid(child, &status, WNOHANG) == 0) {
		enum wake wake = on_bus ? ledc_wait(ledc, -1, NEVER) : ledc_wait_for_signal(ledc);

		on_bus &= wake != WAKE_FAILED;
		if (woke)
			woke(userdata, on_bus);
		/* The terminal has already sent Ctrl-C to the whole job. */
		if (wake == WAKE_SIGNAL && ledc->signal.number != SIGCHLD &&
		    !(ledc->signal.number == SIGINT && ledc->signal.from_terminal))
			kill(child, ledc->signal.number);
	}
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

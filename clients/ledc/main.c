/* SPDX-License-Identifier: MIT */
/* ledc, the command-line client of ledd: its table of verbs, and main(). */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ledc/verbs.h"

/* In the order of the help. */
static const struct verb *const verbs[] = {
	&list_verb,	  &status_verb, &effects_verb,	&get_verb,	&monitor_verb,
	&set_verb,	  &on_verb,	&off_verb,	&toggle_verb,	&play_verb,
	&text_verb,	  &image_verb,	&stream_verb,	&scene_verb,	&stop_verb,
	&brightness_verb, &sensor_verb, &variable_verb, &reload_verb,	&drive_verb,
	&watch_verb,	  &record_verb, &identify_verb, &diagnose_verb, NULL,
};

/* The bus's socket would take a closed one's number. Opened the wrong way, using it still fails. */
static void fill_closed_descriptors(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0)
			open("/dev/null", (fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) | O_CLOEXEC);
}

static int run(struct ledc *ledc)
{
	const struct verb *verb = ledc->verb;
	int status;

	if (!verb)
		return advise_unknown_verb(ledc, verbs);
	if (ledc->n_words < verb->min_words)
		status = ledc_usage(ledc, "too few arguments");
	else if (ledc->n_words > verb->max_words)
		status = ledc_usage(ledc, "unexpected '%s'", ledc->words[verb->max_words]);
	else
		status = verb->run(ledc);
	if (status == STATUS_USAGE && !ledc->command_started)
		advise_after_error(ledc);
	return status;
}

int main(int argc, char **argv)
{
	struct ledc ledc = { .signal_fd = -1 };
	int status = ledc_parse(&ledc, verbs, argv);

	if (status == 0 && (ledc.verb || ledc.unknown_verb)) {
		fill_closed_descriptors();
		ledc.ledd = ledd_new(ledc.session ? LEDD_BUS_SESSION : LEDD_BUS_SYSTEM);
		status = run(&ledc);
		ledd_free(ledc.ledd);
	}
	free(ledc.words);
	if (status == STATUS_FAILED && ledc.optional && !ledc.command_started) {
		ledc_warn("running '%s' anyway, because of --optional", ledc.command[0]);
		fflush(stdout);
		return ledc_exec_command(&ledc);
	}

	if ((fflush(stdout) != 0 || ferror(stdout)) && status == 0)
		return ledc_error("cannot write the output: %s", strerror(errno));
	return status;
}

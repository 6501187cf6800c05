/* SPDX-License-Identifier: MIT */
/* The verb `drive`: prints the frames of a device with `driver = external`. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/memory.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

#define MAX_COLORS 4
#define MAX_FRAME ((size_t)LIMIT_PIXELS * MAX_COLORS)
/* While there is no bus, nothing announces its return. */
#define RETRY_MS 500

struct source {
	int fd;
	size_t n_colors; /* of a pixel */
};

static void on_event(const struct ledd_event *event, void *userdata)
{
}

static void renew_connection(struct ledc *ledc)
{
	ledd_free(ledc->ledd);
	ledc->ledd = ledd_new(ledc->session ? LEDD_BUS_SESSION : LEDD_BUS_SYSTEM);
}

/* Returns 0 or the library's error. */
static int open_source(struct ledc *ledc, struct source *source)
{
	CLEANUP(ledd_list_freep) struct ledd_list *outputs = NULL;
	const char *last;
	int r;

	source->fd = ledd_open_frames(ledc->ledd, ledc->words[0]);
	if (source->fd < 0)
		return source->fd;
	r = ledd_get_outputs(ledc->ledd, ledc->words[0], &outputs);
	if (r < 0) {
		close(source->fd);
		return r;
	}
	/* An output is called PIXEL.COLOUR. */
	last = ledd_output_get_name(ledd_list_get_output(outputs, ledd_list_size(outputs) - 1));
	last = strchr(last, '.');
	source->n_colors = CLAMP(last ? strtoul(last + 1, NULL, 10) : 1, 1, MAX_COLORS);
	return 0;
}

static bool is_daemon_away(int r)
{
	return r == -ECONNREFUSED || r == -ECONNRESET || r == -ETIMEDOUT;
}

/* As open_source(), but waits for as long as ledd or the bus is not running. */
static int await_source(struct ledc *ledc, struct source *source)
{
	for (;;) {
		int r = ledd_subscribe_to_ends(ledc->ledd, on_event, NULL);

		if (r == 0)
			r = ledd_narrow_to_layers(ledc->ledd, NULL, 0);
		while (r >= 0) {
			r = open_source(ledc, source);
			if (!is_daemon_away(r))
				return r;
			r = ledd_dispatch(ledc->ledd, r == -ETIMEDOUT ? RETRY_MS : -1);
		}
		if (!is_daemon_away(r))
			return r;
		renew_connection(ledc);
		poll(NULL, 0, RETRY_MS);
	}
}

static void print_frame(const struct ledc *ledc, const uint8_t *frame, size_t size, size_t n_colors)
{
	static const char digits[] = "0123456789abcdef";

	if (ledc->json) {
		json_begin_object(NULL);
		json_begin_array("pixels");
	}
	for (size_t first = 0; first + n_colors <= size; first += n_colors) {
		char word[2 * MAX_COLORS + 1] = "";

		for (size_t i = 0; i < n_colors; i++) {
			word[2 * i] = digits[frame[first + i] >> 4];
			word[2 * i + 1] = digits[frame[first + i] & 0xf];
		}
		if (ledc->json) {
			json_string(NULL, word);
		} else {
			fputs(word, stdout);
			putchar(first + n_colors < size ? ' ' : '\n');
		}
	}
	if (ledc->json) {
		json_end_array();
		json_end_object();
	}
}

/*
 * Copies frames until ledd closes the socket, and returns false if the output has gone first. The
 * next frame is taken only when the output has room, so that ledd skips frames for a slow program.
 */
static bool copy_frames(const struct ledc *ledc, const struct source *source, uint8_t *frame)
{
	for (;;) {
		struct pollfd output = { STDOUT_FILENO, POLLOUT };
		struct pollfd both[] = { { STDOUT_FILENO }, { source->fd, POLLIN } };
		ssize_t size;

		if (poll(&output, 1, -1) < 0 || poll(both, ARRAY_SIZE(both), -1) < 0)
			continue;
		if (both[0].revents)
			return false;
		size = recv(source->fd, frame, MAX_FRAME, 0);
		if (size <= 0)
			return true;
		if (ledc_flag(ledc, "--raw"))
			fwrite(frame, 1, (size_t)size, stdout);
		else
			print_frame(ledc, frame, (size_t)size, source->n_colors);
		if (fflush(stdout) != 0)
			return false;
	}
}

static void on_signal(int number)
{
	_exit(EXIT_SUCCESS);
}

/* A write to a full pipe blocks, so the signals cannot wait for ledc_wait(). */
static void exit_on(int number)
{
	if (signal(number, on_signal) == SIG_IGN)
		signal(number, SIG_IGN);
}

static int run_drive(struct ledc *ledc)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	CLEANUP(freep) uint8_t *frame = NEW(uint8_t, MAX_FRAME);
	const struct ledd_device *device;
	struct source source = { 0 };
	int r;

	if (ledc->json && ledc_flag(ledc, "--raw"))
		return ledc_usage(ledc, "give --raw or --json, not both");
	r = ledd_get_state(ledc->ledd, &state);
	exit_on(SIGINT);
	exit_on(SIGTERM);
	exit_on(SIGHUP);
	if (is_daemon_away(r))
		ledc_warn("%s; waiting", ledd_error(ledc->ledd));
	else if (r < 0)
		return ledc_fail(ledc, r);
	else if (ledc_find_device(ledc, state, &device) != 0)
		return STATUS_FAILED;
	ledd_state_free(TAKE(state));
	/* A pipe of one page has room only while it is empty, so it holds no old frames. */
	(void)fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1);

	while ((r = await_source(ledc, &source)) == 0) {
		bool wanted;

		/* The frames need no bus, and a connection that nobody reads only fills up. */
		renew_connection(ledc);
		wanted = copy_frames(ledc, &source, frame);
		close(source.fd);
		if (!wanted)
			return 0;
	}
	return ledc_fail(ledc, r);
}

const struct verb drive_verb = {
	.name = "drive",
	.arguments = "DEVICE [--raw]",
	.summary = "print the frames of an external device",
	.details =
		"For a device with 'driver = external'. Each frame is a line with a word of hex\n"
		"for each pixel, such as ff8000 000000. With --raw, it is a byte for each output.\n"
		"A slow program misses frames, but never the last. It waits while ledd is not\n"
		"running.\n",
	.examples = "ledc drive ring\n"
		    "ledc drive strip | adalight.py /dev/ttyUSB0\n",
	.min_words = 1,
	.max_words = 1,
	.flags = { "--raw" },
	.run = run_drive,
};

/* SPDX-License-Identifier: MIT */
/* The verb `stream`: forwards frames from standard input to ledd. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "ledc/playback.h"
#include "ledc/verbs.h"
#include "values/quantity.h"

/* All that a pipe holds, so that one read reaches its newest frame. */
#define READ_SIZE 65536

struct stream_writer {
	struct chosen_lights selection;
	int *sockets; /* one for each light; -1 where there is none */
	size_t n_pixels, frame_size;
	usec_t interval; /* 0 to take frames as they come */

	uint8_t *newest; /* NULL before the first */
	uint8_t *buffer;
	size_t filled;
	bool at_end;
};

static void close_sockets(struct stream_writer *stream)
{
	for (size_t i = 0; stream->sockets && i < stream->selection.count; i++)
		if (stream->sockets[i] >= 0)
			close(stream->sockets[i]);
	free(TAKE(stream->sockets));
}

static void stream_finish(struct stream_writer *stream)
{
	close_sockets(stream);
	selection_finish(&stream->selection);
	free(stream->newest);
	free(stream->buffer);
}

static int fail_partial(const struct stream_writer *stream, size_t bytes)
{
	const struct ledd_light *light = stream->selection.lights[0];

	return ledc_error("the input ends with a partial frame of length %zu; a frame for %s is "
			  "%zu bytes, %zu for each pixel",
			  bytes, ledd_light_get_name(light), stream->frame_size,
			  stream->frame_size / stream->n_pixels);
}

static size_t count_pixels(const struct playback *playback, const struct ledd_light *light)
{
	return playback_get_option(playback, "area") ? playback_frame_width(playback, light)
						     : ledd_light_get_pixel_count(light);
}

static int measure_frame(struct stream_writer *stream, const struct playback *playback)
{
	const char *depth = playback_get_option(playback, "depth");
	const struct ledd_light **lights = stream->selection.lights;
	uint64_t bits = 8;

	if (stream->selection.count == 0)
		return ledc_error("there is no light: " NO_DEVICE_ADVICE);
	if (depth &&
	    (parse_whole(depth, &bits, &(struct error){ 0 }) < 0 || (bits != 8 && bits != 16)))
		return ledc_error("depth: '%s' is neither 8 nor 16", depth);
	stream->n_pixels = count_pixels(playback, lights[0]);
	for (size_t i = 1; i < stream->selection.count; i++)
		if (count_pixels(playback, lights[i]) != stream->n_pixels)
			return ledc_error("%s and %s differ in size, so they cannot share frames",
					  ledd_light_get_name(lights[0]),
					  ledd_light_get_name(lights[i]));
	stream->frame_size = stream->n_pixels * 3 * (size_t)(bits / 8);
	return 0;
}

/* A file's length is known, so a wrong one can be refused before the light changes. */
static int check_file(const struct stream_writer *stream)
{
	off_t position = lseek(STDIN_FILENO, 0, SEEK_CUR), rest;
	struct stat file;

	if (position < 0 || fstat(STDIN_FILENO, &file) < 0 || !S_ISREG(file.st_mode))
		return 0;
	rest = (file.st_size - position) % (off_t)stream->frame_size;
	return rest > 0 ? fail_partial(stream, (size_t)rest) : 0;
}

static int send_newest(struct ledc *ledc, const struct stream_writer *stream)
{
	for (size_t i = 0; stream->newest && i < stream->selection.count; i++) {
		int r = ledd_send_frame(ledc->ledd, stream->sockets[i], stream->newest,
					stream->frame_size);

		if (r < 0 && r != -EPIPE) /* an event will tell why the layer ended */
			return ledc_fail(ledc, r);
	}
	return 0;
}

/* Opening a stream does not name its layer. In a container ledd sees another pid than ours. */
static const struct ledd_layer *find_stream_layer(const struct ledd_light *light)
{
	const struct ledd_list *layers = ledd_light_get_layers(light);
	const struct ledd_layer *newest = NULL;

	for (size_t i = 0; i < ledd_list_size(layers); i++) {
		const struct ledd_layer *layer = ledd_list_get_layer(layers, i);

		if (strcmp(ledd_layer_get_effect(layer), "stream") != 0)
			continue;
		if (ledd_layer_get_uint(layer, "pid") == (uint64_t)getpid())
			return layer;
		if (!newest || ledd_layer_get_id(layer) > ledd_layer_get_id(newest))
			newest = layer;
	}
	return newest;
}

static int add_layers(struct playback *playback)
{
	CLEANUP(selection_finish) struct chosen_lights now = { 0 };
	CLEANUP(freep) const struct ledd_layer **layers = NULL;
	int status = ledc_select(playback->ledc, playback->ledc->words, 1, &now);
	size_t count = 0;

	if (status != 0)
		return status;
	for (size_t i = 0; i < now.count; i++) {
		const struct ledd_layer *layer = find_stream_layer(now.lights[i]);

		if (layer)
			*APPEND(layers, count) = layer;
	}
	return playback_take(playback, layers, count);
}

static int open_streams(struct playback *playback)
{
	struct stream_writer *stream = playback->userdata;
	CLEANUP(freep) const char **mirrored = playback_mirror_options(playback);
	size_t count = stream->selection.count;
	int status;

	close_sockets(stream);
	stream->sockets = memset(NEW(int, count), -1, count * sizeof(int));
	for (size_t i = 0; i < count; i++) {
		const char *light = ledd_light_get_name(stream->selection.lights[i]);

		stream->sockets[i] = ledd_open_stream(
			playback->ledc->ledd, light,
			stream->selection.mirrored[i] ? mirrored : playback->options);
		if (stream->sockets[i] < 0)
			return ledc_fail(playback->ledc, stream->sockets[i]);
	}
	status = send_newest(playback->ledc, stream);
	return status != 0 ? status : add_layers(playback);
}

/* Sends the last whole frame among what can be read. Each one moves `due` on. */
static int forward(struct ledc *ledc, struct stream_writer *stream, usec_t *due)
{
	size_t room = stream->interval > 0 ? stream->frame_size - stream->filled : READ_SIZE, rest;
	ssize_t length = read(STDIN_FILENO, stream->buffer + stream->filled, room);

	if (length < 0 && errno != EAGAIN && errno != EINTR)
		return ledc_error("cannot read the frames: %s", strerror(errno));
	stream->at_end = length == 0;
	if (stream->at_end && stream->filled > 0)
		return fail_partial(stream, stream->filled);
	stream->filled += (size_t)MAX(length, 0);
	if (stream->filled < stream->frame_size)
		return 0;

	rest = stream->filled % stream->frame_size; /* NOLINT(clang-analyzer-core.DivideZero) */
	if (!stream->newest)
		stream->newest = NEW(uint8_t, stream->frame_size);
	memcpy(stream->newest, stream->buffer + stream->filled - rest - stream->frame_size,
	       stream->frame_size);
	memmove(stream->buffer, stream->buffer + stream->filled - rest, rest);
	stream->filled = rest;

	/* Keep to the beat, but do not hurry to make up for a writer that stalled. */
	*due += stream->interval;
	if (*due < usec_now(CLOCK_MONOTONIC))
		*due = usec_now(CLOCK_MONOTONIC) + stream->interval;
	return send_newest(ledc, stream);
}

static int pump(struct playback *playback, struct stream_writer *stream)
{
	usec_t due = 0;
	int status = 0;

	stream->buffer = NEW(uint8_t, stream->frame_size + READ_SIZE);
	while (status == 0 && playback->count > 0 && !stream->at_end) {
		enum wake wake = usec_now(CLOCK_MONOTONIC) < due
					 ? playback_wait(playback, -1, due)
					 : playback_wait(playback, STDIN_FILENO, NEVER);

		if (wake == WAKE_FAILED)
			status = STATUS_FAILED;
		else if (wake == WAKE_INPUT)
			status = forward(playback->ledc, stream, &due);
	}
	return status == 0 && playback->away ? ledc_error("ledd has stopped") : status;
}

static int read_rate(const struct ledc *ledc, usec_t *ret_interval)
{
	const char *text = ledc_flag(ledc, "--rate=");
	double rate;

	if (!text)
		return 0;
	if (parse_frequency(text, &rate, &(struct error){ 0 }) < 0 || rate < 0.01 || rate > 1000)
		return ledc_usage(ledc, "--rate takes 0.01 to 1000 frames a second, not '%s'",
				  text);
	*ret_interval = (usec_t)(SEC / rate);
	return 0;
}

static int run_stream(struct ledc *ledc)
{
	CLEANUP(stream_finish) struct stream_writer stream = { 0 };
	CLEANUP(playback_finish)
	struct playback playback = { ledc, open_streams, &stream, .bound = true };
	int status = playback_add_words(&playback, 1);

	if (status == 0 && isatty(STDIN_FILENO))
		status =
			ledc_usage(ledc, "the frames come from a pipe or a file, not the terminal");
	if (status == 0)
		status = read_rate(ledc, &stream.interval);
	if (status == 0)
		status = ledc_select(ledc, ledc->words, 1, &stream.selection);
	if (status == 0)
		status = measure_frame(&stream, &playback);
	if (status == 0)
		status = check_file(&stream);
	if (status == 0)
		status = playback_start(&playback);
	return status != 0 ? status : pump(&playback, &stream);
}

const struct verb stream_verb = {
	.name = "stream",
	.arguments = "LIGHT [KEY=VALUE...] [--rate FPS]",
	.summary = "show raw RGB frames from standard input",
	.details =
		"A frame is 3 bytes for each pixel, row by row; with depth=16 it is 6, low byte\n"
		"first. The newest frame wins, and the layer ends with the input. A file has no\n"
		"pace of its own, so give it one with --rate. With area=, a frame has only the\n"
		"pixels of that area. With idle=2s, the layer is transparent after that long\n"
		"without a frame. With linear=yes, the bytes are levels of light, with no gamma.\n",
	.examples =
		"ffmpeg -re -i clip.mp4 -s 9x5 -f rawvideo -pix_fmt rgb24 - | ledc stream panel\n"
		"ledc stream ring --rate 10 < /dev/urandom\n",
	.min_words = 1,
	.max_words = MANY,
	.flags = { "--rate=" },
	.run = run_stream,
};

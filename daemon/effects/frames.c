/* SPDX-License-Identifier: MIT */
/* Pictures that a client supplies: one frame, a loop of them, or a stream. */
#include <ctype.h>
#include <string.h>

#include "base/limits.h"
#include "base/words.h"
#include "effects/internal.h"
#include "values/quantity.h"

#define DEFAULT_DURATION "100ms"

struct frames {
	struct color color;
	unsigned depth; /* index into depths[] */
	usec_t idle;
	bool linear;
	/* prepare() points these at the forms below, so that all spellings compare equal. */
	const struct value *data, *durations;

	struct value bytes, timing;
	uint8_t *buffer; /* behind `bytes`, unless the args are */
	size_t count;
	usec_t *ends; /* for each frame: when it, and any like it that follow, are over */
};

static const char *const depths[] = { "8", "16", NULL };

/* clang-format off */
#define TINT_OPTION COLOR_OPTION(struct frames, "a tint; white leaves the picture as it is")
#define DEPTH_OPTION \
	{ "depth", SETTING_CHOICE, offsetof(struct frames, depth), "8", \
	  "bits a colour; 16 is low byte first", .choices = depths }
#define DATA_OPTION(help) \
	{ "data", SETTING_BYTES, offsetof(struct frames, data), NULL, help, .required = true }
/* clang-format on */

static size_t pixel_size(const struct frames *frames)
{
	return (size_t)3 << frames->depth;
}

static size_t frame_size(const struct frames *frames, const struct canvas *canvas)
{
	return pixel_size(frames) * canvas->n_pixels;
}

static const uint8_t *frame_at(const struct frames *frames, const struct canvas *canvas,
			       size_t index)
{
	return (const uint8_t *)frames->bytes.data + index * frame_size(frames, canvas);
}

static struct color read_pixel(const struct frames *frames, const uint8_t *at)
{
	if (frames->depth == 0)
		return (struct color){ at[0] * 257, at[1] * 257, at[2] * 257 };
	return (struct color){ at[0] | at[1] << 8, at[2] | at[3] << 8, at[4] | at[5] << 8 };
}

static void draw(const struct frames *frames, const struct canvas *canvas, size_t index,
		 struct color *pixels)
{
	const uint8_t *at = frame_at(frames, canvas, index);

	for (unsigned i = 0; i < canvas->n_pixels; i++, at += pixel_size(frames))
		pixels[i] =
			tint(read_pixel(frames, at), frames->linear ? COLOR_WHITE : frames->color);
}

static struct color find_peak(const struct frames *frames)
{
	const uint8_t *bytes = frames->bytes.data;
	struct color peak = COLOR_BLACK;

	for (size_t i = 0; i < frames->bytes.size; i += pixel_size(frames))
		peak = color_max(peak, read_pixel(frames, bytes + i));
	return tint(peak, frames->color);
}

static unsigned hex_digit(char digit)
{
	return digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

static int parse_hex(struct frames *frames, struct plan *plan, const char *text,
		     struct error *error)
{
	size_t size = 0;

	frames->buffer = PLAN_NEW(plan, uint8_t, strlen(text) / 2);
	for (; *(text += strspn(text, " \t\r\n,#")); text += 2) {
		if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
			return error_set_key(error, "data",
					     "data: expected pairs of hex digits, not '%.16s'",
					     text);
		frames->buffer[size++] = hex_digit(text[0]) << 4 | hex_digit(text[1]);
	}
	frames->bytes = (struct value){ VALUE_BYTES, .data = frames->buffer, .size = size };
	return 0;
}

static int read_data(struct frames *frames, const struct canvas *canvas, struct plan *plan,
		     bool several, struct error *error)
{
	size_t size = frame_size(frames, canvas);
	int r = 0;

	if (frames->data->type == VALUE_TEXT)
		r = parse_hex(frames, plan, frames->data->text, error);
	else
		frames->bytes = *frames->data;
	if (r < 0)
		return r;
	frames->data = &frames->bytes;

	frames->count = several ? MAX(frames->bytes.size / size, 1) : 1;
	if (frames->bytes.size != frames->count * size)
		return error_set_key(
			error, "data", "data: expected %s%zu bytes (%u pixel%s of %zu), got %zu",
			several ? "whole frames of " : "", size, canvas->n_pixels,
			canvas->n_pixels == 1 ? "" : "s", pixel_size(frames), frames->bytes.size);
	if (frames->count > LIMIT_FRAMES)
		return error_set(error, -E2BIG, "data: %zu frames are over the limit of %u",
				 frames->count, LIMIT_FRAMES);
	return 0;
}

/* These two put as many durations as fit into `ends`, and return how many there are. */
static int copy_durations(struct frames *frames, const struct value *value)
{
	size_t count = value_count(value);

	for (size_t i = 0; i < MIN(count, frames->count); i++)
		frames->ends[i] = value_at(value, i) * MSEC;
	return (int)count;
}

static int parse_durations(struct frames *frames, const char *text, struct error *error)
{
	size_t count = 0;

	for (struct word word; word_next(&text, &word); count++) {
		usec_t duration;
		int r = parse_duration(word.text, &duration, error);

		if (r < 0)
			return error_wrap(error, r, "durations");
		if (count < frames->count)
			frames->ends[count] = duration;
	}
	return (int)count;
}

static int read_durations(struct frames *frames, struct error *error)
{
	const struct value *value = frames->durations;
	int count;

	if (!value || value->type == VALUE_TEXT)
		count = parse_durations(frames, value ? value->text : DEFAULT_DURATION, error);
	else
		count = copy_durations(frames, value);
	if (count < 0)
		return count;
	if (count != 1 && (size_t)count != frames->count)
		return error_set_key(error, "durations",
				     "durations: expected one for each frame (%zu) or one for all, "
				     "got %d",
				     frames->count, count);
	for (size_t i = 0; i < frames->count; i++) {
		if (count == 1)
			frames->ends[i] = frames->ends[0];
		if (frames->ends[i] < SHORTEST_STEP)
			return error_set_key(error, "durations",
					     "durations: a frame must last %s or more",
					     format_duration(SHORTEST_STEP).text);
	}
	return 0;
}

static bool look_alike(const struct frames *frames, const struct canvas *canvas, size_t a, size_t b)
{
	return memcmp(frame_at(frames, canvas, a), frame_at(frames, canvas, b),
		      frame_size(frames, canvas)) == 0;
}

static int frames_prepare(const struct effect *effect, void *parameters,
			  const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct frames *frames = parameters;
	int r = read_data(frames, canvas, plan, true, error);

	if (r < 0)
		return r;
	frames->ends = PLAN_NEW(plan, usec_t, frames->count);
	r = read_durations(frames, error);
	if (r < 0)
		return r;

	for (size_t i = 1; i < frames->count; i++)
		frames->ends[i] += frames->ends[i - 1];
	for (size_t i = frames->count - 1; i > 0; i--)
		if (look_alike(frames, canvas, i - 1, i))
			frames->ends[i - 1] = frames->ends[i];
	frames->timing = (struct value){ VALUE_BYTES, .data = frames->ends,
					 .size = frames->count * sizeof(usec_t) };
	frames->durations = &frames->timing;

	plan->period = frames->ends[frames->count - 1];
	plan->motion = frames->ends[0] == plan->period ? MOTION_STILL : MOTION_APART;
	plan->peak = find_peak(frames);
	return 0;
}

static usec_t frames_render(const void *parameters, const struct canvas *canvas,
			    const struct moment *moment, struct color *pixels)
{
	const struct frames *frames = parameters;
	size_t index = 0, last = frames->count - 1;
	usec_t period = frames->ends[last], time = moment->elapsed % period, next;

	while (index < last) {
		size_t middle = (index + last) / 2;

		if (frames->ends[middle] > time)
			last = middle;
		else
			index = middle + 1;
	}
	draw(frames, canvas, index, pixels);

	next = frames->ends[index];
	if (next == period && look_alike(frames, canvas, index, 0))
		next += frames->ends[0];
	return frames->ends[0] == period ? NEVER : moment->elapsed - time + next;
}

static const struct setting frames_options[] = {
	TINT_OPTION,
	DATA_OPTION("whole frames of red, green and blue; hex as a string"),
	{ "durations", SETTING_DURATIONS, offsetof(struct frames, durations), DEFAULT_DURATION,
	  "how long each frame shows, or one time for all" },
	DEPTH_OPTION,
	{ 0 },
};

const struct effect frames_effect = {
	.name = "frames",
	.help = "your own pictures, in a loop",
	.options = frames_options,
	.size = sizeof(struct frames),
	.prepare = frames_prepare,
	.render = frames_render,
};

static int pixels_prepare(const struct effect *effect, void *parameters,
			  const struct canvas *canvas, struct plan *plan, struct error *error)
{
	int r = read_data(parameters, canvas, plan, false, error);

	if (r == 0)
		plan->peak = find_peak(parameters);
	return r;
}

static usec_t pixels_render(const void *parameters, const struct canvas *canvas,
			    const struct moment *moment, struct color *pixels)
{
	draw(parameters, canvas, 0, pixels);
	return NEVER;
}

static const struct setting pixels_options[] = {
	TINT_OPTION,
	DATA_OPTION("one frame of red, green and blue; hex as a string"),
	DEPTH_OPTION,
	{ 0 },
};

const struct effect pixels_effect = {
	.name = "pixels",
	.help = "one still picture",
	.options = pixels_options,
	.size = sizeof(struct frames),
	.prepare = pixels_prepare,
	.render = pixels_render,
};

static int stream_prepare(const struct effect *effect, void *parameters,
			  const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct frames *frames = parameters;

	frames->buffer = PLAN_NEW(plan, uint8_t, frame_size(frames, canvas));
	frames->bytes.data = frames->buffer;
	plan->motion = MOTION_APART;
	plan->peak = frames->color;
	plan->idle = frames->idle;
	plan->linear = frames->linear;
	return 0;
}

size_t stream_frame_size(const void *parameters, const struct canvas *canvas)
{
	return frame_size(parameters, canvas);
}

void stream_feed(void *parameters, const struct canvas *canvas, const uint8_t *frame)
{
	struct frames *frames = parameters;

	memcpy(frames->buffer, frame, frame_size(frames, canvas));
}

static const struct setting stream_options[] = {
	TINT_OPTION,
	DEPTH_OPTION,
	{ "idle", SETTING_DURATION, offsetof(struct frames, idle), NULL,
	  "be transparent after this long without a frame" },
	{ "linear", SETTING_SWITCH, offsetof(struct frames, linear), "no",
	  "the frames are levels of light, and get no gamma" },
	{ 0 },
};

const struct effect stream_effect = {
	.name = "stream",
	.help = "pictures as a client sends them",
	.options = stream_options,
	.size = sizeof(struct frames),
	.prepare = stream_prepare,
	.render = pixels_render,
};

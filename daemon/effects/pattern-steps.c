/* SPDX-License-Identifier: MIT */
/* Parses the steps of a pattern. */
#include <ctype.h>
#include <string.h>

#include "base/limits.h"
#include "base/name.h"
#include "base/words.h"
#include "effects/internal.h"
#include "values/color.h"
#include "values/quantity.h"

enum color_source color_source_of(const char *word)
{
	if (key_equal(word, "color"))
		return SOURCE_COLOR;
	return key_equal(word, "color2") ? SOURCE_COLOR2 : SOURCE_STEP;
}

static int take_color(const char **text, struct pattern_step *step, struct error *error)
{
	CLEANUP(freep) char *word = xstrndup(*text, color_span(*text));
	struct step_color *color = APPEND(step->colors, step->n_colors);

	*text += strlen(word);
	*text += strspn(*text, BLANKS);
	if (step->n_colors > LIMIT_PIXELS)
		return error_set(error, -E2BIG, "over the limit of %u colours in a step",
				 LIMIT_PIXELS);
	color->source = color_source_of(word);
	if (color->source == SOURCE_STEP &&
	    parse_color_or_transparent(word, &color->color, error) < 0)
		return error_in_word(error, -EINVAL, word);
	return 0;
}

/* A time starts with a number, and so do "50%", "2700K" and "255,0,0". Those have more to follow.
 */
static bool is_time(const char *text)
{
	size_t length = color_span(text), to_comma = strcspn(text, ",");
	CLEANUP(freep) char *word = xstrndup(text, length);
	CLEANUP(freep) char *rest = xstrndup(text, to_comma);
	struct color color;
	struct error error;
	usec_t time;

	if (!isdigit((unsigned char)*text) && !strchr("+-.", *text))
		return false;
	if (strchr(",", text[length + strspn(text + length, BLANKS)]) ||
	    parse_color(word, &color, &error) < 0)
		return true;
	/* "120000 ms" starts with six hex digits. */
	return length < to_comma && parse_duration(rest, &time, &error) == 0;
}

static int take_time(const char **text, const char *key, struct pattern_step *step,
		     struct error *error)
{
	size_t length = strcspn(*text, ",");
	CLEANUP(freep) char *time = NULL;
	int r;

	while (strchr(BLANKS, (*text)[length - 1]))
		length--;
	time = xstrndup(*text, length);
	*text += length;
	r = parse_duration(time, &step->duration, error);
	if (r < 0 && strpbrk(time, BLANKS))
		error_append(error, " (a comma goes between steps)");
	if (r == 0 && step->duration < SHORTEST_STEP)
		return error_set(error, -EINVAL, "a step must last %s or more",
				 format_duration(SHORTEST_STEP).text);
	if (r == 0)
		warn_if_seconds(key, time);
	return r < 0 ? error_in_word(error, r, time) : 0;
}

static int take_step(const char **text, const char *key, struct pattern_step *step,
		     struct error *error)
{
	const char *start = *text;

	do {
		int r = take_color(text, step, error);

		if (strchr(",", **text))
			return error_set(
				error, -EINVAL,
				"expected a colour and a time, as in 'red 250ms', not '%.*s'",
				(int)MIN(*text - start, 64), start);
		if (r < 0)
			return r;
	} while (!is_time(*text));
	return take_time(text, key, step, error);
}

static int take_steps(struct sequence *sequence, const char *key, const char *text,
		      struct error *error)
{
	while (*(text += strspn(text, "," BLANKS))) {
		struct pattern_step *step;
		int r;

		if (sequence->count == LIMIT_PATTERN_STEPS)
			return error_set(error, -E2BIG, "over the limit of %u steps",
					 LIMIT_PATTERN_STEPS);
		step = APPEND(sequence->steps, sequence->count);
		r = take_step(&text, key, step, error);
		if (r < 0)
			return r;
		sequence->duration += step->duration;
	}
	return 0;
}

int sequence_parse(struct sequence *sequence, const char *key, const char *text,
		   struct error *error)
{
	int r = text ? take_steps(sequence, key, text, error) : 0;

	return r == 0 ? 0 : error_wrap_key(error, r, key);
}

void sequence_finish(struct sequence *sequence)
{
	for (size_t i = 0; i < sequence->count; i++)
		free(sequence->steps[i].colors);
	free(sequence->steps);
}

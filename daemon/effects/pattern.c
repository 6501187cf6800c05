/* SPDX-License-Identifier: MIT */
/*
 * A step is a colour and a time. Without easing the colour shows for that time; with it, the time
 * is spent getting there from the colour before.
 */
#include "effects/pattern.h"

#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/quantity.h"
#include "effects/builtin.h"

#define BLANKS " \t"

enum ease {
	EASE_STEP,
	EASE_LINEAR,
	EASE_SMOOTH,
};

struct pattern_step {
	usec_t duration;
	struct color color;
	bool from_layer; /* it was written "color" */
};

struct sequence {
	struct pattern_step *steps;
	size_t count;
	usec_t duration;
};

struct pattern {
	struct effect effect; /* first, so that each is a pointer to the other */
	char name[NAME_SIZE];
	unsigned ease;
	struct sequence intro, loop, outro;
};

/* The parameters of a layer that plays a pattern. */
struct playing {
	struct color color;
	const struct pattern *pattern;
};

static struct color step_color(const struct playing *playing, const struct pattern_step *step)
{
	return step->from_layer ? playing->color : step->color;
}

static struct color last_color(const struct playing *playing, const struct sequence *sequence)
{
	if (sequence->count == 0)
		return COLOR_BLACK;
	return step_color(playing, &sequence->steps[sequence->count - 1]);
}

/* When the first step starts that is not over at `time` and has another colour; or NEVER. */
static usec_t find_change(const struct playing *playing, const struct sequence *sequence,
			  usec_t time, struct color color)
{
	usec_t start = 0;

	for (size_t i = 0; i < sequence->count; i++) {
		const struct pattern_step *step = &sequence->steps[i];

		if (start + step->duration > time && !color_equal(step_color(playing, step), color))
			return start;
		start += step->duration;
	}
	return NEVER;
}

/* The colour at `time` in a sequence that sets out from `*color`. True in the midst of a fade. */
static bool sample(const struct playing *playing, const struct sequence *sequence, usec_t time,
		   struct color *color)
{
	unsigned ease = playing->pattern->ease;

	for (size_t i = 0; i < sequence->count; i++) {
		const struct pattern_step *step = &sequence->steps[i];
		struct color from = *color;
		uint16_t amount;

		*color = step_color(playing, step);
		if (time >= step->duration) {
			time -= step->duration;
			continue;
		}
		if (ease == EASE_STEP || color_equal(from, *color))
			return false;
		amount = portion(time, step->duration);
		*color = color_mix(from, *color, ease == EASE_SMOOTH ? smooth(amount) : amount);
		return true;
	}
	return false;
}

/* The intro and then the loop. Returns the time of the next change, as render() does. */
static usec_t play(const struct playing *playing, usec_t elapsed, struct color *color)
{
	const struct sequence *intro = &playing->pattern->intro, *loop = &playing->pattern->loop;
	bool in_intro = elapsed < intro->duration;
	const struct sequence *now = in_intro ? intro : loop;
	usec_t time = in_intro ? elapsed : (elapsed - intro->duration) % loop->duration;
	usec_t start = elapsed - time, change;

	if (in_intro)
		*color = COLOR_BLACK;
	else
		*color = last_color(playing, start > 0 && start == intro->duration ? intro : loop);
	if (sample(playing, now, time, color))
		return CONTINUOUS;

	change = find_change(playing, now, time, *color);
	if (change == NEVER)
		change = usec_add(now->duration, find_change(playing, loop, 0, *color));
	return usec_add(start, change);
}

static usec_t play_outro(const struct playing *playing, const struct moment *moment,
			 struct color *color)
{
	const struct sequence *outro = &playing->pattern->outro;

	play(playing, moment->played, color);
	if (sample(playing, outro, moment->elapsed, color))
		return CONTINUOUS;
	return find_change(playing, outro, moment->elapsed, *color);
}

static usec_t pattern_render(const void *parameters, const struct canvas *canvas,
			     const struct moment *moment, struct color *pixels)
{
	struct color color;
	usec_t next = moment->outro ? play_outro(parameters, moment, &color)
				    : play(parameters, moment->elapsed, &color);

	fill(canvas, color, pixels);
	return next;
}

static int pattern_prepare(const struct effect *effect, void *parameters,
			   const struct canvas *canvas, struct plan *plan, struct error *error)
{
	const struct pattern *pattern = (const struct pattern *)effect;
	const struct sequence *all[] = { &pattern->intro, &pattern->loop, &pattern->outro };
	struct playing *playing = parameters;
	struct color first;

	playing->pattern = pattern;
	play(playing, 0, &first);
	for (size_t i = 0; i < ARRAY_SIZE(all); i++) {
		for (size_t j = 0; j < all[i]->count; j++)
			plan->peak = color_max(plan->peak, step_color(playing, &all[i]->steps[j]));
		if (find_change(playing, all[i], 0, first) != NEVER)
			plan->motion = MOTION_TOGETHER;
	}
	plan->intro = pattern->intro.duration;
	plan->period = pattern->loop.duration;
	plan->outro = pattern->outro.duration;
	return 0;
}

/* The length of the text before the first of `stops` that is not inside rgb() or the like. */
static size_t span_until(const char *text, const char *stops)
{
	bool inside = false;
	size_t length = 0;

	for (; text[length] && (inside || !strchr(stops, text[length])); length++)
		inside = text[length] == '(' || (inside && text[length] != ')');
	return length;
}

static int parse_step(char *text, struct pattern_step *step, struct error *error)
{
	size_t length = span_until(text, BLANKS);
	const char *time = text + length + strspn(text + length, BLANKS);
	int r = 0;

	if (!*time)
		return error_set(error, -EINVAL,
				 "expected a colour and a time, as in 'red 250ms', not '%.64s'",
				 text);
	text[length] = '\0';
	step->from_layer = name_equal(text, "color") || name_equal(text, "colour");
	if (!step->from_layer)
		r = parse_color(text, &step->color, error);
	if (r < 0)
		return r;
	r = parse_duration(time, &step->duration, error);
	if (r < 0 && strpbrk(time, BLANKS))
		error_append(error, " (a comma goes between steps)");
	if (r == 0 && step->duration < SHORTEST_STEP)
		return error_set(error, -EINVAL, "a step must last %s or more",
				 format_duration(SHORTEST_STEP).text);
	return r;
}

static int parse_steps(const char *text, struct sequence *sequence, struct error *error)
{
	while (*(text += strspn(text, "," BLANKS))) {
		size_t length = span_until(text, ",");
		CLEANUP(freep) char *words = NULL;
		struct pattern_step *step;
		int r;

		if (sequence->count == LIMIT_PATTERN_STEPS)
			return error_set(error, -E2BIG, "over the limit of %u steps",
					 LIMIT_PATTERN_STEPS);
		while (strchr(BLANKS, text[length - 1]))
			length--;
		words = xstrndup(text, length);
		step = APPEND(sequence->steps, sequence->count);
		r = parse_step(words, step, error);
		if (r < 0)
			return r;
		sequence->duration += step->duration;
		text += length;
	}
	return 0;
}

static int parse_sequence(const char *key, const char *text, struct sequence *sequence,
			  struct error *error)
{
	int r = text ? parse_steps(text, sequence, error) : 0;

	if (r == 0)
		return 0;
	error->key = key;
	return error_wrap(error, r, "%s", key);
}

struct pattern_keys {
	const char *steps, *intro, *outro;
	unsigned ease;
};

static const char *const ease_names[] = { "step", "linear", "smooth", NULL };

static const struct setting pattern_keys[] = {
	{ "steps", SETTING_TEXT, offsetof(struct pattern_keys, steps), NULL,
	  "colours and times, as in 'red 250ms, off 1s'", .required = true },
	{ "ease", SETTING_CHOICE, offsetof(struct pattern_keys, ease), "step",
	  .choices = ease_names },
	{ "intro", SETTING_TEXT, offsetof(struct pattern_keys, intro) },
	{ "outro", SETTING_TEXT, offsetof(struct pattern_keys, outro) },
	{ 0 },
};

static int read_keys(struct pattern *pattern, const struct args *args, struct error *error)
{
	struct pattern_keys keys = { 0 };
	int r = settings_apply(&(struct setting_group){ pattern_keys, &keys }, 1, args, "key",
			       error);

	if (r == 0)
		r = parse_sequence("steps", keys.steps, &pattern->loop, error);
	if (r == 0)
		r = parse_sequence("intro", keys.intro, &pattern->intro, error);
	if (r == 0)
		r = parse_sequence("outro", keys.outro, &pattern->outro, error);
	if (r == 0 && pattern->loop.count == 0)
		return error_set_key(error, "steps", "steps: expected %s", pattern_keys[0].help);
	pattern->ease = keys.ease;
	return r;
}

static bool is_builtin(const char *name)
{
	for (size_t i = 0; builtin_effects[i]; i++)
		if (name_equal(name, builtin_effects[i]->name))
			return true;
	return name_equal(name, pixels_effect.name) || name_equal(name, stream_effect.name);
}

static const struct setting playing_options[] = {
	COLOR_OPTION(struct playing, "the colour of the steps that say 'color'"),
	{ 0 },
};

int pattern_new(const char *name, struct args *args, struct effect **ret, struct error *error)
{
	struct pattern *pattern;
	int r;

	if (is_builtin(name))
		return error_set(error, -EINVAL,
				 "'%s' is a built-in effect: give the pattern another name", name);
	pattern = NEW(struct pattern, 1);
	name_copy(pattern->name, name);
	pattern->effect = (struct effect){
		.name = pattern->name,
		.help = "a pattern from the configuration",
		.options = playing_options,
		.size = sizeof(struct playing),
		.prepare = pattern_prepare,
		.render = pattern_render,
	};
	r = read_keys(pattern, args, error);
	if (r < 0)
		pattern_free(&pattern->effect);
	else
		*ret = &pattern->effect;
	return r;
}

void pattern_free(struct effect *effect)
{
	struct pattern *pattern = (struct pattern *)effect;

	if (!pattern)
		return;
	free(pattern->intro.steps);
	free(pattern->loop.steps);
	free(pattern->outro.steps);
	free(pattern);
}

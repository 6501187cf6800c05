/* SPDX-License-Identifier: MIT */
/*
 * Plays a [pattern] section. Each step is one or more colours and a duration. Without easing, the
 * step's colours show for that long. With easing, the light fades to them for that long.
 */
#include "effects/pattern.h"

#include <math.h>

#include "base/name.h"
#include "effects/internal.h"

enum ease {
	EASE_STEP,
	EASE_LINEAR,
	EASE_SMOOTH,
};

struct pattern {
	struct effect effect; /* first, so that each is a pointer to the other */
	char name[NAME_SIZE];
	unsigned ease;
	struct sequence intro, loop, outro;
};

/* The parameters of a layer that plays a pattern. */
struct playing {
	struct color color, color2;
	usec_t period;

	const struct pattern *pattern;
	struct sequence loop; /* the pattern's loop, stretched to the period */
	struct track track;   /* only if a step has several colours */
};

/* What shows at one moment. A `from` of NULL stands for the pixels as they are. */
struct blend {
	const struct pattern_step *from, *to;
	uint16_t amount;
};

static const struct pattern_step black = { 0, &(struct step_color){ .source = SOURCE_STEP }, 1 };

static struct color step_color(const struct playing *playing, const struct pattern_step *step,
			       size_t index)
{
	const struct step_color *color = &step->colors[index];

	if (color->source == SOURCE_STEP)
		return color->color;
	return color->source == SOURCE_COLOR ? playing->color : playing->color2;
}

static struct color pixel_color(const struct playing *playing, const struct canvas *canvas,
				const struct pattern_step *step, unsigned pixel)
{
	const struct track *track = &playing->track;

	if (!track->places || step->n_colors == 1)
		return step_color(playing, step, 0);
	if (step->n_colors == canvas->n_pixels)
		return step_color(playing, step, pixel);
	return step_color(playing, step,
			  track->places[pixel] / SLOT * step->n_colors / track->slots);
}

static bool look_alike(const struct playing *playing, const struct pattern_step *a,
		       const struct pattern_step *b)
{
	if (!a || a->n_colors != b->n_colors)
		return false;
	for (size_t i = 0; i < a->n_colors && a != b; i++)
		if (!color_equal(step_color(playing, a, i), step_color(playing, b, i)))
			return false;
	return true;
}

static const struct pattern_step *last_step(const struct sequence *sequence)
{
	return &sequence->steps[sequence->count - 1];
}

/* When the first step starts that is not over at `time` and looks different; or NEVER. */
static usec_t find_change(const struct playing *playing, const struct sequence *sequence,
			  usec_t time, const struct pattern_step *shown)
{
	usec_t start = 0;

	for (size_t i = 0; i < sequence->count; i++) {
		const struct pattern_step *step = &sequence->steps[i];

		if (start + step->duration > time && !look_alike(playing, step, shown))
			return start;
		start += step->duration;
	}
	return NEVER;
}

/* What shows at `time` in a sequence that sets out from blend->to. True in the midst of a fade. */
static bool sample(const struct playing *playing, const struct sequence *sequence, usec_t time,
		   struct blend *blend)
{
	unsigned ease = playing->pattern->ease;

	for (size_t i = 0; i < sequence->count; i++) {
		const struct pattern_step *step = &sequence->steps[i];
		uint16_t amount;

		*blend = (struct blend){ blend->to, step, COLOR_MAX };
		if (time >= step->duration) {
			time -= step->duration;
			continue;
		}
		if (ease == EASE_STEP || look_alike(playing, blend->from, step))
			return false;
		amount = portion(time, step->duration);
		blend->amount = ease == EASE_SMOOTH ? smooth(amount) : amount;
		return true;
	}
	return false;
}

/* The intro and then the loop. Returns the time of the next change, as render() does. */
static usec_t play(const struct playing *playing, usec_t elapsed, struct blend *blend)
{
	const struct sequence *intro = &playing->pattern->intro, *loop = &playing->loop;
	bool in_intro = elapsed < intro->duration;
	const struct sequence *now = in_intro ? intro : loop;
	usec_t time = in_intro ? elapsed : (elapsed - intro->duration) % loop->duration;
	usec_t start = elapsed - time, change;

	*blend = (struct blend){ &black, &black, COLOR_MAX };
	if (!in_intro)
		blend->to = last_step(start > 0 && start == intro->duration ? intro : loop);
	if (sample(playing, now, time, blend))
		return CONTINUOUS;

	change = find_change(playing, now, time, blend->to);
	if (change == NEVER)
		change = usec_add(now->duration, find_change(playing, loop, 0, blend->to));
	return usec_add(start, change);
}

static void draw(const struct playing *playing, const struct canvas *canvas,
		 const struct blend *blend, struct color *pixels)
{
	unsigned count = playing->track.places ? canvas->n_pixels : 1;

	for (unsigned i = 0; i < count; i++) {
		struct color to = pixel_color(playing, canvas, blend->to, i);

		if (blend->amount < COLOR_MAX && blend->from)
			pixels[i] = pixel_color(playing, canvas, blend->from, i);
		pixels[i] =
			blend->amount < COLOR_MAX ? color_mix(pixels[i], to, blend->amount) : to;
	}
	if (count == 1)
		fill(canvas, pixels[0], pixels);
}

static usec_t pattern_render(const void *parameters, const struct canvas *canvas,
			     const struct moment *moment, struct color *pixels)
{
	const struct playing *playing = parameters;
	const struct sequence *outro = &playing->pattern->outro;
	struct blend blend;
	usec_t next = play(playing, moment->outro ? moment->played : moment->elapsed, &blend);

	draw(playing, canvas, &blend, pixels);
	if (!moment->outro || outro->count == 0)
		return moment->outro ? NEVER : next;

	if (next == CONTINUOUS)
		blend.to = NULL;
	next = sample(playing, outro, moment->elapsed, &blend)
		       ? CONTINUOUS
		       : find_change(playing, outro, moment->elapsed, blend.to);
	draw(playing, canvas, &blend, pixels);
	return next;
}

/* Returns whether a step has several colours. */
static bool add_to_peak(const struct playing *playing, const struct sequence *sequence,
			struct color *peak)
{
	bool several = false;

	for (size_t i = 0; i < sequence->count; i++) {
		const struct pattern_step *step = &sequence->steps[i];

		for (size_t j = 0; j < step->n_colors; j++)
			*peak = color_max(*peak, step_color(playing, step, j));
		several |= step->n_colors > 1;
	}
	return several;
}

/* Scales the ends of the steps, not their lengths, so that no rounding error adds up. */
static void stretch(struct sequence *loop, usec_t period, struct plan *plan)
{
	struct pattern_step *steps = PLAN_NEW(plan, struct pattern_step, loop->count);
	usec_t written = 0, start = 0;

	for (size_t i = 0; i < loop->count; i++) {
		usec_t end;

		written += loop->steps[i].duration;
		end = (usec_t)llround((double)written / (double)loop->duration * (double)period);
		steps[i] = loop->steps[i];
		steps[i].duration = end - start;
		start = end;
	}
	loop->steps = steps;
	loop->duration = period;
}

static bool has_source(const struct sequence *sequence, enum color_source source)
{
	FOREACH(step, sequence->steps, sequence->count)
		FOREACH(color, step->colors, step->n_colors)
			if (color->source == source)
				return true;
	return false;
}

static bool pattern_ignores(const struct effect *effect, const struct args *args, const char *key)
{
	const struct pattern *pattern = (const struct pattern *)effect;
	enum color_source source = color_source_of(key);

	return source != SOURCE_STEP && !has_source(&pattern->intro, source) &&
	       !has_source(&pattern->loop, source) && !has_source(&pattern->outro, source);
}

static int pattern_prepare(const struct effect *effect, void *parameters,
			   const struct canvas *canvas, struct plan *plan, struct error *error)
{
	const struct pattern *pattern = (const struct pattern *)effect;
	const struct sequence *all[] = { &pattern->intro, &pattern->loop, &pattern->outro };
	struct playing *playing = parameters;
	bool several = false, moves;
	struct blend first;

	playing->pattern = pattern;
	playing->loop = pattern->loop;
	if (playing->period > 0)
		stretch(&playing->loop, playing->period, plan);
	playing->period = playing->loop.duration;
	moves = play(playing, 0, &first) != NEVER;
	for (size_t i = 0; i < ARRAY_SIZE(all); i++) {
		several |= add_to_peak(playing, all[i], &plan->peak);
		moves |= find_change(playing, all[i], 0, first.to) != NEVER;
	}
	if (several)
		track_init(&playing->track, plan, canvas, ROUTE_ACROSS, false);
	if (moves)
		plan->motion = several ? MOTION_APART : MOTION_TOGETHER;
	plan->intro = pattern->intro.duration;
	plan->period = playing->period;
	plan->outro = pattern->outro.duration;
	return 0;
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
		r = sequence_parse(&pattern->loop, "steps", keys.steps, error);
	if (r == 0)
		r = sequence_parse(&pattern->intro, "intro", keys.intro, error);
	if (r == 0)
		r = sequence_parse(&pattern->outro, "outro", keys.outro, error);
	if (r == 0 && pattern->loop.count == 0)
		return error_set_key(error, "steps", "steps: expected %s", pattern_keys[0].help);
	pattern->ease = keys.ease;
	return r;
}

/*
 * The effects of the first release, whose names no pattern has ever had. This list never grows: a
 * pattern that has the name of a later effect keeps its name, and hides that effect.
 */
static const char reserved_names[][sizeof("heartbeat")] = {
	"solid",  "blink",    "breathe", "rainbow", "spin",   "scan",	"heartbeat",
	"candle", "progress", "text",	 "clock",   "frames", "pixels", "stream",
};

static const struct setting playing_options[] = {
	COLOR_OPTION(struct playing, "the colour of the steps that say 'color'"),
	COLOR2_OPTION(struct playing, "the colour of the steps that say 'color2'"),
	PERIOD_OPTION(struct playing, NULL,
		      "one round of the steps; by default, as they are written"),
	{ 0 },
};

int pattern_new(const char *name, struct args *args, struct effect **ret, struct error *error)
{
	struct pattern *pattern;
	int r;

	for (size_t i = 0; i < ARRAY_SIZE(reserved_names); i++)
		if (name_equal(name, reserved_names[i]))
			return error_set(error, -EINVAL,
					 "'%s' is a built-in effect: give the pattern another name",
					 name);
	pattern = NEW(struct pattern, 1);
	name_copy(pattern->name, name);
	pattern->effect = (struct effect){
		.name = pattern->name,
		.help = "a pattern from the configuration",
		.options = playing_options,
		.size = sizeof(struct playing),
		.ignores = pattern_ignores,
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
	sequence_finish(&pattern->intro);
	sequence_finish(&pattern->loop);
	sequence_finish(&pattern->outro);
	free(pattern);
}

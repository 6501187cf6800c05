/* SPDX-License-Identifier: MIT */
/* A layer's phase and deadline. Its pixels are made in layer-draw.c. */
#include "engine/layer.h"

#include <math.h>

#include "base/memory.h"
#include "engine/light.h"

/* Changes that come closer together than this are a meter's, and not a person's. */
#define METER_PACE (200 * MSEC)

void layer_free(struct layer *layer)
{
	if (!layer)
		return;
	animation_free(layer->animation);
	free(layer->fade_from);
	free(layer);
}

bool layer_uses_device(const struct layer *layer, size_t device)
{
	const struct light_config *config = layer->light->config;

	for (size_t i = 0; i < config->n_maps; i++)
		if (config->maps[i].device == device && layer_covers(layer, config->maps[i].pixel))
			return true;
	return false;
}

static bool has_phase(const struct plan *plan)
{
	return plan->period > 0 || plan->scroll_step > 0 || plan->follows_wall_clock;
}

/* A layer with a phase joins the loop at once, without the intro. */
void layer_set_phase(struct layer *layer)
{
	const struct plan *plan = &layer->animation->plan;
	double phase = layer->animation->layer.phase;

	layer->phase = 0;
	if (has_phase(plan) && phase == PHASE_SYNC)
		layer->phase = plan->intro + layer->start;
	else if (phase > 0)
		layer->phase = plan->intro + (usec_t)llround(phase * (double)plan->period);
}

static usec_t age(const struct layer *layer, usec_t now)
{
	return now - MIN(layer->start, now);
}

usec_t layer_elapsed(const struct layer *layer, usec_t now)
{
	usec_t timeout = layer->animation->layer.timeout;

	/* A countdown shows the time to the layer's end, whatever has moved or restored that end.
	 */
	if (layer->animation->plan.length > 0 && layer->stage == LAYER_PLAYING)
		return timeout - MIN(layer->end - MIN(now, layer->end), timeout);
	if (layer->stage == LAYER_OUTRO)
		return age(layer, now);
	return age(layer, now) + layer->phase + (usec_t)layer->carry.time;
}

static usec_t scale_time(usec_t time, usec_t from, usec_t to)
{
	return (usec_t)llround((double)time * (double)to / (double)from);
}

/* The time at which an effect with the plan `new` stands where one with `old` does at `time`. */
static usec_t translate(const struct plan *old, usec_t time, const struct plan *new)
{
	if (!has_phase(old) || !has_phase(new) || (old->scroll_step > 0) != (new->scroll_step > 0))
		return 0;
	if (time < old->intro)
		return time < new->intro ? time : new->intro;
	time -= old->intro;
	if (old->period == new->period && old->scroll_step == new->scroll_step)
		return new->intro + time;

	if (old->period > 0)
		time %= old->period;
	if (old->scroll_step > 0) {
		/* A longer or shorter text stays at its column, unless it has left by then. */
		time = scale_time(time, old->scroll_step, new->scroll_step);
		return new->period == 0 || time < new->period ? time : 0;
	}
	return new->intro + (old->period > 0 ? scale_time(time, old->period, new->period) : 0);
}

static void set_elapsed(struct layer *layer, usec_t elapsed, usec_t now)
{
	layer->carry.time = (int64_t)(elapsed - age(layer, now) - layer->phase);
}

/* 0 for a layer without a bar. One that fades out stands still. */
static double find_bar(const struct layer *layer, usec_t now)
{
	usec_t then = layer->stage == LAYER_FADING_OUT ? layer->fade_start : now;

	return bar_place(&layer->animation->plan.bar, layer->carry.bar, layer_elapsed(layer, then));
}

void layer_carry_on(struct layer *layer, const struct layer *old, usec_t now)
{
	const struct plan *plan = &layer->animation->plan, *old_plan = &old->animation->plan;
	bool had_outro = old->stage != LAYER_PLAYING && old_plan->outro > 0;

	if (layer->animation->layer.phase == PHASE_KEEP && !had_outro)
		set_elapsed(layer, translate(old_plan, layer_elapsed(old, now), plan), now);
	if (plan->bar.carries_on && plan->bar.glide > 0)
		layer->carry.bar = find_bar(old, now);
}

static bool is_moving(const struct plan *plan)
{
	return has_phase(plan) || plan->bar.glide > 0;
}

/* A new speed needs no fade, since the picture does not jump. A meter's fades would never end. */
void layer_follow_variable(struct layer *layer, const struct animation *animation,
			   struct instant now)
{
	const struct plan *old = &layer->animation->plan, *new = &animation->plan;
	bool same_motion = old->period == new->period && old->scroll_step == new->scroll_step &&
			   old->bar.to == new->bar.to && old->bar.glide == new->bar.glide;

	if (animation->layer.transition > 0 && is_moving(new) && same_motion &&
	    now.clock >= layer->varied + METER_PACE &&
	    !animation_equal(layer->animation, animation))
		layer_start_fade(layer, layer, animation->layer.transition, now);
	layer->varied = now.clock;
}

void layer_set_animation(struct layer *layer, struct animation *animation, struct instant instant)
{
	const struct plan *old = &layer->animation->plan, *new = &animation->plan;
	usec_t now = instant.clock, elapsed = layer_elapsed(layer, now);

	/* A fade starts from a still picture, so it would stop what moves by itself. */
	if (animation->layer.transition > 0 && !is_moving(new) &&
	    !animation_equal(layer->animation, animation))
		layer_start_fade(layer, layer, animation->layer.transition, instant);

	if (new->bar.glide == 0) {
		elapsed = translate(old, elapsed, new);
	} else if (new->bar.to != old->bar.to || new->bar.glide != old->bar.glide) {
		layer->carry.bar = find_bar(layer, now) - new->bar.from;
		elapsed = 0;
	}
	animation_free(layer->animation);
	layer->animation = animation;
	layer_set_phase(layer);
	if (has_phase(new) && animation->layer.phase == PHASE_SYNC)
		layer->carry.time = 0;
	else
		set_elapsed(layer, elapsed, now);
}

usec_t layer_deadline(const struct layer *layer, usec_t now)
{
	const struct layer_options *options = &layer->animation->layer;
	const struct plan *plan = &layer->animation->plan;
	usec_t deadline = options->timeout ? now + options->timeout : NEVER;
	usec_t intro = layer->phase > 0 ? 0 : plan->intro;
	usec_t time = age(layer, now) + (usec_t)layer->carry.time, length, wait;

	if (!options->repeat || __builtin_mul_overflow(options->repeat, plan->period, &length))
		return deadline;
	/* The count starts after the intro, or after the period that is running. */
	wait = time <= intro ? intro - time : plan->period - (time - intro) % plan->period;
	return MIN(deadline, usec_add(now + wait, length));
}

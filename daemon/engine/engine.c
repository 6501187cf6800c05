/* SPDX-License-Identifier: MIT */
/*
 * Anything that moves smoothly is drawn on one grid of times, the frame rate's, so that all lights
 * share each wake-up. A lone change is drawn at its exact time, and a lone command at once; only
 * what comes faster than the frame rate waits for the grid. Commands that come at the frame rate
 * itself, as a meter's do, are each a little early or late, so the average rate decides for them.
 *
 * A light that moves too slowly for its outputs to follow is not woken for each frame: the frames
 * to come are tried, and thrown away, until one would change what a device shows.
 */
#include "engine/engine.h"

#include "base/memory.h"

/* The search for the next visible step: how far it goes, and how many outputs one tick tries. */
#define LOOK_AHEAD_GROWTH 4U
#define MOST_FRAMES_AHEAD 256U
#define MOST_OUTPUTS_AHEAD 16384U

static bool any_layer(const struct layer *layer, const char *unused)
{
	return true;
}

/* Makes room for a configuration's frames and lights, but leaves the lights to the caller. */
static void adopt(struct engine *engine, const struct config *config)
{
	unsigned most_pixels = 0;

	engine->config = config;
	engine->lights = NEW(struct light *, config->n_lights);
	engine->busy = (struct busy_lights){ NEW(struct light *, config->n_lights) };
	engine->frames = NEW(struct frame, config->n_devices);
	for (size_t i = 0; i < config->n_devices; i++) {
		engine->frames[i].outputs = NEW(struct output, config->devices[i].spec->n_outputs);
		engine->frames[i].spec = config->devices[i].spec;
		engine->frames[i].changed = true;
	}

	for (size_t i = 0; i < config->n_lights; i++)
		most_pixels = MAX(most_pixels, config->lights[i].canvas.n_pixels);
	picture_init(&engine->picture, NULL, most_pixels);
}

static void release(struct engine *engine)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		if (engine->lights[i])
			light_free(engine->lights[i]);
	for (size_t i = 0; i < engine->config->n_devices; i++)
		free(engine->frames[i].outputs);
	free(engine->lights);
	free(engine->frames);
	free(engine->busy.items);
	picture_finish(&engine->picture);
}

struct engine *engine_new(const struct config *config, const struct light_listener *listener)
{
	struct engine *engine = NEW(struct engine, 1);

	engine->listener = listener;
	engine->brightness = 1;
	adopt(engine, config);
	for (size_t i = 0; i < config->n_lights; i++)
		engine->lights[i] = light_new(&config->lights[i], listener, &engine->busy);
	return engine;
}

void engine_free(struct engine *engine)
{
	release(engine);
	free(engine);
}

void engine_reconfigure(struct engine *engine, const struct config *config, struct instant now)
{
	struct engine old = *engine;
	struct error error;

	adopt(engine, config);
	for (size_t i = 0; i < old.config->n_lights; i++) {
		int index = config_find_light(config, old.config->lights[i].name, &error);

		/* A light that goes must stay off the new list. */
		old.lights[i]->busy = index < 0;
		if (index < 0) {
			light_end_matching(old.lights[i], any_layer, NULL, END_REMOVED, now);
		} else {
			engine->lights[index] = TAKE(old.lights[i]);
			light_reconfigure(engine->lights[index], &config->lights[index], config,
					  now);
		}
	}
	for (size_t i = 0; i < config->n_lights; i++)
		if (!engine->lights[i])
			engine->lights[i] =
				light_new(&config->lights[i], engine->listener, &engine->busy);
	release(&old);
}

static usec_t frame_interval(const struct engine *engine)
{
	return ((uint32_t)SEC + engine->config->frame_rate - 1) / engine->config->frame_rate;
}

static usec_t grid_after(const struct engine *engine, usec_t time)
{
	usec_t interval = frame_interval(engine);

	return time - time % interval + interval;
}

/* Whether a command is no part of a burst, and drawing it is at most one frame ahead of the rate.
 */
static bool keeps_pace(const struct engine *engine, usec_t now)
{
	usec_t interval = frame_interval(engine);

	return now >= engine->last_command + interval / 2 && now + interval >= engine->drawn_until;
}

/* A frame counts for a little less than its interval, so that a lead is made up in some seconds. */
static void count_frame(struct engine *engine, usec_t now)
{
	usec_t interval = frame_interval(engine);

	engine->drawn_until =
		CLAMP(engine->drawn_until, now, now + 2 * interval) + interval - interval / 256;
}

static void schedule_command(struct engine *engine, struct light *light, usec_t now, bool in_pace)
{
	const struct light_config *config = light->config;
	usec_t due = now;

	for (size_t i = 0; !in_pace && i < config->n_maps && due == now; i++)
		if (now < engine->frames[config->maps[i].device].next_command)
			due = grid_after(engine, now);
	light->next_frame = MIN(light->next_frame, due);
}

/* When the frame after the one at `now` is drawn, given when the picture next changes. */
static usec_t frame_after(const struct engine *engine, usec_t now, usec_t change)
{
	if (change >= now + frame_interval(engine))
		return change;
	return grid_after(engine, change > now ? change - 1 : now);
}

/* Puts the next frame off past those that would change nothing, but not by more than so many. */
static void skip_unseen(struct engine *engine, struct light *light, struct instant now,
			unsigned n_frames)
{
	/* To a multiple of the span, so that lights that find nothing share their wake-up. */
	usec_t span = n_frames * frame_interval(engine), first = light->next_frame;
	usec_t limit = MIN(now.clock - now.clock % span + span, light->next_event);

	while (light->next_frame < limit) {
		struct instant then = { light->next_frame,
					now.wall + light->next_frame - now.clock };
		usec_t change = light_compose(light, then, &engine->picture);

		if (render_would_change(light, &engine->picture, engine->frames)) {
			/* Where every frame counts, trying it first would double the work. */
			if (then.clock == first)
				light->look_ahead = 0;
			return;
		}
		light->next_frame = frame_after(engine, then.clock, change);
	}
}

static void draw(struct engine *engine, struct light *light, struct instant now,
		 unsigned most_ahead)
{
	const struct light_config *config = light->config;
	usec_t change = light_compose(light, now, &engine->picture);
	bool restacked = light->restacked, changed;

	if (restacked) {
		usec_t a_frame_later = now.clock + frame_interval(engine);

		light->restacked = false;
		render_prepare(light, engine->brightness, engine->frames);
		for (size_t i = 0; i < config->n_maps; i++)
			engine->frames[config->maps[i].device].next_command = a_frame_later;
	}
	changed = render_pixels(light, &engine->picture, engine->frames);

	if (light->brightness == 0 || engine->brightness == 0)
		change = NEVER;
	light->next_frame = frame_after(engine, now.clock, change);

	/* The search starts short, so that little is wasted when another command follows. */
	if (restacked)
		light->look_ahead = 0;
	else if (!changed)
		light->look_ahead =
			MIN(MAX(light->look_ahead, 1) * LOOK_AHEAD_GROWTH, MOST_FRAMES_AHEAD);
	if (light->look_ahead > 0)
		skip_unseen(engine, light, now, MIN(light->look_ahead, most_ahead));
}

usec_t engine_tick(struct engine *engine, struct instant now)
{
	struct busy_lights *busy = &engine->busy;
	unsigned most_ahead = MOST_FRAMES_AHEAD;
	size_t n_outputs = 0, n_left = 0;
	bool in_pace = keeps_pace(engine, now.clock);
	usec_t next = NEVER;

	/* All are scheduled before any is drawn, or a command would hold up its other lights. */
	for (size_t i = 0; i < busy->count; i++) {
		struct light *light = busy->items[i];

		if (light->next_event <= now.clock)
			light_expire(light, now);
		if (light->restacked && light->next_frame > now.clock) {
			schedule_command(engine, light, now.clock, in_pace);
			engine->last_command = now.clock;
		}
		if (light->next_frame <= now.clock)
			n_outputs += light->config->n_maps;
	}
	if (n_outputs > 0)
		count_frame(engine, now.clock);
	while (most_ahead > 1 && most_ahead * n_outputs > MOST_OUTPUTS_AHEAD)
		most_ahead /= 2;

	for (size_t i = 0; i < busy->count; i++) {
		struct light *light = busy->items[i];
		usec_t due;

		if (light->next_frame <= now.clock)
			draw(engine, light, now, most_ahead);
		due = MIN(light->next_frame, light->next_event);
		next = MIN(next, due);
		light->busy = due != NEVER;
		if (light->busy)
			busy->items[n_left++] = light;
	}
	busy->count = n_left;
	return next;
}

/* A light that is not busy already shows its picture. */
void engine_redraw(struct engine *engine)
{
	for (size_t i = 0; i < engine->busy.count; i++)
		engine->busy.items[i]->next_frame = 0;
}

usec_t engine_next_event(const struct engine *engine)
{
	usec_t next = NEVER;

	for (size_t i = 0; i < engine->busy.count; i++)
		next = MIN(next, engine->busy.items[i]->next_event);
	return next;
}

const struct color *engine_get_pixels(struct engine *engine, const struct light *light,
				      struct instant now)
{
	struct picture *picture = &engine->picture;

	light_compose(light, now, picture);
	for (unsigned i = 0; i < picture->n_pixels; i++)
		picture->colors[i] = picture_color(picture, i);
	return picture->colors;
}

static void redraw_dimmed(struct light *light)
{
	light_invalidate(light);
	light_layers_changed(light);
}

void engine_set_brightness(struct engine *engine, struct light *light, double brightness)
{
	if (light) {
		light->brightness = brightness;
		light->brightness_set = true;
		redraw_dimmed(light);
		return;
	}
	engine->brightness = brightness;
	for (size_t i = 0; i < engine->config->n_lights; i++)
		redraw_dimmed(engine->lights[i]);
}

void engine_device_changed(struct engine *engine, size_t device)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		for (size_t j = 0; j < engine->lights[i]->n_layers; j++)
			if (layer_uses_device(engine->lights[i]->layers[j], device))
				light_layers_changed(engine->lights[i]);
}

bool engine_follows_wall_clock(const struct engine *engine)
{
	for (size_t i = 0; i < engine->busy.count; i++) {
		const struct light *light = engine->busy.items[i];

		for (size_t j = 0; j < light->n_layers; j++)
			if (light->layers[j]->visible &&
			    light->layers[j]->animation->plan.follows_wall_clock)
				return true;
	}
	return false;
}

/* SPDX-License-Identifier: MIT */
/*
 * Anything that moves smoothly is drawn on one grid of times, the frame rate's, so that all lights
 * share each wake-up. A lone change is drawn at its exact time, and a lone command at once; only
 * what comes faster than the frame rate waits for the grid.
 */
#include "engine/engine.h"

#include "base/memory.h"

static bool any_layer(const struct layer *layer, const char *unused)
{
	return true;
}

/* Makes room for a configuration's frames and lights, but leaves the lights to the caller. */
static void adopt(struct engine *engine, const struct config *config)
{
	size_t most_pixels = 0;

	engine->config = config;
	engine->lights = NEW(struct light *, config->n_lights);
	engine->frames = NEW(struct frame, config->n_devices);
	for (size_t i = 0; i < config->n_devices; i++) {
		engine->frames[i].outputs = NEW(struct output, config->devices[i].spec->n_outputs);
		engine->frames[i].changed = true;
	}

	for (size_t i = 0; i < config->n_lights; i++)
		most_pixels = MAX(most_pixels, config->lights[i].canvas.n_pixels);
	engine->pixels = NEW(struct color, most_pixels);
	engine->scratch = NEW(struct color, most_pixels);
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
	free(engine->pixels);
	free(engine->scratch);
}

struct engine *engine_new(const struct config *config, const struct light_listener *listener)
{
	struct engine *engine = NEW(struct engine, 1);

	engine->listener = listener;
	engine->brightness = 1;
	adopt(engine, config);
	for (size_t i = 0; i < config->n_lights; i++)
		engine->lights[i] = light_new(&config->lights[i], listener);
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
			engine->lights[i] = light_new(&config->lights[i], engine->listener);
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

static void schedule_command(struct engine *engine, struct light *light, usec_t now)
{
	const struct light_config *config = light->config;
	usec_t due = now;

	for (size_t i = 0; i < config->n_maps && due == now; i++)
		if (now < engine->frames[config->maps[i].device].next_command)
			due = grid_after(engine, now);
	light->next_frame = MIN(light->next_frame, due);
}

static void draw(struct engine *engine, struct light *light, struct instant now)
{
	const struct light_config *config = light->config;
	usec_t a_frame_later = now.clock + frame_interval(engine);
	usec_t change = light_compose(light, now, engine->pixels, engine->scratch);

	if (light->restacked) {
		light->restacked = false;
		render_prepare(light, engine->brightness, engine->frames);
		for (size_t i = 0; i < config->n_maps; i++)
			engine->frames[config->maps[i].device].next_command = a_frame_later;
	}
	render_pixels(light, engine->pixels, engine->frames);

	if (light->brightness == 0 || engine->brightness == 0)
		light->next_frame = NEVER;
	else if (change < a_frame_later)
		light->next_frame = grid_after(engine, change > now.clock ? change - 1 : now.clock);
	else
		light->next_frame = change;
}

usec_t engine_tick(struct engine *engine, struct instant now)
{
	usec_t next = NEVER;

	/* All are scheduled before any is drawn, or a command would hold up its other lights. */
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		light_expire(engine->lights[i], now);
		if (engine->lights[i]->restacked)
			schedule_command(engine, engine->lights[i], now.clock);
	}
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		struct light *light = engine->lights[i];

		if (light->next_frame <= now.clock)
			draw(engine, light, now);
		next = MIN(next, MIN(light->next_frame, light->next_event));
	}
	return next;
}

void engine_redraw(struct engine *engine)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		engine->lights[i]->next_frame = 0;
}

usec_t engine_next_event(const struct engine *engine)
{
	usec_t next = NEVER;

	for (size_t i = 0; i < engine->config->n_lights; i++)
		next = MIN(next, engine->lights[i]->next_event);
	return next;
}

const struct color *engine_get_pixels(struct engine *engine, const struct light *light,
				      struct instant now)
{
	light_compose(light, now, engine->pixels, engine->scratch);
	return engine->pixels;
}

void engine_set_brightness(struct engine *engine, struct light *light, double brightness)
{
	if (light) {
		light->brightness = brightness;
		light->brightness_set = true;
	} else {
		engine->brightness = brightness;
	}

	for (size_t i = 0; i < engine->config->n_lights; i++) {
		if (!light || engine->lights[i] == light) {
			engine->lights[i]->restacked = true;
			light_layers_changed(engine->lights[i]);
		}
	}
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
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		const struct light *light = engine->lights[i];

		for (size_t j = 0; j < light->n_layers; j++)
			if (light->layers[j]->animation &&
			    light->layers[j]->animation->plan.follows_wall_clock)
				return true;
	}
	return false;
}

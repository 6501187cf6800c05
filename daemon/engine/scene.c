/* SPDX-License-Identifier: MIT */
#include "engine/scene.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/scene-options.h"

struct play *expansion_find(const struct expansion *expansion, size_t light, const char *name)
{
	for (size_t i = expansion->last_on_light[light]; i > 0; i = expansion->earlier[i - 1])
		if (name_equal(expansion->plays[i - 1].name, name))
			return &expansion->plays[i - 1];
	return NULL;
}

/* The layers must not replace each other, nor another scene's: NAME, NAME-2, NAME-3... */
static void choose_name(const struct expansion *expansion, const struct config *config,
			size_t light, const char *base, struct play *play)
{
	char name[NAME_SIZE];
	unsigned number = 1;

	name_copy(name, base);
	while (expansion_find(expansion, light, name) ||
	       (number > 1 && config_find_scene(config, name, NULL) >= 0))
		snprintf(name, NAME_SIZE, "%.27s-%u", base, ++number % 10000);
	name_copy(play->name, name);
}

static const char *base_name(const struct scene_config *scene, const struct scene_layer *layer,
			     const struct args *options)
{
	const struct value *name = options ? args_get(options, "name") : NULL;

	name = name ? name : args_get(layer->args, "name");
	return name && name->type == VALUE_TEXT ? name->text : scene->name;
}

static struct args *make_args(const struct engine *engine, const struct scene_config *scene,
			      const struct scene_layer *layer, const struct args *options,
			      uint64_t taken, const struct play *play)
{
	const struct line_filler *filler = engine->filler;
	CLEANUP(args_unrefp)
	struct args *line = filler && scene->when ? filler->fill(filler->userdata, scene, layer)
						  : args_ref(layer->args);
	CLEANUP(args_unrefp)
	struct args *args = line ? scene_options_merge(line, options, taken) : NULL;

	return args && layer->mirrored && play_can_mirror(play) ? options_mirrored(args)
								: TAKE(args);
}

/* The layers of one line are neighbours. Where nothing sets them apart, they share their options.
 */
static bool is_like_previous(const struct config *config, const struct scene_layer *layer)
{
	const struct scene_layer *previous = layer - 1;

	return previous->args == layer->args && previous->mirrored == layer->mirrored &&
	       canvas_equal(&config->lights[previous->light].canvas,
			    &config->lights[layer->light].canvas);
}

void expansion_init(struct expansion *expansion, const struct engine *engine,
		    const struct scene_config *scene, const struct args *options)
{
	const struct config *config = engine->config;

	*expansion = (struct expansion){ NEW(struct play, scene->n_layers), scene->n_layers,
					 NEW(uint16_t, config->n_lights),
					 NEW(uint16_t, scene->n_layers) };
	for (size_t i = 0; i < scene->n_layers; i++) {
		const struct scene_layer *layer = &scene->layers[i];
		struct play *play = &expansion->plays[i];
		bool alike = i > 0 && is_like_previous(config, layer);

		*play = (struct play){ engine->lights[layer->light], layer->effect };
		if (alike) {
			play->args = play[-1].args ? args_ref(play[-1].args) : NULL;
		} else {
			uint64_t taken = scene_options_taken(options, layer->effect,
							     &play->light->config->canvas);

			play->args = make_args(engine, scene, layer, options, taken, play);
			expansion->options_taken |= taken;
		}
		choose_name(expansion, config, layer->light, base_name(scene, layer, options),
			    play);
		expansion->earlier[i] = expansion->last_on_light[layer->light];
		expansion->last_on_light[layer->light] = (uint16_t)(i + 1);
	}
}

void expansion_finish(struct expansion *expansion)
{
	for (size_t i = 0; i < expansion->n_plays; i++)
		args_unref(expansion->plays[i].args);
	free(expansion->plays);
	free(expansion->last_on_light);
	free(expansion->earlier);
}

static bool is_in_scene(const struct layer *layer, const char *scene)
{
	return layer->stage == LAYER_PLAYING && name_equal(layer->scene, scene);
}

void engine_end_scene(struct engine *engine, const char *scene, enum end_reason reason,
		      struct instant now)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		light_end_matching(engine->lights[i], is_in_scene, scene, reason, now);
}

static bool was_in_scene(const struct layer *layer, const char *scene)
{
	return name_equal(layer->scene, scene);
}

void engine_end_scene_leaving(struct engine *engine, const char *scene)
{
	for (size_t i = 0; i < engine->config->n_lights; i++)
		light_end_leaving(engine->lights[i], was_in_scene, scene);
}

size_t engine_count_scene(const struct engine *engine, const char *scene)
{
	size_t count = 0;

	for (size_t i = 0; i < engine->config->n_lights; i++)
		for (size_t j = 0; j < engine->lights[i]->n_layers; j++)
			count += is_in_scene(engine->lights[i]->layers[j], scene);
	return count;
}

/* A new layer goes above those of its own priority, but one that plays may be beneath them. */
static bool could_show(const struct light *light, const struct scene_config *scene,
		       const struct scene_layer *line)
{
	bool plays = false;

	if (light->brightness == 0)
		return false;
	for (size_t i = 0; i < light->n_layers; i++) {
		const struct layer *layer = light->layers[i];

		if (layer->stage != LAYER_PLAYING || !name_equal(layer->scene, scene->name))
			continue;
		if (!layer->cover)
			return true;
		plays = true;
	}
	for (size_t i = 0; i < light->n_layers && !plays; i++) {
		const struct layer *layer = light->layers[i];

		if (layer->priority > line->priority && layer->stage == LAYER_PLAYING &&
		    layer_hides_all(layer))
			return false;
	}
	return !plays;
}

bool engine_could_show(const struct engine *engine, const struct scene_config *scene)
{
	for (size_t i = 0; engine->brightness > 0 && i < scene->n_layers; i++)
		if (could_show(engine->lights[scene->layers[i].light], scene, &scene->layers[i]))
			return true;
	return false;
}

/* Ends the layers that the scene had, and no longer has a line for. */
static void end_surplus(struct engine *engine, const char *scene, const struct expansion *expansion,
			struct instant now)
{
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		struct light *light = engine->lights[i];

		for (size_t j = light->n_layers; j-- > 0;) {
			struct layer *layer = light->layers[j];

			if (is_in_scene(layer, scene) &&
			    !expansion_find(expansion, i, layer->name)) {
				light_end(light, layer, END_REMOVED, now);
				j = light->n_layers;
			}
		}
	}
}

/* An option that no layer takes is given to the first, whose error then says what is wrong. */
static int refuse_untaken(const struct expansion *expansion, const struct scene_request *request,
			  struct error *error)
{
	const struct args *options = request->options;
	const struct play *first = expansion->plays;

	for (size_t i = 0; options && expansion->n_plays > 0 && i < options->count; i++) {
		CLEANUP(args_unrefp) struct args *args = NULL;
		CLEANUP(animation_freep) struct animation *animation = NULL;
		int r;

		if (expansion->options_taken >> i & 1 || !first->args)
			continue;
		args = scene_options_merge(first->args, options, UINT64_C(1) << i);
		r = animation_new(first->effect, args, &first->light->config->canvas, &animation,
				  error);
		if (r < 0)
			return error_wrap(error, r, "no line of the scene takes '%.64s'",
					  options->items[i].key);
	}
	return 0;
}

int engine_start_scene(struct engine *engine, const struct scene_request *request,
		       struct instant now, struct error *error)
{
	const struct scene_config *scene = request->scene;
	CLEANUP(expansion_finish) struct expansion expansion = { 0 };
	CLEANUP(freep) struct play *ready = NEW(struct play, scene->n_layers);
	struct play_request plays = { ready, 0, request->owner, scene->name, request->rival };
	/* Before each layer gets its copy of them. */
	int r = engine_check_bytes(
		request->options ? (uint64_t)request->options->bytes * scene->n_layers : 0, error);

	if (r < 0)
		return r;
	expansion_init(&expansion, engine, scene, request->options);
	for (size_t i = 0; i < expansion.n_plays; i++)
		if (expansion.plays[i].args)
			ready[plays.n_plays++] = expansion.plays[i];

	r = refuse_untaken(&expansion, request, error);
	if (r == 0)
		r = (request->check_only ? engine_check : engine_play)(engine, &plays, now, error);
	if (r < 0 || request->check_only)
		return r;
	end_surplus(engine, scene->name, &expansion, now);
	if (request->rival)
		engine_end_scene(engine, request->rival, END_STOPPED, now);
	return 0;
}

/* The time at which the scene's layers started, so that a new one can join them in phase. */
static usec_t find_start(const struct expansion *expansion, const char *scene, usec_t otherwise)
{
	for (size_t i = 0; i < expansion->n_plays; i++) {
		const struct play *play = &expansion->plays[i];
		const struct layer *layer = light_find(play->light, play->name);

		if (layer && is_in_scene(layer, scene))
			return layer->start;
	}
	return otherwise;
}

static bool ends_alike(const struct layer *a, const struct layer *b)
{
	return a->animation->layer.timeout == b->animation->layer.timeout &&
	       a->animation->layer.repeat == b->animation->layer.repeat;
}

/* Takes `new` over. */
static void update_layer(struct engine *engine, struct layer *old, struct layer *new,
			 const struct scene_update *update, struct instant now)
{
	new->end = old && !update->renew &&ends_alike(old, new)
			   ? old->end
			   : layer_deadline(new, MAX(update->since, new->start));

	if (old && old->animation->effect == new->animation->effect) {
		old->end = MAX(new->end, now.clock);
		old->owner = new->owner;
		light_update(old->light, old, TAKE(new->animation), now);
		layer_free(new);
	} else if (old || new->end > now.clock) {
		new->id = ++engine->last_id;
		new->end = MAX(new->end, now.clock);
		light_add(new->light, new, true, now);
	} else {
		layer_free(new);
	}
}

bool engine_update_scene(struct engine *engine, const struct scene_request *request,
			 const struct scene_update *update, struct instant now)
{
	const char *scene = request->scene->name;
	CLEANUP(expansion_finish) struct expansion expansion;
	bool lacking = false;
	struct error error;
	usec_t start;

	expansion_init(&expansion, engine, request->scene, request->options);
	start = find_start(&expansion, scene, MIN(update->since, now.clock));
	FOREACH(play, expansion.plays, expansion.n_plays) {
		struct layer *old = light_find(play->light, play->name);

		if (old ? !is_in_scene(old, scene) : update->has_ended(update->userdata, play))
			continue;
		lacking |= !play->args;
		if (!play->args ||
		    (old && !update->renew && old->animation->effect == play->effect &&
		     args_equal(old->animation->args, play->args)))
			continue;
		if (engine_build(engine, play, request->owner, scene, old ? old->start : start,
				 &error) < 0)
			log_debug("scene %s: %s: %s", scene, play->light->config->name,
				  error.message);
		else
			update_layer(engine, old, play->layer, update, now);
	}
	end_surplus(engine, scene, &expansion, now);
	return lacking;
}

struct engine *engine_new_still(const struct engine *engine, const struct scene_config *scene,
				usec_t wall)
{
	/* Late enough for any layer to have started long before. */
	const struct instant now = { NEVER / 2, wall };
	static const struct owner nobody;
	struct engine *still = engine_new(engine->config, NULL);
	struct error error;

	still->filler = engine->filler;
	/* The configuration has checked the scene; past a limit, the lights stay dark. */
	if (scene)
		engine_start_scene(still, &(struct scene_request){ scene, NULL, &nobody }, now,
				   &error);

	still->brightness = engine->brightness;
	for (size_t i = 0; i < engine->config->n_lights; i++) {
		struct light *light = still->lights[i];

		light->brightness = engine->lights[i]->brightness;
		for (size_t j = 0; j < light->n_layers; j++) {
			light->layers[j]->start -= layer_brightest_moment(light->layers[j], wall);
			free(TAKE(light->layers[j]->fade_from));
		}
		light_restack(light);
	}
	engine_tick(still, now);
	return still;
}

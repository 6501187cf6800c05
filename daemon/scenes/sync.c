/* SPDX-License-Identifier: MIT */
/*
 * Brings a scene's layers in line with its lines, activations and readings, in three steps: name
 * the parts, build a layer for each, and put those layers on the lights. Only the last step changes
 * anything, so a start that is refused leaves no trace.
 */
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "scenes/scenes.h"

/* What a line with no light is tried on, and the period that is assumed if that fails. */
static const struct canvas no_canvas = { SHAPE_SINGLE, 1, 1, 1 };
static const struct canvas no_digits = { SHAPE_DIGITS, 4, 1, 4 * DIGIT_PIXELS };
#define GUESSED_PERIOD SEC

struct sync {
	const struct engine *engine;
	struct scene *scene;
	enum sync_cause cause;
	struct instant now;
	usec_t start; /* of the layers that play, so that new ones join them in phase */

	struct scene next; /* holds the new parts: one for each line, then the unplugged */
	uint16_t *last_on_light, *earlier; /* chains of the parts on each light, as index + 1 */
	struct play *plays;		   /* for each line, the layer that was built, if any */
	size_t n_lines;
	bool has_surplus; /* a layer may have to end */
};

static void sync_finish(struct sync *sync)
{
	scene_clear(&sync->next);
	FOREACH(play, sync->plays, sync->n_lines)
		layer_free(play->layer);
	free(sync->plays);
	free(sync->last_on_light);
	free(sync->earlier);
}

void scene_warn(struct scene *scene, const struct error *error)
{
	if (!scene->warned)
		log_warning("scene %s: %s", scene->name, error->message);
	scene->warned = true;
}

static const struct canvas *canvas_of(const struct config *config, const struct scene_layer *line)
{
	return line->light < config->n_lights ? &config->lights[line->light].canvas : NULL;
}

struct args *scene_line_options(const struct config *config, const struct scene_layer *line,
				struct args *base, const struct args *options)
{
	const struct canvas *canvas = canvas_of(config, line);
	CLEANUP(args_unrefp)
	struct args *args = scene_options_merge(base, options,
						scene_options_taken(options, line->effect, canvas));

	return line->mirrored && animation_takes(line->effect, canvas, "mirror")
		       ? options_mirrored(args)
		       : TAKE(args);
}

/* Step 1: the parts. */

static struct scene_part *find_part(const struct sync *sync, size_t light, const char *name)
{
	for (size_t i = sync->last_on_light[light]; i > 0; i = sync->earlier[i - 1])
		if (name_equal(sync->next.parts[i - 1].name, name))
			return &sync->next.parts[i - 1];
	return NULL;
}

/* The layers must not replace each other, nor another scene's: NAME, NAME-2, NAME-3... */
static void add_part(struct sync *sync, const struct scene_layer *line, const char *given_name)
{
	const struct config *config = sync->engine->config;
	const struct value *own_name = args_get(line->args, "name");
	const char *base = given_name ? given_name : own_name ? own_name->text : sync->scene->name;
	char name[NAME_SIZE];
	unsigned number = 1;

	name_copy(name, base);
	while (find_part(sync, line->light, name) ||
	       (number > 1 && config_find_scene(config, name, NULL) >= 0))
		snprintf(name, NAME_SIZE, "%.27s-%u", base, ++number % 10000);
	sync->earlier[sync->next.n_parts] = sync->last_on_light[line->light];
	scene_add_part(&sync->next,
		       canvas_of(config, line) ? config->lights[line->light].name : "all", name)
		->line = line;
	sync->last_on_light[line->light] = (uint16_t)sync->next.n_parts;
}

static void keep_part(struct sync *sync, const struct scene_part *old)
{
	const struct config *config = sync->engine->config;
	int light = name_equal(old->light, "all") ? (int)config->n_lights
						  : config_find_light(config, old->light, NULL);
	struct scene_part *part = light < 0 ? NULL : find_part(sync, (size_t)light, old->name);
	bool is_new = sync->cause <= SYNC_JOIN, recount = sync->cause <= SYNC_LEAVE;
	bool ended = old->ended || (!old->layer && !old->saved.id && old->end <= sync->now.clock);

	/* An unplugged light may come back. Its part is dropped when its end is out of date. */
	if (light < 0 && (ended ? !is_new : config->discovers && !recount))
		part = scene_add_part(&sync->next, old->light, old->name);
	if (!part)
		return;
	args_unref(part->filled);
	part->filled = old->filled && !ended && light >= 0 ? args_ref(old->filled) : NULL;
	part->ended = ended && !is_new;
	part->end = ended ? NEVER : old->end;
	part->asked = light < 0 ? 0 : old->asked;
	part->saved = old->saved;
}

static void make_parts(struct sync *sync)
{
	const struct scene *scene = sync->scene;
	const struct scene_config *config = scene->config;
	const char *given_name = NULL;

	FOREACH(activation, scene->activations, scene->n_activations)
		given_name = activation->parsed.name ? activation->parsed.name : given_name;
	sync->n_lines = config->n_layers + config->n_lightless;
	sync->plays = NEW(struct play, sync->n_lines);
	sync->earlier = NEW(uint16_t, sync->n_lines);
	sync->last_on_light = NEW(uint16_t, sync->engine->config->n_lights + 1);
	FOREACH(line, config->layers, sync->n_lines)
		add_part(sync, line, given_name);
	FOREACH(old, scene->parts, scene->n_parts)
		keep_part(sync, old);
}

static void swap_parts(struct sync *sync)
{
	const struct scene old = *sync->scene;

	sync->scene->parts = sync->next.parts;
	sync->scene->n_parts = sync->next.n_parts;
	sync->next.parts = old.parts;
	sync->next.n_parts = old.n_parts;
}

void scene_make_parts(struct scene *scene, const struct engine *engine)
{
	CLEANUP(sync_finish) struct sync sync = { engine, scene, SYNC_CONFIG };

	make_parts(&sync);
	swap_parts(&sync);
}

/* Finds the layers that play. A part stays away from a name that another program has taken. */
static void find_layers(struct sync *sync)
{
	sync->start = MIN(sync->scene->activations[0].since, sync->now.clock);
	for (size_t i = sync->scene->config->n_layers; i-- > 0;) {
		struct scene_part *part = &sync->next.parts[i];
		struct layer *layer =
			light_find(sync->engine->lights[part->line->light], part->name);

		if (layer && name_equal(layer->scene, sync->scene->name))
			part->layer = layer;
		else if (layer && sync->cause != SYNC_START && !part->saved.place)
			part->ended = true;
		if (sync->cause != SYNC_START && (part->layer || part->saved.id))
			sync->start = part->layer ? layer->start : part->saved.start;
	}
}

/* Step 2: the layers. */

/*
 * An end stands until the activations ask for another, since a timeout has run on during a reboot.
 * `end` is later than `asked` where a `repeat` must wait for the running period.
 */
static void set_end(struct scene_part *part, usec_t asked, usec_t end)
{
	if (part->end == NEVER || asked == NEVER || (part->asked != 0 && part->asked != asked))
		part->end = end;
	part->asked = asked;
}

/* When an activation would end a line that has no layer to ask. */
static usec_t estimate_end(const struct scene_layer *line, struct args *args,
			   const struct canvas *canvas, usec_t since)
{
	const struct layer_options options = layer_options_of(args);
	CLEANUP(animation_freep) struct animation *animation = NULL;
	usec_t length = options.timeout ? options.timeout : NEVER;
	struct error error;
	usec_t repeated = options.repeat * GUESSED_PERIOD;

	if (canvas == &no_canvas && line->effect->suits)
		canvas = &no_digits;
	if (animation_new(line->effect, args, canvas, &animation, &error) == 0) {
		repeated = animation->plan.intro + options.repeat * animation->plan.period;
		length = animation->layer.timeout ? animation->layer.timeout : NEVER;
	}
	if (options.repeat)
		length = MIN(length, repeated);
	return usec_add(since, length);
}

/* The part has no light or no readings, but it must still end, and refuse wrong options. */
static int plan_waiting(struct sync *sync, struct scene_part *part, struct error *error)
{
	const struct config *config = sync->engine->config;
	const struct scene_layer *line = part->line;
	const struct canvas *canvas = canvas_of(config, line);
	usec_t end = 0;

	for (size_t i = sync->scene->n_activations; i-- > 0;) {
		const struct activation *activation = &sync->scene->activations[i];
		CLEANUP(args_unrefp)
		struct args *args =
			scene_line_options(config, line, line->example, activation->options);
		usec_t own =
			estimate_end(line, args, canvas ? canvas : &no_canvas, activation->since);

		if (end == 0 && sync->cause <= SYNC_JOIN &&
		    scene_options_check(line->effect, args, canvas, error) < 0)
			return -EINVAL;
		end = MAX(end, own);
	}
	set_end(part, end, end);
	sync->has_surplus |= TAKE(part->layer) != NULL;
	args_unref(TAKE(part->filled));
	return 0;
}

/*
 * Builds the layer with the options of the activation that keeps it longest, so that no start can
 * end the layer for another. If two end together, the newer one wins.
 */
static int build(struct sync *sync, size_t index, struct args *base, struct error *error)
{
	struct scene_part *part = &sync->next.parts[index];
	const struct layer *old = part->layer;
	usec_t start = part->saved.id			  ? MIN(part->saved.start, sync->now.clock)
		       : old && sync->cause != SYNC_START ? old->start
							  : sync->start;
	struct play *best = &sync->plays[index];
	usec_t asked = 0;

	for (size_t i = sync->scene->n_activations; i-- > 0;) {
		const struct activation *activation = &sync->scene->activations[i];
		CLEANUP(args_unrefp)
		struct args *args = scene_line_options(sync->engine->config, part->line, base,
						       activation->options);
		struct play play = { sync->engine->lights[part->line->light], part->line->effect,
				     args };
		const struct layer *like = old && args_equal(old->animation->args, args) ? old
					   : index > 0 ? best[-1].layer
						       : NULL;
		int r;

		name_copy(play.name, part->name);
		r = play_build(&play, like, &activation->owner, activation->since, error);
		/* An older activation that a reload has made wrong must not refuse a new one. */
		if (r < 0 && best->layer && base == part->line->args)
			continue;
		if (r < 0) {
			layer_free(TAKE(best->layer));
			return r;
		}
		name_copy(play.layer->scene, sync->scene->name);
		asked = MAX(asked, layer_deadline(play.layer, activation->since));
		play.layer->start = start;
		play.layer->end = layer_deadline(play.layer, MAX(activation->since, start));
		if (best->layer && best->layer->end >= play.layer->end) {
			layer_free(play.layer);
		} else {
			layer_free(best->layer);
			*best = play;
		}
		if (best->layer->end == NEVER)
			break;
	}
	set_end(part, asked, best->layer->end);
	return 0;
}

/* The line's options as they are today, with the readings that `filled` has; NULL if it lacks one.
 */
static struct args *refill(const struct scene_layer *line, const struct args *filled)
{
	CLEANUP(args_unrefp) struct args *args = args_new();

	FOREACH(arg, line->args->items, line->args->count) {
		bool follows = !value_equal(&arg->value, args_get(line->example, arg->key));
		const struct value *value = follows ? args_get(filled, arg->key) : &arg->value;

		if (!value)
			return NULL;
		args_set(args, arg->key, *value);
	}
	return TAKE(args);
}

/* Tries the new readings, then the last that fitted. Without either, the part waits. */
static int plan_part(struct sync *sync, size_t index, struct args *fresh, struct error *error)
{
	struct scene_part *part = &sync->next.parts[index];
	const struct scene_layer *line = part->line;
	bool has_light = index < sync->scene->config->n_layers;
	bool follows = line->example != line->args;
	struct error misfit;
	int r = 0;

	if (part->filled && sync->cause == SYNC_CONFIG) {
		CLEANUP(args_unrefp) struct args *old = part->filled;

		part->filled = follows ? refill(line, old) : NULL;
	}
	if (sync->cause == SYNC_READINGS && (fresh ? part->filled && args_equal(fresh, part->filled)
						   : !follows || part->filled || !part->layer))
		return 0;
	if (has_light && !follows)
		return build(sync, index, line->args, error);

	if (has_light && fresh && (r = build(sync, index, fresh, &misfit)) == 0) {
		args_unref(part->filled);
		part->filled = args_ref(fresh);
		return 0;
	}
	if ((!has_light || !part->filled || build(sync, index, part->filled, error) < 0) &&
	    plan_waiting(sync, part, error) < 0)
		return -EINVAL;
	if (r < 0) {
		error_prepend(&misfit, "%s", part->light);
		scene_warn(sync->scene, &misfit);
	}
	return 0;
}

/* An option that no line takes is given to the first, whose error then says what is wrong. */
static int refuse_untaken(const struct sync *sync, const struct args *options, struct error *error)
{
	const struct config *config = sync->engine->config;
	const struct scene_layer *first = sync->scene->config->layers;
	uint64_t taken = 0;

	FOREACH(line, first, sync->n_lines)
		taken |= scene_options_taken(options, line->effect, canvas_of(config, line));
	for (size_t i = 0; i < options->count; i++) {
		CLEANUP(args_unrefp)
		struct args *args = taken >> i & 1 ? NULL
						   : scene_options_merge(first->example, options,
									 UINT64_C(1) << i);
		int r = args ? scene_options_check(first->effect, args, canvas_of(config, first),
						   error)
			     : 0;

		if (r < 0)
			return error_wrap(error, r, "no line of the scene takes '%.64s'",
					  options->items[i].key);
	}
	return 0;
}

static int plan(struct scenes *scenes, struct sync *sync, struct error *error)
{
	const struct scene *scene = sync->scene;
	const struct scene_layer *lines = scene->config->layers;
	CLEANUP(args_unrefp) struct args *fresh = NULL;
	bool is_new = sync->cause <= SYNC_JOIN, gone = false;
	int r = is_new ? refuse_untaken(sync, scene->activations[scene->n_activations - 1].options,
					error)
		       : 0;

	for (size_t i = 0; r == 0 && i < sync->n_lines; i++) {
		/* The layers of one line are neighbours and share their options. */
		if (i == 0 || lines[i].args != lines[i - 1].args) {
			args_unref(TAKE(fresh));
			gone = false;
			if (lines[i].example != lines[i].args && scenes->fill)
				fresh = scenes->fill(scenes->fill_userdata, &lines[i], &gone);
		}
		if (gone)
			args_unref(TAKE(sync->next.parts[i].filled));
		r = sync->next.parts[i].ended ? 0 : plan_part(sync, i, fresh, error);
		if (r < 0 && sync->n_lines > 1)
			error_prepend(error, "%s", sync->next.parts[i].light);
		if (r < 0 && !is_new) {
			log_debug("scene %s: %s", scene->name, error->message);
			sync->next.parts[i].ended = true;
			sync->has_surplus |= TAKE(sync->next.parts[i].layer) != NULL;
			r = 0;
		}
	}
	return r == 0 && is_new
		       ? engine_check_room(scenes->engine, sync->plays, sync->n_lines, error)
		       : r;
}

/* Step 3: the lights. */

/* A layer that comes late goes beneath those of the scene's later lines. 0 is on top. */
static uint64_t find_place(const struct sync *sync, size_t index, const struct layer *new)
{
	for (size_t i = index + 1; i < sync->scene->config->n_layers; i++) {
		const struct layer *later = sync->next.parts[i].layer;

		if (later && later->light == new->light && later->priority == new->priority)
			return later->place - 1;
	}
	return 0;
}

/* Whether a part without a layer is to get one. A client may wait for the end of a restored id. */
static bool has_time_left(const struct sync *sync, const struct scene_part *part)
{
	return part->end > sync->now.clock || part->saved.id != 0;
}

static void apply(struct scenes *scenes, struct sync *sync, size_t index)
{
	struct engine *engine = scenes->engine;
	struct scene_part *part = &sync->next.parts[index];
	struct play *play = &sync->plays[index];
	struct layer *old = part->layer, *new = play->layer;
	struct error error;

	if (!old && !has_time_left(sync, part))
		return;
	if (old && old->animation == new->animation &&
	    old->end == part->end &&strcmp(old->owner.sender, new->owner.sender) == 0)
		return;
	if (engine_check_room(engine, play, 1, &error) < 0) {
		log_debug("scene %s: %s", sync->scene->name, error.message);
		return;
	}

	new->end = MAX(part->end, sync->now.clock);
	if (old && old->animation->effect == new->animation->effect) {
		old->end = new->end;
		old->owner = new->owner;
		scenes->following = sync->cause == SYNC_READINGS;
		light_update(old->light, old, TAKE(new->animation), sync->now);
		scenes->following = false;
		return;
	}
	if (part->saved.place) {
		engine_restore(engine, new, &part->saved, sync->now);
	} else {
		new->id = ++engine->last_id;
		new->place = old ? 0 : find_place(sync, index, new);
		light_add(new->light, new, true, sync->now);
	}
	part->layer = TAKE(play->layer);
}

static bool is_surplus(const struct sync *sync, size_t light, const struct layer *layer)
{
	const struct scene_part *part = find_part(sync, light, layer->name);

	return layer->stage == LAYER_PLAYING && name_equal(layer->scene, sync->scene->name) &&
	       (!part || part->layer != layer);
}

/* Ends the layers that no part stands for any longer. */
static void end_surplus(const struct sync *sync)
{
	for (size_t i = 0; i < sync->engine->config->n_lights; i++) {
		struct light *light = sync->engine->lights[i];

		for (size_t j = light->n_layers; j-- > 0;) {
			struct layer *layer = light->layers[j];

			if (is_surplus(sync, i, layer)) {
				light_end(light, layer,
					  sync->cause == SYNC_READINGS ? END_STOPPED : END_REMOVED,
					  sync->now);
				j = light->n_layers;
			}
		}
	}
}

static void commit(struct scenes *scenes, struct sync *sync)
{
	struct scene *scene = sync->scene, *rival = scene_find_rival(scene);

	if (sync->cause == SYNC_START)
		engine_start(scenes->engine, sync->plays, sync->n_lines, rival ? rival->name : NULL,
			     sync->now);
	for (size_t i = 0; i < sync->n_lines; i++) {
		if (sync->plays[i].layer && sync->cause == SYNC_START)
			sync->next.parts[i].layer = TAKE(sync->plays[i].layer);
		else if (sync->plays[i].layer)
			apply(scenes, sync, i);
	}
	if (sync->has_surplus)
		end_surplus(sync);
	swap_parts(sync);

	scene->fixed = false;
	scene->n_playing = scene->deadline = 0;
	FOREACH(part, scene->parts, scene->n_parts) {
		part->saved = (struct layer_history){ 0 };
		part->ended = !part->layer && (part->ended || part->end <= sync->now.clock);
		if (part->layer) {
			part->layer->part = (size_t)(part - scene->parts);
			part->end = part->layer->end;
			scene->n_playing++;
		} else if (!part->ended) {
			scene->deadline = MAX(scene->deadline, part->end);
		}
	}
}

static size_t count_layers(const struct engine *engine, const char *scene)
{
	size_t count = 0;

	for (size_t i = 0; i < engine->config->n_lights; i++)
		FOREACH(layer, engine->lights[i]->layers, engine->lights[i]->n_layers)
			count += (*layer)->stage == LAYER_PLAYING &&
				 name_equal((*layer)->scene, scene);
	return count;
}

int scene_sync(struct scenes *scenes, struct scene *scene, enum sync_cause cause,
	       struct instant now, struct error *error)
{
	CLEANUP(sync_finish)
	struct sync sync = { scenes->engine, scene, cause, now,
			     .has_surplus = cause != SYNC_READINGS };
	struct error unused;
	int r;

	if (!scene_is_running(scene))
		return 0;
	if (scene->fixed && cause > SYNC_JOIN) {
		scene->n_playing = count_layers(scenes->engine, scene->name);
		scene->deadline = 0;
	} else {
		make_parts(&sync);
		find_layers(&sync);
		r = plan(scenes, &sync, error ? error : &unused);
		if (r < 0)
			return r;
		scenes->syncing = scene;
		commit(scenes, &sync);
		scenes->syncing = NULL;
	}

	scenes->changed |= cause != SYNC_READINGS;
	if (scene->n_playing == 0 && scene->deadline <= now.clock)
		scene_end(scenes, scene, END_FINISHED, now);
	else if (scene->n_playing == 0)
		scenes->due = MIN(scenes->due, scene->deadline);
	/* A new configuration may also have made two running scenes exclusive. */
	for (struct scene *rival; scene_is_running(scene) && (rival = scene_find_rival(scene));)
		scene_end(scenes, rival, END_STOPPED, now);
	return 0;
}

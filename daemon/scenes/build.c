/* SPDX-License-Identifier: MIT */
/* Builds the layer of each part from its line, the readings and the activations. */
#include "base/log.h"
#include "base/memory.h"
#include "scenes/internal.h"

/* What a line with no light is tried on, and the period that is assumed if that fails. */
static const struct canvas no_canvas = { SHAPE_SINGLE, 1, 1, 1 };
static const struct canvas no_digits = { SHAPE_DIGITS, 4, 1, 4 * DIGIT_PIXELS };
#define GUESSED_PERIOD SEC

void scene_warn(struct scene *scene, const struct error *error)
{
	if (!scene->warned)
		log_warning("scene %s: %s", scene->name, error->message);
	scene->warned = true;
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

/*
 * An end stands until the activations ask for another, since a timeout has run on during a reboot.
 * `end` is later than `asked` where a `repeat` must wait for the running period.
 */
static void set_end(struct sync *sync, struct scene_part *part, usec_t asked, usec_t end)
{
	bool differs = part->asked != 0 && part->asked != asked;

	if (part->end == NEVER || asked == NEVER || differs)
		part->end = end;
	sync->retimed |= differs && sync->cause == SYNC_CONFIG;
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
	set_end(sync, part, end, end);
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
	usec_t asked = 0, end = 0;
	bool repeats = false;

	for (size_t i = sync->scene->n_activations; i-- > 0 && end != NEVER;) {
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
		if (best->layer && end >= play.layer->end) {
			layer_free(play.layer);
		} else {
			end = play.layer->end;
			repeats = play.layer->animation->layer.repeat != 0;
			layer_free(best->layer);
			*best = play;
		}
	}
	/* The line's timeout may have been shortened while ledd was not running. */
	if (part->asked == 0 && !repeats)
		part->end = MIN(part->end, end);
	set_end(sync, part, asked, end);
	return 0;
}

/* Today's line with the readings that `filled` has, or NULL if `filled` lacks one. */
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

/* Whether a change of readings concerns the part. An unknown one does only if none can stand in. */
static bool has_news(const struct scene_part *part, const struct args *fresh)
{
	if (fresh)
		return !part->filled || !args_equal(fresh, part->filled);
	return part->line->example != part->line->args && part->layer && !part->filled;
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
	if (sync->cause == SYNC_READINGS && !has_news(part, fresh))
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
		CLEANUP(args_unrefp) struct args *args = NULL;
		int r;

		if (taken >> i & 1)
			continue;
		args = scene_options_merge(first->example, options, UINT64_C(1) << i);
		r = scene_options_check(first->effect, args, canvas_of(config, first), error);
		if (r < 0)
			return error_wrap(error, r, "no line of the scene takes '%.64s'",
					  options->items[i].key);
	}
	return 0;
}

/* A part of an unplugged light has no line to ask. It is made anew when the light returns. */
static void drop_unplugged(struct sync *sync)
{
	size_t kept = sync->n_lines;

	for (size_t i = kept; i < sync->next.n_parts; i++)
		if (sync->next.parts[i].ended)
			sync->next.parts[kept++] = sync->next.parts[i];
	sync->next.n_parts = kept;
}

int sync_build(struct scenes *scenes, struct sync *sync, struct error *error)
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
	if (sync->retimed)
		drop_unplugged(sync);
	return r == 0 && is_new
		       ? engine_check_room(scenes->engine, sync->plays, sync->n_lines, error)
		       : r;
}

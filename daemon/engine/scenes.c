/* SPDX-License-Identifier: MIT */
#include "engine/scenes.h"

#include <string.h>

#include "base/memory.h"
#include "values/quantity.h"

const struct owner daemon_owner = { .program = "ledd" };

void scene_run_add_hold(struct scene_run *run, const struct hold *hold)
{
	*APPEND(run->holds, run->n_holds) = *hold;
	args_ref(hold->options);
}

void scene_run_add_ended(struct scene_run *run, const char *light, const char *name)
{
	struct ended_layer *ended = APPEND(run->ended, run->n_ended);

	name_copy(ended->light, light);
	name_copy(ended->name, name);
}

void scene_run_add_all(struct scene_run *run, const struct scene_run *from)
{
	for (size_t i = 0; i < from->n_holds; i++)
		scene_run_add_hold(run, &from->holds[i]);
	for (size_t i = 0; i < from->n_ended; i++)
		*APPEND(run->ended, run->n_ended) = from->ended[i];
}

static void drop_hold(struct scene_run *run, struct hold *hold)
{
	args_unref(hold->options);
	memmove(hold, hold + 1, (size_t)(run->holds + --run->n_holds - hold) * sizeof(*hold));
}

static void forget_ended(struct scene_run *run)
{
	free(TAKE(run->ended));
	run->n_ended = 0;
}

void scene_run_clear(struct scene_run *run)
{
	while (run->n_holds > 0)
		drop_hold(run, &run->holds[run->n_holds - 1]);
	free(TAKE(run->holds));
	forget_ended(run);
	run->n_playing = 0;
	run->fixed = false;
}

/* How long `repeat` takes differs from line to line, so it counts as no time. */
static usec_t hold_end(const struct hold *hold)
{
	const struct value *timeout = args_get(hold->options, "timeout");
	struct error error;
	usec_t length = 0;
	int64_t whole;

	if (args_get(hold->options, "repeat"))
		return hold->since;
	if (timeout && timeout->type == VALUE_TEXT)
		(void)parse_duration(timeout->text, &length, &error);
	else if (timeout && value_get_whole(timeout, &whole))
		length = MSEC * (usec_t)whole;
	return length > 0 ? usec_add(hold->since, length) : NEVER;
}

/* The newest of those that last longest, so that no timeout ends the scene for another holder. */
const struct hold *scene_run_top(const struct scene_run *run)
{
	const struct hold *top = run->holds;

	for (size_t i = 1; i < run->n_holds; i++)
		if (hold_end(&run->holds[i]) >= hold_end(top))
			top = &run->holds[i];
	return top;
}

void scenes_init(struct scenes *scenes, struct engine *engine)
{
	const struct config *config = engine->config;

	*scenes = (struct scenes){ engine, NEW(struct scene_run, config->n_scenes),
				   config->n_scenes };
	for (size_t i = 0; i < config->n_scenes; i++)
		name_copy(scenes->runs[i].name, config->scenes[i].name);
}

void scenes_finish(struct scenes *scenes)
{
	for (size_t i = 0; i < scenes->n_runs; i++)
		scene_run_clear(&scenes->runs[i]);
	free(scenes->runs);
}

static struct scene_run *find_run(const struct scenes *scenes, const char *name)
{
	for (size_t i = 0; *name && i < scenes->n_runs; i++)
		if (scenes->runs[i].n_holds > 0 && name_equal(scenes->runs[i].name, name))
			return &scenes->runs[i];
	return NULL;
}

void scenes_layer_ended(struct scenes *scenes, const struct layer *layer, enum end_reason reason)
{
	struct scene_run *run = find_run(scenes, layer->scene);

	/* What is removed may come back, and scenes_reconfigure() counts again. */
	if (!run || run == scenes->changing || reason == END_REMOVED)
		return;
	if (--run->n_playing == 0)
		scene_run_clear(run);
	else
		scene_run_add_ended(run, layer->light->config->name, layer->name);
}

static bool has_ended(const void *userdata, const struct play *play)
{
	const struct scene_run *run = userdata;

	for (size_t i = 0; i < run->n_ended; i++)
		if (name_equal(run->ended[i].light, play->light->config->name) &&
		    name_equal(run->ended[i].name, play->name))
			return true;
	return false;
}

static void update(struct scenes *scenes, size_t scene, bool renew, struct instant now)
{
	const struct scene_config *config = &scenes->engine->config->scenes[scene];
	struct scene_run *run = &scenes->runs[scene];
	const struct hold *top = scene_run_top(run);
	bool waiting = config->n_layers == 0;

	scenes->changing = run;
	if (!run->fixed)
		waiting |= engine_update_scene(
			scenes->engine,
			&(struct scene_request){ config, top->options, &top->owner },
			&(struct scene_update){ top->since, renew, has_ended, run }, now);
	scenes->changing = NULL;

	run->n_playing = engine_count_scene(scenes->engine, run->name);
	if (run->n_playing == 0 && (!waiting || run->fixed))
		scene_run_clear(run);
}

static struct scene_run *find_rival(const struct scenes *scenes, size_t scene)
{
	const struct scene_config *configs = scenes->engine->config->scenes;

	for (size_t i = 0; *configs[scene].exclusive && i < scenes->n_runs; i++)
		if (i != scene && scenes_is_running(scenes, i) &&
		    name_equal(configs[i].exclusive, configs[scene].exclusive))
			return &scenes->runs[i];
	return NULL;
}

static void end(struct scenes *scenes, struct scene_run *run, enum end_reason reason,
		struct instant now)
{
	scene_run_clear(run);
	engine_end_scene(scenes->engine, run->name, reason, now);
}

static void end_rivals(struct scenes *scenes, size_t scene, struct instant now)
{
	for (struct scene_run *rival; (rival = find_rival(scenes, scene));)
		end(scenes, rival, END_STOPPED, now);
}

/* A new configuration may have made scenes exclusive that both run. */
void scenes_update(struct scenes *scenes, size_t scene, struct instant now)
{
	if (scenes_is_running(scenes, scene))
		update(scenes, scene, false, now);
	if (scenes_is_running(scenes, scene))
		end_rivals(scenes, scene, now);
}

void scenes_reconfigure(struct scenes *scenes, struct instant now)
{
	struct scenes old = *scenes;

	scenes_init(scenes, old.engine);
	for (size_t i = 0; i < scenes->n_runs; i++) {
		struct scene_run *run = find_run(&old, scenes->runs[i].name);

		if (run) {
			name_copy(run->name, scenes->runs[i].name);
			scenes->runs[i] = *run;
			*run = (struct scene_run){ 0 };
		}
	}
	scenes_finish(&old);
	for (size_t i = 0; i < scenes->n_runs; i++)
		scenes_update(scenes, i, now);
}

/* That of a bound sender, or for NULL the one that is not bound. */
static struct hold *find_hold(const struct scene_run *run, const char *sender)
{
	FOREACH(hold, run->holds, run->n_holds)
		if (hold_is_bound(hold) ? sender && strcmp(hold->owner.sender, sender) == 0
					: !sender)
			return hold;
	return NULL;
}

static uint64_t count_bytes(const struct scenes *scenes)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < scenes->n_runs; i++)
		for (size_t j = 0; j < scenes->runs[i].n_holds; j++)
			bytes += scenes->runs[i].holds[j].options->bytes;
	return bytes;
}

int scenes_start(struct scenes *scenes, size_t scene, struct args *options,
		 const struct owner *owner, struct instant now, struct error *error)
{
	CLEANUP(args_unrefp) struct args *args = options ? args_ref(options) : args_new();
	const struct hold hold = { *owner, args, now.clock };
	struct scene_run *run = &scenes->runs[scene], *rival = find_rival(scenes, scene);
	struct hold *own = find_hold(run, hold_is_bound(&hold) ? owner->sender : NULL);
	/* The layers of others must not end, not even to be replaced. */
	bool joins = run->n_holds > (own != NULL);
	int r = engine_check_bytes(count_bytes(scenes) + args->bytes, error);

	scenes->changing = run;
	if (r == 0)
		r = engine_start_scene(
			scenes->engine,
			&(struct scene_request){ &scenes->engine->config->scenes[scene], args,
						 owner, rival ? rival->name : NULL, joins },
			now, error);
	scenes->changing = NULL;
	if (r < 0) {
		/* Some of its layers may have run out just now. */
		scenes_update(scenes, scene, now);
		return r;
	}

	if (own)
		drop_hold(run, own);
	scene_run_add_hold(run, &hold);
	forget_ended(run);
	run->fixed = false;
	end_rivals(scenes, scene, now);
	if (joins)
		update(scenes, scene, true, now);
	else
		run->n_playing = engine_count_scene(scenes->engine, run->name);
	return 0;
}

static void let_go(struct scenes *scenes, size_t scene, struct hold *hold, enum end_reason reason,
		   struct instant now)
{
	struct scene_run *run = &scenes->runs[scene];
	bool was_top = hold == scene_run_top(run);

	drop_hold(run, hold);
	if (run->n_holds == 0)
		end(scenes, run, reason, now);
	else if (was_top)
		update(scenes, scene, true, now);
}

void scenes_stop(struct scenes *scenes, size_t scene, const char *sender, struct instant now)
{
	struct scene_run *run = &scenes->runs[scene];
	struct hold *hold = sender ? find_hold(run, sender) : NULL;

	if (hold)
		let_go(scenes, scene, hold, END_STOPPED, now);
	else if (run->n_holds > 0)
		end(scenes, run, END_STOPPED, now);
	else if (!find_rival(scenes, scene))
		engine_end_scene_leaving(scenes->engine, run->name);
}

void scenes_disconnect(struct scenes *scenes, const char *sender, struct instant now)
{
	engine_disconnect(scenes->engine, sender, now);
	for (size_t i = 0; i < scenes->n_runs; i++)
		for (struct hold *hold; (hold = find_hold(&scenes->runs[i], sender));)
			let_go(scenes, i, hold, END_DISCONNECTED, now);
}

void scenes_describe_owner(struct scenes *scenes, const struct owner *owner)
{
	engine_describe_owner(scenes->engine, owner);
	for (size_t i = 0; i < scenes->n_runs; i++)
		for (size_t j = 0; j < scenes->runs[i].n_holds; j++)
			if (strcmp(scenes->runs[i].holds[j].owner.sender, owner->sender) == 0)
				scenes->runs[i].holds[j].owner = *owner;
}

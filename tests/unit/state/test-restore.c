/* SPDX-License-Identifier: MIT */
/*
 * Two daemons get the same random rules, holders, readings and hot-plugs. One of them is also
 * killed and reloaded at random, and must go on showing what the other shows.
 */
#include "base/memory.h"
#include "service/automation.h"
#include "state/format.h"
#include "unit/engine/rig.h"

#define N_SCENES 5
#define PAD "[device pad]\ndriver = htr3212\nbus = 2\n[light pad]\ndevice = pad\noutputs = 1-3\n"
#define PICK(seed, ...) \
	((const char *[]){ \
		__VA_ARGS__ })[random_below(seed, ARRAY_SIZE(((const char *[]){ __VA_ARGS__ })))]

struct daemon {
	struct engine_rig *rig;
	struct light_listener listener;
	struct scenes scenes;
	struct variables *variables;
	struct automation *automation;
};

struct world {
	uint64_t seed;
	struct loop *loop;
	char scenes[2048];
	bool plugged;
	struct daemon daemons[2];
};

static void on_layer_ended(void *userdata, const struct layer *layer, enum end_reason reason)
{
	scenes_layer_ended(userdata, layer, reason);
}

static void on_layers_changed(void *userdata, struct light *light)
{
}

static void on_readings(void *userdata)
{
}

static void invent_scenes(struct world *world)
{
	uint64_t *seed = &world->seed;
	FILE *text = fmemopen(world->scenes, sizeof(world->scenes), "w");

	fputs("[sensor level]\nfile = /dev/null/a\nmax = 100\n[sensor mood]\nfile = /dev/null/b\n"
	      "[scene uses-both]\nwhen = level > 99% and mood = never\nplay = bar solid\n",
	      text);
	for (unsigned i = 0; i < N_SCENES; i++) {
		const char *when =
			PICK(seed, "", "", "always", "level < 30%", "level > 50%", "mood = red");

		fprintf(text, "[scene s%u]\n%s", i, PICK(seed, "", "exclusive = x\n"));
		fputs(PICK(seed, "", "", "priority = 60\n"), text);
		if (*when)
			fprintf(text, "when = %s\n%s", when, PICK(seed, "", "", "delay = 500ms\n"));
		for (unsigned n_lines = 1 + random_below(seed, 3); n_lines-- > 0;) {
			fprintf(text, "play = %s ", PICK(seed, "status", "bar", "all"));
			fputs(*when && random_below(seed, 2)
				      ? PICK(seed, "progress value={level}", "solid color={mood}",
					     "blink color={mood} period=300ms repeat=9")
				      : PICK(seed, "solid color=teal", "blink period=200ms",
					     "blink period=300ms repeat=2", "breathe opacity=50%"),
			      text);
			fputs(PICK(seed, "\n", "\n", " timeout=400ms\n", " timeout=2s\n"), text);
		}
	}
	fclose(text);
}

static struct config *load(const struct world *world)
{
	CLEANUP(freep)
	char *text = xasprintf("%s%s%s", world->plugged ? PAD : "", TWO_LIGHTS, world->scenes);
	struct config *config = rig_load(text);

	config->discovers = true;
	return config;
}

/* As the service does after each change. */
static void commit(struct daemon *daemon)
{
	struct engine_rig *rig = daemon->rig;

	automation_step(daemon->automation, false, rig->now);
	do {
		rig_tick(rig);
		scenes_expire(&daemon->scenes, rig->now);
	} while (automation_step(daemon->automation, false, rig->now));
}

static void reload(struct daemon *daemon, const struct world *world)
{
	struct engine_rig *rig = daemon->rig;
	struct config *old = rig->config;

	rig->config = load(world);
	engine_reconfigure(rig->engine, rig->config, rig->now);
	automation_reconfigure(daemon->automation);
	scenes_reconfigure(&daemon->scenes, rig->now);
	commit(daemon);
	config_free(old);
}

static void new_engine(struct daemon *daemon)
{
	engine_free(daemon->rig->engine);
	daemon->rig->engine = engine_new(daemon->rig->config, &daemon->listener);
	scenes_init(&daemon->scenes, daemon->rig->engine);
}

/* Only the text of the runtime file survives. The sensors stay, since they are read anew. */
static void kill_and_restart(struct daemon *daemon)
{
	struct engine_rig *rig = daemon->rig;
	CLEANUP(snapshot_freep)
	struct snapshot *taken = snapshot_take(&daemon->scenes, false, rig->now), *read = NULL;
	CLEANUP(fclosep) FILE *file = tmpfile();

	state_write(taken, NULL, file);
	rewind(file);
	assert_int_equal(state_read(file, NULL, &read, &rig->error), 0);
	scenes_finish(&daemon->scenes);
	new_engine(daemon);
	snapshot_migrate(read, rig->engine);
	assert_int_equal(snapshot_restore(read, &daemon->scenes, true, rig->now, &rig->error), 0);
	commit(daemon);
}

static void activate(struct daemon *daemon, struct scene *scene, const struct owner *owner,
		     uint64_t *seed)
{
	CLEANUP(args_unrefp) struct args *options = args_new();
	const char *timeout = PICK(seed, NULL, NULL, "0", "300ms", "3s");

	args_set(options, "bind", TEXT_VALUE(PICK(seed, "no", "yes", "yes")));
	if (timeout)
		args_set(options, "timeout", TEXT_VALUE(timeout));
	if (random_below(seed, 3) == 0)
		args_set(options, "color", TEXT_VALUE("orange"));
	assert_int_equal(scene_start(&daemon->scenes, scene, options, owner, daemon->rig->now,
				     &daemon->rig->error),
			 0);
}

/* The same seed gives both daemons the same event. */
static void act(struct daemon *daemon, uint64_t seed)
{
	struct engine_rig *rig = daemon->rig;
	struct scene *scene = &daemon->scenes.items[1 + random_below(&seed, N_SCENES)];
	unsigned action = random_below(&seed, 12);
	struct owner owner = { 0 };

	snprintf(owner.sender, SENDER_SIZE, ":1.%u", random_below(&seed, 3));
	if (action < 3)
		activate(daemon, scene, &owner, &seed);
	else if (action == 3)
		scene_stop(&daemon->scenes, scene, owner.sender, rig->now);
	else if (action == 4)
		scenes_disconnect(&daemon->scenes, owner.sender, rig->now);
	else if (action == 5)
		rig_stop(rig, "bar", scene->name);
	else if (action == 6)
		rig_play(rig, PICK(&seed, "bar solid color=blue", "status blink timeout=1s"));
	else if (action == 7)
		automation_override(daemon->automation, "level",
				    PICK(&seed, "10%", "31%", "70%", "unknown"), &rig->error);
	else if (action == 8)
		automation_override(daemon->automation, "mood",
				    PICK(&seed, "red", "green", "grumpy", "unknown"), &rig->error);
	else
		rig->now.clock += 50 * MSEC * (1 + random_below(&seed, 8));
	commit(daemon);
}

/* No activation ends a layer for another, and a scene with nothing to show has an end. */
static void check_lifetime(const struct scene *scene, struct instant now)
{
	usec_t latest = 0;

	FOREACH(activation, scene->activations, scene->n_activations) {
		const struct value *given = args_get(activation->options, "timeout");
		usec_t timeout = activation->parsed.timeout;
		usec_t end = given && timeout ? activation->since + timeout : NEVER;

		latest = MAX(latest, end);
		FOREACH(part, scene->parts, given ? scene->n_parts : 0)
			if (part->layer && !part->layer->animation->layer.repeat)
				assert_true(part->layer->end >= end);
	}
	if (scene_is_running(scene)) {
		assert_true(latest > now.clock);
		assert_null(scene_find_rival(scene));
	}
}

static void compare(struct daemon *a, struct daemon *b)
{
	for (size_t i = 0; i < a->scenes.count; i++) {
		assert_int_equal(a->scenes.items[i].n_activations,
				 b->scenes.items[i].n_activations);
		check_lifetime(&a->scenes.items[i], a->rig->now);
	}
	for (size_t i = 0; i < a->rig->config->n_lights; i++) {
		const struct light *x = a->rig->engine->lights[i], *y = b->rig->engine->lights[i];

		assert_int_equal(x->n_layers, y->n_layers);
		for (size_t j = 0; j < x->n_layers; j++) {
			assert_int_equal(x->layers[j]->id, y->layers[j]->id);
			assert_int_equal(x->layers[j]->end, y->layers[j]->end);
			assert_string_equal(x->layers[j]->owner.sender, y->layers[j]->owner.sender);
			assert_true(
				animation_equal(x->layers[j]->animation, y->layers[j]->animation));
		}
		for (unsigned p = 0; p < x->config->canvas.n_pixels; p++)
			assert_int_equal(rig_pixel(a->rig, x->config->name, p),
					 rig_pixel(b->rig, x->config->name, p));
	}
}

static void start(struct daemon *daemon, const struct world *world)
{
	daemon->rig = rig_new(TWO_LIGHTS);
	daemon->listener =
		(struct light_listener){ on_layer_ended, on_layers_changed, &daemon->scenes };
	new_engine(daemon);
	daemon->variables = variables_new(world->loop, NULL, NULL);
	daemon->automation =
		automation_new(world->loop, &daemon->scenes, daemon->variables, on_readings, NULL);
	reload(daemon, world);
	automation_override(daemon->automation, "level", "unknown", &daemon->rig->error);
	automation_override(daemon->automation, "mood", "unknown", &daemon->rig->error);
	commit(daemon);
}

static void run(struct world *world)
{
	struct daemon *steady = &world->daemons[0], *troubled = &world->daemons[1];

	invent_scenes(world);
	FOREACH(daemon, world->daemons, 2)
		start(daemon, world);
	for (unsigned step = 0; step < 300; step++) {
		unsigned event = random_below(&world->seed, 40);

		if (event == 0)
			invent_scenes(world);
		world->plugged ^= event == 1 || event == 2;
		FOREACH(daemon, world->daemons, 2) {
			if (event <= 2)
				reload(daemon, world);
			else
				act(daemon, world->seed);
		}
		random_bits(&world->seed);
		if (event % 8 == 3)
			kill_and_restart(troubled);
		else if (event == 4)
			reload(troubled, world);
		compare(steady, troubled);
	}
	FOREACH(daemon, world->daemons, 2) {
		variables_close(daemon->variables, 0);
		automation_free(daemon->automation);
		scenes_finish(&daemon->scenes);
		rig_free(daemon->rig);
	}
}

static void a_restart_or_an_unchanged_reload_changes_nothing(void **state)
{
	CLEANUP(loop_freep) struct loop *loop = NULL;
	struct error error;

	assert_int_equal(loop_new(&loop, &error), 0);
	for (uint64_t seed = 1; seed <= 50; seed++)
		run(&(struct world){ seed, loop });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_restart_or_an_unchanged_reload_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

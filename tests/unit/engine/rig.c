/* SPDX-License-Identifier: MIT */
#include "rig.h"

#include <unistd.h>

#include "base/memory.h"

static void on_layer_ended(void *userdata, const struct layer *layer, enum end_reason reason)
{
	static const char *const reasons[] = { "finished", "stopped", "replaced", "disconnected",
					       "removed" };
	struct engine_rig *rig = userdata;
	size_t used = strlen(rig->endings);

	snprintf(rig->endings + used, sizeof(rig->endings) - used, "%s:%s ", layer->name,
		 reasons[reason]);
}

static void on_layers_changed(void *userdata, struct light *light)
{
}

struct config *rig_load(const char *text)
{
	char path[] = "/tmp/ledd-rig-XXXXXX";
	struct config *config = NULL;
	struct error error;
	int fd = mkstemp(path), r;

	assert_int_equal(write(fd, text, strlen(text)), strlen(text));
	close(fd);
	r = config_load(path, &config, &error);
	unlink(path);
	if (r < 0)
		fail_msg("%s", error.message);
	return config;
}

struct engine_rig *rig_new(const char *text)
{
	struct engine_rig *rig = NEW(struct engine_rig, 1);

	rig->config = rig_load(text);
	rig->listener = (struct light_listener){ on_layer_ended, on_layers_changed, rig };
	rig->engine = engine_new(rig->config, &rig->listener);
	rig->owner = (struct owner){ .sender = ":1.7" };
	rig->now.clock = 1234567;
	rig_tick(rig);
	rig_pass(rig, SEC);
	return rig;
}

void rig_free(struct engine_rig *rig)
{
	engine_free(rig->engine);
	config_free(rig->config);
	free(rig);
}

void rig_reload(struct engine_rig *rig, const char *text)
{
	struct config *old = rig->config;

	rig->config = rig_load(text);
	engine_reconfigure(rig->engine, rig->config, rig->now);
	config_free(old);
	rig_tick(rig);
}

struct light *rig_light(struct engine_rig *rig, const char *name)
{
	int index = config_find_light(rig->config, name, &rig->error);

	assert_true(index >= 0);
	return rig->engine->lights[index];
}

void rig_tick(struct engine_rig *rig)
{
	rig->due = engine_tick(rig->engine, rig->now);
	assert_true(rig->due > rig->now.clock);
}

int rig_try(struct engine_rig *rig, const char *command)
{
	CLEANUP(freep) char *copy = xstrdup(command);
	CLEANUP(args_unrefp) struct args *args = args_new();
	char *rest = copy, *lights = strsep(&rest, " ");
	int effect = config_find_effect(rig->config, strsep(&rest, " "), &rig->error), r;
	struct play plays[4];
	size_t n_plays = 0;

	assert_true(effect >= 0);
	while (rest) {
		const char *key = strsep(&rest, "=");

		args_set(args, key, TEXT_VALUE(strsep(&rest, " ")));
	}
	while (lights)
		plays[n_plays++] = (struct play){ rig_light(rig, strsep(&lights, ",")),
						  rig->config->effects[effect], args };

	r = engine_play(rig->engine, &(struct play_request){ plays, n_plays, &rig->owner },
			rig->now, &rig->error);
	rig_tick(rig);
	return r;
}

void rig_play(struct engine_rig *rig, const char *command)
{
	if (rig_try(rig, command) < 0)
		fail_msg("%s: %s", command, rig->error.message);
}

void rig_stop(struct engine_rig *rig, const char *light, const char *layer)
{
	assert_int_equal(engine_stop(rig_light(rig, light), layer, rig->now, &rig->error), 0);
	rig_tick(rig);
}

void rig_pass(struct engine_rig *rig, usec_t time)
{
	usec_t end = rig->now.clock + time;

	while (rig->due <= end) {
		rig->now.clock = rig->due;
		rig->n_wakeups++;
		rig_tick(rig);
	}
	rig->now.clock = end;
}

uint32_t rig_pixel(struct engine_rig *rig, const char *light, unsigned pixel)
{
	return color_to_rgb24(
		engine_get_pixels(rig->engine, rig_light(rig, light), rig->now)[pixel]);
}

const struct output *rig_output(struct engine_rig *rig, unsigned index)
{
	return &rig->engine->frames[0].outputs[index];
}

double rig_level(struct engine_rig *rig, unsigned index)
{
	return (double)rig_output(rig, index)->level / LEVEL_MAX;
}

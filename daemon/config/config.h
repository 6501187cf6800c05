/* SPDX-License-Identifier: MIT */
/* The whole configuration as plain, checked structs, which never change after loading. */
#pragma once

#include <stdio.h>

#include "base/name.h"
#include "drivers/core/spec.h"
#include "effects/animation.h"
#include "ini/document.h"
#include "rules/condition.h"

struct device_config {
	char name[NAME_SIZE];
	struct chip_spec *spec;
	bool discovered;
};

enum channel {
	CHANNEL_RED,
	CHANNEL_GREEN,
	CHANNEL_BLUE,
	CHANNEL_WHITE,
	CHANNEL_MONO,
	N_CHANNELS,
};

/* One colour of one pixel, wired to one output. A gap in the wiring has no map. */
struct channel_map {
	uint16_t pixel;	  /* on the canvas, so after rotation and the like */
	uint16_t channel; /* enum channel */
	uint16_t device;  /* index into config->devices */
	uint16_t output;  /* index into spec->outputs */
};

enum gamma_kind {
	GAMMA_EXPONENT,
	GAMMA_CIE1931,
	GAMMA_TABLE32,
	GAMMA_TABLE64,
	GAMMA_LIST,
};

struct gamma_config {
	enum gamma_kind kind;
	double exponent;
	double *levels; /* of a list: two or more, from 0 to 1, never falling */
	size_t n_levels;
};

struct light_config {
	char name[NAME_SIZE];
	struct canvas canvas;
	char channels[LAMP_MOST_COLORS + 1]; /* "mono", "rgb", "grbw", ... */
	/* Of `channels` given as colour words, such as "blue orange". Channel n has colour n. */
	struct color lamp_colors[LAMP_MOST_COLORS];
	unsigned n_lamp_colors;
	struct channel_map *maps; /* in pixel order */
	size_t n_maps;
	struct gamma_config gamma;
	double white_balance[LAMP_MOST_COLORS];
	double brightness;
	char *kernel_led; /* or NULL */
	struct color kernel_led_color;
};

struct member {
	uint16_t light; /* index into config->lights */
	bool mirrored;
};

/* An ordered set of lights. A zeroed selection is empty. */
struct selection {
	struct member *members;
	size_t count;
	uint8_t chosen[LIMIT_LIGHTS / 8];
};

struct group_config {
	char name[NAME_SIZE];
	struct selection lights;
};

/* One layer of a scene. A `play` line for several lights gives one for each. */
struct scene_layer {
	size_t light; /* index into config->lights, or config->n_lights for none */
	const struct effect *effect;
	struct args *args;    /* with the scene's own options, such as priority, merged in */
	struct args *example; /* with examples in place of {NAME}; `args` itself if it has none */
	bool mirrored;	      /* by its group */
	bool persists;
	unsigned priority;
};

struct scene_config {
	char name[NAME_SIZE];
	char exclusive[NAME_SIZE]; /* or empty */
	struct condition *when;	   /* or NULL */
	usec_t delay;		   /* how long the condition must have been true */
	/* After the layers on lights come those of the lines that still wait for a light. */
	struct scene_layer *layers;
	size_t n_layers, n_lightless;
	bool persists, endless; /* some line has `persist`; some has no `timeout` or `repeat` */
	struct sensor_set shown_sensors; /* those that the lines name */
};

static inline struct sensor_set scene_sensors(const struct scene_config *scene)
{
	struct sensor_set all = scene->shown_sensors;

	if (scene->when)
		sensor_set_merge(&all, &scene->when->sensors, NULL);
	return all;
}

/* What the lights are left with when ledd stops or the system sleeps: off if neither is set. */
struct final_scene {
	bool keep;
	const struct scene_config *scene;
};

struct config {
	unsigned frame_rate;
	struct final_scene on_stop, on_sleep;
	const struct scene_config **start;
	size_t n_start;
	bool discovers;		     /* discovery is on, so lights may come and go */
	struct sources files;	     /* kept if it discovers, to build it again after a hot-plug */
	struct discovery *discovery; /* or NULL; its devices follow those of the files */

	struct device_config *devices;
	size_t n_devices;
	struct light_config *lights;
	size_t n_lights;
	const char **light_names, **device_names; /* sorted; each points into its struct */
	struct group_config *groups;
	size_t n_groups;
	const struct effect **effects; /* built-in ones that no pattern hides, then the patterns */
	size_t n_effects, n_patterns;
	struct scene_config *scenes;
	size_t n_scenes;
	struct sensor_list sensors;
};

/* Reads the file, then PATH.d/ beside it. Errors read "FILE:LINE: what is wrong". */
int config_load(const char *path, struct config **ret, struct error *error);
void config_free(struct config *config);
DEFINE_CLEANUP(struct config *, config_free);

enum config_list {
	CONFIG_DEVICES,
	CONFIG_LIGHTS,
	CONFIG_GROUPS,
	CONFIG_EFFECTS,
	CONFIG_SCENES,
};

/* The name of an item in one of the lists, or NULL past the end. */
const char *config_name(const struct config *config, enum config_list list, size_t index);
/* For the loader: the `count` names of a list, for config->light_names or device_names. */
const char **config_sort_names(const struct config *config, enum config_list list, size_t count);

/* Gives an index, or fails with the nearest spelling. `error` may be NULL. */
int config_find(const struct config *config, enum config_list list, const char *name,
		struct error *error);
#define config_find_device(config, name, error) config_find(config, CONFIG_DEVICES, name, error)
#define config_find_light(config, name, error) config_find(config, CONFIG_LIGHTS, name, error)
#define config_find_effect(config, name, error) config_find(config, CONFIG_EFFECTS, name, error)
#define config_find_scene(config, name, error) config_find(config, CONFIG_SCENES, name, error)

/* Adds a light, a group or "all", but no light twice. `error` may be NULL. */
int config_select(const struct config *config, const char *name, struct selection *selection,
		  struct error *error);
struct member *selection_find(const struct selection *selection, size_t light);
void selection_finish(struct selection *selection);

/*
 * The layer options among `args`, without `pixels` and `area`, for use before there is a layer. All
 * are zero if one is wrong, which building the layer then reports.
 */
struct layer_options layer_options_of(const struct args *args);
/* Bit n is set if the effect takes option n on the canvas. `options` and `canvas` may be NULL. */
uint64_t scene_options_taken(const struct args *options, const struct effect *effect,
			     const struct canvas *canvas);
/* A new reference to the options that the bits choose, laid over `base` unless that is NULL. */
struct args *scene_options_merge(struct args *base, const struct args *options, uint64_t chosen);
/* Warns if the option is given, but changes nothing for the effect. */
void warn_if_ignored(const struct effect *effect, const struct args *args, const char *key);
/* Checks the options against the canvas or, if that is NULL, one by one. */
int scene_options_check(const struct effect *effect, struct args *args, const struct canvas *canvas,
			struct error *error);

/* For each output of a device, whether a light uses it. The caller frees the array. */
bool *config_used_outputs(const struct config *config, size_t device);

/* Prints the board as ledd understands it, for --check. */
void config_describe(const struct config *config, FILE *out);

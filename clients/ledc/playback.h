/* SPDX-License-Identifier: MIT */
/*
 * The layers that one verb starts. With --wait, a command or a stream, ledc stays and follows the
 * layers until they end, also over a restart of ledd.
 */
#pragma once

#include "base/name.h"
#include "ledc/ledc.h"

struct started_layer {
	char light[NAME_SIZE], name[NAME_SIZE];
	uint64_t id;
};

struct playback {
	struct ledc *ledc;
	/* Plays with the options below, and gives the layers to playback_take(). */
	int (*start)(struct playback *playback);
	void *userdata;
	const char *scene; /* the scene's name, if the layers belong to a scene */
	bool bound; /* the layers have bind=yes; ledc plays them again if a restart loses them */

	const char **options; /* ends with NULL once the layers start */
	size_t n_options;
	char name_option[sizeof("name=ledc-4294967295")];

	struct started_layer *layers; /* the layers that have not ended */
	size_t count;
	bool following; /* ledc has subscribed to the ends of layers */
	bool some_ended;
	bool lost; /* ledd came back from a restart without the layers */
	bool away; /* ledd is not on the bus, since left_at */
	usec_t left_at;
};

void playback_finish(struct playback *playback);
void playback_add_option(struct playback *playback, const char *option);
/* Adds the command line's words from `first` on. */
int playback_add_words(struct playback *playback, size_t first);
/* The last value given for a key, or NULL. */
const char *playback_get_option(const struct playback *playback, const char *key);
void playback_remove_option(struct playback *playback, const char *key);
/* The options with `mirror` turned the other way, for the caller to free(). */
const char **playback_mirror_options(const struct playback *playback);
/* The width of a frame for the light: the light's width, or the width of the option `area`. */
unsigned playback_frame_width(const struct playback *playback, const struct ledd_light *light);

/* Remembers the layers that were started, and reports their warnings and whether they are hidden.
 */
int playback_take(struct playback *playback, const struct ledd_layer *const *layers, size_t count);

/* Starts the layers, and stays for as long as --wait or a command asks. */
int playback_run(struct playback *playback);

/* For a verb with a loop of its own: start, then wait until playback->count is 0. */
int playback_start(struct playback *playback);
/* ledc_wait(), which also fails if ledd has gone for good or lost the layers. */
enum wake playback_wait(struct playback *playback, int fd, usec_t deadline);

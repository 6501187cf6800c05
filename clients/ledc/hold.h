/* SPDX-License-Identifier: MIT */
/* Starts layers and, if ledc is to stay, follows them to their end and over a restart of ledd. */
#pragma once

#include "base/name.h"
#include "ledc/ledc.h"

struct held {
	char light[NAME_SIZE], name[NAME_SIZE];
	uint64_t id;
};

struct held_layers {
	struct ledc *ledc;
	/* Plays with the options below, and gives the layers to hold_take(). */
	int (*start)(struct held_layers *hold);
	void *userdata;
	const char *scene; /* if the layers are a scene's, which others may hold too */
	bool bound; /* the layers are ledc's alone, so it starts them again if ledd forgot them */

	const char **options; /* ends with NULL once the layers start */
	size_t n_options;
	char name_option[sizeof("name=ledc-4294967295")];

	struct held *layers; /* those that have not ended */
	size_t count;
	bool following;
	bool some_ended;
	bool lost; /* in a restart */
	bool away;
	usec_t left_at;
};

void hold_finish(struct held_layers *hold);
void hold_add_option(struct held_layers *hold, const char *option);
/* Adds the command line's words from `first` on. */
int hold_add_words(struct held_layers *hold, size_t first);
/* The value that counts for a key, or NULL. */
const char *hold_get_option(const struct held_layers *hold, const char *key);
void hold_remove_option(struct held_layers *hold, const char *key);
/* The options with `mirror` turned the other way, for the caller to free(). */
const char **hold_mirror_options(const struct held_layers *hold);
/* Of a frame for the light: its own width, or that of the option `area`. */
unsigned hold_frame_width(const struct held_layers *hold, const struct ledd_light *light);

/* Follows the layers if ledc is to stay, and tells the user what there is to say about them. */
int hold_take(struct held_layers *hold, const struct ledd_layer *const *layers, size_t count);

/* Starts the layers, and stays for as long as --wait or a command asks. */
int hold_run(struct held_layers *hold);

/* For a verb with a loop of its own: start, then wait until hold->count is 0. */
int hold_start(struct held_layers *hold);
/* ledc_wait(), which also fails if ledd has gone for good or lost the layers. */
enum wake hold_wait(struct held_layers *hold, int fd, usec_t deadline);

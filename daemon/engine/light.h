/* SPDX-License-Identifier: MIT */
/* A light and its stack of layers. */
#pragma once

#include "engine/layer.h"

enum end_reason {
	END_FINISHED,
	END_STOPPED,
	END_REPLACED,
	END_DISCONNECTED,
	END_REMOVED,
};

/* Told of what clients can see. Neither call may change a light. */
struct light_listener {
	void (*layer_ended)(void *userdata, const struct layer *layer, enum end_reason reason);
	void (*layers_changed)(void *userdata, struct light *light);
	void *userdata;
};

/* The lights that have changed, or that have a frame or an event to come. It has room for all. */
struct busy_lights {
	struct light **items;
	size_t count;
};

struct light {
	const struct light_config *config;
	const struct light_listener *listener; /* or NULL */
	struct busy_lights *busy_lights;
	bool busy; /* it is among them */
	struct gamma gamma;
	double brightness;
	bool brightness_set; /* by a client, so that it outlives the configuration's */

	struct layer **layers; /* the lowest first */
	size_t n_layers;

	bool restacked;	   /* or otherwise changed, since it was last rendered */
	usec_t next_event; /* when a layer, an outro or a fade next ends */
	usec_t next_frame;
	unsigned look_ahead;	    /* over how many frames the next visible step is searched for */
	uint64_t gains[N_CHANNELS]; /* white balance and brightness, where 1 << 32 is 1 */
	bool has_white;
	bool shares_level; /* one of its devices does */
};

struct light *light_new(const struct light_config *config, const struct light_listener *listener,
			struct busy_lights *busy_lights);
void light_free(struct light *light);

/* Carries the layers over to a new configuration, and ends those that no longer fit. */
void light_reconfigure(struct light *light, const struct light_config *light_config,
		       const struct config *config, struct instant now);

/* The playing layer of this name, or NULL. */
struct layer *light_find(const struct light *light, const char *name);
size_t light_count_playing(const struct light *light);

/*
 * Takes the layer over, in place of any of its name. A `fresh` one, unlike one that is restored,
 * has its transition and carries on from the one before.
 */
void light_add(struct light *light, struct layer *layer, bool fresh, struct instant now);

/* Adds a fresh layer in place of `old`, a playing layer of another name, which is stopped. */
void light_take_over(struct light *light, struct layer *layer, struct layer *old,
		     struct instant now);

/* Both take over an animation of the layer's effect. This one changes the options, and no more. */
void light_update(struct light *light, struct layer *layer, struct animation *animation,
		  struct instant now);
/* This one must look the same, and counts `timeout` and `repeat` anew. */
void light_renew(struct light *light, struct layer *layer, struct animation *animation,
		 struct instant now);

/* The pointer is dead afterwards, though an outro or a fade may still show. */
void light_end(struct light *light, struct layer *layer, enum end_reason reason,
	       struct instant now);

/* Ends every playing layer that `matches`. */
void light_end_matching(struct light *light,
			bool (*matches)(const struct layer *layer, const char *word),
			const char *word, enum end_reason reason, struct instant now);

/* Cuts short the outro or fade of every layer that has ended and `matches`. */
void light_end_leaving(struct light *light,
		       bool (*matches)(const struct layer *layer, const char *word),
		       const char *word);

/* Ends what is due by light->next_event. */
void light_expire(struct light *light, struct instant now);

/* To be called when a layer has changed in a way that clients, or only the LEDs, can see. */
void light_layers_changed(struct light *light);
void light_restack(struct light *light);
/* Has it drawn anew, as after a command. */
void light_invalidate(struct light *light);

/* Composes the picture, and returns when it next changes. */
usec_t light_compose(const struct light *light, struct instant now, struct picture *picture);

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

/* Hears of the changes that clients can see. Neither function may change a light. */
struct light_listener {
	void (*layer_ended)(void *userdata, const struct layer *layer, enum end_reason reason);
	void (*layers_changed)(void *userdata, struct light *light);
	void *userdata;
};

/* The lights that have changed, or have a frame or an event to come. The array can hold all. */
struct busy_lights {
	struct light **items;
	size_t count;
};

struct light {
	const struct light_config *config;
	const struct light_listener *listener; /* or NULL */
	struct busy_lights *busy_lights;
	bool busy; /* the light is in busy_lights */
	struct gamma gamma;
	double brightness;
	bool brightness_set; /* a client has set it, so a reload leaves it alone */

	struct layer **layers; /* the lowest first */
	size_t n_layers;
	uint64_t last_place;

	bool restacked;	   /* the stack or the brightness has changed since the last frame */
	usec_t next_event; /* when a layer, an outro or a fade next ends */
	usec_t next_frame;
	unsigned look_ahead; /* over how many frames the next visible step is searched for */
	uint64_t gains[LAMP_MOST_COLORS]; /* white balance and brightness, where 1 << 32 is 1 */
	bool has_white;
	bool shares_level; /* one of its devices has a single level for all outputs */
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

/* A place on top of all layers so far. The gaps let a scene add its own layers in between. */
static inline uint64_t light_next_place(struct light *light)
{
	return light->last_place += 2 * (uint64_t)LIMIT_LAYERS;
}

/*
 * Takes the layer over, in place of any layer of its name. A `fresh` layer, unlike a restored one,
 * has its transition and carries on from the layer that it replaces.
 */
void light_add(struct light *light, struct layer *layer, bool fresh, struct instant now);

/* Adds a fresh layer in place of `old`, a playing layer of another name, which is stopped. */
void light_take_over(struct light *light, struct layer *layer, struct layer *old,
		     struct instant now);

/* Gives the layer another animation of its effect, with no restart. Takes the animation over. */
void light_update(struct light *light, struct layer *layer, struct animation *animation,
		  struct instant now);
/* The same for an animation that looks the same. `timeout` and `repeat` count from now. */
void light_renew(struct light *light, struct layer *layer, struct animation *animation,
		 struct instant now);

/* The layer may be freed afterwards, though an outro or a fade may still show. */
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

/* Tells the listener that the stack has changed. */
void light_layers_changed(struct light *light);
/* Works out which layers are visible, and the next event. Also invalidates the light. */
void light_restack(struct light *light);
/* Has the next tick draw the light, as after a command. */
void light_invalidate(struct light *light);

/* Composes the picture, and returns when it next changes. */
usec_t light_compose(const struct light *light, struct instant now, struct picture *picture);

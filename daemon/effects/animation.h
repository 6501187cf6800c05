/* SPDX-License-Identifier: MIT */
/* An effect with its options, checked against one light and ready to play. */
#pragma once

#include "effects/effect.h"

/* placement.c: where an effect's pixels go on its light, by area, mirror, rotate and pixels. */

#define NO_SOURCE UINT16_MAX

struct placement_options {
	const struct value *pixels, *area; /* NULL for all */
	double rotate;
	bool mirror;
};

/* The arrays have an entry for each pixel of the light. */
struct placement {
	bool *mask;	   /* whether the layer covers the pixel; NULL if it covers all */
	uint16_t *sources; /* the effect's pixel to show here, or NO_SOURCE; NULL if unmoved */
	uint16_t between;  /* rotation by a part of a pixel, from 0 to COLOR_MAX */
	unsigned n_pixels;
	struct value texts[2]; /* `pixels` and `area` as text, if a client sent numbers */
};

/* False if `key` is a placement option that the light's shape cannot take. */
bool placement_suits(const struct canvas *canvas, const char *key);

/*
 * Narrows `canvas` from the whole light to the area that the effect is drawn on. The caller must
 * call placement_finish(), also after a failure.
 */
int placement_init(struct placement *placement, struct placement_options *options,
		   struct canvas *canvas, struct error *error);
void placement_finish(struct placement *placement);

bool placement_equal(const struct placement *a, const struct placement *b);

/* animation.c */

/* The words `keep` and `sync` as values of `phase`, which is otherwise a fraction. */
#define PHASE_KEEP (-1)
#define PHASE_SYNC (-2)

/* The options that every layer takes, whatever its effect. */
struct layer_options {
	const char *name; /* NULL if not given */
	unsigned priority;
	double opacity;
	struct placement_options place;
	double phase;
	usec_t timeout;	 /* 0 for none */
	unsigned repeat; /* 0 for none */
	usec_t transition;
	bool bind;
	bool persist;
};

extern const struct setting layer_settings[];

struct animation {
	const struct effect *effect;
	struct args *args;
	struct layer_options layer;
	void *parameters;
	struct plan plan;
	struct canvas light_canvas;
	struct canvas canvas; /* what the effect is drawn on: the light, or an area of it */
	struct placement placement;
	uint16_t opacity;
	bool opaque; /* lower layers never show through a pixel that this layer covers */
	unsigned references;
};

/* Whether the key is an option of the effect, or a layer option that the canvas, if any, takes. */
bool animation_takes(const struct effect *effect, const struct canvas *canvas, const char *key);

/* Returns -E2BIG if options of this size are over the limit for one layer. */
int animation_check_size(size_t bytes, struct error *error);

/* Keeps a reference to the args. The effect must outlive the animation. */
int animation_new(const struct effect *effect, struct args *args, const struct canvas *canvas,
		  struct animation **ret, struct error *error);
/* Returns a new reference to `other` if it equals what animation_new() would make, or else NULL. */
struct animation *animation_share(struct animation *other, const struct effect *effect,
				  const struct args *args, const struct canvas *canvas);
/* Drops a reference. */
void animation_free(struct animation *animation);
DEFINE_CLEANUP(struct animation *, animation_free);

/* Compares the effect and the parsed options, except `name` and `timeout`. */
bool animation_equal(const struct animation *a, const struct animation *b);

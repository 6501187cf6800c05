/* SPDX-License-Identifier: MIT */
/* An effect with its options, checked against one light and ready to play. */
#pragma once

#include "effects/effect.h"
#include "effects/placement.h"

/* Values of `phase` that are no fraction. */
#define PHASE_KEEP (-1)
#define PHASE_SYNC (-2)

/* What every layer takes. */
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
	bool opaque; /* nothing beneath ever shows through a pixel that it covers */
	unsigned references;
};

/* Whether the key is an option of the effect, or a layer option that the canvas, if any, takes. */
bool animation_takes(const struct effect *effect, const struct canvas *canvas, const char *key);

/* -E2BIG if so many bytes of args are too many for one layer. */
int animation_check_size(size_t bytes, struct error *error);

/* Keeps a reference to the args. The effect must outlive the animation. */
int animation_new(const struct effect *effect, struct args *args, const struct canvas *canvas,
		  struct animation **ret, struct error *error);
/* Another reference to `other`, which may be NULL, if it is what animation_new() would make. */
struct animation *animation_share(struct animation *other, const struct effect *effect,
				  const struct args *args, const struct canvas *canvas);
/* Drops a reference. */
void animation_free(struct animation *animation);
DEFINE_CLEANUP(struct animation *, animation_free);

/* The same effect and options, however they were spelled; `name` and `timeout` aside. */
bool animation_equal(const struct animation *a, const struct animation *b);

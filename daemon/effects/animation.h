/* SPDX-License-Identifier: MIT */
/* An effect with its options, checked against one light and ready to play. */
#pragma once

#include "effects/effect.h"

/* What every layer takes. */
struct layer_options {
	const char *name; /* NULL if not given */
	unsigned priority;
	double opacity;
	const char *pixels; /* NULL for all */
	usec_t timeout;	    /* 0 for none */
	unsigned repeat;    /* 0 for none */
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
	bool *mask; /* for each pixel, whether the layer covers it; NULL for all */
	unsigned n_pixels;
};

/* -E2BIG if so many bytes of args are too many for one layer. */
int animation_check_size(size_t bytes, struct error *error);

/* Keeps a reference to the args. The effect must outlive the animation. */
int animation_new(const struct effect *effect, struct args *args, const struct canvas *canvas,
		  struct animation **ret, struct error *error);
void animation_free(struct animation *animation);
DEFINE_CLEANUP(struct animation *, animation_free);

/* The same effect and options, however they were spelled; `name` and `timeout` aside. */
bool animation_equal(const struct animation *a, const struct animation *b);

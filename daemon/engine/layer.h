/* SPDX-License-Identifier: MIT */
/* One effect playing on one light. */
#pragma once

#include "base/name.h"
#include "effects/animation.h"
#include "system/process.h"

struct light;

/* The engine reads no clock: every call that depends on the time is told it. */
struct instant {
	usec_t clock; /* never jumps, and counts time asleep */
	usec_t wall;
};

/* A layer's share of one pixel: colour already multiplied by opacity. */
struct tint {
	struct color color;
	uint16_t opacity;
};

enum layer_stage {
	LAYER_PLAYING,
	/* Clients no longer see the layer, but it still draws. */
	LAYER_OUTRO,
	LAYER_FADING_OUT,
};

struct layer {
	struct light *light;
	uint64_t id;
	char name[NAME_SIZE];
	char scene[NAME_SIZE];
	unsigned priority;
	struct owner owner;
	bool transient; /* comes from something that a restart does not keep */

	struct animation *animation; /* NULL while fading out */
	bool unfed;		     /* a stream with no frame yet, which is transparent */
	enum layer_stage stage;
	usec_t start, end; /* of the stage */
	usec_t played;	   /* how long it ran before its outro */

	struct tint *fade_from; /* for each pixel; NULL unless a fade is running */
	usec_t fade_start, fade_end;

	/* Kept by light_restack(). */
	bool visible;
	const struct layer *cover; /* what hides it, if a playing layer does */
};

void layer_free(struct layer *layer);

/* When `timeout` and `repeat`, counted from now, end the layer. */
usec_t layer_deadline(const struct layer *layer, usec_t now);

/* Whether nothing beneath shows through, wherever layer_covers(). */
bool layer_is_opaque(const struct layer *layer);
/* The same, on every pixel. */
bool layer_hides_all(const struct layer *layer);
bool layer_covers(const struct layer *layer, unsigned pixel);
/* Whether it has any effect on the pixel. */
bool layer_touches(const struct layer *layer, unsigned pixel);

/* Whether it covers a pixel that is wired to the device. */
bool layer_uses_device(const struct layer *layer, size_t device);

/*
 * Draws over `pixels`, and returns when it next looks different: now or earlier if it always
 * does. `scratch` has room for a picture.
 */
usec_t layer_draw(const struct layer *layer, struct instant now, struct color *pixels,
		  struct color *scratch);

/* Starts a fade from what `from` shows now. That may be the layer itself, or NULL for nothing. */
void layer_start_fade(struct layer *layer, const struct layer *from, usec_t length,
		      struct instant now);

/* An upper bound for a pixel for as long as this stage lasts, given one for what is beneath. */
struct color layer_peak(const struct layer *layer, unsigned pixel, struct color beneath);

/* The time into the first period at which the effect gives the most light. */
usec_t layer_brightest_moment(const struct layer *layer, usec_t wall);

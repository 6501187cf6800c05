/* SPDX-License-Identifier: MIT */
/* One effect playing on one light. */
#pragma once

#include "base/name.h"
#include "effects/animation.h"
#include "engine/picture.h"
#include "system/process.h"

struct light;

/* What a layer has taken over from the layer that it replaced. */
struct carry {
	int64_t time; /* added to the effect's time */
	double bar;   /* added to the place where a bar starts */
};

enum layer_stage {
	LAYER_PLAYING,
	/* The layer has ended and is leaving, but it still draws. */
	LAYER_OUTRO,
	LAYER_FADING_OUT,
};

struct layer {
	struct light *light;
	uint64_t id;
	char name[NAME_SIZE];
	char scene[NAME_SIZE]; /* or empty */
	size_t part;	       /* its index among the parts of that scene */
	unsigned priority;
	uint64_t place; /* orders the layers of one priority; the highest is on top */
	struct owner owner;
	bool transient; /* never saved, because its source ends with the process */

	struct animation *animation;
	bool unfed; /* a stream that is transparent, before its first frame or while idle */
	enum layer_stage stage;
	usec_t start, end; /* of the stage */
	usec_t phase;	   /* the effect's time at the start, from the option */
	struct carry carry;
	usec_t played; /* the effect's time when its outro began */

	/* What a fade starts from: all pixels as levels, then as colours. NULL with no fade. */
	struct color *fade_from;
	bool fade_has_levels; /* the two halves differ */
	usec_t fade_start, fade_end;
	usec_t varied; /* when a variable last changed its options */

	/* Kept by light_restack(). */
	bool visible;
	const struct layer *cover; /* the layer that hides this one, or NULL */
};

void layer_free(struct layer *layer);

/* Whether the layer's effect is drawn on the pixel. */
static inline bool layer_covers(const struct layer *layer, unsigned pixel)
{
	const bool *mask = layer->animation->placement.mask;

	return layer->stage != LAYER_FADING_OUT && (!mask || mask[pixel]);
}

static inline uint16_t layer_opacity(const struct layer *layer)
{
	return layer->unfed ? 0 : layer->animation->opacity;
}

/* Whether the layer or its fade changes the pixel at all. */
static inline bool layer_touches(const struct layer *layer, unsigned pixel)
{
	return (layer_covers(layer, pixel) && layer_opacity(layer) > 0) ||
	       (layer->fade_from && layer->fade_from[pixel].clear < COLOR_MAX);
}

/* Whether nothing beneath shows through at the pixel. */
static inline bool layer_hides(const struct layer *layer, unsigned pixel)
{
	return layer->animation->opaque && !layer->unfed && layer_covers(layer, pixel) &&
	       (!layer->fade_from || layer->fade_from[pixel].clear == 0);
}

/* Whether the layer hides every pixel, and has no fade. */
static inline bool layer_hides_all(const struct layer *layer)
{
	return !layer->fade_from && !layer->animation->placement.mask && layer_hides(layer, 0);
}

/* Whether the layer covers a pixel that is wired to the device. */
bool layer_uses_device(const struct layer *layer, size_t device);

/* Works out `phase`, after the animation or `start` has been set. */
void layer_set_phase(struct layer *layer);
/* The time that is passed to the effect. */
usec_t layer_elapsed(const struct layer *layer, usec_t now);
/* For a new layer: takes over from `old` what `phase` and `glide` ask for. */
void layer_carry_on(struct layer *layer, const struct layer *old, usec_t now);
/* Takes over another animation of the same effect, and continues it at the present phase. */
void layer_set_animation(struct layer *layer, struct animation *animation, struct instant instant);
/* Before layer_set_animation(), if a variable is the cause: lets a moving effect fade as well. */
void layer_follow_variable(struct layer *layer, const struct animation *animation,
			   struct instant now);
/* When `timeout` and `repeat`, counted from now, end the layer. */
usec_t layer_deadline(const struct layer *layer, usec_t now);

/* Draws over the picture. Returns when the layer next changes, or `now` if with every frame. */
usec_t layer_draw(const struct layer *layer, struct instant now, struct picture *picture);

/* Starts a fade from what `from` shows now. That may be the layer itself, or NULL for nothing. */
void layer_start_fade(struct layer *layer, const struct layer *from, usec_t length,
		      struct instant now);

/* The layer replaces one beneath the `passed` layers, so its fade starts from their picture. */
void layer_raise_fade(struct layer *layer, struct layer *const *passed, size_t n_passed,
		      struct instant now);

/*
 * The layer replaces `old`, which lies above the `passed` layers and fades out. `old` keeps only
 * the pixels where it must go on covering a passed layer. Returns whether there are any.
 */
bool layer_lower_fade(struct layer *layer, struct layer *old, struct layer *const *passed,
		      size_t n_passed);

/* An upper bound for a pixel during this stage, given the bound for the layers beneath. */
struct linear layer_peak(const struct layer *layer, unsigned pixel, struct linear beneath);

/* How long after its start the layer first gives the most light, once it has settled. */
usec_t layer_brightest_moment(const struct layer *layer, usec_t wall);

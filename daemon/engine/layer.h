/* SPDX-License-Identifier: MIT */
/* One effect playing on one light. */
#pragma once

#include "base/name.h"
#include "effects/animation.h"
#include "engine/picture.h"
#include "system/process.h"

struct light;

/* What a layer has taken over from the one before it. Both add to what its options say. */
struct carry {
	int64_t time; /* to the effect's time */
	double bar;   /* to the place where a bar starts */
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
	char scene[NAME_SIZE];
	unsigned priority;
	struct owner owner;
	bool transient; /* comes from something that a restart does not keep */

	struct animation *animation;
	bool unfed; /* a stream with no frame yet, which is transparent */
	enum layer_stage stage;
	usec_t start, end; /* of the stage */
	usec_t phase;	   /* the effect's time at the start, from the option */
	struct carry carry;
	usec_t played; /* the effect's time when its outro began */

	/* NULL unless a fade is running. All pixels for a picture's levels, then for its colours.
	 */
	struct color *fade_from;
	bool fade_has_levels; /* the two differ */
	usec_t fade_start, fade_end;

	/* Kept by light_restack(). */
	bool visible;
	const struct layer *cover; /* what hides it, if a layer does */
};

void layer_free(struct layer *layer);

/* Whether its effect is drawn on the pixel. */
static inline bool layer_covers(const struct layer *layer, unsigned pixel)
{
	const bool *mask = layer->animation->placement.mask;

	return layer->stage != LAYER_FADING_OUT && (!mask || mask[pixel]);
}

static inline uint16_t layer_opacity(const struct layer *layer)
{
	return layer->unfed ? 0 : layer->animation->opacity;
}

/* Whether it has any effect on the pixel. */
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

/* The same on every pixel, and with no fade. */
static inline bool layer_hides_all(const struct layer *layer)
{
	return !layer->fade_from && !layer->animation->placement.mask && layer_hides(layer, 0);
}

/* Whether it covers a pixel that is wired to the device. */
bool layer_uses_device(const struct layer *layer, size_t device);

/* Works out `phase`, after the animation or `start` has been set. */
void layer_set_phase(struct layer *layer);
/* The effect's time. */
usec_t layer_elapsed(const struct layer *layer, usec_t now);
/* For a new layer: takes over from `old` what `phase` and `glide` ask for. */
void layer_carry_on(struct layer *layer, const struct layer *old, usec_t now);
/* Takes another animation of the same effect over, which carries on from where this one is. */
void layer_set_animation(struct layer *layer, struct animation *animation, struct instant instant);
/* When `timeout` and `repeat`, counted from now, end the layer. */
usec_t layer_deadline(const struct layer *layer, usec_t now);

/* Draws over the picture, and returns when it next looks different: now or earlier if always. */
usec_t layer_draw(const struct layer *layer, struct instant now, struct picture *picture);

/* Starts a fade from what `from` shows now. That may be the layer itself, or NULL for nothing. */
void layer_start_fade(struct layer *layer, const struct layer *from, usec_t length,
		      struct instant now);

/* For a fade that has moved up past these layers: lets it start from what they made of it. */
void layer_raise_fade(struct layer *layer, struct layer *const *passed, size_t n_passed,
		      struct instant now);

/*
 * For one that has moved down from `old`, which fades out from the same picture. That keeps only
 * the pixels where it must go on covering a passed layer. Returns whether there are any.
 */
bool layer_lower_fade(struct layer *layer, struct layer *old, struct layer *const *passed,
		      size_t n_passed);

/* An upper bound for a pixel for as long as this stage lasts, given one for what is beneath. */
struct linear layer_peak(const struct layer *layer, unsigned pixel, struct linear beneath);

/* How long after its start the layer first gives the most light, once it has settled. */
usec_t layer_brightest_moment(const struct layer *layer, usec_t wall);

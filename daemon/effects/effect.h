/* SPDX-License-Identifier: MIT */
/* An effect is a pure function from options, shape and time to pixels. */
#pragma once

#include "base/usec.h"
#include "effects/canvas.h"
#include "values/color.h"
#include "values/setting.h"

enum motion {
	MOTION_STILL,
	MOTION_TOGETHER, /* all pixels rise and fall as one */
	MOTION_APART,	 /* pixels change independently of each other */
};

/* The end of a progress bar, as a fraction of the light. It moves from `from` to `to` in `glide`.
 */
struct bar {
	double from, to;
	usec_t glide;
	bool carries_on; /* it starts where the replaced layer's bar stood; `from` is 0 */
};

/* `shift` is added to where the bar starts. */
static inline double bar_place(const struct bar *bar, double shift, usec_t elapsed)
{
	double from = CLAMP(bar->from + shift, 0, 1);

	if (elapsed >= bar->glide)
		return bar->to;
	return from + (bar->to - from) * (double)elapsed / (double)bar->glide;
}

/* What prepare() tells the engine about an animation. None of it changes during playing. */
struct plan {
	enum motion motion;
	struct color peak; /* no component of any pixel ever exceeds it */
	usec_t intro;	   /* the time before the first period */
	usec_t period;	   /* what `repeat` counts; 0 if there is none */
	usec_t outro;
	usec_t length;	    /* the layer ends by itself after this long; 0 if it does not */
	usec_t scroll_step; /* the time between two moves, if it scrolls */
	struct bar bar;	    /* all zero if the effect draws no bar */
	usec_t idle;	    /* a stream is transparent after this long without a frame; or 0 */
	bool linear;	    /* the pixels are levels of light, and `peak` is still to tint them */
	bool follows_wall_clock;
	bool has_whole_steps; /* the picture depends on moment->whole_steps */
	bool dims;     /* the pixels are black, and `clear` squared scales the lower layers */
	void **blocks; /* memory from PLAN_NEW(), which is freed with the animation */
	size_t n_blocks;
};

/* The time for which render() draws. */
struct moment {
	usec_t elapsed; /* since the layer (plus its phase) or the outro started */
	usec_t wall;	/* since the epoch */
	bool outro;
	usec_t played;	  /* in the outro: the `elapsed` at which the outro began */
	double bar_shift; /* for bar_place() */
	bool whole_steps; /* the picture is for outputs that are only on or off */
};

/* A result of render(): the picture changes with every frame. */
#define CONTINUOUS ((usec_t)0)

struct effect {
	const char *name;
	const char *help;
	const struct setting *options;
	size_t size; /* of its parameters: the options' fields, and whatever prepare() adds */

	/* Optional: false if prepare() refuses the canvas whatever the options are. */
	bool (*suits)(const struct canvas *canvas);
	/* Optional: true if `key` is one of the options, but changes nothing beside these args. */
	bool (*ignores)(const struct effect *effect, const struct args *args, const char *key);
	/* Checks the options against each other and the canvas, and fills in the zeroed plan. */
	int (*prepare)(const struct effect *effect, void *parameters, const struct canvas *canvas,
		       struct plan *plan, struct error *error);
	/*
	 * Writes every pixel, without allocating. Returns the `elapsed` at which the picture next
	 * changes, CONTINUOUS or NEVER.
	 */
	usec_t (*render)(const void *parameters, const struct canvas *canvas,
			 const struct moment *moment, struct color *pixels);
};

static inline bool effect_ignores(const struct effect *effect, const struct args *args,
				  const char *key)
{
	return effect->ignores && effect->ignores(effect, args, key);
}

/* The effects that can be played by name; ends with NULL. */
extern const struct effect *const builtin_effects[];

/* The effect that SetPixels plays. Its option `data` is exactly one frame. */
extern const struct effect pixels_effect;

/* The effect that OpenStream plays. It is black until the first stream_feed(). */
extern const struct effect stream_effect;
size_t stream_frame_size(const void *parameters, const struct canvas *canvas);
/* `frame` holds stream_frame_size() bytes. */
void stream_feed(void *parameters, const struct canvas *canvas, const uint8_t *frame);

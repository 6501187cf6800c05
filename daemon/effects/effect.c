/* SPDX-License-Identifier: MIT */
/* The table of the effects that can be played by name. */
#include "effects/internal.h"

const struct effect *const builtin_effects[] = {
	&solid_effect,	   &blink_effect,  &breathe_effect,
	&rainbow_effect,   &spin_effect,   &scan_effect,
	&heartbeat_effect, &candle_effect, &progress_effect,
	&text_effect,	   &clock_effect,  &frames_effect,
	&gradient_effect,  &dim_effect,	   &twinkle_effect,
	&countdown_effect, NULL,
};

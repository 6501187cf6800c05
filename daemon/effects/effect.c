/* SPDX-License-Identifier: MIT */
#include "effects/effect.h"

#include "effects/builtin.h"

const struct effect *const builtin_effects[] = {
	&solid_effect, &blink_effect,	  &breathe_effect,  &rainbow_effect,  &spin_effect,
	&scan_effect,  &heartbeat_effect, &candle_effect,   &progress_effect, &text_effect,
	&clock_effect, &frames_effect,	  &gradient_effect, &dim_effect,      NULL,
};

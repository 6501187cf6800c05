/* SPDX-License-Identifier: MIT */
#include "effects/effect.h"

#include "effects/builtin.h"

const struct effect *const builtin_effects[] = {
	&solid_effect, &blink_effect, &breathe_effect, &frames_effect, NULL,
};

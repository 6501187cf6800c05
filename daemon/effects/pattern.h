/* SPDX-License-Identifier: MIT */
/* Effects written in the configuration, as a list of colours and times. */
#pragma once

#include "effects/effect.h"

/* From the keys of a [pattern] section. On failure error->key names the key at fault, if one is. */
int pattern_new(const char *name, struct args *args, struct effect **ret, struct error *error);
void pattern_free(struct effect *effect);

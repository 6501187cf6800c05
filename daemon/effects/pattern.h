/* SPDX-License-Identifier: MIT */
/* Effects written in the configuration, as a list of colours and times. */
#pragma once

#include "effects/effect.h"

/* Parses the keys of a [pattern] section. If one key is at fault, error->key names that key. */
int pattern_new(const char *name, struct args *args, struct effect **ret, struct error *error);
void pattern_free(struct effect *effect);

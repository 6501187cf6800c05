/* SPDX-License-Identifier: MIT */
/* A light's `gamma` and `white-balance`. */
#pragma once

#include "config/config.h"
#include "config/document.h"

/* The light's channels must be set. */
int calibration_load(struct light_config *light, const struct section *section,
		     struct error *error);

/* As the configuration spells it; a list by its length. */
void calibration_describe_gamma(const struct gamma_config *gamma, FILE *out);

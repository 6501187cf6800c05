/* SPDX-License-Identifier: MIT */
/* A light's `channels`: the colours of one pixel's outputs. */
#pragma once

#include "config/config.h"

/* By enum channel; a mono light's is spelled "mono". */
#define CHANNEL_LETTERS "rgbw"

/* Fills in light->channels, with "w" for mono, and the colours of a lamp. */
int channels_parse(struct light_config *light, const char *text, struct error *error);

/* SPDX-License-Identifier: MIT */
/* Tells the LEDs that have a job of their own, or are no lamps at all. */
#pragma once

#include "discover/label.h"

/* Each gives the reason to leave the LED alone, or NULL. */
const char *exclusion_by_name(const char *name, const struct label *label);
const char *exclusion_by_trigger(const char *trigger);

#define JOB_FLASH "a camera flash or torch"

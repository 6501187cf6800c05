/* SPDX-License-Identifier: MIT */
/* The keys resistor, max-current and power-limit, turned into the unit of chip_levels(). */
#pragma once

#include "drivers/core/driver.h"

/* What a chip's current control can do. */
struct current_control {
	/* Milliamps times ohms of a conducting output at a level of 1; 0 if it is not verified. */
	double millivolts;
	double duty;   /* the share of the time that it conducts at the top PWM value */
	double lowest; /* the least that the control can be set to, where the resistor sets 1 */
	double rated_milliamps; /* the most that an output may carry; 0 if the driver sees to it */
};

/*
 * What max-current allows, where the resistor sets 1; so 1 without that key. It is never above
 * the chip's rating. The driver picks a setting that is no higher.
 */
int current_read_cap(const struct chip_spec *spec, const struct current_control *control,
		     double *ret, struct error *error);

/* Records the setting that it picked, and the level of the dimmest lit output. */
void current_set_range(struct chip_spec *spec, const struct current_control *control,
		       double full_level, double least_level);

int current_set_power_limit(struct chip_spec *spec, struct current limit, struct error *error);

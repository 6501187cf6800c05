/* SPDX-License-Identifier: MIT */
#include "drivers/core/driver.h"

#include <math.h>

#include "base/warning.h"

/* A limit that is met exactly must not be missed through rounding in its arithmetic. */
#define CAP_SLACK (1 + 1e-9)
#define LIMIT_SLACK (1 + 2e-7) /* levels are floats */

/* To three digits, upwards, so that a least value that a message names is itself accepted. */
static double round_up(double value)
{
	double scale = pow(10, 2 - floor(log10(value)));

	return ceil(value * scale / CAP_SLACK) / scale;
}

static double unit_peak(const struct chip_spec *spec, const struct current_control *control)
{
	return spec->power.resistor > 0 ? control->millivolts / spec->power.resistor : 0;
}

static int need_resistor(const char *key, struct error *error)
{
	return error_set_key(error, key,
			     "%s: milliamps need the 'resistor' key; without it, give a percentage",
			     key);
}

/* `full` is what 100% stands for, in milliamps. */
static int refuse_range(const char *key, struct current given, double least, double full,
			const char *why, struct error *error)
{
	const char *unit = given.relative ? "%" : "mA";
	double top = given.relative ? 100 : full;

	return error_set_key(error, key, "%s: %g%s is less than %s: use %g%s to %.4g%s", key,
			     given.value * (given.relative ? 100 : 1), unit, why,
			     round_up(least * top), unit, top, unit);
}

int current_read_cap(const struct chip_spec *spec, const struct current_control *control,
		     double *ret, struct error *error)
{
	struct current given = spec->power.max_current;
	double peak = unit_peak(spec, control), cap = 1;

	if (control->millivolts == 0 && spec->power.resistor > 0)
		return spec_refuse_unverified(spec, "resistor", "the current that it sets", error);
	if (given.value > 0 && !given.relative && peak == 0 && control->lowest < 1)
		return need_resistor("max-current", error);
	if (given.value > 0 && given.relative)
		cap = given.value;
	else if (given.value > 0)
		cap = peak > 0 ? given.value / peak : 0;

	if (control->rated_milliamps > 0 && MIN(cap, 1) * peak > control->rated_milliamps)
		warn_key(given.value > 0 ? "max-current" : "resistor",
			 "%s: this would be %.3gmA for an output, but the %s is rated for %gmA, so "
			 "ledd keeps to that; use a larger resistor, or set max-current = %gmA",
			 given.value > 0 ? "max-current" : "resistor", MIN(cap, 1) * peak,
			 spec->name, control->rated_milliamps, control->rated_milliamps);
	/* A chip that cannot go that low is held at its lowest. */
	if (control->rated_milliamps > 0 && peak > 0)
		cap = MIN(cap, MAX(control->rated_milliamps / peak, control->lowest));

	*ret = cap * CAP_SLACK;
	if (*ret >= control->lowest)
		return 0;
	if (control->lowest == 1)
		return spec_refuse_unverified(spec, "max-current", "the current control", error);
	return refuse_range("max-current", given, control->lowest, peak,
			    "the chip's current control can be set to", error);
}

void current_set_range(struct chip_spec *spec, const struct current_control *control,
		       double full_level, double least_level)
{
	spec->power.full_level = full_level;
	spec->power.least_level = least_level;
	spec->power.peak_current = unit_peak(spec, control) * full_level;
	spec->power.unit_current = unit_peak(spec, control) * control->duty;
}

int current_set_fixed(struct chip_spec *spec, const struct current_control *control,
		      double least_level, struct error *error)
{
	const struct chip_power *power = &spec->power;
	struct current cap = power->max_current, limit = power->given_limit;

	if (!control && power->resistor > 0)
		return error_set_key(error, "resistor",
				     "resistor: no resistor sets the current of the %s; leave this "
				     "key out",
				     spec->name);
	if (!control && limit.value > 0 && !limit.relative)
		return error_set_key(error, "power-limit",
				     "power-limit: the %s does not set the current of its LEDs, so "
				     "ledd cannot count milliamps; give a percentage",
				     spec->name);
	if (control && power->resistor > 0 && power->resistor < control->min_resistor)
		return error_set_key(error, "resistor",
				     "resistor: %g ohm would pass the current that the %s is rated "
				     "for: use %gk or more",
				     power->resistor, spec->name, control->min_resistor / 1000);
	current_set_range(spec, control ? control : &(struct current_control){ 0 }, 1, least_level);

	if (cap.value == 0 || (cap.relative && cap.value >= 1) ||
	    (!cap.relative && power->peak_current > 0 &&
	     cap.value * CAP_SLACK >= power->peak_current))
		return 0;
	if (control && !cap.relative && power->peak_current == 0)
		return error_set_key(
			error, "max-current",
			"max-current: the %s cannot lower the current of a lit LED, and only the "
			"'resistor' key tells whether that current is within %gmA",
			spec->name, cap.value);
	error_format(error, "max-current",
		     "max-current: the %s cannot lower the current of a lit LED", spec->name);
	if (power->peak_current > 0)
		error_append(error, ", which is %gmA", round_up(power->peak_current));
	error_append(error, "; %s, or lower the light's brightness, which only shortens the pulses",
		     control ? "fit a larger resistor" : "fit resistors in series with the LEDs");
	return -EINVAL;
}

int current_set_power_limit(struct chip_spec *spec, struct error *error)
{
	struct current limit = spec->power.given_limit;
	double all = spec->n_outputs * spec->power.full_level;

	if (limit.value == 0)
		return 0;
	if (!limit.relative && spec->power.unit_current == 0)
		return need_resistor("power-limit", error);
	spec->power.limit =
		limit.relative ? limit.value * all : limit.value / spec->power.unit_current;
	spec->power.limit *= LIMIT_SLACK;

	/* So that there is always a way to keep the limit with every lit output still lit. */
	if (spec->power.limit >= spec->n_outputs * spec->power.least_level)
		return 0;
	return refuse_range("power-limit", limit, spec->power.least_level / spec->power.full_level,
			    all * spec->power.unit_current, "all outputs draw at their dimmest",
			    error);
}

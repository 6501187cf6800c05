/* SPDX-License-Identifier: MIT */
/* One value, read as each kind in turn. */
#include <math.h>

#include "base/quantity.h"
#include "fuzz/fuzz.h"

static void check_duration(const char *text)
{
	struct error error;
	usec_t duration, again;

	if (!succeeded(parse_duration(text, &duration, &error), &error))
		return;
	require(duration <= LIMIT_DURATION);
	require(parse_duration(format_duration(duration).text, &again, &error) == 0);
	require(again == duration);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) char *text = xstrndup((const char *)data, size);
	struct current current;
	struct color color;
	struct error error;
	uint64_t whole;
	double real;
	bool on;

	succeeded(name_check(text, &error), &error);
	succeeded(parse_color(text, &color, &error), &error);
	succeeded(parse_switch(text, &on, &error), &error);
	succeeded(parse_whole(text, &whole, &error), &error);
	if (succeeded(parse_decimal(text, &real, &error), &error))
		require(isfinite(real) && real >= 0);
	if (succeeded(parse_fraction(text, &real, &error), &error))
		require(real >= 0 && real <= 1);
	if (succeeded(parse_frequency(text, &real, &error), &error))
		require(isfinite(real) && real > 0);
	if (succeeded(parse_resistor(text, &real, &error), &error))
		require(isfinite(real) && real > 0);
	if (succeeded(parse_current(text, &current, &error), &error))
		require(isfinite(current.value) && current.value > 0);
	check_duration(text);
	return 0;
}

/* SPDX-License-Identifier: MIT */
/* One value, read as each kind in turn. */
#include <math.h>
#include <string.h>

#include "base/words.h"
#include "effects/text/internal.h"
#include "fuzz/fuzz.h"
#include "values/color.h"
#include "values/quantity.h"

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

static void check_words(const char *text)
{
	CLEANUP(freep) uint8_t *glyphs = NEW(uint8_t, GLYPHS_SIZE(strlen(text)));
	size_t count = glyphs_from_text(text, glyphs);

	for (size_t i = 0; i < count; i++)
		require(glyphs[i] >= ' ' && glyphs[i] < GLYPH_END);
	require(color_span(text) <= strlen(text));
	require(word_count(text) <= strlen(text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) char *text = xstrndup((const char *)data, size);
	struct current current;
	struct color color;
	struct error error;
	uint64_t whole;
	usec_t period;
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
	if (succeeded(parse_angle(text, &real, &error), &error))
		require(isfinite(real));
	if (succeeded(parse_period(text, &period, &error), &error))
		require(period <= LIMIT_DURATION);
	check_duration(text);
	check_words(text);
	return 0;
}

/* SPDX-License-Identifier: MIT */
/* The effects `text`, `clock` and `countdown`. */
#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/wall-time.h"
#include "effects/text/internal.h"

/* What `repeat` counts when the text fits: time enough to read it. */
#define STILL_PERIOD (2 * SEC)

#define READING_SIZE 128
#define READING_GLYPHS GLYPHS_SIZE(READING_SIZE)
#define HALF_SECOND (SEC / 2)
/* A clock that shows only the month or the year still looks again this often. */
#define HOURS_AHEAD 48

struct text {
	struct banner_style style;
	const char *text; /* of a clock, the format */
	bool blink;	  /* of a clock */
	usec_t from;	  /* of a countdown */

	struct banner banner; /* only of the effect `text` */
};

static const char *const align_names[] = { "auto", "left", "center", "right", NULL };
static const char *const font_names[] = { "auto", "small", "large", NULL };

#define FIELD(name) offsetof(struct text, name)
/* clang-format off */
#define STYLE_OPTIONS \
	{ "color", SETTING_COLOR, FIELD(style.color), "white", "the colour of the letters" }, \
	{ "color2", SETTING_COLOR, FIELD(style.color2), "off", "the background", \
	  .transparent = true }, \
	{ "align", SETTING_CHOICE, FIELD(style.align), "auto", \
	  "the place of text that fits", .choices = align_names }, \
	{ "speed", SETTING_DECIMAL, FIELD(style.speed), NULL, \
	  "of scrolling: columns a second (12), or digits a second (3)", 0.1, 1000 }, \
	{ "font", SETTING_CHOICE, FIELD(style.font), "auto", \
	  "5 or 7 rows, on a matrix", .choices = font_names }
/* clang-format on */

static const struct setting text_options[] = {
	{ "text", SETTING_TEXT, FIELD(text), NULL, "what to show", 0, LIMIT_TEXT_BYTES,
	  .required = true },
	STYLE_OPTIONS,
	{ 0 },
};

static int text_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
			struct plan *plan, struct error *error)
{
	struct text *text = parameters;
	struct banner *banner = &text->banner;
	CLEANUP(freep) uint8_t *glyphs = NEW(uint8_t, GLYPHS_SIZE(strlen(text->text)));
	size_t count = glyphs_from_text(text->text, glyphs);
	int r = banner_check(&text->style, canvas, effect->name, error);

	if (r < 0)
		return r;
	banner->cells = PLAN_NEW(plan, uint8_t, BANNER_SIZE(count));
	banner_lay_out(banner, &text->style, canvas, glyphs, count);

	plan->motion = banner->step > 0 ? MOTION_APART : MOTION_STILL;
	plan->peak = color_max(banner->blank ? COLOR_BLACK : text->style.color, text->style.color2);
	plan->scroll_step = banner->step;
	plan->period = banner->step > 0 ? banner_period(banner, canvas) : STILL_PERIOD;
	return 0;
}

static usec_t text_render(const void *parameters, const struct canvas *canvas,
			  const struct moment *moment, struct color *pixels)
{
	const struct text *text = parameters;

	return banner_draw(&text->banner, &text->style, canvas, moment->elapsed, pixels);
}

const struct effect text_effect = {
	.name = "text",
	.help = "text on a matrix or on digits; it scrolls if it does not fit",
	.options = text_options,
	.size = sizeof(struct text),
	.suits = banner_suits,
	.prepare = text_prepare,
	.render = text_render,
};

static const struct setting clock_options[] = {
	{ "format", SETTING_TEXT, FIELD(text), "%H:%M", "as for strftime", 0, LIMIT_TEXT_BYTES },
	{ "blink", SETTING_SWITCH, FIELD(blink), "no", "light the colon for half of each second" },
	STYLE_OPTIONS,
	{ 0 },
};

struct clock_text {
	time_t time;
	struct tm local;
	char text[READING_SIZE];
};

/* False, with an empty text, if there was no room for it. */
static bool format_reading(const char *format, struct clock_text *reading)
{
	return wall_time_format(reading->text, sizeof(reading->text), format, &reading->local) > 0;
}

static struct clock_text read_clock(const char *format, time_t time)
{
	struct clock_text reading = { .time = time };

	if (localtime_r(&time, &reading.local))
		format_reading(format, &reading);
	return reading;
}

/* The first second after `same`, and no later than `other`, at which the text is another. */
static time_t bisect(const char *format, const struct clock_text *same, time_t other)
{
	time_t before = same->time;

	while (other - before > 1) {
		time_t middle = before + (other - before) / 2;
		struct clock_text probe = read_clock(format, middle);

		if (strcmp(probe.text, same->text) == 0)
			before = middle;
		else
			other = middle;
	}
	return other;
}

/*
 * Tries the next second, the next minute and then each full hour, so that no conversion need be
 * known here. Between those, only a change of the zone's offset can alter the text.
 */
static time_t next_change(const char *format, struct clock_text last)
{
	for (unsigned i = 0; i < 2 + HOURS_AHEAD; i++) {
		int unit = i == 0 ? 1 : i == 1 ? 60 : 3600;
		int past = (last.local.tm_min * 60 + last.local.tm_sec) % unit;
		struct clock_text probe = read_clock(format, last.time + unit - past);

		if (strcmp(probe.text, last.text) != 0)
			return probe.local.tm_gmtoff == last.local.tm_gmtoff
				       ? probe.time
				       : bisect(format, &last, probe.time);
		last = probe;
	}
	return last.time;
}

static int clock_prepare(const struct effect *effect, void *parameters, const struct canvas *canvas,
			 struct plan *plan, struct error *error)
{
	struct text *clock = parameters;
	/* A Wednesday in September has the longest names. */
	struct clock_text longest = {
		.local = { .tm_year = 126,
			   .tm_mon = 8,
			   .tm_mday = 30,
			   .tm_wday = 3,
			   .tm_hour = 22,
			   .tm_zone = "+0000" },
	};

	if (!format_reading(clock->text, &longest))
		return error_set_key(error, "format", "format: it must give 1 to %d bytes of text",
				     READING_SIZE - 1);
	plan->motion = MOTION_APART;
	plan->peak = color_max(clock->style.color, clock->style.color2);
	plan->follows_wall_clock = true;
	return banner_check(&clock->style, canvas, effect->name, error);
}

static void darken_colons(uint8_t *glyphs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (glyphs[i] == ':')
			glyphs[i] = GLYPH_DARK_COLON;
}

static usec_t clock_render(const void *parameters, const struct canvas *canvas,
			   const struct moment *moment, struct color *pixels)
{
	const struct text *clock = parameters;
	uint8_t glyphs[READING_GLYPHS], cells[2][BANNER_SIZE(READING_GLYPHS)];
	struct banner lit = { .cells = cells[0] }, dark = { .cells = cells[1] };
	usec_t past = moment->wall % SEC, moved, wait;
	bool blinks = false;
	struct clock_text now;
	size_t count;

	wall_time_refresh_zone();
	now = read_clock(clock->text, (time_t)(moment->wall / SEC));
	count = glyphs_from_text(now.text, glyphs);
	banner_lay_out(&lit, &clock->style, canvas, glyphs, count);
	if (clock->blink) {
		darken_colons(glyphs, count);
		banner_lay_out(&dark, &clock->style, canvas, glyphs, count);
		blinks = !banner_equal(&lit, &dark);
	}
	moved = banner_draw(blinks && past >= HALF_SECOND ? &dark : &lit, &clock->style, canvas,
			    moment->elapsed, pixels);

	if (blinks)
		wait = HALF_SECOND - past % HALF_SECOND;
	else
		wait = (usec_t)(next_change(clock->text, now) - now.time) * SEC - past;
	return MIN(moved, moment->elapsed + wait);
}

const struct effect clock_effect = {
	.name = "clock",
	.help = "the local time, on a matrix or on digits",
	.options = clock_options,
	.size = sizeof(struct text),
	.suits = banner_suits,
	.prepare = clock_prepare,
	.render = clock_render,
};

static const struct setting countdown_options[] = {
	{ "from", SETTING_DURATION, FIELD(from), NULL, "the time to count down from", SHORTEST_STEP,
	  .required = true },
	STYLE_OPTIONS,
	{ 0 },
};

/* "4:59" or "1:30:00"; and where that does not fit, "1h30" or else "12h". */
enum countdown_form {
	FORM_SECONDS,
	FORM_MINUTES,
	FORM_HOURS,
};

static int countdown_prepare(const struct effect *effect, void *parameters,
			     const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct text *countdown = parameters;

	plan->motion = MOTION_APART;
	plan->peak = color_max(countdown->style.color, countdown->style.color2);
	plan->length = countdown->from;
	return banner_check(&countdown->style, canvas, effect->name, error);
}

/* Returns whether the text stands still. */
static bool lay_out_time(struct banner *banner, const struct text *countdown,
			 const struct canvas *canvas, unsigned seconds, enum countdown_form form)
{
	unsigned hours = seconds / 3600, minutes = seconds / 60 % 60;
	char text[sizeof("4294967295:59:59")];

	if (hours == 0)
		snprintf(text, sizeof(text), "%u:%02u", minutes, seconds % 60);
	else if (form == FORM_SECONDS)
		snprintf(text, sizeof(text), "%u:%02u:%02u", hours, minutes, seconds % 60);
	else if (form == FORM_MINUTES)
		snprintf(text, sizeof(text), "%uh%02u", hours, minutes);
	else
		snprintf(text, sizeof(text), "%uh", hours);
	banner_lay_out(banner, &countdown->style, canvas, (const uint8_t *)text, strlen(text));
	return banner->step == 0;
}

static usec_t countdown_render(const void *parameters, const struct canvas *canvas,
			       const struct moment *moment, struct color *pixels)
{
	const struct text *countdown = parameters;
	/* Rounded up, so that the first second shows `from`, and the layer ends at zero. */
	unsigned left = howmany(countdown->from - MIN(moment->elapsed, countdown->from), SEC);
	uint8_t cells[BANNER_SIZE(sizeof("4294967295:59:59"))];
	struct banner banner = { .cells = cells };
	unsigned unit = 1;
	usec_t moved;

	if (!lay_out_time(&banner, countdown, canvas, left, FORM_SECONDS) && left >= 3600) {
		unit = 60;
		/* Scrolling digits are hard to read. A matrix scrolls the minutes too. */
		if (!lay_out_time(&banner, countdown, canvas, left, FORM_MINUTES) &&
		    canvas->shape == SHAPE_DIGITS)
			lay_out_time(&banner, countdown, canvas, left, FORM_HOURS);
	}
	moved = banner_draw(&banner, &countdown->style, canvas, moment->elapsed, pixels);
	if (left == 0)
		return moved;
	return MIN(moved, countdown->from - (left - left % unit - 1) * SEC);
}

const struct effect countdown_effect = {
	.name = "countdown",
	.help = "the time left, on a matrix or on digits; it ends at zero",
	.options = countdown_options,
	.size = sizeof(struct text),
	.suits = banner_suits,
	.prepare = countdown_prepare,
	.render = countdown_render,
};

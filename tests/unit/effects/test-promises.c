/* SPDX-License-Identifier: MIT */
/* What the engine relies on, tried for every effect with random options, shapes and times. */
#include "base/memory.h"
#include "fixture.h"

#define PICK(array) ((array)[random_below(&seed, ARRAY_SIZE(array))])

static uint64_t seed = 1;

static struct canvas random_canvas(void)
{
	unsigned a = 1 + random_below(&seed, 24), b = 1 + random_below(&seed, 16);
	const struct canvas canvases[] = {
		SINGLE, STRIP(a), RING(a), MATRIX(a, b), DIGITS(1 + a / 4, a & 1, b & 1),
	};
	struct canvas canvas = PICK(canvases);

	canvas.mono |= random_below(&seed, 2);
	return canvas;
}

static const char *random_word(const struct setting *setting)
{
	static const char *const colors[] = { "white", "off", "red", "#ffa030", "#010203", "navy" };
	static const char *const durations[] = { "1ms", "1.001ms", "333ms", "7s", "8784h" };
	static const char *const fractions[] = { "0", "0.001%", "33%", "50%", "99.99%", "1" };
	static const char *const numbers[] = { "0.1", "1", "7", "100" };
	static const char *const texts[] = {
		" ",
		"1",
		"%H:%M",
		"%S",
		"8888888888",
		"a.b:c,d..",
		"\u00e9\xff\u20ac",
		"-            -",
		":",
	};
	static const char *const palettes[] = { "red", "green yellow red",
						"navy transparent #010203 white" };

	if (strcmp(setting->name, "palette") == 0)
		return PICK(palettes);
	if (setting->type == SETTING_COLOR)
		return PICK(colors);
	if (setting->type == SETTING_DURATION || setting->type == SETTING_DURATIONS)
		return PICK(durations);
	if (setting->type == SETTING_FRACTION)
		return PICK(fractions);
	if (setting->type == SETTING_DECIMAL)
		return PICK(numbers);
	if (setting->type == SETTING_CHOICE)
		return setting->choices[1];
	return setting->type == SETTING_SWITCH ? "yes" : PICK(texts);
}

static struct args *random_options(const struct effect *effect, const struct canvas *canvas)
{
	size_t size = 6 * canvas->n_pixels * (1 + random_below(&seed, 3));
	CLEANUP(freep) uint8_t *data = NEW(uint8_t, size);
	struct args *args = args_new();

	data[random_below(&seed, size)] = random_bits(&seed);
	for (const struct setting *s = effect->options; s->name; s++) {
		if (s->type == SETTING_BYTES)
			args_set(args, s->name,
				 (struct value){ VALUE_BYTES, .data = data, .size = size });
		else if (s->required || random_below(&seed, 2))
			args_set(args, s->name, TEXT_VALUE(random_word(s)));
	}
	return args;
}

static usec_t random_time(usec_t below)
{
	return ((usec_t)random_bits(&seed) << 32 | random_bits(&seed)) % below;
}

/* Renders over rubbish, so that a pixel left unwritten shows. */
static usec_t look(usec_t elapsed)
{
	memset(fixture.pixels, (int)(1 + random_below(&seed, 255)),
	       fixture.canvas.n_pixels * sizeof(struct color));
	return render_moment((struct moment){ elapsed, 50 * YEAR + elapsed });
}

static void check_moment(usec_t elapsed)
{
	const struct plan *plan = &fixture.animation->plan;
	size_t size = fixture.canvas.n_pixels * sizeof(struct color);
	usec_t next = look(elapsed);
	CLEANUP(freep) struct color *seen = xmemdup(fixture.pixels, size);

	for (unsigned i = 0; i < fixture.canvas.n_pixels; i++) {
		assert_true(color_equal(color_max(seen[i], plan->peak), plan->peak));
		assert_true(plan->motion != MOTION_TOGETHER || color_equal(seen[i], seen[0]));
	}
	assert_true(plan->motion != MOTION_STILL || next == NEVER);
	assert_true(next == CONTINUOUS || next > elapsed);

	next = next == CONTINUOUS ? elapsed + 1 : MIN(next, elapsed + 2 * YEAR);
	look(next - 1);
	assert_memory_equal(fixture.pixels, seen, size);
	look(elapsed + random_time(next - elapsed));
	assert_memory_equal(fixture.pixels, seen, size);
}

static void effects_keep_to_their_plans(void **state)
{
	for (size_t i = 0; builtin_effects[i]; i++) {
		const struct effect *effect = builtin_effects[i];
		unsigned played = 0;

		for (unsigned round = 0; round < 600; round++) {
			struct canvas canvas = random_canvas();

			if (try_args(canvas, effect, random_options(effect, &canvas)) < 0)
				continue;
			played++;
			check_moment(0);
			check_moment(fixture.animation->plan.period / 2);
			for (unsigned j = 0; j < 8; j++)
				check_moment(random_time(j & 1 ? 10 * SEC : 10 * YEAR));
		}
		assert_true(played > 100);
	}
}

static void scrolling_wakes_only_for_a_change(void **state)
{
	static const char *const texts[] = {
		"text=a                    b",
		"text=88888888888",
		"text=____________",
	};
	const struct canvas canvases[] = { MATRIX(9, 5), MATRIX(3, 15), DIGITS(4, true, true) };

	for (size_t i = 0; i < ARRAY_SIZE(texts) * ARRAY_SIZE(canvases); i++) {
		play(canvases[i / ARRAY_SIZE(texts)], "text", texts[i % ARRAY_SIZE(texts)]);
		for (usec_t next = render(0); next < 2 * fixture.animation->plan.period;) {
			CLEANUP(freep) void *seen = xmemdup(fixture.pixels, sizeof(fixture.pixels));

			next = render(next);
			assert_true(memcmp(seen, fixture.pixels, sizeof(fixture.pixels)) != 0);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(effects_keep_to_their_plans),
		cmocka_unit_test(scrolling_wakes_only_for_a_change),
	};

	return cmocka_run_group_tests(tests, NULL, clear_fixture);
}

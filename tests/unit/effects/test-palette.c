/* SPDX-License-Identifier: MIT */
/* The option `palette`, on gradient, progress and twinkle. */
#include "base/memory.h"
#include "fixture.h"

#define assert_pixels(...) \
	do { \
		const uint32_t expected[] = { __VA_ARGS__ }; \
		for (unsigned i = 0; i < ARRAY_SIZE(expected); i++) \
			assert_int_equal(rgb(i), expected[i]); \
	} while (0)

static void a_gradient_spreads_its_colours_evenly(void **state)
{
	play(STRIP(5), "gradient", "palette=green yellow red");
	assert_int_equal(render(0), NEVER);
	assert_pixels(0x00ff00, 0x80ff00, 0xffff00, 0xff7f00, 0xff0000);

	play(RING(3), "gradient", "palette=red, 0,255,0, blue|period=3s");
	render(0);
	assert_pixels(0xff0000, 0x00ff00, 0x0000ff);
	render(SEC);
	assert_pixels(0x0000ff, 0xff0000, 0x00ff00);

	play(STRIP(2), "gradient", "palette=light blue|period=1s");
	assert_shows(0, 0xadd8e6, NEVER);
}

static void a_bar_shows_its_palette_as_far_as_it_reaches(void **state)
{
	play(STRIP(3), "progress", "palette=green yellow red|value=66.66%");
	render(0);
	assert_pixels(0x00ff00, 0xffff00, 0);
	play(STRIP(3), "progress", "palette=green yellow red|value=1|reverse=yes");
	render(0);
	assert_pixels(0xff0000, 0xffff00, 0x00ff00);
}

static void one_pixel_shows_the_colour_at_the_value(void **state)
{
	play(SINGLE, "progress", "palette=green yellow red|from=0|value=1|glide=2s");
	assert_shows(0, 0x00ff00, CONTINUOUS);
	assert_shows(SEC, 0xffff00, CONTINUOUS);
	assert_shows(2 * SEC, 0xff0000, NEVER);
}

static void twinkle_keeps_to_its_density_and_its_colours(void **state)
{
	unsigned red = 0, blue = 0;

	play(STRIP(1000), "twinkle", "palette=red blue|density=20%");
	for (usec_t time = 0; time < 20 * SEC; time += 2 * SEC) {
		render(time);
		for (unsigned i = 0; i < 1000; i++) {
			assert_true(fixture.pixels[i].r == 0 || fixture.pixels[i].b == 0);
			red += fixture.pixels[i].r > 0;
			blue += fixture.pixels[i].b > 0;
		}
	}
	assert_in_range(red, 900, 1100);
	assert_in_range(blue, 900, 1100);
}

static void twinkle_moves_gently_and_sleeps_while_dark(void **state)
{
	unsigned sleeps = 0, top = 0;
	int last = -1;

	play(SINGLE, "twinkle", "period=1s|density=10%");
	for (usec_t time = 0, next; time < 200 * SEC; time = next ? next : time + 10 * MSEC) {
		next = render(time);
		assert_true(last < 0 || abs(fixture.pixels[0].r - last) < 2100);
		last = fixture.pixels[0].r;
		top = MAX(top, fixture.pixels[0].r);
		sleeps += next != CONTINUOUS;
	}
	assert_in_range(sleeps, 8, 30);
	assert_true(top > 65000);

	play(STRIP(4), "twinkle", "density=0|color2=blue");
	assert_shows(SEC, 0x0000ff, NEVER);
}

static void spellings_are_equal_and_mistakes_are_named(void **state)
{
	CLEANUP(animation_freep) struct animation *first = NULL;

	play(STRIP(3), "gradient", "palette=red transparent");
	first = TAKE(fixture.animation);
	play(STRIP(3), "gradient", "palette=#f00,Transparent");
	assert_true(animation_equal(first, fixture.animation));
	assert_false(first->opaque);
	assert_true(effect_ignores(first->effect, first->args, "colour2"));
	assert_false(effect_ignores(first->effect, first->args, "period"));

	refuse(STRIP(3), "gradient", "palette=red gren", "palette: unknown colour 'gren'");
	refuse(STRIP(3), "twinkle", "palette=", "palette: expected colours");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_gradient_spreads_its_colours_evenly),
		cmocka_unit_test(a_bar_shows_its_palette_as_far_as_it_reaches),
		cmocka_unit_test(one_pixel_shows_the_colour_at_the_value),
		cmocka_unit_test(twinkle_keeps_to_its_density_and_its_colours),
		cmocka_unit_test(twinkle_moves_gently_and_sleeps_while_dark),
		cmocka_unit_test(spellings_are_equal_and_mistakes_are_named),
	};

	return cmocka_run_group_tests(tests, NULL, clear_fixture);
}

/* SPDX-License-Identifier: MIT */
/* The quality of the light, measured at the models. docs/internals/dimming.md quotes what this
 * prints. */
#include <math.h>

#include "rig.h"

static double grey(unsigned value, double brightness)
{
	return pow(value / 255.0, 2.2) * brightness;
}

static unsigned count_greys(const char *keys, double brightness)
{
	unsigned count = 0;
	double last = 0;

	rig_start(keys);
	for (unsigned value = 1; value <= 255; value++) {
		rig_fill(grey(value, brightness));
		rig_show();
		assert_true(rig_level(0) > 0 && rig_level(0) >= last);
		count += rig_level(0) > last;
		last = rig_level(0);
	}
	print_message("# %s at %g%%: %u distinct greys\n", keys, brightness * 100, count);
	return count;
}

static void current_gives_more_greys_than_pwm_alone(void **state)
{
	assert_int_equal(count_greys(HTR3212 "deep-dimming=no", 1), 183);
	assert_int_equal(count_greys(HTR3212 "deep-dimming=no", 0.25), 64);
	assert_int_equal(count_greys(HTR3229 "deep-dimming=no", 0.02), 5);
	assert_in_range(count_greys(HTR3212, 1), 230, 239);
	assert_in_range(count_greys(HTR3212, 0.25), 180, 202);
	assert_in_range(count_greys(HTR3229, 0.02), 240, 255);
}

static double orange_error(const char *keys, double brightness)
{
	double red = grey(0xff, brightness), green = grey(0x80, brightness);

	rig_start(keys);
	for (unsigned i = 0; i < rig.spec->n_outputs; i += 3) {
		rig_set(i, red);
		rig_set(i + 1, green);
	}
	rig_show();
	assert_near(rig_level(2), 0, 0);
	return MAX(fabs(rig_level(0) / red - 1), fabs(rig_level(1) / green - 1));
}

static void orange_stays_orange_when_dim(void **state)
{
	print_message(
		"# orange (#ff8000) at 1%%: an error of %.2f%%, or %.0f%% without deep dimming\n",
		100 * orange_error(HTR3229, 0.01),
		100 * orange_error(HTR3229 "deep-dimming=no", 0.01));
	for (unsigned percent = 1; percent <= 100; percent++)
		assert_near(orange_error(HTR3229, percent / 100.0), 0, 0.016);
}

/* In steps of 0.05%, which is finer than the narrowest margin at the end of a range. */
static void sweep(const char *keys, bool fading, double beside, uint64_t *seed)
{
	unsigned count = (unsigned)(log(1e8) / log(1.0005));
	double last = 0;

	rig_start(keys);
	for (unsigned n = 0; n <= count; n++) {
		/* Whatever came before must not matter. */
		if (n % 64 == 0) {
			rig_fill(grey(random_below(seed, 256), 1));
			rig_show();
			rig_fill(0);
			rig_set(1, beside);
		}
		rig_set(0, pow(1.0005, (double)n - count));
		rig.frame[0].fading = fading;
		rig_show();
		if (rig_level(0) <= 0 || rig_level(0) < last * (1 - 1e-12))
			fail_msg("%s: %g follows %g", keys, rig_level(0), last);
		last = rig_level(0);
	}
	assert_near(last, rig.spec->power.full_level, 1e-12);
}

static void brighter_is_never_darker(void **state)
{
	static const char *const keys[] = {
		HTR3229 "rows=1",
		HTR3229 "rows=1;max-current=78.5%",
		HTR3229 "rows=1;max-current=26%",
		HTR3229 "rows=1;max-current=4%",
	};
	uint64_t seed = 1;

	sweep(HTR3212, false, 0, &seed);
	sweep(HTR3212 "max-current=50%", false, 0, &seed);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		sweep(keys[i], false, 0, &seed);
		sweep(keys[i], true, 0, &seed);
		sweep(keys[i], false, 1, &seed);
		sweep(keys[i], false, 0.002, &seed);
	}
}

static void brighter_is_never_darker_into_a_power_limit(void **state)
{
	count_greys(HTR3212 "power-limit=31%", 1);
	count_greys(HTR3229 "power-limit=7%", 1);
}

static void set_breath(unsigned output, double level, double peak)
{
	rig_set(output, level);
	rig.frame[output].peak = (uint32_t)ceil(peak * LEVEL_MAX);
	rig.frame[output].fading = true;
}

static void a_whole_panel_breathes_smoothly_to_its_darkest(void **state)
{
	rig_start(HTR3229);
	for (unsigned value = 255; value > 0; value--) {
		double level = grey(value, 1);

		for (unsigned i = 0; i < rig.spec->n_outputs; i++)
			set_breath(i, level, 1);
		rig_show();
		/* Within 1% down to a hundredth of the light, and always within half a value. */
		assert_near(rig_level(77), level,
			    level > 0.01 ? 0.01 * level : grey(value, 1.1 / value));
	}
}

static void a_still_pixel_does_not_move_beside_an_effect(void **state)
{
	rig_start(HTR3229);
	rig_set(rig_output("2.1"), 0.1);
	rig_set(rig_output("2.2"), 0.0005);
	for (unsigned value = 0; value <= 255; value++) {
		set_breath(0, grey(value, 1), 1);
		set_breath(2, grey(value, 1), 1);
		rig_show();
		assert_near(rig_level(rig_output("2.1")), 0.1, 0.002);
		assert_near(rig_level(rig_output("2.2")), 0.0005, 0.00001);
		assert_int_equal(sim_register(rig.sim, 0xa1), 64);
		assert_int_equal(sim_register(rig.sim, 0x90), 255);
		/* A column that the effect has to itself still follows it. */
		assert_near(rig_level(2), grey(value, 1),
			    (value > 20 ? 0.04 : 0.3) * grey(value, 1) + 1 / 65025.0);
	}
}

static void a_frame_exactly_at_the_power_limit_is_not_dimmed(void **state)
{
	rig_start(HTR3212 "max-current=34%;power-limit=50%");
	for (unsigned i = 0; i < 6; i++)
		rig_set(i, 1);
	rig_show();
	assert_sent("0D FF*6, 25 00");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(current_gives_more_greys_than_pwm_alone),
		RIG_TEST(orange_stays_orange_when_dim),
		RIG_TEST(brighter_is_never_darker),
		RIG_TEST(brighter_is_never_darker_into_a_power_limit),
		RIG_TEST(a_whole_panel_breathes_smoothly_to_its_darkest),
		RIG_TEST(a_still_pixel_does_not_move_beside_an_effect),
		RIG_TEST(a_frame_exactly_at_the_power_limit_is_not_dimmed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

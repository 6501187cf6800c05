/* SPDX-License-Identifier: MIT */
/* Seeded random frames through every driver and twin, judged at the model after every byte. */
#include <math.h>

#include "rig.h"

enum kind {
	DIMMED,
	ONE_LEVEL,
	ON_OFF,
};

static const struct test_device {
	const char *keys;
	unsigned n_frames;
	enum kind kind;
	double steps; /* of its PWM */
} devices[] = {
	{ HTR3212, 300, DIMMED, 255 },
	{ HTR3212 "max-current=50%;power-limit=30%", 300, DIMMED, 255 },
	{ HTR3212 "deep-dimming=no;power-limit=0.5%", 100, DIMMED, 255 },
	{ "driver=htr3218" ON_I2C, 50, DIMMED, 255 },
	{ "driver=htr3236" ON_I2C, 50, DIMMED, 255 },
	{ "driver=is31fl3235" ON_I2C, 50, DIMMED, 255 },
	{ "driver=is31fl3236" ON_I2C "power-limit=10%", 50, DIMMED, 255 },
	{ "driver=is31fl3236a" ON_I2C, 50, DIMMED, 255 },
	{ HTR3229, 100, DIMMED, 255 },
	{ HTR3229 "max-current=37%;power-limit=10%", 100, DIMMED, 255 },
	{ HTR3229 "rows=2;power-limit=20%", 600, DIMMED, 255 },
	{ HTR3229 "rows=3;power-limit=0.0001%", 100, DIMMED, 255 },
	{ HTR3229 "rows=1;max-current=1%", 200, DIMMED, 255 },
	{ HTR3229 "rows=4;deep-dimming=no;power-limit=5%", 100, DIMMED, 255 },
	{ "driver=is31fl3729" ON_I2C "rows=8", 30, DIMMED, 255 },
	{ ET6224R, 40, ONE_LEVEL },
	{ "driver=tm1628" ON_THREE_WIRES "grids=4;clock-frequency=1.25MHz", 30, ONE_LEVEL },
	{ "driver=tm1668" ON_THREE_WIRES "grids=5", 30, ONE_LEVEL },
	{ "driver=fd628" ON_THREE_WIRES "grids=6", 30, ONE_LEVEL },
	{ HX5042 "gclk-pwm=pwmchip0:0;max-current=60%;power-limit=20%", 40, DIMMED, 65535 },
	{ HX5042 "chain=2;loading=16+1;sdo-gpio=gpiochip0:4", 15, DIMMED, 65535 },
	{ "driver=mbi5042" ON_SHIFT_PINS, 30, DIMMED, 65535 },
	{ PCA9685, 300, DIMMED, 4096 },
	{ PCA9685 "power-limit=20%", 300, DIMMED, 4096 },
	{ IS31FL3731 WITH_SDB, 30, DIMMED, 255 },
	{ IS31FL3731 "power-limit=10%", 30, DIMMED, 255 },
	{ HT16K33, 100, ONE_LEVEL },
	{ HT16K33 "power-limit=20%", 100, ONE_LEVEL },
	{ MAX7219, 100, ONE_LEVEL },
	{ MAX7219 "chain=3;power-limit=20%", 100, ONE_LEVEL },
	{ TM1637, 40, ONE_LEVEL },
	{ TM1650, 100, ONE_LEVEL },
	{ FD650, 40, ONE_LEVEL },
	{ "driver=aip650" ON_TWO_WIRES "clock-frequency=400kHz", 10, ONE_LEVEL },
	{ "driver=gpio;lines=gpiochip0:1 gpiochip0:2 gpiochip1:1", 50, ON_OFF },
	{ "driver=sysfs;leds=first/1 second/3", 50, DIMMED, 255 },
};
static const struct test_device *const devices_end = devices + ARRAY_SIZE(devices);

/* Dense and sparse changes, bright and very dim, still and moving. */
static void draw(uint64_t *seed)
{
	double brightness = random_below(seed, 2) ? 1 : pow(0.5, random_below(seed, 2000) / 100.0);
	unsigned changed = 1 + random_below(seed, 16), lit = 1 + random_below(seed, 8);
	unsigned motion = random_below(seed, 4);

	for (unsigned i = 0; i < rig.spec->n_outputs; i++) {
		struct output *output = &rig.frame[i];
		double level = brightness * pow(random_below(seed, 256) / 255.0, 2.2);

		if (random_below(seed, 8) >= changed)
			continue;
		rig_set(i, random_below(seed, 8) < lit ? level : 0);
		if (motion == 1)
			output->peak = MAX(output->level, random_bits(seed));
		output->fading = motion == 2;
	}
}

static void assert_one_level(void)
{
	uint32_t top = 0;

	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		top = MAX(top, rig.frame[i].level);
	for (unsigned i = 0; i < rig.spec->n_outputs; i++) {
		bool on = top > LEVEL_MAX / 2 ? rig.frame[i].on : rig.frame[i].level > 0;

		assert_int_equal(rig_level(i) > 0, on);
		if (on && rig.spec->power.limit == 0)
			assert_near(rig_level(i), (double)top / LEVEL_MAX, 3 / 14.0);
	}
}

/* Each output is within a step of one even dimming, which is none unless the limit is near. */
static void assert_dimmed(double steps)
{
	const struct chip_spec *spec = rig.spec;
	double least = 0, most = 1, asked = 0, slack = 0;

	for (unsigned i = 0; i < spec->n_outputs; i++) {
		double wanted = spec->power.full_level * rig.frame[i].level / LEVEL_MAX;
		double peak = sim_peak(rig.sim, spec->outputs[i]);
		/* A range's top value serves until the next range has one that is no darker. */
		double step = peak * (rig_level(i) == peak && peak < spec->power.full_level
					      ? 0.016
					      : 1.001 / steps);

		/* The current of an HTR3229 does a fade, in coarser steps. */
		if (rig.frame[i].fading && steps == 255)
			step += 0.25 * wanted;
		assert_int_equal(rig_level(i) > 0, wanted > 0);
		if (wanted == 0)
			continue;
		least = MAX(least, (rig_level(i) - step) / wanted);
		most = MIN(most, (rig_level(i) + step) / wanted);
		asked += wanted;
		slack += step;
	}
	assert_true(least <= most);
	if (spec->power.limit == 0 || asked + slack <= spec->power.limit)
		assert_near(most, 1, 0);
	else
		assert_near(rig_total(), spec->power.limit, 2 * slack + 1e-4 * spec->power.limit);
}

static void assert_shown(const struct test_device *device)
{
	for (unsigned i = 0; i < rig.spec->n_outputs; i++) {
		assert_near(chip_levels(rig.chip)[i], rig_level(i), 1e-6 * rig_level(i));
		if (device->kind == ON_OFF)
			assert_near(rig_level(i), rig.frame[i].on, 0);
	}
	if (device->kind == ONE_LEVEL)
		assert_one_level();
	if (device->kind == DIMMED)
		assert_dimmed(device->steps);
}

static void start_lit(const struct test_device *device, uint64_t *seed)
{
	rig_open(device->keys);
	draw(seed);
	rig_set(0, 0.7);
	rig_setup();
	assert_shown(device);
}

static void frames_show_without_a_flash_and_within_the_limits(void **state)
{
	uint64_t seed = 1;

	for (const struct test_device *device = devices; device < devices_end; device++) {
		start_lit(device, &seed);
		for (unsigned n = 0; n < device->n_frames; n++) {
			draw(&seed);
			rig_watch();
			rig_show();
			assert_no_flash();
			assert_shown(device);
			assert_int_equal(rig_show(), 0);
		}
	}
}

static void refresh_and_a_restart_cannot_be_seen(void **state)
{
	uint64_t seed = 2;

	for (const struct test_device *device = devices; device < devices_end; device++) {
		start_lit(device, &seed);
		rig_watch();
		rig_refresh();
		rig_setup();
		assert_unseen();
		rig_watch();
		rig_restart(device->keys);
		rig_setup();
		/* A gain or level that cannot be read is first made safe, which may dim the light.
		 */
		if (device->kind == ONE_LEVEL ||
		    (device->steps == 65535 && rig.spec->power.limit > 0))
			assert_no_flash();
		else
			assert_unseen();
		if (rig.spec->wiring.n_pins == 0)
			continue;
		rig_watch();
		rig_reload(device->keys);
		rig_setup();
		assert_unseen();
	}
}

static void refresh_brings_back_a_chip_that_lost_power(void **state)
{
	uint64_t seed = 3;

	for (const struct test_device *device = devices; device < devices_end; device++) {
		start_lit(device, &seed);
		sim_lose_power(rig.sim);
		draw(&seed);
		rig_show();
		rig_refresh();
		assert_shown(device);
	}
}

static void shutdown_and_reset_are_dark_and_the_old_picture_never_returns(void **state)
{
	uint64_t seed = 4;

	for (const struct test_device *device = devices; device < devices_end; device++) {
		start_lit(device, &seed);
		for (unsigned n = 0; n < 2; n++) {
			assert_ok((n ? chip_reset : chip_shutdown)(rig.chip, &rig.error));
			assert_near(rig_total(), 0, 0);
			assert_near(chip_levels(rig.chip)[0], 0, 0);
			draw(&seed);
			rig_watch();
			rig_setup();
			assert_no_flash();
			assert_shown(device);
		}
	}
}

static void setup_after_a_frame_that_failed_half_way_does_not_flash(void **state)
{
	uint64_t seed = 5;

	for (const struct test_device *device = devices; device < devices_end; device++) {
		start_lit(device, &seed);
		for (unsigned n = 0; rig.spec->wiring.bus && n < 10; n++) {
			draw(&seed);
			sim_lose_transfers(rig.sim, random_below(&seed, 3), 100);
			rig_watch();
			chip_show(rig.chip, rig.frame, &rig.error);
			sim_lose_transfers(rig.sim, 0, 0);
			rig_setup();
			assert_no_flash();
			assert_shown(device);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(frames_show_without_a_flash_and_within_the_limits),
		RIG_TEST(refresh_and_a_restart_cannot_be_seen),
		RIG_TEST(refresh_brings_back_a_chip_that_lost_power),
		RIG_TEST(shutdown_and_reset_are_dark_and_the_old_picture_never_returns),
		RIG_TEST(setup_after_a_frame_that_failed_half_way_does_not_flash),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/* SPDX-License-Identifier: MIT */
/* Bytes on the wire, address bytes counted. docs/internals/dimming.md quotes what this prints. */
#include <limits.h>
#include <math.h>

#include "rig.h"

static void set_color(unsigned pixel, unsigned color)
{
	for (unsigned i = 0; i < 3; i++)
		rig_set(3 * pixel + i, pow((color >> (16 - 8 * i) & 0xff) / 255.0, 2.2));
}

static void assert_floor(const char *keys, unsigned n_changed, unsigned one, unsigned whole)
{
	rig_start(keys);
	for (unsigned i = 0; i < n_changed; i++)
		rig_set(3 + i, 1);
	assert_int_equal(rig_show(), one);
	rig_fill(0);
	rig_show();
	rig_fill(1);
	assert_int_equal(rig_show(), whole);
	assert_int_equal(rig_show(), 0);
	print_message("# %s: %u bytes for one LED, %u for a frame, %u for a refresh\n",
		      rig.spec->name, one, whole, rig_refresh());
}

static void each_chip_is_at_the_floor_of_its_protocol(void **state)
{
	assert_floor(HTR3212, 3, 8, 17);
	assert_floor("driver=is31fl3236" ON_I2C, 3, 8, 39);
	assert_floor(HTR3229, 3, 5, 145);
	assert_floor(HTR3229 "rows=8", 3, 5, 130);
	assert_floor(HTR3229 "power-limit=100%", 3, 5, 145);
	assert_floor(ET6224R, 1, 2, 15);
	assert_floor(HX5042, 3, 32, 32);
	assert_floor(PCA9685, 3, 13, 5);
	assert_floor(HT16K33, 1, 3, 18);
	assert_floor(MAX7219, 1, 2, 16);
	assert_floor(TM1637, 1, 2, 7);
	assert_floor(TM1650, 1, 2, 8);
	assert_floor(FD650, 1, 2, 8);
}

static void ordinary_colours_of_one_pixel_need_no_change_of_range(void **state)
{
	static const unsigned grounds[] = { 0x000000, 0xffffff, 0xff8000, 0x6464c8 };
	static const unsigned colors[] = { 0xff0000, 0x000000, 0xff8000, 0x00ff80,
					   0xffffff, 0x000000, 0x70c0a0, 0x8000ff };

	for (size_t ground = 0; ground < ARRAY_SIZE(grounds); ground++) {
		rig_start(HTR3229);
		for (unsigned pixel = 0; pixel < 45; pixel++)
			set_color(pixel, grounds[ground]);
		rig_show();
		for (size_t i = 0; i < ARRAY_SIZE(colors); i++) {
			set_color(22, colors[i]);
			assert_in_range(rig_show(), 0, 5);
		}
	}
}

static void a_dim_pixel_blinks_in_its_range(void **state)
{
	rig_start(HTR3229);
	set_color(7, 0x102030);
	rig_show();
	for (unsigned n = 0; n < 4; n++) {
		set_color(7, n % 2 ? 0x102030 : 0);
		assert_int_equal(rig_show(), 5);
	}
}

static void random_pictures_need_no_change_of_range(void **state)
{
	uint64_t seed = 1;

	rig_start(HTR3229);
	for (unsigned n = 0; n < 50; n++) {
		for (unsigned pixel = 0; pixel < 45; pixel++)
			set_color(pixel, random_bits(&seed));
		assert_in_range(rig_show(), 0, 145);
	}
}

/* Tries every set of registers that covers the changed ones: bytes * 256 + messages. */
static unsigned cheapest(unsigned changed, unsigned size, unsigned overhead)
{
	unsigned best = UINT_MAX;

	for (unsigned sent = changed; sent < 1U << size; sent = (sent + 1) | changed) {
		unsigned messages = __builtin_popcount(sent & ~(sent << 1));

		best = MIN(best, (__builtin_popcount(sent) + overhead * messages) * 256 + messages);
	}
	return best;
}

static void assert_cheapest(const unsigned *outputs, unsigned size, unsigned overhead)
{
	for (unsigned changed = 0; changed < 1U << size; changed++) {
		uint64_t before = io_statistics(rig.io)->transfers;
		unsigned bytes;

		for (unsigned i = 0; i < size; i++)
			if (changed >> i & 1)
				rig_set(outputs[i], rig.frame[outputs[i]].level == 0);
		bytes = rig_show();
		assert_int_equal(bytes * 256 + io_statistics(rig.io)->transfers - before,
				 cheapest(changed, size, overhead));
		for (unsigned i = 0; i < size; i++)
			assert_near(rig_level(outputs[i]), rig.frame[outputs[i]].on, 0);
	}
}

static void the_planner_agrees_with_an_exhaustive_search(void **state)
{
	/* An output in each of some neighbouring registers. */
	static const unsigned row[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 };
	static const unsigned ram[] = { 0, 8, 10, 18, 20, 28, 30, 38, 40 };

	rig_start(HTR3229);
	assert_cheapest(row, ARRAY_SIZE(row), 2);
	rig_start(ET6224R);
	assert_cheapest(ram, ARRAY_SIZE(ram), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(each_chip_is_at_the_floor_of_its_protocol),
		RIG_TEST(ordinary_colours_of_one_pixel_need_no_change_of_range),
		RIG_TEST(a_dim_pixel_blinks_in_its_range),
		RIG_TEST(random_pictures_need_no_change_of_range),
		RIG_TEST(the_planner_agrees_with_an_exhaustive_search),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

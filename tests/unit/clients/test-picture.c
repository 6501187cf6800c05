/* SPDX-License-Identifier: MIT */
#include "base/limits.h"
#include "ledc/picture/palette.h"
#include "ledc/picture/scaler.h"
#include "ledc/visual/libm.h"
#include "unit.h"

static void the_largest_picture_does_not_overflow(void **state)
{
	CLEANUP(scaler_finish) struct scaler scaler = { 0 };
	struct error error;

	scaler_add_size(&scaler, LIMIT_PIXELS, 1);
	assert_int_equal(scaler_begin(&scaler, 16384, 16384, 16384, &error), 0);
	/* One of the two columns that the last pixel covers. */
	for (unsigned y = 0; y < 16384; y++)
		scaler_change_pixel(&scaler, 16383, y, COLOR_BLACK, color_from_rgb24(0xfe8002));
	assert_int_equal(scaler_end_frame(&scaler, 0, &error), 0);
	assert_memory_equal(scaler.scaled->frames + 3 * (LIMIT_PIXELS - 2), "\0\0\0\xb9\x5d\x01",
			    6);
}

static void a_flat_colour_stays_as_it_is(void **state)
{
	for (unsigned value = 0; value <= UINT8_MAX; value++) {
		CLEANUP(scaler_finish) struct scaler scaler = { .fit = FIT_COVER };
		struct error error;

		scaler_add_size(&scaler, 3, 2);
		assert_int_equal(scaler_begin(&scaler, 7, 11, 11, &error), 0);
		for (unsigned i = 0; i < 7 * 11; i++)
			scaler_change_pixel(&scaler, i % 7, i / 7, COLOR_BLACK,
					    color_from_rgb24(value * 0x010101));
		assert_int_equal(scaler_end_frame(&scaler, 0, &error), 0);
		for (size_t i = 0; i < scaler.scaled->size; i++)
			assert_int_equal(scaler.scaled->frames[i], value);
	}
}

static void changes_leave_no_residue(void **state)
{
	CLEANUP(scaler_finish) struct scaler scaler = { 0 };
	struct color screen[7][11] = { 0 };
	struct error error;
	uint64_t seed = 1;

	scaler_add_size(&scaler, 4, 9);
	assert_int_equal(scaler_begin(&scaler, 11, 7, 11, &error), 0);
	for (unsigned round = 0; round <= 1000; round++) {
		for (unsigned i = 0; i < 7 * 11; i++) {
			struct color to =
				color_from_rgb24(round < 1000 ? random_bits(&seed) : 0x010101);

			scaler_change_pixel(&scaler, i % 11, i / 11, screen[i / 11][i % 11], to);
			screen[i / 11][i % 11] = to;
		}
	}
	assert_int_equal(scaler_end_frame(&scaler, 20, &error), 0);
	assert_int_equal(scaler.scaled->size, 3 * 4 * 9);
	for (size_t i = 0; i < scaler.scaled->size; i++)
		assert_int_equal(scaler.scaled->frames[i], 1);
}

static void frames_stop_at_what_a_layer_holds(void **state)
{
	CLEANUP(scaler_finish) struct scaler scaler = { 0 };
	struct error error;
	int r;

	scaler_add_size(&scaler, 128, 64);
	assert_int_equal(scaler_begin(&scaler, 1, 1, 1, &error), 0);
	do
		r = scaler_end_frame(&scaler, 20, &error);
	while (r == 0);
	assert_int_equal(r, -E2BIG);
	/* 4 MiB in frames of 24 KiB */
	assert_contains(error.message, "128x64 takes 170");
}

static void a_lone_bright_pixel_keeps_its_colour(void **state)
{
	static uint32_t colors[20000], indexes[ARRAY_SIZE(colors)];
	struct palette palette;
	uint64_t seed = 2;

	for (size_t i = 0; i < ARRAY_SIZE(colors); i++)
		colors[i] = i % 2 ? 0x101418 : random_bits(&seed) & 0x3f3f3f;
	colors[0] = 0xff00c0;
	memcpy(indexes, colors, sizeof(colors));
	palette_reduce(&palette, indexes, ARRAY_SIZE(indexes));

	assert_int_equal(palette.colors[indexes[0]], 0xff00c0);
	assert_int_equal(palette.colors[indexes[1]], 0x101418);
	for (size_t i = 0; i < ARRAY_SIZE(colors); i++) {
		assert_in_range(indexes[i], 0, palette.count - 1);
		for (unsigned shift = 0; shift < 24; shift += 8)
			assert_near(palette.colors[indexes[i]] >> shift & 0xff,
				    colors[i] >> shift & 0xff, 16.0);
	}
}

static void no_pixels_need_no_colours(void **state)
{
	struct palette palette = { .count = 9 };

	palette_reduce(&palette, NULL, 0);
	assert_int_equal(palette.count, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_largest_picture_does_not_overflow),
		cmocka_unit_test(a_flat_colour_stays_as_it_is),
		cmocka_unit_test(changes_leave_no_residue),
		cmocka_unit_test(frames_stop_at_what_a_layer_holds),
		cmocka_unit_test(a_lone_bright_pixel_keeps_its_colour),
		cmocka_unit_test(no_pixels_need_no_colours),
	};

	if (libm_load(&(struct error){ 0 }) < 0)
		return 1;
	return cmocka_run_group_tests(tests, NULL, NULL);
}

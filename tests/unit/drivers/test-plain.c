/* SPDX-License-Identifier: MIT */
/* The gpio, sysfs and linedisp drivers. */
#include "ledclass/ledclass.h"
#include "rig.h"

static void gpio_lines_change_in_one_call(void **state)
{
	rig_start("driver=gpio;lines=gpiochip0:1, gpiochip0:2 STATUS_LED;active-low=yes");
	assert_true(rig.spec->wiring.pins[2].active_low);
	rig_set(0, 0.5);
	rig_set(1, 0.49);
	rig_set(2, 1);
	rig_show();
	assert_int_equal(rig.pin_calls, 1);
	assert_near(rig_level(0) + rig_level(2), 2, 0);
	assert_near(rig_level(1), 0, 0);
}

static void gpio_takes_sixty_four_lines_and_no_more(void **state)
{
	char keys[1024] = "driver=gpio;lines=";

	for (unsigned i = 0; i < 64; i++)
		snprintf(keys + strlen(keys), 16, " gpiochip0:%u", i);
	rig_start(keys);
	rig_fill(1);
	rig_show();
	assert_near(rig_total(), 64, 0);

	snprintf(keys + strlen(keys), 16, " gpiochip1:0");
	assert_int_equal(rig_configure(keys), -EINVAL);
	assert_contains(rig.error.message, "1 to 64");
}

static void an_absent_led_has_the_colours_of_its_name(void **state)
{
	static const unsigned colors[] = { 1, 3, 3, 3, 1, 4, 1 };

	rig_start("driver=sysfs;leds=red:absent rgb:absent multicolor:absent pad:rgb:absent "
		  "argb:absent absent/4 rgb:other/1");
	for (size_t i = 0; i < ARRAY_SIZE(colors); i++)
		assert_int_equal(rig.spec->wiring.leds[i].n_colors, colors[i]);
	assert_string_equal(rig.spec->wiring.leds[5].name, "absent");
	assert_string_equal(rig.spec->output_range, "1 to 16");
}

static void only_leds_that_change_are_written(void **state)
{
	rig_start("driver=sysfs;leds=first/1 second/3 third/1");
	rig_set(2, 0.2);
	rig_set(3, 1e-9);
	assert_int_equal(rig_show(), 3);
	assert_int_equal(sim_register(rig.sim, 2), 51);
	assert_int_equal(sim_register(rig.sim, 3), 1);
}

static struct ledclass *leds(void)
{
	return io_extension(rig.io);
}

static unsigned on_or_off(struct ledclass *all, unsigned led)
{
	return 1;
}

static void an_led_that_cannot_dim_is_on_from_half(void **state)
{
	rig_start("driver=sysfs;leds=first/1 second/1");
	leds()->max = on_or_off;
	rig_set(0, 0.49);
	rig.frame[1] = (struct output){ 1, 1, .on = true };
	rig_show();
	assert_int_equal(sim_register(rig.sim, 0), 0);
	assert_int_equal(sim_register(rig.sim, 1), 1);
}

static struct led_value last_values[3];

static int record_led(struct ledclass *all, unsigned led, const struct led_value *values,
		      struct error *error)
{
	last_values[led] = values[0];
	return led == 0 && values[0].level == 0 ? error_set(error, -ENODEV, "gone") : 0;
}

static void a_borrowed_led_is_released_unless_a_layer_lies_on_it(void **state)
{
	rig_start("driver=sysfs;leds=first/1 second/1 third/1;borrow=yes");
	leds()->set = record_led;
	rig_fill(1);
	rig_show();
	rig.frame[1] = (struct output){ .covered = true };
	rig.frame[2] = (struct output){ 0 };
	rig_show();
	assert_memory_equal(last_values,
			    ((struct led_value[]){ { 255 }, { 0 }, { .given_back = true } }),
			    sizeof(last_values));
}

static void an_led_that_fails_keeps_no_other_lit(void **state)
{
	struct error error;

	rig_start("driver=sysfs;leds=first/1 second/1");
	leds()->set = record_led;
	rig_fill(1);
	rig_show();
	assert_int_equal(last_values[1].level, 255);
	assert_int_equal(chip_shutdown(rig.chip, &error), -ENODEV);
	assert_int_equal(last_values[1].level, 0);
}

static void a_display_has_a_row_for_each_digit_and_one_for_its_icons(void **state)
{
	rig_start("driver=linedisp;display=absent;digits=2;icons=usb other:red:power");
	assert_string_equal(rig.spec->output_range, "1.1 to 2.8, and 3.1 to 3.2");
	assert_string_equal(rig.spec->wiring.leds[1].name, "absent::usb");
	assert_string_equal(rig.spec->wiring.leds[2].name, "other:red:power");
	rig_set(15, 0.5);
	rig_set(17, 0.5);
	rig_set(0, 0.1);
	rig.frame[0].faint = true;
	rig_show();
	assert_int_equal(sim_register(rig.sim, 1), 0x80);
	assert_near(rig_level(15) + rig_level(17), 1, 0);
	assert_near(rig_total(), 1, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(gpio_lines_change_in_one_call),
		RIG_TEST(gpio_takes_sixty_four_lines_and_no_more),
		RIG_TEST(an_absent_led_has_the_colours_of_its_name),
		RIG_TEST(only_leds_that_change_are_written),
		RIG_TEST(an_led_that_cannot_dim_is_on_from_half),
		RIG_TEST(a_borrowed_led_is_released_unless_a_layer_lies_on_it),
		RIG_TEST(an_led_that_fails_keeps_no_other_lit),
		RIG_TEST(a_display_has_a_row_for_each_digit_and_one_for_its_icons),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

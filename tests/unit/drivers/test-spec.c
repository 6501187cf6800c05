/* SPDX-License-Identifier: MIT */
#include "drivers/core/driver.h"
#include "parts/parts.h"
#include "rig.h"

#define IS31FL3236 "driver=is31fl3236" ON_I2C
#define IS31FL3729 "driver=is31fl3729" ON_I2C
#define MBI5042 "driver=mbi5042" ON_SHIFT_PINS

static const struct {
	const char *keys, *key, *message;
} refusals[] = {
	{ "bus=1", "", "'driver' is missing" },
	{ "driver=htr3221", "driver", "htr32" },
	{ "driver=fd6551", "driver", "'driver = linedisp' for digits" },
	{ "driver=htr3212", "", "'bus' is missing" },
	{ HTR3212 "adress=0x3c", "adress", "'address'" },
	{ HTR3212 "rows=8", "rows", "unknown htr3212 key" },
	{ HTR3212 "sim-open=1", "sim-open", "unknown htr3212 key" },
	{ HTR3212 "refresh=soon", "refresh", "off" },
	{ HTR3212 "refresh=1ms", "refresh", "10ms" },
	{ HTR3212 "enable-gpio=gpiochip0:x", "enable-gpio", "gpiochip0:x" },
	{ HTR3212 "address=0x34", "address", "0x3c to 0x3f" },
	{ HTR3212 "address=0x40", "address", "0x3c to 0x3f" },
	{ HTR3212 "address=", "address", "0x3c to 0x3f" },
	{ HTR3212 "address=0x10000003c", "address", "0x3c to 0x3f" },
	{ HTR3212 "address=3c", "address", "write it as 0x3c" },
	{ HTR3212 "address=3Dh", "address", "write it as 0x3d" },
	{ HTR3212 "address=0x78", "address", "8-bit form, so write 0x3c" },
	{ HTR3212 "address=7e", "address", "8-bit form, so write 0x3f" },
	{ HTR3212 "address=120", "address", "8-bit form, so write 0x3c" },
	{ HTR3229 "address=34", "address", "write it as 0x34" },
	{ HTR3229 "address=68", "address", "8-bit form, so write 0x34" },
	{ HTR3212 "pwm-frequency=10kHz", "pwm-frequency", "3kHz and 22kHz" },
	{ HTR3212 "resistor=1k", "resistor", "2k or more" },
	{ HTR3212 "max-current=10mA", "max-current", "'resistor'" },
	{ HTR3212 "max-current=24%", "max-current", "25% to 100%" },
	{ HTR3212 "max-current=5mA;resistor=3k3", "max-current", "5.76mA to 23.02mA" },
	{ HTR3212 "power-limit=100mA", "power-limit", "'resistor'" },
	{ HTR3212 "power-limit=0.05%", "power-limit", "0.0981% to 100%" },
	{ IS31FL3236 "pwm-frequency=22kHz", "pwm-frequency", "fixed" },
	{ "driver=htr3236" ON_I2C "max-current=50%", "max-current", "not verified" },
	{ IS31FL3236 "max-current=10mA", "max-current", "give a percentage" },
	{ IS31FL3236 "resistor=3k3", "resistor", "not verified" },
	{ IS31FL3236 "power-limit=100mA", "power-limit", "give a percentage" },
	{ HTR3229 "rows=0", "rows", "1 to 9" },
	{ HTR3229 "rows=10", "rows", "1 to 9" },
	{ HTR3229 "rows=5;pwm-frequency=500Hz", "pwm-frequency", "1kHz, 80kHz" },
	{ HTR3229 "rows=3;pwm-frequency=250Hz", "pwm-frequency", "500Hz, 80kHz" },
	{ HTR3229 "pwm-frequency=22kHz", "pwm-frequency", "55kHz, 32kHz" },
	{ HTR3229 "sim-short=9.16", "sim-short", "1.1 to 9.15" },
	{ IS31FL3729 "resistor=10k", "resistor", "not verified" },
	{ IS31FL3729 "logic-level=2.4V", "logic-level", "not verified" },
	{ IS31FL3729 "sim-open=1.1", "sim-open", "not verified" },
	{ "driver=et6224r", "", "'stb-gpio' is missing" },
	{ ET6224R "clk-gpio=gpiochip0:1", "clk-gpio", "already used" },
	{ ET6224R "grids=3", "grids", "4 to 7" },
	{ ET6224R "max-current=50%", "max-current", "cannot lower the current" },
	{ ET6224R "power-limit=50%", "power-limit", "after a brown-out" },
	{ ET6224R "clock-frequency=2MHz", "clock-frequency", "1.25MHz" },
	{ ET6224R "keys=power", "keys", "K.KS:name" },
	{ ET6224R "keys=3.1:power", "keys", "1.1 to 2.10" },
	{ ET6224R "keys=1.11:power", "keys", "1.1 to 2.10" },
	{ ET6224R "keys=1.1:", "keys", "name" },
	{ ET6224R "keys=1.1:a 1.1:b", "keys", "given twice" },
	{ ET6224R "keys=1.1:a 1.2:A", "keys", "two keys" },
	{ HX5042 "chain=17", "chain", "1 to 16" },
	{ HX5042 "gclk-frequency=4MHz", "gclk-frequency", "gclk-pwm" },
	{ HX5042 "gclk-pwm=pwmchip0:0;gclk-frequency=34MHz", "gclk-frequency", "33MHz" },
	{ HX5042 "max-current=10%", "max-current", "12.4%" },
	{ HX5042 "resistor=360;max-current=46mA", "max-current", "to 45mA" },
	{ HX5042 "resistor=4k5;max-current=1mA", "max-current", "2mA to" },
	{ HX5042 "resistor=360;max-current=3mA", "max-current", "3.08mA" },
	{ HX5042 "resistor=7k", "resistor", "2mA to 45mA" },
	{ HX5042 "resistor=10", "resistor", "2mA to 45mA" },
	{ MBI5042 "resistor=360", "resistor", "not verified" },
	{ MBI5042 "max-current=50%", "max-current", "not verified" },
	{ MBI5042 "current-constant=9", "current-constant", "not verified" },
	{ PCA9685 "address=0x70", "address", "after power-up" },
	{ PCA9685 "address=0x3f", "address", "0x40 to 0x7f" },
	{ PCA9685 "pwm-frequency=2kHz", "pwm-frequency", "24Hz" },
	{ PCA9685 WITH_SDB, "enable-gpio", "active low" },
	{ PCA9685 "resistor=220", "resistor", "no resistor sets" },
	{ PCA9685 "max-current=99%", "max-current", "in series" },
	{ PCA9685 "max-current=20mA", "max-current", "cannot lower the current" },
	{ PCA9685 "power-limit=100mA", "power-limit", "cannot count milliamps" },
	{ IS31FL3731 "resistor=17k", "resistor", "18k or more" },
	{ IS31FL3731 "resistor=20k;max-current=30mA", "max-current", "which is 34mA" },
	{ IS31FL3731 "max-current=50mA", "max-current", "'resistor' key" },
	{ "driver=max7221", "driver", "ws2812" },
	{ IS31FL3731 "power-limit=100mA", "power-limit", "need the 'resistor' key" },
	{ HT16K33 WITH_SDB, "enable-gpio", "no enable pin" },
	{ HT16K33 "keys=14.0:a", "keys", "1.0 to 13.2" },
	{ HT16K33 "key-interval=20ms", "key-interval", "30ms" },
	{ HT16K33 "power-limit=6%", "power-limit", "6.25%" },
	{ MAX7219 "chain=17", "chain", "1 to 16" },
	{ MAX7219 "clock-frequency=11MHz", "clock-frequency", "10MHz" },
	{ MAX7219 "resistor=9.1k", "resistor", "9.53k or more" },
	{ MAX7219 "resistor=28k;max-current=19mA", "max-current", "which is 20mA" },
	{ TM1637 "clock-frequency=300kHz", "clock-frequency", "250kHz" },
	{ TM1637 "keys=1.9:a", "keys", "1.1 to 2.8" },
	{ TM1637 "max-current=50%", "max-current", "cannot lower the current" },
	{ "driver=fd650", "", "either bus, or clk-gpio and dio-gpio" },
	{ "driver=fd650;clk-gpio=gpiochip0:1", "", "'dio-gpio' is missing" },
	{ TM1650 "address=0x24", "address", "0x34 to 0x37" },
	{ TM1650 "clock-frequency=50kHz", "clock-frequency", "on I2C" },
	{ TM1650 "keys=8.1:a", "keys", "1.1 to 7.4" },
	{ "driver=gpio;lines=,", "lines", "1 to 64" },
	{ "driver=gpio;lines=gpiochip0:1 /dev/gpiochip0:1", "lines", "already used" },
	{ "driver=sysfs;leds=", "leds", "1 to 256" },
	{ "driver=sysfs;leds=../led", "leds", "not an LED's name" },
	{ "driver=sysfs;leds=led/49", "leds", "1 to 48 colours" },
};

static void refusals_name_the_key_and_what_is_valid(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++) {
		if (rig_configure(refusals[i].keys) != -EINVAL)
			fail_msg("%s is not refused", refusals[i].keys);
		assert_contains(rig.error.message, refusals[i].message);
		assert_string_equal(rig.error.key, refusals[i].key);
	}
}

static void addresses_are_hex_or_decimal_with_a_default(void **state)
{
	static const struct {
		const char *keys;
		unsigned address;
	} cases[] = {
		{ HTR3212, 0x3c }, { HTR3212 "address=0X3F", 0x3f }, { HTR3212 "address=61", 0x3d },
		{ HTR3229, 0x34 }, { HTR3229 "address=0x37", 0x37 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_ok(rig_configure(cases[i].keys));
		assert_int_equal(rig.spec->wiring.address, cases[i].address);
	}
}

static void outputs_are_named_as_on_the_chip(void **state)
{
	static const struct {
		const char *keys, *range;
		unsigned n_outputs, rows;
	} cases[] = {
		{ HTR3212, "1 to 12", 12 },
		{ HTR3229, "1.1 to 9.15", 135, 9 },
		{ HTR3229 "rows=1", "1.1 to 1.16", 16, 1 },
		{ HX5042 "chain=2", "0 to 31", 32 },
		{ ET6224R, "1.1 to 7.10", 70, 7 },
		{ ET6224R "grids=4", "1.1 to 4.14 (there is no SG11)", 52, 4 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_ok(rig_configure(cases[i].keys));
		assert_string_equal(rig.spec->output_range, cases[i].range);
		assert_int_equal(rig.spec->n_outputs, cases[i].n_outputs);
		assert_int_equal(rig.spec->rows, cases[i].rows);
	}
	assert_int_equal(chip_spec_find_output(rig.spec, (struct output_id){ 2, 12 }), 23);
	assert_int_equal(chip_spec_find_output(rig.spec, (struct output_id){ 2, 11 }), -ENOENT);
	assert_int_equal(chip_spec_parse_output(rig.spec, "2.11", &rig.error), -EINVAL);
}

static void refresh_and_key_polling_can_be_off(void **state)
{
	assert_ok(rig_configure(ET6224R));
	assert_int_equal(rig.spec->refresh, 30 * SEC);
	assert_int_equal(rig.spec->keys.interval, 0);
	assert_ok(rig_configure(ET6224R "refresh=OFF;keys=1.1:a"));
	assert_int_equal(rig.spec->refresh, 0);
	assert_int_equal(rig.spec->keys.interval, 20 * MSEC);
}

static void a_power_limit_is_milliamps_or_a_share_of_everything_lit(void **state)
{
	assert_ok(rig_configure(HTR3212 "resistor=3k3;power-limit=100mA"));
	assert_near(rig.spec->power.limit * 75.96 / 3.3 * 255 / 256, 100, 1e-4);
	assert_ok(rig_configure(HTR3212 "max-current=50%;power-limit=50%"));
	assert_near(rig.spec->power.limit, 3, 1e-6);
	assert_ok(rig_configure(HTR3212 "power-limit=0.0981%"));
}

static void a_model_can_be_given_broken_leds(void **state)
{
	assert_ok(rig_configure(HTR3229 "sim-open=1.2, 9.15;sim-short=2.1"));
	assert_int_equal(rig.spec->diagnosis.simulated_faults[0], 0);
	assert_int_equal(rig.spec->diagnosis.simulated_faults[1], LED_OPEN);
	assert_int_equal(rig.spec->diagnosis.simulated_faults[15], LED_SHORT);
	assert_int_equal(rig.spec->diagnosis.simulated_faults[134], LED_OPEN);
}

#define COUNT(name) \
	extern const struct driver name##_driver; \
	n_variants += name##_driver.n_variants;
#define FIND(chip, name) \
	assert_ok(driver_find(&spec, chip, &rig.error)); \
	assert_string_equal(spec.driver->variants, name); \
	n_variants--;

static void the_build_knows_every_twin(void **state)
{
	struct chip_spec spec;
	size_t n_variants = 0;

	DRIVERS(COUNT)
	CHIPS(FIND)
	assert_int_equal(n_variants, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(refusals_name_the_key_and_what_is_valid),
		RIG_TEST(addresses_are_hex_or_decimal_with_a_default),
		RIG_TEST(outputs_are_named_as_on_the_chip),
		RIG_TEST(refresh_and_key_polling_can_be_off),
		RIG_TEST(a_power_limit_is_milliamps_or_a_share_of_everything_lit),
		RIG_TEST(a_model_can_be_given_broken_leds),
		RIG_TEST(the_build_knows_every_twin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

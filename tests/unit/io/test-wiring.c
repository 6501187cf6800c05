/* SPDX-License-Identifier: MIT */
#include "ledclass/ledclass.h"
#include "unit/unit.h"

static struct error error;

static void assert_refused(int r, const char *key, const char *part)
{
	assert_int_equal(r, -EINVAL);
	assert_string_equal(error.key, key);
	assert_contains(error.message, part);
}

static int wiring_check(const struct wiring *wiring, struct error *ret)
{
	CLEANUP(claims_finish) struct claims claims = { 0 };

	return claims_read(&claims, wiring, ret);
}

static struct claims claims_of(const struct wiring *wiring)
{
	struct claims claims = { 0 };

	assert_int_equal(claims_read(&claims, wiring, &error), 0);
	return claims;
}

static bool compare(bool (*test)(const struct claims *, const struct claims *),
		    const struct wiring *a, const struct wiring *b)
{
	CLEANUP(claims_finish) struct claims first = claims_of(a), second = claims_of(b);

	return test(&first, &second);
}

static void lines_have_four_spellings(void **state)
{
	static const struct {
		const char *text;
		struct hardware_location location;
	} cases[] = {
		{ "gpiochip0:17", { LOCATION_PATH, "/dev/gpiochip0", 17 } },
		{ "/dev/gpiochip12:017", { LOCATION_PATH, "/dev/gpiochip12", 17 } },
		{ "/dev/gpio/main:3", { LOCATION_PATH, "/dev/gpio/main", 3 } },
		{ "pinctrl-bcm2711:4", { LOCATION_LABEL, "pinctrl-bcm2711", 4 } },
		{ "INT34C5:00:9", { LOCATION_LABEL, "INT34C5:00", 9 } },
		{ "GPIO17", { LOCATION_NAME, "GPIO17" } },
		{ "led:green", { LOCATION_NAME, "led:green" } },
	};
	struct hardware_location location;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(location_parse_line(cases[i].text, &location, &error), 0);
		assert_true(location_equal(&location, &cases[i].location));
	}
}

static void misspellings_name_their_key(void **state)
{
	static const char *const lines[] = {
		"gpiochip0", "gpiochip0:", "gpiochip0:-1",	    "gpiochip0 17",
		":17",	     "/dev/gpio",  "gpiochip0:99999999999", "gpiochip0:0x11",
	};
	static const char *const buses[] = { "-1", "/dev/i2c-", "1 2", "99999999999" };
	static const char *const channels[] = { "pwmchip0", "pwm0:0", "pwmchip0:x" };
	static const char *const leds[] = { "", "..", "../power", "/sys/class/leds/a" };
	char long_name[200] = "";

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		assert_refused(wiring_check(&(struct wiring){ .enable = lines[i] }, &error),
			       "enable-gpio", "write gpiochip0:17");
	for (size_t i = 0; i < ARRAY_SIZE(buses); i++)
		assert_refused(wiring_check(&(struct wiring){ buses[i] }, &error), "bus",
			       "not an I2C bus");
	for (size_t i = 0; i < ARRAY_SIZE(channels); i++)
		assert_refused(
			wiring_check(&(struct wiring){ .pwm = channels[i], "gclk-pwm" }, &error),
			"gclk-pwm", "write pwmchip0:0");
	for (size_t i = 0; i < ARRAY_SIZE(leds); i++) {
		struct wiring wiring = { .claims = &(struct claim){ &claim_led, "leds", leds[i] },
					 1 };

		assert_refused(wiring_check(&wiring, &error), "leds", "not an LED's name");
	}
	assert_refused(wiring_check(&(struct wiring){ .enable = "23" }, &error), "enable-gpio",
		       "write gpiochip0:23");
	memset(long_name, 'x', sizeof(long_name) - 1);
	assert_refused(wiring_check(&(struct wiring){ long_name }, &error), "bus", "longer than");
}

static void nothing_is_named_twice_in_a_device(void **state)
{
	static const struct pin pins[] = { { "stb-gpio", "gpiochip0:1" },
					   { "clk-gpio", "/dev/gpiochip0:1" } };
	static const struct claim leds[] = { { &claim_led, "leds", "a" },
					     { &claim_led, "leds", "a" } };

	assert_refused(wiring_check(&(struct wiring){ .pins = pins, .n_pins = 2 }, &error),
		       "clk-gpio", "already used in stb-gpio");
	assert_refused(wiring_check(&(struct wiring){ .claims = leds, 2 }, &error), "leds",
		       "named twice");
}

static void devices_share_only_what_both_call_shared(void **state)
{
	static const struct pin pins[] = { { "lines", "gpiochip0:1" },
					   { "lines", "gpiochip0:17" } };
	static const struct claim more[] = { { &claim_led, "leds", "a" },
					     { &claim_address, "bus", "1", .shared = true,
					       .address = 0x70 } };
	static const struct wiring left = { "1",	  0x3c,	      "gpiochip0:17", pins, 1,
					    "pwmchip0:0", "gclk-pwm", .claims = more, 2 };
	static const struct {
		struct wiring wiring;
		const char *key;
	} cases[] = {
		{ { "/dev/i2c-1", 0x3d, "/dev/gpiochip0:17", .pwm = "pwmchip0:1", "gclk-pwm" } },
		{ { "2", 0x3c } },
		{ { "i2c-01", 0x3c }, "address" },
		{ { .enable = "gpiochip0:1" }, "enable-gpio" },
		{ { .pins = &pins[0], .n_pins = 1 }, "lines" },
		{ { .pins = &pins[1], .n_pins = 1 }, "lines" },
		{ { .pwm = "/sys/class/pwm/pwmchip0:0", "clock-pwm" }, "clock-pwm" },
		{ { .claims = more, 1 }, "leds" },
		{ { "1", 0x70 }, "address" },
		{ { "1", 0x41, .claims = &more[1], 1 } },
		{ { .enable = "gpiochip0:17", .enable_is_power = true }, "enable-gpio" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(claims_finish)
		struct claims own = claims_of(&cases[i].wiring), other = claims_of(&left);
		int r = claims_check_apart(&own, &other, "left", &error);

		if (cases[i].key)
			assert_refused(r, cases[i].key, "device left");
		else
			assert_int_equal(r, 0);
	}
}

static void equality_sees_through_spelling(void **state)
{
	struct pin pin = { "lines", "/dev/gpiochip0:1" };
	struct wiring a = { "1", 0x3c, "gpiochip0:17", &(struct pin){ "lines", "gpiochip0:1" }, 1 };
	struct wiring b = { "/dev/i2c-1", 0x3c, "/dev/gpiochip0:17", &pin, 1 };

	assert_true(compare(claims_share_bus, &a, &b));
	assert_true(compare(claims_equal, &a, &b));
	pin.line = "gpiochip0:2";
	assert_false(compare(claims_equal, &a, &b));
	pin.line = "0:1";
	b.enable = NULL;
	assert_false(compare(claims_equal, &a, &b));
	a.bus = b.bus = NULL;
	assert_false(compare(claims_share_bus, &a, &b));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lines_have_four_spellings),
		cmocka_unit_test(misspellings_name_their_key),
		cmocka_unit_test(nothing_is_named_twice_in_a_device),
		cmocka_unit_test(devices_share_only_what_both_call_shared),
		cmocka_unit_test(equality_sees_through_spelling),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

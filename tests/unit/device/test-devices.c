/* SPDX-License-Identifier: MIT */
/* Devices and their workers, with specs that no driver of today makes. */
#include "device/devices.h"
#include "unit/unit.h"

static void on_changed(void *userdata, const struct device *device, bool health_changed)
{
}

static const struct device_listener listener = { on_changed };
static struct loop *loop;
static struct devices *devices;

static int setup(void **state)
{
	struct error error;

	return loop_new(&loop, &error) || devices_new(loop, true, &listener, &devices, &error);
}

static int teardown(void **state)
{
	bool closed = devices_close(devices, usec_now(CLOCK_MONOTONIC) + 60 * SEC);

	loop_free(loop);
	return !closed;
}

static struct chip_spec *strip(const char *clock)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	struct chip_spec *spec;
	struct error error;

	args_set(args, "driver", TEXT_VALUE("apa102"));
	args_set(args, "spi", TEXT_VALUE("0.0"));
	args_set(args, "pixels", TEXT_VALUE("1"));
	args_set(args, "clock-frequency", TEXT_VALUE(clock));
	assert_int_equal(chip_spec_new(args, &spec, &error), 0);
	return spec;
}

static struct device *configure(struct chip_spec *spec)
{
	struct device_config device = { .name = "strip", .spec = spec };

	devices_update(devices, &(struct config){ .devices = &device, .n_devices = 1 });
	chip_spec_unref(spec);
	return devices->configured[0];
}

static void a_chip_without_a_model_fails_and_says_why(void **state)
{
	struct chip_spec *spec = strip("1MHz");
	struct device *device;

	spec->name = "unmodelled";
	device = configure(spec);
	device_send(device, NULL);
	device_flush(device);
	while (device->state != DEVICE_FAILED)
		loop_turn(loop, -1);
	assert_contains(device->error, "no model");
}

static void an_spi_device_that_is_no_chain_is_handed_over(void **state)
{
	struct chip_spec *first = strip("1MHz"), *second = strip("2MHz");
	struct device *earlier, *later;

	first->wiring.chain = second->wiring.chain = (struct chain_wiring){ 0 };
	earlier = configure(first);
	later = configure(second);
	assert_ptr_equal(earlier->successor, later);
}

static void a_chain_of_another_length_is_not_handed_over(void **state)
{
	struct chip_spec *first = strip("1MHz"), *second = strip("2MHz");
	struct device *earlier;

	second->wiring.chain.length++;
	earlier = configure(first);
	configure(second);
	assert_null(earlier->successor);
}

#define TEST(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_chip_without_a_model_fails_and_says_why),
		TEST(an_spi_device_that_is_no_chain_is_handed_over),
		TEST(a_chain_of_another_length_is_not_handed_over),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

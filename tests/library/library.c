/* SPDX-License-Identifier: MIT */
/* Runs the test that is named, against a ledd with the configuration in tests/e2e/test_library.py.
 */
#include <errno.h>
#include <ledd.h>
#include <poll.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#define PATIENCE_MS 60000

static struct ledd *ledd;

static bool shows(const char *light, const char *rgb, size_t size)
{
	uint8_t *frame;
	size_t got;
	bool same;

	assert_int_equal(ledd_get_pixels(ledd, light, &frame, &got), 0);
	same = got == size && memcmp(frame, rgb, size) == 0;
	free(frame);
	return same;
}

static void assert_refused(int r, int code, const char *words)
{
	assert_int_equal(r, -code);
	if (!strstr(ledd_error(ledd), words))
		fail_msg("'%s' lacks '%s'", ledd_error(ledd), words);
}

static void state_describes_lights_layers_and_devices(void **unused)
{
	const struct ledd_light *light;
	const struct ledd_layer *layer;
	const struct ledd_device *device;
	struct ledd_list *played;
	struct ledd_state *state;

	assert_int_equal(ledd_play(ledd, "status,power_led", "blink",
				   LEDD_OPTIONS("color=#102030", "period=2s", "duty=25%",
						"priority=70", "bind=yes", "name=mine"),
				   &played),
			 0);
	assert_int_equal(ledd_list_size(played), 2);
	assert_int_equal(ledd_get_state(ledd, &state), 0);

	light = ledd_state_find_light(state, "POWER_LED");
	assert_string_equal(ledd_light_get_name(light), "power-led");
	layer = ledd_list_get_layer(ledd_light_get_layers(light), 0);
	assert_int_equal(ledd_layer_get_id(layer),
			 ledd_layer_get_id(ledd_list_get_layer(played, 1)));
	assert_string_equal(ledd_layer_get_light(layer), "power-led");
	assert_string_equal(ledd_layer_get_effect(layer), "blink");
	assert_int_equal(ledd_layer_get_priority(layer), 70);
	assert_null(ledd_layer_get_hidden(layer));
	assert_int_equal(ledd_layer_get_uint(layer, "color"), 0x102030);
	assert_int_equal(ledd_layer_get_uint(layer, "period"), 2000);
	assert_true(ledd_layer_get_double(layer, "duty") == 0.25);
	assert_true(ledd_layer_get_bool(layer, "bind"));
	assert_int_equal(ledd_layer_get_type(layer, "remaining"), LEDD_TYPE_NONE);
	assert_string_equal(ledd_layer_get_string(layer, "period"), "");

	device = ledd_state_find_device(state, "stick");
	assert_string_equal(ledd_device_get_driver(device), "htr3212");
	assert_int_equal(ledd_list_size(ledd_device_get_outputs(device)), 12);
	assert_string_equal(ledd_list_get_string(ledd_device_get_unused_outputs(device), 0), "11");
	assert_null(ledd_state_find_light(state, "stick"));
	ledd_state_free(state);
	ledd_list_free(played);
}

static void frames_and_pixels_reach_the_light(void **unused)
{
	static const uint32_t durations[] = { 3600000, 1 };
	struct ledd_list *layers;

	assert_int_equal(ledd_set_pixels(ledd, "pair", "abcdef", 6, NULL, &layers), 0);
	assert_string_equal(ledd_layer_get_light(ledd_list_get_layer(layers, 0)), "pair");
	assert_string_equal(ledd_layer_get_name(ledd_list_get_layer(layers, 0)), "default");
	ledd_list_free(layers);
	assert_true(shows("pair", "abcdef", 6));

	assert_int_equal(ledd_play_frames(ledd, "status", "ABCDEF", 6, durations, 2, NULL, NULL),
			 0);
	assert_true(shows("status", "ABC", 3));
	assert_int_equal(ledd_stop(ledd, "status", NULL), 0);
	assert_true(shows("status", "\0\0\0", 3));
}

static void stream_ends_with_epipe_and_no_signal(void **unused)
{
	int stream = ledd_open_stream(ledd, "status", NULL);

	assert_true(stream >= 0);
	assert_int_equal(ledd_send_frame(ledd, stream, "xyz", 3), 0);
	while (!shows("status", "xyz", 3))
		usleep(1000);
	assert_int_equal(ledd_stop(ledd, "status", "*"), 0);
	assert_int_equal(poll(&(struct pollfd){ stream, POLLIN }, 1, PATIENCE_MS), 1);
	assert_refused(ledd_send_frame(ledd, stream, "xyz", 3), EPIPE, "ended");
	close(stream);
}

static void devices_can_be_identified_reset_and_diagnosed(void **unused)
{
	struct ledd_list *list = NULL;
	double level = 0;

	assert_int_equal(ledd_identify(ledd, "stick", "12"), 0);
	while (level == 0) {
		assert_int_equal(ledd_get_outputs(ledd, "stick", &list), 0);
		for (size_t i = 0; i < ledd_list_size(list); i++)
			if (strcmp(ledd_output_get_name(ledd_list_get_output(list, i)), "12") == 0)
				level = ledd_output_get_level(ledd_list_get_output(list, i));
		ledd_list_free(list);
	}
	assert_int_equal(ledd_identify(ledd, "stick", NULL), 0);
	assert_int_equal(ledd_reset(ledd, "stick"), 0);
	assert_refused(ledd_open_frames(ledd, "stick"), EOPNOTSUPP, "driver = external");
	assert_int_equal(ledd_diagnose(ledd, "stick", &list), -EOPNOTSUPP);
	assert_int_equal(ledd_diagnose(ledd, "grid", &list), 0);
	assert_int_equal(ledd_list_size(list), 0);
	ledd_list_free(list);
}

static void refusals_have_an_errno_and_a_sentence(void **unused)
{
	double level;

	assert_refused(ledd_set(ledd, "staus", "red", NULL), EINVAL, "did you mean 'status'");
	assert_refused(ledd_stop(ledd, "staus", NULL), ENOENT, "did you mean 'status'");
	assert_refused(ledd_set(ledd, "status", "red", LEDD_OPTIONS("loud")), EINVAL, "key=value");
	assert_refused(ledd_set_pixels(ledd, "pair", "abc", 3, NULL, NULL), EINVAL, "6");
	assert_int_equal(ledd_set_brightness(ledd, "status", 1.5), -EINVAL);

	assert_int_equal(ledd_set_brightness(ledd, NULL, 0.25), 0);
	assert_int_equal(ledd_get_brightness(ledd, NULL, &level), 0);
	assert_true(level == 0.25);
	assert_int_equal(ledd_get_brightness(ledd, "status", &level), 0);
	assert_true(level == 1);
}

/* Any of these would make libdbus abort, or the bus hang up. */
static void no_string_or_size_harms_the_host(void **unused)
{
	static const char *const strings[] = { NULL,	 "a b",		 "a/b",	    "\xff",
					       "a=\xc0", "\xed\xa0\x80", "\033[2J", "%n%s" };
	size_t huge = (size_t)80 << 20;
	char *zeros = calloc(huge, 1);

	for (size_t i = 0; i < sizeof(strings) / sizeof(strings[0]); i++) {
		const char *s = strings[i];

		assert_true(ledd_set(ledd, s, "red", NULL) < 0);
		assert_true(ledd_set(ledd, "status", s, NULL) < 0);
		assert_true(ledd_play(ledd, "status", s, NULL, NULL) < 0);
		assert_true(!s || ledd_set(ledd, "status", "red", LEDD_OPTIONS(s)) < 0);
		assert_true(ledd_activate(ledd, s, NULL) < 0);
		assert_true(ledd_deactivate(ledd, s) < 0);
		assert_true(ledd_describe_effect(ledd, s, NULL) < 0);
		assert_true(!s || ledd_identify(ledd, "stick", s) < 0);
		assert_true(ledd_open_stream(ledd, s, NULL) < 0);
		assert_true(ledd_reset(ledd, s) < 0);
		assert_null(strpbrk(ledd_error(ledd), "\033\xff\xc0\xed"));
	}
	assert_int_equal(ledd_set_pixels(ledd, "pair", zeros, huge, NULL, NULL), -E2BIG);
	assert_int_equal(ledd_set_pixels(ledd, "pair", zeros, SIZE_MAX, NULL, NULL), -E2BIG);
	assert_int_equal(ledd_set_pixels(ledd, "pair", NULL, 6, NULL, NULL), -EINVAL);
	free(zeros);
	assert_int_equal(ledd_set(ledd, "status", "red", NULL), 0);
}

static void null_is_taken_everywhere(void **unused)
{
	assert_int_equal(ledd_set(NULL, "status", "red", NULL), -ENOMEM);
	assert_int_equal(ledd_get_state(NULL, NULL), -ENOMEM);
	assert_int_equal(ledd_subscribe(NULL, NULL, NULL), -ENOMEM);
	assert_int_equal(ledd_dispatch(NULL, 0), -ENOMEM);
	assert_string_equal(ledd_error(NULL), "out of memory");
	assert_string_equal(ledd_light_get_name(ledd_state_find_light(NULL, NULL)), "");
	assert_null(ledd_list_get_layer(ledd_light_get_layers(NULL), 0));
	assert_null(ledd_event_get_light(NULL));
	ledd_free(NULL);
}

static void on_ended(const struct ledd_event *event, void *userdata)
{
	if (ledd_event_get_type(event) != LEDD_EVENT_LAYER_ENDED)
		return;
	snprintf(userdata, 64, "%s %s %s", ledd_light_get_name(ledd_event_get_light(event)),
		 ledd_layer_get_name(ledd_event_get_layer(event)), ledd_event_get_reason(event));
	assert_int_equal(ledd_dispatch(ledd, 0), -EBUSY);
	assert_int_equal(ledd_set(ledd, "status", "#616263", NULL), 0);
}

static void descriptor_tells_of_events_that_came_during_a_call(void **unused)
{
	struct pollfd input = { ledd_get_fd(ledd), POLLIN };
	char ended[64] = "";

	assert_int_equal(ledd_subscribe(ledd, on_ended, ended), 0);
	assert_int_equal(ledd_set(ledd, "power-led", "red", NULL), 0);
	assert_true(ledd_dispatch(ledd, PATIENCE_MS) > 0);
	assert_int_equal(ledd_stop(ledd, "power-led", NULL), 0);
	/* The signal is ahead of these answers, so it has left the socket. */
	assert_int_equal(ledd_get_state(ledd, NULL), 0);

	assert_int_equal(poll(&input, 1, 0), 1);
	assert_true(ledd_dispatch(ledd, 0) > 0);
	assert_string_equal(ended, "power-led default stopped");
	assert_true(shows("status", "abc", 3));

	while (poll(&input, 1, 0) > 0)
		assert_true(ledd_dispatch(ledd, 0) >= 0);
}

static void a_group_stands_for_its_lights(void **unused)
{
	const struct ledd_group *group;
	struct ledd_state *state;
	double level;

	assert_int_equal(ledd_get_state(ledd, &state), 0);
	group = ledd_state_find_group(state, "BOTH");
	assert_ptr_equal(group, ledd_list_get_group(ledd_state_get_groups(state), 0));
	assert_string_equal(ledd_group_get_light(group, 1), "pair");
	assert_true(!ledd_group_get_mirrored(group, 0) && ledd_group_get_mirrored(group, 1));
	assert_null(ledd_group_get_light(group, 2));
	ledd_state_free(state);

	assert_int_equal(ledd_set(ledd, "both", "#616263", NULL), 0);
	assert_true(shows("pair", "abcabc", 6));
	assert_int_equal(ledd_stop(ledd, "both", NULL), 0);
	assert_true(shows("status", "\0\0\0", 3) && shows("pair", "\0\0\0\0\0\0", 6));
	assert_refused(ledd_stop(ledd, "staus", NULL), ENOENT, "'status'");

	assert_int_equal(ledd_set_brightness(ledd, "both", 0.5), 0);
	assert_int_equal(ledd_step_brightness(ledd, "status", 0.25, NULL), 0);
	assert_int_equal(ledd_step_brightness(ledd, "both", -0.5, &level), 0);
	assert_true(level == 0.25);
	assert_int_equal(ledd_reset_brightness(ledd, "both"), 0);
	assert_int_equal(ledd_get_brightness(ledd, "pair", &level), 0);
	assert_true(level == 1);
}

static void a_sensor_can_be_read_and_overridden(void **unused)
{
	const struct ledd_sensor *sensor;
	struct ledd_list *sensors;

	assert_int_equal(ledd_override_sensor(ledd, "battery", "25%"), 0);
	assert_int_equal(ledd_get_sensors(ledd, &sensors), 0);
	sensor = ledd_list_get_sensor(sensors, 0);
	assert_string_equal(ledd_sensor_get_name(sensor), "battery");
	assert_int_equal(ledd_sensor_get_type(sensor), LEDD_TYPE_DOUBLE);
	assert_true(ledd_sensor_get_double(sensor) == 0.25 && ledd_sensor_get_overridden(sensor));
	assert_string_equal(ledd_list_get_string(ledd_sensor_get_scenes(sensor), 0), "late");
	ledd_list_free(sensors);

	assert_int_equal(ledd_override_sensor(ledd, "battery", NULL), 0);
	assert_int_equal(ledd_get_sensors(ledd, &sensors), 0);
	assert_false(ledd_sensor_get_overridden(ledd_list_get_sensor(sensors, 0)));
	ledd_list_free(sensors);
	assert_refused(ledd_override_sensor(ledd, NULL, NULL), EINVAL, "missing");
}

/* Takes the descriptor, and makes no call until its input ends. */
static int idle(void)
{
	int r = ledd_get_fd(ledd);

	if (r >= 0 && getchar() == EOF)
		r = ledd_set(ledd, "status", "red", NULL);
	ledd_free(ledd);
	return r < 0;
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(state_describes_lights_layers_and_devices),
		cmocka_unit_test(frames_and_pixels_reach_the_light),
		cmocka_unit_test(stream_ends_with_epipe_and_no_signal),
		cmocka_unit_test(devices_can_be_identified_reset_and_diagnosed),
		cmocka_unit_test(refusals_have_an_errno_and_a_sentence),
		cmocka_unit_test(no_string_or_size_harms_the_host),
		cmocka_unit_test(null_is_taken_everywhere),
		cmocka_unit_test(descriptor_tells_of_events_that_came_during_a_call),
		cmocka_unit_test(a_group_stands_for_its_lights),
		cmocka_unit_test(a_sensor_can_be_read_and_overridden),
	};
	int failures;

	if (argc != 2)
		return 2;
	cmocka_set_test_filter(argv[1]);
	ledd = ledd_new(LEDD_BUS_DEFAULT);
	if (strcmp(argv[1], "idle") == 0)
		return idle();
	failures = cmocka_run_group_tests(tests, NULL, NULL);
	ledd_free(ledd);
	return failures;
}

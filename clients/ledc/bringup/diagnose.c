/* SPDX-License-Identifier: MIT */
/* The verb `diagnose`: lists the open and shorted LEDs of a device. */
#include <inttypes.h>
#include <string.h>

#include "ledc/bringup/output-id.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

static bool is_among(const struct ledd_list *names, const char *name)
{
	for (size_t i = 0; i < ledd_list_size(names); i++)
		if (strcmp(ledd_list_get_string(names, i), name) == 0)
			return true;
	return false;
}

static char mark_of(const struct ledd_device *device, const struct ledd_list *faults,
		    const char *output)
{
	unsigned found = 0;

	if (is_among(ledd_device_get_unused_outputs(device), output))
		return '-';
	for (size_t i = 0; i < ledd_list_size(faults); i++) {
		const struct ledd_fault *fault = ledd_list_get_fault(faults, i);

		if (strcmp(ledd_fault_get_output(fault), output) == 0)
			found |= strcmp(ledd_fault_get_kind(fault), "open") == 0 ? LED_OPEN
										 : LED_SHORT;
	}
	return ".OSX"[found];
}

/* Outputs come row by row, and every row has the columns of the first. */
static void print_map(const struct ledd_device *device, const struct ledd_list *faults)
{
	const struct ledd_list *outputs = ledd_device_get_outputs(device);
	int row = -1;

	printf("%3s", "");
	for (size_t i = 0; i < ledd_list_size(outputs); i++) {
		struct output_id id = output_id(ledd_list_get_string(outputs, i));

		if (id.row == output_id(ledd_list_get_string(outputs, 0)).row)
			printf("%3u", id.column);
	}
	for (size_t i = 0; i < ledd_list_size(outputs); i++) {
		const char *name = ledd_list_get_string(outputs, i);

		if (output_id(name).row != row) {
			row = output_id(name).row;
			printf("\n%3.0d", row);
		}
		printf("%3c", mark_of(device, faults, name));
	}
	puts("\n\n. good   O open   S short   X both   - not used, so not tested\n");
}

static size_t count_tested(const struct ledd_device *device)
{
	return ledd_list_size(ledd_device_get_outputs(device)) -
	       ledd_list_size(ledd_device_get_unused_outputs(device));
}

static void print_faults(const struct ledd_device *device, const struct ledd_list *faults)
{
	size_t count = ledd_list_size(faults);

	for (size_t i = 0; i < count; i++) {
		const struct ledd_fault *fault = ledd_list_get_fault(faults, i);

		print_safe("output %-5s %-6s light %s, pixel %" PRIu32,
			   ledd_fault_get_output(fault), ledd_fault_get_kind(fault),
			   ledd_fault_get_light(fault), ledd_fault_get_pixel(fault));
		putchar('\n');
	}
	print_safe("%s: %zu fault%s in %zu outputs", ledd_device_get_name(device), count,
		   count == 1 ? "" : "s", count_tested(device));
	putchar('\n');
}

static void print_json(const struct ledd_device *device, const struct ledd_list *faults)
{
	json_begin_object(NULL);
	json_string("device", ledd_device_get_name(device));
	json_uint("tested", count_tested(device));
	json_strings("unused", ledd_device_get_unused_outputs(device));
	json_begin_array("faults");
	for (size_t i = 0; i < ledd_list_size(faults); i++) {
		const struct ledd_fault *fault = ledd_list_get_fault(faults, i);

		json_begin_object(NULL);
		json_string("output", ledd_fault_get_output(fault));
		json_string("kind", ledd_fault_get_kind(fault));
		json_string("light", ledd_fault_get_light(fault));
		json_uint("pixel", ledd_fault_get_pixel(fault));
		json_end_object();
	}
	json_end_array();
	json_end_object();
}

static int run(struct ledc *ledc)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	CLEANUP(ledd_list_freep) struct ledd_list *faults = NULL;
	const struct ledd_device *device;
	int r = ledd_get_state(ledc->ledd, &state);

	if (r < 0)
		return ledc_fail(ledc, r);
	if (ledc_find_device(ledc, state, &device) != 0)
		return STATUS_FAILED;
	r = ledd_diagnose(ledc->ledd, ledd_device_get_name(device), &faults);
	if (r < 0)
		return ledc_fail(ledc, r);

	if (ledc->json) {
		print_json(device, faults);
	} else {
		print_map(device, faults);
		print_faults(device, faults);
	}
	return ledd_list_size(faults) > 0 ? STATUS_FAULT : 0;
}

const struct verb diagnose_verb = {
	.name = "diagnose",
	.arguments = "DEVICE",
	.summary = "test a chip's LEDs for open and short circuits",
	.details = "The exit status is 3 if an LED is broken. Not every chip can do this.\n",
	.examples = "ledc diagnose grid\n",
	.min_words = 1,
	.max_words = 1,
	.run = run,
};

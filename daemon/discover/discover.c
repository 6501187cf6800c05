/* SPDX-License-Identifier: MIT */
#include "discover/discover.h"

#include <string.h>

#include "base/memory.h"
#include "discover/internal.h"

/* The result of reading the kernel's LEDs and displays once. */
struct scan {
	struct found_leds leds;
	struct found_displays displays;
	struct found_lights lights;
	struct names names;
};

/*
 * The hardware blinks a port's LED until the first write, and nothing undoes that write. An LED
 * that has had a trigger is the kernel's already, and shows no trigger while ledd has the LED. This
 * comes after the naming, so that the other lights' names do not depend on triggers.
 */
static void leave_ports_alone(struct scan *scan, const struct discovery *before)
{
	for (size_t i = 0; i < scan->leds.count; i++) {
		struct found_led *led = &scan->leds.items[i];

		if (led->untriggered && !(before && remembered_find(before, led->name)))
			found_led_leave_alone(led,
					      "an Ethernet port's LED, which the hardware blinks");
	}
	found_lights_prune(&scan->lights);
}

static void scan_read(struct scan *scan, const struct configured *configured,
		      const struct discovery *before)
{
	scan->names.configured = configured;
	scan->leds = scan_leds();
	found_leds_read_names(&scan->leds);
	for (size_t i = 0; i < scan->leds.count; i++)
		scan->leds.items[i].used = configured_has_led(configured, scan->leds.items[i].name);
	scan->displays = found_displays_read(&scan->leds, configured);
	scan->lights = found_lights_make(&scan->leds);
	for (size_t i = 0; i < scan->displays.count; i++)
		found_display_add_lights(&scan->displays.items[i], &scan->lights);
	names_give_lights(&scan->names, &scan->lights, before);
	leave_ports_alone(scan, before);
}

static void scan_finish(struct scan *scan)
{
	names_finish(&scan->names);
	found_lights_finish(&scan->lights);
	found_displays_finish(&scan->displays);
	found_leds_finish(&scan->leds);
}

/* Writes the device of the light at `index`, and returns how many lights it has. */
static size_t write_device(FILE *out, struct scan *scan, size_t index)
{
	const struct found_light *lights = &scan->lights.items[index];
	char name[NAME_SIZE];
	size_t count = 1;

	while (index + count < scan->lights.count && lights[count].shares_device)
		count++;
	if (lights->display) {
		write_display(out, lights);
		return count;
	}
	/* Each light has a device of its own, so that a fault or an absence costs no other. */
	if (count == 1)
		name_copy(name, lights->name);
	else
		names_give(&scan->names, lights->first->label.function, name);
	write_class_device(out, name, lights, count);
	return count;
}

struct discovery *discover(const struct configured *configured, const struct discovery *before)
{
	struct discovery *discovery = NEW(struct discovery, 1);
	CLEANUP(discovery_freep) struct discovery *saved = before ? NULL : remembered_load();
	CLEANUP(scan_finish) struct scan scan = { 0 };

	before = before ? before : saved;
	scan_read(&scan, configured, before);
	for (size_t i = 0, size; i < scan.lights.count;) {
		FILE *out = open_memstream(APPEND(discovery->devices, discovery->n_devices), &size);

		if (!out)
			abort();
		i += write_device(out, &scan, i);
		fclose(out);
	}
	names_remember(&scan.lights, discovery);
	FOREACH(led, scan.leds.items, scan.leds.count)
		if (led->on_port && found_led_is_free(led))
			remembered_add(discovery, "port", led->name);
	remembered_save(discovery, before);
	return discovery;
}

bool discovery_equal(const struct discovery *a, const struct discovery *b)
{
	for (size_t i = 0; i < a->n_devices && i < b->n_devices; i++)
		if (strcmp(a->devices[i], b->devices[i]) != 0)
			return false;
	return a->n_devices == b->n_devices;
}

void discovery_free(struct discovery *discovery)
{
	if (!discovery)
		return;
	for (size_t i = 0; i < discovery->n_devices; i++)
		free(discovery->devices[i]);
	for (size_t i = 0; i < discovery->n_names; i++)
		free(discovery->names[i].owner);
	free(discovery->devices);
	free(discovery->names);
	free(discovery);
}

/* The output of --discover. Devices are counted, because a configuration has a limit on them. */
struct discovery_report {
	FILE *out;
	size_t n_paragraphs, n_devices;
};

static void start_paragraph(struct discovery_report *report)
{
	if (report->n_paragraphs++ > 0)
		fputc('\n', report->out);
}

static void report_left_alone(struct discovery_report *report, const struct found_led *led,
			      bool *started)
{
	if (led->used || !led->left_alone)
		return;
	if (!*started) {
		start_paragraph(report);
		write_comment(report->out, "Left alone:");
	}
	*started = true;
	write_comment(report->out, "  %s: %s", led->name, led->left_alone);
}

static void report_chip(struct discovery_report *report, struct found_chip *chip,
			struct names *names)
{
	CLEANUP(found_lights_finish) struct found_lights lights = found_lights_make(&chip->leds);
	bool started = false;
	char name[NAME_SIZE];

	/* With no light at all it would get one over every output, those that are no lamps too. */
	if (!chip->refusal && chip->leds.count > 0 && lights.count == 0)
		chip->refusal = xstrdup("none of its outputs is a lamp");
	if (!chip->refusal && report->n_devices == LIMIT_DEVICES)
		chip->refusal = xstrdup("there are too many devices");
	start_paragraph(report);
	if (chip->refusal) {
		write_comment(report->out, "The %s at 0x%02x on %s is left alone: %s", chip->driver,
			      chip->address, chip->bus, chip->refusal);
	} else {
		names_give_lights(names, &lights, NULL);
		if (lights.count == 1)
			name_copy(name, lights.items->name);
		else
			names_give(names, chip->driver, name);
		write_chip(report->out, name, chip, &lights);
		report->n_devices++;
	}
	for (size_t i = 0; i < chip->leds.count; i++)
		report_left_alone(report, &chip->leds.items[i], &started);
}

static void report_nothing(struct discovery_report *report, const struct scan *scan)
{
	size_t n_used = 0;

	for (size_t i = 0; i < scan->leds.count; i++)
		n_used += scan->leds.items[i].used;
	start_paragraph(report);
	fprintf(report->out,
		"# Nothing%s was found that could be a light. ledd has looked at:\n"
		"#   " LED_CLASS ": %zu LED%s, %zu of them in use by the configuration\n"
		"#   /sys/bus/*/devices, for line displays\n"
		"#   " I2C_DEVICES ", for chips in the device tree that have no kernel driver\n"
		"# If the board has LEDs, load their kernel driver or enable them in the device "
		"tree.\n"
		"# For a chip or a strip that you wired yourself, or for an LED that was left "
		"alone,\n"
		"# write a [device] section: see ledd.conf(5).\n",
		scan->names.configured->n_devices > 0 ? " new" : "", scan->leds.count,
		scan->leds.count == 1 ? "" : "s", n_used);
}

void discover_print(const struct configured *configured, FILE *out)
{
	CLEANUP(found_chips_finish) struct found_chips chips = found_chips_read(configured);
	CLEANUP(scan_finish) struct scan scan = { 0 };
	struct discovery_report report = { out, .n_devices = configured->n_devices };
	bool started = false;
	size_t next = 0;

	scan_read(&scan, configured, NULL);
	for (; next < scan.lights.count && report.n_devices < LIMIT_DEVICES; report.n_devices++) {
		start_paragraph(&report);
		next += write_device(out, &scan, next);
	}
	for (; next < scan.lights.count; next++)
		write_comment(out, "%s is left out: there are too many devices",
			      scan.lights.items[next].first->name);
	for (size_t i = 0; i < chips.count; i++)
		report_chip(&report, &chips.items[i], &scan.names);

	for (size_t i = 0; i < scan.leds.count; i++)
		report_left_alone(&report, &scan.leds.items[i], &started);
	for (size_t i = 0; i < scan.displays.count; i++)
		report_left_alone(&report, &scan.displays.items[i].itself, &started);
	if (report.n_devices == configured->n_devices)
		report_nothing(&report, &scan);
}

/* SPDX-License-Identifier: MIT */
/* Prints a configuration for --check. */
#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "base/memory.h"
#include "config/internal.h"
#include "ledclass/ledclass.h"

#define LABEL "  %-14s"
#define WIDTH 80
#define INDENT 16

/* A labelled line of words that wraps. */
struct table_row {
	FILE *out;
	size_t column;
};

static struct table_row row_begin(FILE *out, const char *label)
{
	fprintf(out, LABEL, label);
	return (struct table_row){ out, INDENT };
}

PRINTF(2, 3) static void row_add(struct table_row *row, const char *format, ...)
{
	char word[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(word, sizeof(word), format, arguments);
	va_end(arguments);
	if (row->column > INDENT && row->column + 1 + strlen(word) > WIDTH) {
		fputc('\n', row->out);
		*row = row_begin(row->out, "");
	}
	row->column += (size_t)fprintf(row->out, "%s%s", row->column > INDENT ? " " : "", word);
}

static void describe_wiring(const struct wiring *wiring, FILE *out)
{
	if (wiring->bus) {
		bool number = !wiring->bus[strspn(wiring->bus, "0123456789")];

		fprintf(out, LABEL "%s%s\n", "bus", number ? "/dev/i2c-" : "", wiring->bus);
		fprintf(out, LABEL "0x%02x", "address", wiring->address);
		FOREACH(claim, wiring->claims, wiring->n_claims)
			fprintf(out, "%s 0x%02x", claim == wiring->claims ? ", and also" : "",
				claim->address);
		fputc('\n', out);
	}
	if (wiring->spi.node) {
		fprintf(out, LABEL "%s%s%s\n", "spi",
			isdigit((unsigned char)*wiring->spi.node) ? "/dev/spidev" : "",
			wiring->spi.node, wiring->spi.inverted ? ", inverted" : "");
		fprintf(out, LABEL "%s\n", "clock", format_frequency(wiring->spi.hertz).text);
	}
	if (wiring->chain.order)
		fprintf(out, LABEL "%s\n", "order", wiring->chain.order);
	if (wiring->enable)
		fprintf(out, LABEL "%s\n", "enable-gpio", wiring->enable);
	FOREACH(pin, wiring->pins, wiring->n_pins)
		fprintf(out, LABEL "%s%s%s\n", pin->key, pin->line,
			pin->mode == PIN_OPEN_DRAIN ? ", open drain" : "",
			pin->active_low ? ", active low" : "");
	if (wiring->pwm)
		fprintf(out, LABEL "%s\n", wiring->pwm_key, wiring->pwm);
	for (unsigned i = 0; i < wiring->n_leds; i++)
		fprintf(out, LABEL "%s%s%s\n", wiring->leds[i].n_digits ? "display" : "led",
			wiring->leds[i].n_digits ? "" : "/sys/class/leds/", wiring->leds[i].name,
			wiring->leds[i].borrowed ? ", borrowed" : "");
}

static void describe_keys(const struct chip_spec *spec, FILE *out)
{
	struct table_row row;

	if (spec->keys.interval == 0)
		return;
	row = row_begin(out, "keys");
	for (unsigned i = 0; i < SPEC_MAX_KEYS; i++)
		if (spec->keys.names[i])
			row_add(&row, "%s", spec->keys.names[i]);
	fputc('\n', out);
}

static bool are_neighbours(struct output_id a, struct output_id b)
{
	return a.row == b.row && a.column + 1 == b.column;
}

/* As ranges that can be pasted into `outputs`. */
static void describe_unused(const struct chip_spec *spec, const bool *used, FILE *out)
{
	struct table_row row = row_begin(out, "unused");

	for (unsigned i = 0; i < spec->n_outputs; i++) {
		unsigned first = i;

		if (used[i])
			continue;
		while (i + 1 < spec->n_outputs && !used[i + 1] &&
		       are_neighbours(spec->outputs[i], spec->outputs[i + 1]))
			i++;
		if (i > first)
			row_add(&row, "%s-%u", output_name(spec->outputs[first]).text,
				spec->outputs[i].column);
		else
			row_add(&row, "%s", output_name(spec->outputs[i]).text);
	}
	fputs(row.column == INDENT ? "none\n" : "\n", out);
}

/* Returns the milliamps with every used output at full; 0 if that is not known. */
static double describe_current(const struct chip_spec *spec, unsigned n_used, FILE *out)
{
	double level = n_used * spec->power.full_level;
	bool limited = spec->power.limit > 0 && level > spec->power.limit;
	double total = (limited ? spec->power.limit : level) * spec->power.unit_current +
		       spec->power.idle_current;

	if (spec->power.unit_current == 0) {
		fprintf(out, LABEL "not known", "current");
		if (spec->power.full_level < 1)
			fprintf(out, "; at most %.3g%% of what the resistor sets",
				100 * spec->power.full_level);
		if (limited)
			fprintf(out, "; power-limit dims a full frame to %.3g%%",
				100 * spec->power.limit / level);
		fputc('\n', out);
		return 0;
	}
	fprintf(out, LABEL "%.1f mA in one output\n", "peak current", spec->power.peak_current);
	fprintf(out, LABEL "%.1f mA with every light at full", "total current", total);
	if (limited)
		fprintf(out, " (%.1f mA but for power-limit)",
			level * spec->power.unit_current + spec->power.idle_current);
	fputc('\n', out);
	return total;
}

static double describe_device(const struct config *config, size_t index, FILE *out)
{
	const struct chip_spec *spec = config->devices[index].spec;
	CLEANUP(freep) bool *used = config_used_outputs(config, index);
	unsigned n_used = 0;

	for (unsigned i = 0; i < spec->n_outputs; i++)
		n_used += used[i];
	fprintf(out, "device %s: %s%s\n", config->devices[index].name, spec->name,
		config->devices[index].discovered ? ", discovered" : "");
	describe_wiring(&spec->wiring, out);
	describe_keys(spec, out);
	fprintf(out, LABEL "%s\n", "outputs", spec->output_range);
	describe_unused(spec, used, out);
	return describe_current(spec, n_used, out);
}

static bool spans_devices(const struct light_config *light)
{
	for (size_t i = 1; i < light->n_maps; i++)
		if (light->maps[i].device != light->maps[0].device)
			return true;
	return false;
}

/* Walks a light's outputs, pixel by pixel. */
struct pixel_table {
	const struct config *config;
	const struct channel_map *map, *end;
	bool name_devices;
	const char *letters;
};

/* Adds the outputs of one pixel, joined by commas, or "-". */
static void map_add_pixel(struct pixel_table *table, struct table_row *row, unsigned pixel,
			  const char *prefix)
{
	char text[200] = "-";
	size_t length = 0;

	for (; table->map < table->end && table->map->pixel == pixel; table->map++) {
		const struct channel_map *map = table->map;
		const struct device_config *device = &table->config->devices[map->device];
		char color[] = { table->letters[map->channel], '=', '\0' };

		snprintf(text + length, sizeof(text) - length, "%s%s%s%s%s", length ? "," : "",
			 color, table->name_devices ? device->name : "",
			 table->name_devices ? ":" : "",
			 output_name(device->spec->outputs[map->output]).text);
		length = strlen(text);
	}
	row_add(row, "%s%s", prefix, text);
}

static void describe_table(const struct config *config, const struct light_config *light, FILE *out)
{
	static const char segments[DIGIT_PIXELS][4] = { "a:", "b:", "c:", "d:",
							"e:", "f:", "g:", "dp:" };
	const struct canvas *canvas = &light->canvas;
	struct pixel_table table = { config, light->maps, light->maps + light->n_maps,
				     spans_devices(light), channels_letters(light) };
	bool digits = canvas->shape == SHAPE_DIGITS;
	unsigned stride = digits ? DIGIT_PIXELS : canvas->width;
	unsigned colons = canvas->n_pixels - canvas_count_colons(canvas);

	if (!table.name_devices)
		fprintf(out, LABEL "%s\n", "device", config->devices[light->maps[0].device].name);
	for (unsigned first = 0; first < colons; first += stride) {
		char label[24] = "pixels";
		struct table_row row;

		if (digits || canvas->shape == SHAPE_MATRIX)
			snprintf(label, sizeof(label), "%s %u", digits ? "digit" : "row",
				 first / stride + 1);
		row = row_begin(out, label);
		for (unsigned i = 0; i < stride; i++)
			map_add_pixel(&table, &row, first + i, digits ? segments[i] : "");
		fputc('\n', out);
	}
	for (unsigned i = 0; i < canvas_count_colons(canvas); i++) {
		struct table_row row = row_begin(out, "colon");

		map_add_pixel(&table, &row, colons + i, "");
		if (canvas->colons)
			row_add(&row, "after digit %u", canvas_colon_place(canvas, i));
		fputc('\n', out);
	}
}

static void describe_white_balance(const struct light_config *light, FILE *out)
{
	struct table_row row = { 0 };

	for (unsigned channel = 0; channel < MAX(N_CHANNELS, light->n_lamp_colors); channel++) {
		char color[] = { channels_letters(light)[channel], '=', '\0' };

		if (light->white_balance[channel] == 1)
			continue;
		if (!row.out)
			row = row_begin(out, "white-balance");
		row_add(&row, "%s%g%%", color, 100 * light->white_balance[channel]);
	}
	if (row.out)
		fputc('\n', out);
}

static void describe_light(const struct config *config, const struct light_config *light, FILE *out)
{
	const struct canvas *canvas = &light->canvas;

	fprintf(out, "light %s: %s", light->name, shape_names[canvas->shape]);
	if (canvas->shape == SHAPE_MATRIX)
		fprintf(out, " of %ux%u", canvas->width, canvas->height);
	else if (canvas->shape != SHAPE_SINGLE)
		fprintf(out, canvas->shape == SHAPE_DIGITS ? " (%u)" : " of %u", canvas->width);
	fprintf(out, ", %s", light->n_lamp_colors ? "colours" : light->channels);
	for (unsigned i = 0; i < light->n_lamp_colors; i++)
		fprintf(out, " %c=#%06x", channels_letters(light)[i],
			color_to_rgb24(light->lamp_colors[i]));
	fputs(", gamma ", out);
	calibration_describe_gamma(&light->gamma, out);
	fprintf(out, ", brightness %g%%\n", 100 * light->brightness);
	describe_table(config, light, out);
	describe_white_balance(light, out);
	if (light->kernel_led)
		fprintf(out, LABEL "%s in #%06x\n", "kernel-led", light->kernel_led,
			color_to_rgb24(light->kernel_led_color));
}

static void describe_group(const struct config *config, const struct group_config *group, FILE *out)
{
	const struct member *members = group->lights.members;
	struct table_row row;

	fprintf(out, "group %s\n", group->name);
	row = row_begin(out, "lights");
	for (size_t i = 0; i < group->lights.count; i++)
		row_add(&row, "%s%s", config->lights[members[i].light].name,
			members[i].mirrored ? " (mirrored)" : "");
	fputs(group->lights.count > 0 ? "\n\n" : "none\n\n", out);
}

static void describe_scene(const struct config *config, const struct scene_config *scene, FILE *out)
{
	fprintf(out, "scene %s%s\n", scene->name, scene->n_layers == 0 ? ": no layers" : "");
	if (scene->when)
		fprintf(out, LABEL "%s\n", "when", scene->when->text);
	if (scene->delay)
		fprintf(out, LABEL "%s\n", "delay", format_duration(scene->delay).text);
	if (*scene->exclusive)
		fprintf(out, LABEL "%s\n", "exclusive", scene->exclusive);
	for (size_t i = 0; i < scene->n_layers; i++) {
		const struct scene_layer *layer = &scene->layers[i];

		fprintf(out, "  %-13s %s", config->lights[layer->light].name, layer->effect->name);
		for (size_t j = 0; j < layer->args->count; j++) {
			const struct arg *arg = &layer->args->items[j];
			const char *quote = strchr(arg->value.text, ' ') ? "\"" : "";

			fputc(' ', out);
			for (const char *p = arg->key; *p; p++)
				fputc(tolower((unsigned char)*p), out);
			fprintf(out, "=%s%s%s", quote, arg->value.text, quote);
		}
		fputs(layer->mirrored ? " (mirrored)\n" : "\n", out);
	}
}

static const char *final_scene_name(struct final_scene final_scene)
{
	return final_scene.scene ? final_scene.scene->name : final_scene.keep ? "keep" : "off";
}

static void describe_daemon(const struct config *config, FILE *out)
{
	struct table_row row;

	fprintf(out, "daemon\n" LABEL "%u\n", "frame-rate", config->frame_rate);
	fprintf(out, LABEL "%s\n", "on-stop", final_scene_name(config->on_stop));
	fprintf(out, LABEL "%s\n", "on-sleep", final_scene_name(config->on_sleep));
	fprintf(out, LABEL "%s\n", "discover", config->discovers ? "yes" : "no");
	row = row_begin(out, "start");
	for (size_t i = 0; i < config->n_start; i++)
		row_add(&row, "%s", config->start[i]->name);
	fputs(config->n_start == 0 ? "none\n" : "\n", out);
}

static void describe_devices(const struct config *config, FILE *out)
{
	size_t n_known = 0;
	double total = 0;

	if (config->n_devices == 0 && config->discovers)
		fputs("no devices, and none was discovered: see ledd --discover\n\n", out);
	else if (config->n_devices == 0)
		fputs("no devices: add a [device NAME] section, as ledd.conf(5) shows\n\n", out);
	for (size_t i = 0; i < config->n_devices; i++) {
		double current = describe_device(config, i, out);

		total += current;
		n_known += current > 0;
		fputc('\n', out);
	}
	if (n_known > 1)
		fprintf(out, "total current: %.1f mA%s\n\n", total,
			n_known < config->n_devices ? ", of the devices where it is known" : "");
}

void config_describe(const struct config *config, FILE *out)
{
	describe_devices(config, out);
	for (size_t i = 0; i < config->n_lights; i++) {
		describe_light(config, &config->lights[i], out);
		fputc('\n', out);
	}
	for (size_t i = 0; i < config->n_groups; i++)
		describe_group(config, &config->groups[i], out);
	for (size_t i = config->n_effects - config->n_patterns; i < config->n_effects; i++)
		fprintf(out, "pattern %s\n", config->effects[i]->name);
	for (size_t i = 0; i < config->n_scenes; i++)
		describe_scene(config, &config->scenes[i], out);
	if (config->n_patterns + config->n_scenes > 0)
		fputc('\n', out);
	describe_daemon(config, out);
}

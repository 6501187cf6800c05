/* SPDX-License-Identifier: MIT */
/* Writes discovered devices and lights as configuration text. */
#include <limits.h>
#include <stdarg.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "discover/internal.h"

void write_comment(FILE *out, const char *format, ...)
{
	char text[768], printable[sizeof(text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	utf8_copy_printable(printable, sizeof(printable), text);
	fprintf(out, "# %s\n", printable);
}

static const char *quote_for(const char *name)
{
	return strchr(name, '"') ? "'" : strpbrk(name, " ,;#='") ? "\"" : "";
}

static void write_led_list(FILE *out, const char *key, const struct found_led *const *leds,
			   size_t count)
{
	fprintf(out, "%s =", key);
	for (size_t i = 0; i < count; i++) {
		const char *quote = quote_for(leds[i]->name);

		fprintf(out, " %s%s", quote, leds[i]->name);
		/* So that the outputs stay the same while it is absent. */
		if (leds[i]->label.color == LED_MULTICOLOR || leds[i]->label.color == LED_RGB)
			fprintf(out, "/%u", leds[i]->n_outputs);
		fputs(quote, out);
		/* Quotes around a whole value could be taken to hold a list. */
		if (count == 1 && *quote && strpbrk(leds[i]->name, ",:"))
			fputc(',', out);
	}
	fputc('\n', out);
}

/* The LEDs of a sysfs device, in the order of its outputs. A chip's outputs have their numbers. */
struct led_order {
	const struct found_led **leds;
	size_t count;
};

static void add_in_order(struct led_order *order, const struct found_led *led)
{
	for (size_t i = 0; i < order->count; i++)
		if (order->leds[i] == led)
			return;
	*APPEND(order->leds, order->count) = led;
}

#define GAP UINT_MAX

static unsigned output_number(const struct led_order *order, const struct found_pixel *pixel,
			      unsigned color)
{
	const struct found_led *led = pixel->colors[color].led;
	unsigned output = pixel->colors[color].output;

	if (!led)
		return GAP;
	if (!order)
		return led->outputs[output].number;
	for (size_t i = 0; order->leds[i] != led; i++)
		output += order->leds[i]->n_outputs;
	return output + 1;
}

/* In the order of the first pixel's outputs, which makes the list of outputs shortest. */
static void sort_colors(const struct found_light *light, const struct led_order *order,
			unsigned sorted[LIGHT_MAX_COLORS])
{
	for (unsigned color = 0; color < light->n_colors; color++) {
		unsigned number = output_number(order, light->pixels, color) + 1, at = color;

		/* Adding 1 puts a gap first. */
		for (; at > 0 && output_number(order, light->pixels, sorted[at - 1]) + 1 > number;
		     at--)
			sorted[at] = sorted[at - 1];
		sorted[at] = color;
	}
}

static void write_channels(FILE *out, const struct found_light *light, const unsigned *sorted)
{
	bool letters = found_light_is_rgb(light);

	fputs(letters ? "channels = " : "channels =", out);
	for (unsigned i = 0; i < light->n_colors; i++)
		fprintf(out, letters ? "%.1s" : " %s", led_color_names[light->colors[sorted[i]]]);
	fputc('\n', out);
}

static void write_outputs(FILE *out, const unsigned *numbers, size_t count)
{
	fputs("outputs =", out);
	for (size_t first = 0, end; first < count; first = end) {
		end = first + 1;
		while (end < count && numbers[first] != GAP && numbers[end] == numbers[end - 1] + 1)
			end++;
		/* "5 - 6" would look like a range. */
		if (first > 0 && (numbers[first] == GAP || numbers[first - 1] == GAP))
			fputc(',', out);
		if (numbers[first] == GAP)
			fputs(" -", out);
		else if (end == first + 1)
			fprintf(out, " %u", numbers[first]);
		else
			fprintf(out, " %u-%u", numbers[first], numbers[end - 1]);
	}
	fputc('\n', out);
}

static void write_light_header(FILE *out, const struct found_light *light, const char *device)
{
	fprintf(out, "\n[light %s]\ndevice = %s\n", light->name, device);
}

static void write_light(FILE *out, const struct found_light *light, const char *device,
			const struct led_order *order)
{
	size_t count = light->n_pixels * light->n_colors;
	CLEANUP(freep) unsigned *numbers = NEW(unsigned, count);
	unsigned sorted[LIGHT_MAX_COLORS] = { 0 };

	sort_colors(light, order, sorted);
	for (size_t i = 0; i < count; i++)
		numbers[i] = output_number(order, &light->pixels[i / light->n_colors],
					   sorted[i % light->n_colors]);
	write_light_header(out, light, device);
	if (light->shape != SHAPE_SINGLE)
		fprintf(out, "shape = %s\n", shape_names[light->shape]);
	if (light->n_colors > 1)
		write_channels(out, light, sorted);
	write_outputs(out, numbers, count);
}

void write_class_device(FILE *out, const char *name, const struct found_light *lights,
			size_t n_lights)
{
	struct led_order order = { 0 };

	FOREACH(light, lights, n_lights)
		for (size_t pixel = 0; pixel < light->n_pixels; pixel++)
			for (unsigned color = 0; color < light->n_colors; color++)
				if (light->pixels[pixel].colors[color].led)
					add_in_order(&order,
						     light->pixels[pixel].colors[color].led);

	if (lights->first->label.pad)
		write_comment(out, "The kernel renames this whenever it is plugged in; only "
				   "\"discover = yes\" follows that.");
	fprintf(out, "[device %s]\ndriver = sysfs\n", name);
	write_led_list(out, "leds", order.leds, order.count);
	fputs("borrow = yes\n", out);
	for (size_t i = 0; i < n_lights; i++)
		write_light(out, &lights[i], name, &order);
	free(order.leds);
}

/* Icons are the outputs of the row after the last digit. */
static void write_digits(FILE *out, const struct found_display *display)
{
	const char *key = "\ncolon =";

	fprintf(out, "shape = digits\noutputs = %s%u.1-7", display->digits > 1 ? "1-" : "",
		display->digits);
	for (size_t i = 0; i < display->n_icons; i++) {
		if (icon_is_colon(display->icons[i])) {
			fprintf(out, "%s %u.%zu", key, display->digits + 1, i + 1);
			key = "";
		}
	}
	fputc('\n', out);
}

void write_display(FILE *out, const struct found_light *lights)
{
	const struct found_display *display = lights->display;
	const char *device = lights->name, *quote = quote_for(display->itself.name);

	if (display->guessed)
		write_comment(out, "The kernel does not tell the number of digits, so check it.");
	fprintf(out, "[device %s]\ndriver = linedisp\ndisplay = %s%s%s\ndigits = %u\n", device,
		quote, display->itself.name, quote, display->digits);
	if (display->n_icons > 0)
		write_led_list(out, "icons", display->icons, display->n_icons);
	fputs("borrow = yes\n", out);
	write_light_header(out, lights++, device);
	write_digits(out, display);
	for (size_t i = 0; i < display->n_icons; i++) {
		if (!icon_is_colon(display->icons[i])) {
			write_light_header(out, lights++, device);
			fprintf(out, "outputs = %u.%zu\n", display->digits + 1, i + 1);
		}
	}
}

void write_chip(FILE *out, const char *name, const struct found_chip *chip,
		const struct found_lights *lights)
{
	write_comment(out, "From the device tree. ledd drives this chip only once it is in the "
			   "configuration.");
	for (const char *const *note = chip->notes; *note; note++)
		write_comment(out, "%s", *note);
	fprintf(out, "[device %s]\ndriver = %s\nbus = %s\n", name, chip->driver, chip->bus);
	if (!chip->fixed_address)
		fprintf(out, "address = 0x%02x\n", chip->address);
	if (chip->active_low)
		fputs("active-low = yes\n", out);
	if (chip->open_drain)
		fputs("open-drain = yes\n", out);
	if (*chip->enable)
		fprintf(out, "enable-gpio = %s\n", chip->enable);
	if (chip->limits_current) {
		write_comment(out, "The resistor that sets the current is not known.");
		fputs("max-current = 50%\n", out);
	} else {
		write_comment(out, "ledd cannot lower this chip's current: it runs at the full "
				   "current that its board sets.");
	}
	for (size_t i = 0; i < lights->count; i++)
		write_light(out, &lights->items[i], name, NULL);
}

/* SPDX-License-Identifier: MIT */
/* Prints a light's layers for `status` and `monitor`. */
#include <inttypes.h>
#include <stdio.h>

#include "ledc/status.h"
#include "ledc/verbs.h"

static void print_time_left(uint64_t milliseconds)
{
	uint64_t seconds = milliseconds / 1000;

	if (seconds >= 3600)
		printf(", %" PRIu64 "h %" PRIu64 "min left", seconds / 3600, seconds / 60 % 60);
	else if (seconds >= 60)
		printf(", %" PRIu64 "min %" PRIu64 "s left", seconds / 60, seconds % 60);
	else
		printf(", %.1fs left", (double)milliseconds / 1000);
}

void layer_print_effect(const struct ledd_layer *layer)
{
	const char *summary = ledd_layer_get_string(layer, "summary");

	print_safe("%s%s%s", ledd_layer_get_effect(layer), *summary ? " " : "", summary);
	printf(", priority %" PRIu32, ledd_layer_get_priority(layer));
	if (ledd_layer_get_type(layer, "remaining") == LEDD_TYPE_UINT)
		print_time_left(ledd_layer_get_uint(layer, "remaining"));
}

void layer_print_owner(const struct ledd_layer *layer)
{
	static const char *const keys[] = { "pid", "uid", "parent", "unit", "scene" };
	const char *program = ledd_layer_get_string(layer, "program");
	const char *sender = ledd_layer_get_string(layer, "sender");
	size_t shown = 0;

	print_safe("from %s", *program ? program : *sender ? sender : "an unknown program");
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		enum ledd_type type = ledd_layer_get_type(layer, keys[i]);

		if (type != LEDD_TYPE_NONE)
			printf("%s%s ", shown++ ? ", " : " (", keys[i]);
		if (type == LEDD_TYPE_UINT)
			printf("%" PRIu64, ledd_layer_get_uint(layer, keys[i]));
		else
			print_safe("%s", ledd_layer_get_string(layer, keys[i]));
	}
	if (shown > 0)
		putchar(')');
}

static void print_condition(const struct ledd_layer *layer)
{
	const char *readings = ledd_layer_get_string(layer, "readings");

	print_safe("      when %s", ledd_layer_get_string(layer, "when"));
	if (*readings)
		print_safe(" (%s)", readings);
	putchar('\n');
}

static void print_layer(const struct ledd_layer *layer, bool fading)
{
	print_safe("  %s: %s", ledd_layer_get_name(layer), fading ? "fading, " : "");
	layer_print_effect(layer);
	printf("\n      ");
	layer_print_owner(layer);
	putchar('\n');
	if (ledd_layer_get_type(layer, "when") != LEDD_TYPE_NONE)
		print_condition(layer);
	if (ledd_layer_get_hidden(layer)) {
		print_safe("      hidden: %s", ledd_layer_get_hidden(layer));
		putchar('\n');
	}
}

/* Of equal priorities the newer is on top. Either may be NULL, at the end of its list. */
static bool is_above(const struct ledd_layer *a, const struct ledd_layer *b)
{
	if (!a || !b)
		return a;
	if (ledd_layer_get_priority(a) != ledd_layer_get_priority(b))
		return ledd_layer_get_priority(a) > ledd_layer_get_priority(b);
	return ledd_layer_get_id(a) > ledd_layer_get_id(b);
}

void status_print_stack(const struct ledd_light *light)
{
	const struct ledd_list *playing = ledd_light_get_layers(light);
	const struct ledd_list *fading = ledd_light_get_fading(light);
	size_t count = ledd_list_size(playing) + ledd_list_size(fading);
	const char *led;

	print_safe("%s", ledd_light_get_name(light));
	if (ledd_light_get_brightness(light) < 1)
		printf(" (brightness %g%%)", ledd_light_get_brightness(light) * 100);
	puts(count > 0 ? ":" : ": no layer");

	for (size_t i = 0, j = 0; i + j < count;) {
		if (is_above(ledd_list_get_layer(fading, j), ledd_list_get_layer(playing, i)))
			print_layer(ledd_list_get_layer(fading, j++), true);
		else
			print_layer(ledd_list_get_layer(playing, i++), false);
	}
	for (size_t i = 0; (led = ledd_light_get_triggered_led(light, i)); i++) {
		print_safe("  the kernel's trigger '%s' has the LED '%s'",
			   ledd_light_get_trigger(light, led), led);
		putchar('\n');
	}
}

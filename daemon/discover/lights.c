/* SPDX-License-Identifier: MIT */
/* Puts LEDs together: colours into lamps, and lamps into rings and strips. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "discover/internal.h"

#define BIT(color) (1U << (color))
#define RGB (BIT(LED_RED) | BIT(LED_GREEN) | BIT(LED_BLUE))
#define MAX_ROW 64 /* lamps, so that one device can hold their LEDs */

#define PLAIN_WORDS "led leds rgb light indicator"
#define RING_WORDS "ring rings stick sticks joystick joysticks thumbstick joy analog"
#define STRIP_WORDS "player strip bar lightbar"

/* Where a lamp is among others of its kind: "left-stick-2" is number 2 of "left-stick". */
struct position {
	char stem[LABEL_SIZE];
	long number; /* or -1 */
};

static struct position position_of(const struct found_led *led)
{
	struct position position;

	memcpy(position.stem, led->label.function, LABEL_SIZE);
	position.number = cut_number(position.stem);
	return position;
}

static bool on_same_device(const struct found_led *a, const struct found_led *b)
{
	return a->removable == b->removable && strcmp(a->label.device, b->label.device) == 0;
}

static unsigned color_set(const struct found_light *light)
{
	unsigned set = 0;

	for (unsigned i = 0; i < light->n_colors; i++)
		set |= BIT(light->colors[i]);
	return set;
}

bool found_light_is_rgb(const struct found_light *light)
{
	return (color_set(light) & ~BIT(LED_WHITE)) == RGB;
}

/*
 * A multicolour LED keeps all its colours. Single LEDs make a lamp of red, green and blue and
 * perhaps white, or else of up to three colours of any kind.
 */
static void choose_colors(struct found_light *light, unsigned set)
{
	unsigned most = light->first->multicolor ? LIGHT_MAX_COLORS : (set & RGB) == RGB ? 4 : 3;

	if (most == 4)
		set &= RGB | BIT(LED_WHITE);
	/* ledd knows these two as one colour. */
	if (set & BIT(LED_GREEN))
		set &= ~BIT(LED_LIME);
	for (unsigned color = LED_RED; color <= LED_NO_COLOR; color++)
		if (set & BIT(color) && light->n_colors < most)
			light->colors[light->n_colors++] = color;
	if (set & BIT(LED_WHITE) && light->n_colors < most)
		light->colors[light->n_colors++] = LED_WHITE;
}

struct found_light *found_lights_add(struct found_lights *lights, const struct found_led *first,
				     unsigned colors)
{
	struct found_light *light = APPEND(lights->items, lights->count);
	const char *function = first->label.function;
	bool is_number = function[strspn(function, "0123456789-")] == '\0';

	light->first = first;
	snprintf(light->wanted, sizeof(light->wanted), "%s%s",
		 !*function  ? "indicator"
		 : is_number ? "led-"
			     : "",
		 function);
	choose_colors(light, colors);
	return light;
}

/* Gives each output to the first pixel that lacks its colour. False if the light has none such. */
static bool add_outputs(struct found_light *light, const struct found_led *led)
{
	bool added = false;

	for (unsigned output = 0; output < led->n_outputs; output++) {
		for (unsigned i = 0; i < light->n_colors; i++) {
			size_t pixel = 0;

			if (light->colors[i] != led->outputs[output].color)
				continue;
			while (pixel < light->n_pixels && light->pixels[pixel].colors[i].led)
				pixel++;
			if (pixel == light->n_pixels)
				(void)APPEND(light->pixels, light->n_pixels);
			light->pixels[pixel].colors[i].led = led;
			light->pixels[pixel].colors[i].output = output;
			added = true;
		}
	}
	light->shape = light->n_pixels > 1 ? SHAPE_STRIP : SHAPE_SINGLE;
	return added;
}

/* Those that can be seen. */
static unsigned output_colors(const struct found_led *led)
{
	unsigned set = 0;

	for (unsigned i = 0; i < led->n_outputs; i++)
		set |= BIT(led->outputs[i].color);
	return set & ~BIT(LED_INFRARED);
}

/* False if it is left alone. */
static bool add_whole_led(struct found_lights *lights, struct found_led *led)
{
	unsigned set = output_colors(led);

	if (set)
		add_outputs(found_lights_add(lights, led, set), led);
	else
		found_led_leave_alone(led, "none of its colours can be seen");
	return set != 0;
}

static bool is_one_color(const struct found_led *led)
{
	return !led->multicolor && led->outputs[0].color != LED_NO_COLOR;
}

static bool in_same_lamp(const struct found_led *a, const struct found_led *b)
{
	return is_one_color(b) && found_led_is_free(b) && on_same_device(a, b) &&
	       strcmp(a->label.function, b->label.function) == 0;
}

/* For a lamp that only its colour tells from another: "red-led", "status-amber". */
static void name_by_color(struct found_light *light, bool color_first)
{
	const char *color = led_color_names[light->colors[0]];
	const char *function = light->first->label.function;

	if (!*function)
		snprintf(light->wanted, sizeof(light->wanted), "%s", color);
	else
		snprintf(light->wanted, sizeof(light->wanted), "%s-%s",
			 color_first ? color : function, color_first ? function : color);
}

/*
 * Makes a lamp of the LED at `index` and the later ones that differ from it only in colour, and
 * marks them as placed. Plain "red" and "green" say nothing of sharing a lamp, unless there is a
 * "blue" too.
 */
static void add_lamps(struct found_lights *lights, const struct found_leds *leds, size_t index,
		      bool *placed)
{
	const struct found_led *first = &leds->items[index];
	const char *function = first->label.function;
	bool nameless = !*function || strcmp(function, "led") == 0;
	unsigned set = 0;

	for (size_t i = index; i < leds->count; i++)
		if (!placed[i] && in_same_lamp(first, &leds->items[i]))
			set |= BIT(leds->items[i].outputs[0].color);

	for (bool spare = false; set; spare = true) {
		bool alone = spare || (nameless && (set & RGB) != RGB);
		struct found_light *light =
			found_lights_add(lights, first, alone ? set & -set : set);

		if (alone)
			name_by_color(light, nameless);
		for (size_t i = index; i < leds->count; i++)
			if (!placed[i] && in_same_lamp(first, &leds->items[i]) &&
			    light->n_pixels < MAX_ROW && add_outputs(light, &leds->items[i]))
				placed[i] = true;
		set &= ~color_set(light);
	}
}

static void remove_light(struct found_lights *lights, size_t index)
{
	free(lights->items[index].pixels);
	memmove(&lights->items[index], &lights->items[index + 1],
		(--lights->count - index) * sizeof(*lights->items));
}

/* The multicolour LED that is the same lamp as this one of single LEDs, or NULL. */
static const struct found_led *find_group(const struct found_light *light,
					  const struct found_leds *leds)
{
	const struct position own = position_of(light->first);

	if (light->first->multicolor || light->n_colors < 2)
		return NULL;
	FOREACH(led, leds->items, leds->count) {
		struct position position;

		if (output_colors(led) != color_set(light) || !on_same_device(light->first, led))
			continue;
		position = position_of(led);
		if (position.number == own.number && strcmp(position.stem, own.stem) == 0)
			return led;
	}
	return NULL;
}

/* Without a device tree, only their names show the members of a group. */
static void drop_members(struct found_lights *lights, struct found_leds *leds)
{
	for (size_t i = lights->count; i-- > 0;) {
		const struct found_light *light = &lights->items[i];
		const struct found_led *group = find_group(light, leds);

		if (!group)
			continue;
		for (unsigned c = 0; c < light->n_colors; c++)
			found_led_leave_alone(
				&leds->items[light->pixels[0].colors[c].led - leds->items],
				"a member of the group %s", group->name);
		remove_light(lights, i);
	}
}

/* "left" or "right" if the stem names a stick by its side, or else NULL. */
static const char *stick_side(const struct found_light *lamp, const char *stem)
{
	/* A row of plain lamps L1, L2 and L3 is on no side. */
	bool letters = found_light_is_rgb(lamp) || has_word(stem, RING_WORDS);
	const char *side = NULL;
	char rest[LABEL_SIZE];

	memcpy(rest, stem, LABEL_SIZE);
	if (cut_word(rest, letters ? "left l ls" : "left"))
		side = "left";
	else if (cut_word(rest, letters ? "right r rs" : "right"))
		side = "right";
	return has_only_words(rest, PLAIN_WORDS " " RING_WORDS) ? side : NULL;
}

/* What that many numbered lamps form together; SHAPE_SINGLE if they do not belong together. */
static enum shape row_shape(const struct found_light *lamp, const char *stem, size_t count)
{
	if (count < 2)
		return SHAPE_SINGLE;
	if (stick_side(lamp, stem) || (count > 2 && has_word(stem, RING_WORDS)))
		return SHAPE_RING;
	return lamp->first->label.pad || has_word(stem, STRIP_WORDS) ? SHAPE_STRIP : SHAPE_SINGLE;
}

struct row_member {
	size_t index;
	long number;
};

static int compare_members(const void *a, const void *b)
{
	const struct row_member *x = a, *y = b;

	if (x->number != y->number)
		return x->number < y->number ? -1 : 1;
	return x->index < y->index ? -1 : 1;
}

/* The lamps from `index` on that differ from that one only in their numbers, in order. */
static size_t find_row(const struct found_lights *lights, size_t index, const char *stem,
		       struct row_member row[MAX_ROW])
{
	const struct found_light *first = &lights->items[index];
	size_t count = 0;

	for (size_t i = index; i < lights->count && count < MAX_ROW; i++) {
		const struct found_light *lamp = &lights->items[i];
		struct position position;

		if (lamp->n_pixels != 1 || color_set(lamp) != color_set(first) ||
		    !on_same_device(lamp->first, first->first))
			continue;
		position = position_of(lamp->first);
		if (position.number >= 0 && strcmp(position.stem, stem) == 0)
			row[count++] = (struct row_member){ i, position.number };
	}
	qsort(row, count, sizeof(*row), compare_members);
	return count;
}

/* The light at `index` takes the pixels of the others in its row. */
static void join_row(struct found_lights *lights, size_t index)
{
	struct found_light *light = &lights->items[index];
	const struct position position = position_of(light->first);
	struct row_member row[MAX_ROW];
	struct found_pixel *pixels;
	const char *side;
	size_t count;

	if (light->n_pixels != 1 || position.number < 0)
		return;
	count = find_row(lights, index, position.stem, row);
	light->shape = row_shape(light, position.stem, count);
	if (light->shape == SHAPE_SINGLE)
		return;

	pixels = NEW(struct found_pixel, count);
	for (size_t i = 0; i < count; i++) {
		pixels[i] = lights->items[row[i].index].pixels[0];
		lights->items[row[i].index].n_pixels = 0;
	}
	free(light->pixels);
	light->pixels = pixels;
	light->n_pixels = count;
	side = stick_side(light, position.stem);
	if (side || *position.stem)
		snprintf(light->wanted, sizeof(light->wanted), "%s", side ? side : position.stem);
}

/* The zones of one LED are a ring if its name says so, and two if it speaks of several. */
static void shape_zones(struct found_lights *lights)
{
	struct found_light *left = &lights->items[lights->count - 1], *right;
	const char *function = left->first->label.function;

	if (left->n_pixels < 2 || !has_word(function, RING_WORDS))
		return;
	left->shape = SHAPE_RING;
	if (left->n_pixels % 2 != 0 || !has_word(function, "rings sticks joysticks"))
		return;

	left->n_pixels /= 2;
	left->shape = left->n_pixels > 1 ? SHAPE_RING : SHAPE_SINGLE;
	right = APPEND(lights->items, lights->count);
	left = right - 1;
	*right = *left;
	right->pixels =
		xmemdup(left->pixels + left->n_pixels, left->n_pixels * sizeof(*left->pixels));
	right->shares_device = true;
	snprintf(left->wanted, sizeof(left->wanted), "left");
	snprintf(right->wanted, sizeof(right->wanted), "right");
}

struct found_lights found_lights_make(struct found_leds *leds)
{
	CLEANUP(freep) bool *placed = NEW(bool, leds->count);
	struct found_lights lights = { 0 };

	for (size_t i = 0; i < leds->count; i++) {
		struct found_led *led = &leds->items[i];

		if (placed[i] || !found_led_is_free(led))
			continue;
		if (is_one_color(led)) {
			add_lamps(&lights, leds, i, placed);
			continue;
		}
		if (add_whole_led(&lights, led))
			shape_zones(&lights);
	}
	drop_members(&lights, leds);
	for (size_t i = 0; i < lights.count; i++)
		join_row(&lights, i);
	for (size_t i = lights.count; i-- > 0;)
		if (lights.items[i].n_pixels == 0)
			remove_light(&lights, i);
	return lights;
}

static bool has_led_left_alone(const struct found_light *light, unsigned color)
{
	FOREACH(pixel, light->pixels, light->n_pixels)
		if (pixel->colors[color].led && pixel->colors[color].led->left_alone)
			return true;
	return false;
}

void found_lights_prune(struct found_lights *lights)
{
	for (size_t i = lights->count; i-- > 0;) {
		struct found_light *light = &lights->items[i];
		unsigned kept = 0;

		for (unsigned color = 0; color < light->n_colors; color++) {
			if (has_led_left_alone(light, color))
				continue;
			for (size_t pixel = 0; pixel < light->n_pixels; pixel++)
				light->pixels[pixel].colors[kept] =
					light->pixels[pixel].colors[color];
			light->colors[kept++] = light->colors[color];
		}
		if (kept == 0 && light->n_colors > 0)
			remove_light(lights, i);
		else
			light->n_colors = kept;
	}
}

void found_lights_finish(struct found_lights *lights)
{
	for (size_t i = 0; i < lights->count; i++)
		free(lights->items[i].pixels);
	free(lights->items);
}

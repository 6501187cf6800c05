/* SPDX-License-Identifier: MIT */
#include "ledc/visual/arrangement.h"

#include "base/memory.h"
#include "ledc/visual/libm.h"

#define LED_RADIUS 0.3F
#define LONE_RADIUS 0.55F /* of a light that is one LED */
#define SEGMENT_RADIUS 0.15F
#define RING_PITCH 1.15F
#define STRIP_PITCH 1.6F
#define STRIP_ROW 32 /* a longer strip is folded */
#define DIGIT_PITCH 2.45F
#define COLON_PITCH 0.55F

#define PADDING 0.7F /* from the LEDs to the edge of their plate */
#define CORNER 0.5F
#define GAP 0.45F /* between plates */
#define ASPECT 2.4F
#define LONGEST_ROW 40 /* that lone LEDs are kept in, as on the front of a router */

/* a to g, then the point. */
static const struct blob segments[VIEW_DIGIT_PIXELS] = {
	{ { 0.3F, 0 }, { 1.1F, 0 }, SEGMENT_RADIUS },
	{ { 1.4F, 0.3F }, { 1.4F, 1.2F }, SEGMENT_RADIUS },
	{ { 1.4F, 1.8F }, { 1.4F, 2.7F }, SEGMENT_RADIUS },
	{ { 0.3F, 3 }, { 1.1F, 3 }, SEGMENT_RADIUS },
	{ { 0, 1.8F }, { 0, 2.7F }, SEGMENT_RADIUS },
	{ { 0, 0.3F }, { 0, 1.2F }, SEGMENT_RADIUS },
	{ { 0.3F, 1.5F }, { 1.1F, 1.5F }, SEGMENT_RADIUS },
	{ { 1.85F, 3 }, { 1.85F, 3 }, SEGMENT_RADIUS },
};

static struct blob disc(float x, float y, float radius)
{
	return (struct blob){ { x, y }, { x, y }, radius };
}

static struct blob moved(struct blob blob, float x, float y)
{
	return (struct blob){ { blob.from.x + x, blob.from.y + y },
			      { blob.to.x + x, blob.to.y + y },
			      blob.radius };
}

/* To the light whose plate is the next to be added. */
static void add_led(struct arrangement *arrangement, unsigned pixel, struct blob blob)
{
	*APPEND(arrangement->leds, arrangement->n_leds) =
		(struct arrangement_led){ blob, arrangement->n_plates, pixel };
}

static void add_grid(struct arrangement *arrangement, unsigned count, unsigned width, float pitch)
{
	for (unsigned i = 0, row = 0; i < count; i++, row = i / width)
		add_led(arrangement, i,
			disc(pitch * (float)(i % width), pitch * (float)row,
			     count > 1 ? LED_RADIUS : LONE_RADIUS));
}

static void add_ring(struct arrangement *arrangement, unsigned count)
{
	float step = 2 * (float)M_PI / (float)count, radius = MAX(1, RING_PITCH / step);

	for (unsigned i = 0; i < count; i++)
		add_led(arrangement, i,
			disc(radius * (float)libm.sin(step * (float)i),
			     -radius * (float)libm.cos(step * (float)i), LED_RADIUS));
}

/* Returns how far it moves the next digit from `x`. */
static float add_colon(struct arrangement *arrangement, int pixel, float x)
{
	if (pixel < 0)
		return 0;
	add_led(arrangement, (unsigned)pixel, disc(x - 0.25F, 0.9F, SEGMENT_RADIUS));
	add_led(arrangement, (unsigned)pixel, disc(x - 0.25F, 2.1F, SEGMENT_RADIUS));
	return COLON_PITCH;
}

static void add_digits(struct arrangement *arrangement, struct view_form form)
{
	float x = add_colon(arrangement, view_colon_at(form, 0), 0);

	for (unsigned digit = 0; digit < form.width; digit++) {
		for (unsigned i = 0; i < VIEW_DIGIT_PIXELS; i++)
			add_led(arrangement, digit * VIEW_DIGIT_PIXELS + i,
				moved(segments[i], x, 0));
		x += DIGIT_PITCH;
		x += add_colon(arrangement, view_colon_at(form, digit + 1), x);
	}
}

static void add_leds(struct arrangement *arrangement, struct view_form form)
{
	switch (form.shape) {
	case VIEW_STRIP:
		add_grid(arrangement, form.n_pixels, STRIP_ROW, STRIP_PITCH);
		break;
	case VIEW_RING:
		add_ring(arrangement, form.n_pixels);
		break;
	case VIEW_MATRIX:
		add_grid(arrangement, form.n_pixels, form.width, 1);
		break;
	case VIEW_DIGITS:
		add_digits(arrangement, form);
		break;
	}
}

/* Adds a light around the origin, and returns the size that its plate needs. */
static struct point add_light(struct arrangement *arrangement, struct view_form form)
{
	struct point low = { INFINITY, INFINITY }, high = { -INFINITY, -INFINITY };
	size_t first = arrangement->n_leds;

	add_leds(arrangement, form);
	for (size_t i = first; i < arrangement->n_leds; i++) {
		struct blob blob = arrangement->leds[i].blob;

		low.x = MIN(low.x, blob.from.x - blob.radius);
		low.y = MIN(low.y, blob.from.y - blob.radius);
		high.x = MAX(high.x, blob.to.x + blob.radius);
		high.y = MAX(high.y, blob.to.y + blob.radius);
	}
	for (size_t i = first; i < arrangement->n_leds; i++)
		arrangement->leds[i].blob = moved(arrangement->leds[i].blob, -(low.x + high.x) / 2,
						  -(low.y + high.y) / 2);
	return (struct point){ high.x - low.x + 2 * PADDING, high.y - low.y + 2 * PADDING };
}

struct light_row {
	size_t end;
	struct point size; /* with the gap before each plate */
};

static struct light_row fill_row(const struct point *sizes, size_t first, size_t count, float width)
{
	struct light_row row = { first };

	do {
		row.size.x += GAP + sizes[row.end].x;
		row.size.y = MAX(row.size.y, GAP + sizes[row.end].y);
	} while (++row.end < count && row.size.x + GAP + sizes[row.end].x <= width);
	return row;
}

static struct point measure(const struct point *sizes, size_t count, float width)
{
	struct point size = { 0, 0 };

	for (struct light_row row = { 0 }; row.end < count;) {
		row = fill_row(sizes, row.end, count, width);
		size = (struct point){ MAX(size.x, row.size.x), size.y + row.size.y };
	}
	return size;
}

/* Of the widths that hold the first so many plates, the one whose picture fits the least frame. */
static float best_width(const struct point *sizes, size_t count)
{
	float width = GAP / 2, best = 0, least = INFINITY;

	for (size_t i = 0; i < count; i++) {
		struct point size = measure(sizes, count, width += GAP + sizes[i].x);
		float frame = MAX(size.x, ASPECT * size.y);

		if (frame < least) {
			least = frame;
			best = width;
		}
	}
	return best;
}

/* Plates grow until each row is full, so that together they make a rectangle. */
static void place_plates(struct arrangement *arrangement, const struct point *sizes)
{
	bool one_row = arrangement->n_leds == arrangement->n_plates &&
		       measure(sizes, arrangement->n_plates, INFINITY).x <= LONGEST_ROW;
	float width = one_row ? INFINITY : best_width(sizes, arrangement->n_plates), y = 0;
	struct point size = measure(sizes, arrangement->n_plates, width);

	for (size_t first = 0; first < arrangement->n_plates;) {
		struct light_row row = fill_row(sizes, first, arrangement->n_plates, width);
		float x = 0;

		for (; first < row.end; first++) {
			float share = (GAP + sizes[first].x) * size.x / row.size.x;

			arrangement->plates[first] =
				(struct blob){ { x + GAP + CORNER, y + GAP + CORNER },
					       { x + share - CORNER, y + row.size.y - CORNER },
					       CORNER };
			x += share;
		}
		y += row.size.y;
	}
	arrangement->size = (struct point){ size.x + GAP, size.y + GAP };
}

void arrangement_init(struct arrangement *arrangement, const struct view *view,
		      const struct point *labels)
{
	CLEANUP(freep) struct point *sizes = NEW(struct point, view->n_lights);

	*arrangement = (struct arrangement){ .plates = NEW(struct blob, view->n_lights) };
	for (size_t i = 0; i < view->n_lights; i++, arrangement->n_plates++) {
		struct point size = add_light(arrangement, view->lights[i].form);

		sizes[i] = (struct point){ MAX(size.x, labels[i].x), size.y + labels[i].y };
	}
	place_plates(arrangement, sizes);

	FOREACH(led, arrangement->leds, arrangement->n_leds) {
		struct blob plate = arrangement->plates[led->light];

		led->blob = moved(led->blob, (plate.from.x + plate.to.x) / 2,
				  (plate.from.y + plate.to.y - labels[led->light].y) / 2);
	}
}

void arrangement_widen(struct arrangement *arrangement, float width)
{
	float margin = MAX(width - arrangement->size.x, 0) / 2;

	FOREACH(plate, arrangement->plates, arrangement->n_plates)
		*plate = moved(*plate, margin, 0);
	FOREACH(led, arrangement->leds, arrangement->n_leds)
		led->blob = moved(led->blob, margin, 0);
	arrangement->size.x += 2 * margin;
}

void arrangement_finish(struct arrangement *arrangement)
{
	free(arrangement->plates);
	free(arrangement->leds);
}

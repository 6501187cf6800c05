/* SPDX-License-Identifier: MIT */
#include "ledc/visual/glow.h"

#include <string.h>

#include "base/memory.h"
#include "ledc/visual/libm.h"
#include "ledc/visual/stage.h"

/* Pixels to the stage's unit, unless that would make a side of the picture too long. */
#define SCALE 20
#define MAX_SIDE 1600

#define BACKDROP 0x08090c
#define PLATE 0x14161b
#define UNLIT 0x22252c

#define HALO_REACH 1.6F /* beyond the LED's edge, in its radii */
#define HALO_PEAK 0.55F
/* Flat bands compress far better than a smooth slope. */
#define HALO_BANDS 6
#define CORE_SIZE 0.55F /* the part of the radius that a bright LED overexposes */
#define CORE_WHITE 0.45F

struct box {
	unsigned left, top, width, height;
};

/* How much of an LED's colour reaches a pixel, and how much white; both out of 255. */
struct shine {
	uint8_t color, white;
};

struct lamp {
	size_t light;
	unsigned pixel;
	struct box box;
	struct shine *shines;
};

/* In pixels. LEDs are put on whole ones, so that all look alike. */
static struct blob scaled(struct blob blob, float scale)
{
	struct point from = { nearest(blob.from.x * scale + 0.01F),
			      nearest(blob.from.y * scale + 0.01F) };

	return (struct blob){ from,
			      { from.x + nearest((blob.to.x - blob.from.x) * scale),
				from.y + nearest((blob.to.y - blob.from.y) * scale) },
			      MAX(blob.radius * scale, 1) };
}

static struct box box_around(const struct glow *glow, struct blob blob, float reach)
{
	float left = MAX(libm.floorf(blob.from.x - reach), 0);
	float top = MAX(libm.floorf(blob.from.y - reach), 0);
	float right = MIN(libm.ceilf(blob.to.x + reach), (float)glow->width);
	float bottom = MIN(libm.ceilf(blob.to.y + reach), (float)glow->height);

	return (struct box){ left, top, MAX(right - left, 0), MAX(bottom - top, 0) };
}

/* From the blob's rectangle to the middle of a pixel. */
static float distance(struct blob blob, unsigned column, unsigned row)
{
	float x = (float)column + 0.5F, y = (float)row + 0.5F;

	return libm.hypotf(x - CLAMP(x, blob.from.x, blob.to.x),
			   y - CLAMP(y, blob.from.y, blob.to.y));
}

/* How much of a pixel lies within `radius`: none, half or all. */
static float coverage(float apart, float radius)
{
	return nearest(2 * CLAMP(radius + 0.5F - apart, 0, 1)) / 2;
}

static void paint(struct glow *glow, struct blob blob, uint32_t color)
{
	struct box box = box_around(glow, blob, blob.radius + 1);

	for (unsigned y = box.top; y < box.top + box.height; y++) {
		for (unsigned x = box.left; x < box.left + box.width; x++) {
			float amount = coverage(distance(blob, x, y), blob.radius);
			uint8_t *rgb = &glow->unlit[3 * (y * glow->width + x)];

			for (unsigned i = 0; i < 3; i++)
				rgb[i] = (uint8_t)nearest((1 - amount) * (float)rgb[i] +
							  amount * (color >> (16 - 8 * i) & 0xff));
		}
	}
}

static struct shine shine_at(float apart, float radius)
{
	float nearness = CLAMP(1 - (apart - radius) / (HALO_REACH * radius), 0, 1);
	float band = nearest(nearness * HALO_BANDS) / HALO_BANDS;
	float halo = HALO_PEAK * band * band, body = coverage(apart, radius);

	return (struct shine){ nearest(255 * (body + (1 - body) * halo)),
			       nearest(255 * CORE_WHITE * coverage(apart, CORE_SIZE * radius)) };
}

static void add_lamp(struct glow *glow, const struct stage_led *led, struct blob blob)
{
	struct box box = box_around(glow, blob, (1 + HALO_REACH) * blob.radius);
	struct shine *shine = NEW(struct shine, box.width * box.height);

	*APPEND(glow->lamps, glow->n_lamps) = (struct lamp){ led->light, led->pixel, box, shine };
	for (unsigned y = box.top; y < box.top + box.height; y++)
		for (unsigned x = box.left; x < box.left + box.width; x++)
			*shine++ = shine_at(distance(blob, x, y), blob.radius);
	paint(glow, blob, UNLIT);
}

void glow_init(struct glow *glow, const struct view *view)
{
	CLEANUP(stage_finish) struct stage stage;
	float scale;

	stage_init(&stage, view);
	scale = MIN(SCALE, MAX_SIDE / MAX(stage.size.x, stage.size.y));
	if (scale > 1)
		scale = libm.floorf(scale);

	*glow = (struct glow){ libm.ceilf(stage.size.x * scale), libm.ceilf(stage.size.y * scale) };
	glow->rgb = xcalloc(glow->width * glow->height, 3);
	glow->unlit = xcalloc(glow->width * glow->height, 3);
	glow->forms = NEW(struct view_form, view->n_lights);

	paint(glow, scaled((struct blob){ { 0, 0 }, stage.size, 1 }, scale), BACKDROP);
	for (size_t i = 0; i < view->n_lights; i++) {
		glow->forms[i] = view->lights[i].form;
		paint(glow, scaled(stage.plates[i], scale), PLATE);
	}
	for (size_t i = 0; i < stage.n_leds; i++)
		add_lamp(glow, &stage.leds[i], scaled(stage.leds[i].blob, scale));
}

void glow_finish(struct glow *glow)
{
	for (size_t i = 0; i < glow->n_lamps; i++)
		free(glow->lamps[i].shines);
	free(glow->lamps);
	free(glow->forms);
	free(glow->unlit);
	free(glow->rgb);
}

/* Light adds up, but never past white. */
static uint8_t screen(unsigned a, unsigned b)
{
	return (uint8_t)(a + b - (a * b + 127) / 255);
}

static void draw_lamp(struct glow *glow, const struct lamp *lamp, uint32_t color)
{
	const unsigned components[3] = { color >> 16, color >> 8 & 0xff, color & 0xff };
	unsigned value = view_color_value(color), glare = value * value / 255;
	const struct shine *shine = lamp->shines;

	for (unsigned y = lamp->box.top; y < lamp->box.top + lamp->box.height; y++) {
		uint8_t *rgb = &glow->rgb[3 * (y * glow->width + lamp->box.left)];

		for (unsigned x = 0; x < lamp->box.width; x++, shine++)
			for (unsigned i = 0; i < 3; i++, rgb++)
				*rgb = screen(screen(*rgb, components[i] * shine->color / 255),
					      glare * shine->white / 255);
	}
}

void glow_draw(struct glow *glow, const struct view *view)
{
	memcpy(glow->rgb, glow->unlit, 3 * glow->width * glow->height);
	for (const struct lamp *lamp = glow->lamps; lamp < glow->lamps + glow->n_lamps; lamp++) {
		const struct view_light *light = &view->lights[lamp->light];
		bool fits = view_form_equal(light->form, glow->forms[lamp->light]);
		uint32_t color = fits ? view_color(light, lamp->pixel) : 0;

		if (color != 0)
			draw_lamp(glow, lamp, color);
	}
}

/* SPDX-License-Identifier: MIT */
#include "ledc/visual/raster.h"

#include <string.h>

#include "base/memory.h"
#include "ledc/visual/arrangement.h"
#include "ledc/visual/lettering.h"
#include "ledc/visual/libm.h"

/* Pixels to the arrangement's unit, unless that would make a side of the picture too long. */
#define SCALE 20
#define MAX_SIDE 1600

#define BACKDROP 0x08090c
#define PLATE 0x14161b
#define UNLIT 0x22252c
#define LABEL 0x9096a2
#define LABEL_MARGIN 4 /* pixels beside and below the text */

/* In pixels, a caption's band below the lights. */
#define CAPTION 0xd8dce4
#define CAPTION_DOT 2U
#define CAPTION_LINES 2
#define CAPTION_PITCH ((LETTERING_HEIGHT + 2) * CAPTION_DOT)
#define CAPTION_HEIGHT (CAPTION_LINES * CAPTION_PITCH + 6)
#define CAPTION_LEAST_WIDTH 360U

/* The value from which an LED has lost all of its grey, which would make a dim colour pale. */
#define FULLY_TINTED 8

#define HALO_REACH 1.6F /* beyond the LED's edge, in its radii */
#define HALO_PEAK 0.55F
/* Flat bands compress far better than a smooth slope. */
#define HALO_BANDS 6
#define CORE_SIZE 0.55F /* the part of the radius that a bright LED overexposes */
#define CORE_WHITE 0.45F

struct box {
	unsigned left, top, width, height;
};

/* How much of a pixel the LED covers, how much of its halo is there, and its white; out of 255. */
struct shine {
	uint8_t body, halo, white;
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

static struct box box_around(const struct raster *raster, struct blob blob, float reach)
{
	float left = MAX(libm.floorf(blob.from.x - reach), 0);
	float top = MAX(libm.floorf(blob.from.y - reach), 0);
	float right = MIN(libm.ceilf(blob.to.x + reach), (float)raster->width);
	float bottom = MIN(libm.ceilf(blob.to.y + reach), (float)raster->height);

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

static void paint_pixel(struct raster *raster, unsigned x, unsigned y, uint32_t color, float amount)
{
	uint8_t *rgb = &raster->unlit[3 * (y * raster->width + x)];

	for (unsigned i = 0; i < 3; i++)
		rgb[i] = (uint8_t)nearest((1 - amount) * (float)rgb[i] +
					  amount * (color >> (16 - 8 * i) & 0xff));
}

static void paint(struct raster *raster, struct blob blob, uint32_t color)
{
	struct box box = box_around(raster, blob, blob.radius + 1);

	for (unsigned y = box.top; y < box.top + box.height; y++)
		for (unsigned x = box.left; x < box.left + box.width; x++)
			paint_pixel(raster, x, y, color,
				    coverage(distance(blob, x, y), blob.radius));
}

static struct shine shine_at(float apart, float radius)
{
	float nearness = CLAMP(1 - (apart - radius) / (HALO_REACH * radius), 0, 1);
	float band = nearest(nearness * HALO_BANDS) / HALO_BANDS;
	float halo = HALO_PEAK * band * band, body = coverage(apart, radius);

	return (struct shine){ nearest(255 * body), nearest(255 * halo),
			       nearest(255 * CORE_WHITE * coverage(apart, CORE_SIZE * radius)) };
}

static void add_lamp(struct raster *raster, const struct arrangement_led *led, struct blob blob)
{
	struct box box = box_around(raster, blob, (1 + HALO_REACH) * blob.radius);
	struct shine *shine = NEW(struct shine, box.width * box.height);

	*APPEND(raster->lamps, raster->n_lamps) =
		(struct lamp){ led->light, led->pixel, box, shine };
	for (unsigned y = box.top; y < box.top + box.height; y++)
		for (unsigned x = box.left; x < box.left + box.width; x++)
			*shine++ = shine_at(distance(blob, x, y), blob.radius);
	paint(raster, blob, UNLIT);
}

/* Centred at the top of `room`. Text that is too wide is left out. */
static void put_lettering(const struct raster *raster, uint8_t *canvas,
			  const struct lettering *line, struct box room, unsigned dot,
			  uint32_t color)
{
	unsigned width = line->width * dot;

	for (unsigned y = 0; width <= room.width && y < LETTERING_HEIGHT * dot; y++) {
		uint8_t *rgb = &canvas[3 * ((room.top + y) * raster->width + room.left +
					    (room.width - width) / 2)];

		for (unsigned i = 0; i < 3 * width; i++)
			if (line->columns[i / 3 / dot] >> y / dot & 1)
				rgb[i] = (uint8_t)(color >> (16 - 8 * (i % 3)));
	}
}

static struct lettering label_of(const char *name)
{
	struct lettering label;

	lettering_draw(&label, name, LETTERING_MAX_WIDTH);
	return label;
}

/* In a picture that had to be scaled down, a name may find no room. */
static void paint_label(struct raster *raster, const char *name, struct blob plate)
{
	struct lettering label = label_of(name);
	struct box box = box_around(raster, plate, plate.radius);

	if (LETTERING_HEIGHT + LABEL_MARGIN > box.height)
		return;
	box.top += box.height - LETTERING_HEIGHT - LABEL_MARGIN;
	put_lettering(raster, raster->unlit, &label, box, 1, LABEL);
}

static void draw_caption(struct raster *raster, const char *text)
{
	struct box room = { 0, raster->height - CAPTION_HEIGHT + CAPTION_DOT, raster->width };
	struct lettering line;

	for (unsigned i = 0; i < CAPTION_LINES; i++, room.top += CAPTION_PITCH) {
		text = lettering_draw(&line, text, raster->width / CAPTION_DOT - 2 * LABEL_MARGIN);
		room.top += i == 0 && !*text ? CAPTION_PITCH / 2 : 0;
		if (line.width > 0)
			put_lettering(raster, raster->rgb, &line, room, CAPTION_DOT, CAPTION);
	}
}

static void arrange(struct arrangement *arrangement, const struct view *view)
{
	CLEANUP(freep) struct point *labels = NEW(struct point, view->n_lights);

	for (size_t i = 0; view->labels && i < view->n_lights; i++)
		labels[i] = (struct point){
			(float)(label_of(view->lights[i].name).width + 2 * LABEL_MARGIN) / SCALE,
			(float)(LETTERING_HEIGHT + LABEL_MARGIN) / SCALE
		};
	arrangement_init(arrangement, view, labels);
	if (view->caption_file)
		arrangement_widen(arrangement, (float)CAPTION_LEAST_WIDTH / SCALE);
}

void raster_init(struct raster *raster, const struct view *view)
{
	CLEANUP(arrangement_finish) struct arrangement arrangement;
	float scale;

	arrange(&arrangement, view);
	scale = MIN(SCALE, MAX_SIDE / MAX(arrangement.size.x, arrangement.size.y));
	if (scale > 1)
		scale = libm.floorf(scale);

	*raster = (struct raster){ libm.ceilf(arrangement.size.x * scale),
				   libm.ceilf(arrangement.size.y * scale) };
	raster->height += view->caption_file ? CAPTION_HEIGHT : 0;
	raster->rgb = xcalloc(raster->width * raster->height, 3);
	raster->unlit = xcalloc(raster->width * raster->height, 3);
	raster->forms = NEW(struct view_form, view->n_lights);

	paint(raster, (struct blob){ { 0, 0 }, { (float)raster->width, (float)raster->height }, 1 },
	      BACKDROP);
	for (size_t i = 0; i < view->n_lights; i++) {
		raster->forms[i] = view->lights[i].form;
		paint(raster, scaled(arrangement.plates[i], scale), PLATE);
		if (view->labels)
			paint_label(raster, view->lights[i].name,
				    scaled(arrangement.plates[i], scale));
	}
	for (size_t i = 0; i < arrangement.n_leds; i++)
		add_lamp(raster, &arrangement.leds[i], scaled(arrangement.leds[i].blob, scale));
}

void raster_finish(struct raster *raster)
{
	for (size_t i = 0; i < raster->n_lamps; i++)
		free(raster->lamps[i].shines);
	free(raster->lamps);
	free(raster->forms);
	free(raster->unlit);
	free(raster->rgb);
}

/* Light adds up, but never past white. */
static uint8_t screen(unsigned a, unsigned b)
{
	return (uint8_t)(a + b - (a * b + 127) / 255);
}

static uint8_t mix(unsigned from, unsigned to, unsigned amount)
{
	return (uint8_t)((from * (255 - amount) + to * amount + 127) / 255);
}

static void draw_halo(uint8_t *rgb, struct shine shine, uint32_t color)
{
	for (unsigned i = 0; i < 3; i++)
		rgb[i] = screen(rgb[i], (color >> (16 - 8 * i) & 0xff) * shine.halo / 255);
}

static void draw_body(uint8_t *rgb, struct shine shine, uint32_t color)
{
	unsigned value = view_color_value(color);
	unsigned tint = shine.body * MIN(value, FULLY_TINTED) / FULLY_TINTED;
	/* Only the upper half of the values overexposes. */
	unsigned over = MAX(2 * value, 255) - 255, glare = over * over / 255 * shine.white / 255;
	uint32_t lifted = tint > 0 ? view_color_lift(color) : 0;

	for (unsigned i = 0; tint > 0 && i < 3; i++)
		rgb[i] = screen(mix(rgb[i], lifted >> (16 - 8 * i) & 0xff, tint), glare);
}

static void draw_lamps(struct raster *raster, const struct view *view,
		       void (*draw)(uint8_t *rgb, struct shine shine, uint32_t color))
{
	FOREACH(lamp, raster->lamps, raster->n_lamps) {
		const struct view_light *light = &view->lights[lamp->light];
		bool fits = view_form_equal(light->form, raster->forms[lamp->light]);
		uint32_t color = fits ? view_color(light, lamp->pixel) : 0;
		const struct shine *shine = lamp->shines;
		struct box box = lamp->box;

		for (unsigned y = box.top; color != 0 && y < box.top + box.height; y++)
			for (unsigned x = box.left; x < box.left + box.width; x++)
				draw(&raster->rgb[3 * (y * raster->width + x)], *shine++, color);
	}
}

/* The halos come first, so that an LED has its own colour whatever its neighbours show. */
void raster_draw(struct raster *raster, const struct view *view)
{
	memcpy(raster->rgb, raster->unlit, 3 * raster->width * raster->height);
	draw_lamps(raster, view, draw_halo);
	draw_lamps(raster, view, draw_body);
	if (view->caption_file)
		draw_caption(raster, view->caption);
}

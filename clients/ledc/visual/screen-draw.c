/* SPDX-License-Identifier: MIT */
#include "ledc/visual/screen-draw.h"

#include <string.h>

#include "ledc/visual/libm.h"

#define GAP 4 /* columns between lights */

/* Where one light is drawn. With no screen it is only measured. */
struct pen {
	struct screen *screen;
	const struct view_light *light;
	unsigned left, top;
	unsigned max_width, max_height;
	bool compact;
	unsigned width, height; /* used so far */
};

/* Each cell of a digit: the segment a to g, h for the point, or a blank. Below it, the colon. */
struct face {
	unsigned width, height;
	char rows[5][8];
	enum mark bar, post;
	unsigned colon_rows[2];
};

static const struct face large_face = {
	7, 5, { " aaa ", "f   b", " ggg ", "e   c", " ddd h" }, MARK_BAR, MARK_UPRIGHT, { 1, 3 },
};
static const struct face small_face = {
	4, 3, { " a ", "fgb", "edch" }, MARK_THIN_BAR, MARK_THIN_UPRIGHT, { 1, 2 },
};

static void put(struct pen *pen, unsigned x, unsigned y, enum mark mark, uint32_t color)
{
	pen->width = MAX(pen->width, x + 1);
	pen->height = MAX(pen->height, y + 1);
	if (pen->screen)
		screen_put(pen->screen, pen->left + x, pen->top + y, (struct cell){ mark, color });
}

/* Of a block of a light whose rows are `width` pixels long. */
static uint32_t brightest(const struct view_light *light, unsigned width, unsigned left,
			  unsigned top, unsigned across, unsigned down)
{
	uint32_t best = 0;

	for (unsigned y = top; y < top + down; y++) {
		for (unsigned x = left; x < MIN(left + across, width); x++) {
			unsigned pixel = y * width + x;
			uint32_t color =
				pixel < light->form.n_pixels ? view_color(light, pixel) : 0;

			if (view_color_value(color) > view_color_value(best))
				best = color;
		}
	}
	return best;
}

/* Where there are more pixels than cells, a cell shows the brightest of those that it covers. */
static void draw_grid(struct pen *pen, unsigned width)
{
	unsigned n_pixels = pen->light->form.n_pixels, height = howmany(n_pixels, width);
	unsigned pitch = 2 * width - 1 <= pen->max_width && !pen->compact ? 2 : 1;
	unsigned across = howmany(width, pen->max_width);
	unsigned down = pen->compact ? howmany(height, pen->max_height) : 1;

	for (unsigned y = 0; y < height; y += down)
		for (unsigned x = 0; x < width && y * width + x < n_pixels; x += across)
			put(pen, x / across * pitch, y / down, MARK_LED,
			    brightest(pen->light, width, x, y, across, down));
}

static void draw_strip(struct pen *pen)
{
	draw_grid(pen, MIN(pen->light->form.n_pixels,
			   pen->compact ? pen->max_width : (pen->max_width + 1) / 2));
}

static void draw_ring(struct pen *pen)
{
	unsigned count = pen->light->form.n_pixels;
	/* Large enough to give each pixel a cell of its own. A cell is taller than it is wide. */
	unsigned down = count <= 8 ? 1 : howmany(count, 6), across = (5 * down + 1) / 2;

	if (2 * across >= pen->max_width || (pen->compact && 2 * down >= pen->max_height)) {
		draw_strip(pen);
		return;
	}
	for (unsigned i = 0; i < count; i++) {
		double angle = 2 * M_PI * i / count;

		/* Rounding from the centre, and a hair outwards, keeps the ring symmetrical. */
		put(pen, across + nearest((across + 1e-6) * libm.sin(angle)),
		    down - nearest((down + 1e-6) * libm.cos(angle)), MARK_LED,
		    view_color(pen->light, i));
	}
}

static void draw_digit(struct pen *pen, const struct face *face, unsigned digit, unsigned left,
		       unsigned top)
{
	for (unsigned y = 0; y < face->height; y++) {
		for (unsigned x = 0; face->rows[y][x]; x++) {
			char segment = face->rows[y][x];
			enum mark mark = strchr("adg", segment) ? face->bar : face->post;

			if (segment != ' ')
				put(pen, left + x, top + y, segment == 'h' ? MARK_POINT : mark,
				    view_color(pen->light,
					       digit * VIEW_DIGIT_PIXELS + segment - 'a'));
		}
	}
}

/* Returns how many columns it takes. `x` is where the next digit would stand. */
static unsigned draw_colon(struct pen *pen, const struct face *face, unsigned place, unsigned x,
			   unsigned y)
{
	int pixel = view_colon_at(pen->light->form, place);
	/* A large digit ends with a blank, which a colon before the first digit needs too. */
	unsigned blank = face == &large_face;

	if (pixel < 0)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(face->colon_rows); i++)
		put(pen, place > 0 ? x - blank : x, y + face->colon_rows[i], MARK_DOT,
		    view_color(pen->light, (unsigned)pixel));
	return place > 0 ? 1 : 1 + blank;
}

static void draw_digits(struct pen *pen)
{
	struct view_form form = pen->light->form;
	unsigned colons = MAX((unsigned)__builtin_popcountll(form.colons), 1);
	bool large = !pen->compact && form.width * large_face.width + colons <= pen->max_width;
	const struct face *face = large ? &large_face : &small_face;
	unsigned x = draw_colon(pen, face, 0, 0, 0), y = 0;

	for (unsigned i = 0; i < form.width; i++) {
		if (x > 0 && x + face->width - 1 > pen->max_width) {
			x = 0;
			y += face->height;
		}
		draw_digit(pen, face, i, x, y);
		x += face->width;
		x += draw_colon(pen, face, i + 1, x, y);
	}
}

static void draw_shape(struct pen *pen)
{
	switch (pen->light->form.shape) {
	case VIEW_STRIP:
		draw_strip(pen);
		break;
	case VIEW_RING:
		draw_ring(pen);
		break;
	case VIEW_MATRIX:
		draw_grid(pen, pen->light->form.width);
		break;
	case VIEW_DIGITS:
		draw_digits(pen);
		break;
	}
}

struct caption {
	char text[NAME_SIZE + sizeof(" #rrggbb 100%")];
};

static struct caption caption_of(const struct view_light *light, bool name_color)
{
	unsigned count = light->form.n_pixels;
	struct caption caption;
	char *end = stpcpy(caption.text, light->name);

	if (name_color)
		end += sprintf(end, " #%06x", brightest(light, count, 0, 0, count, 1) & 0xffffff);
	if (light->brightness < 1)
		sprintf(end, " %u%%", (uint8_t)nearest(100 * light->brightness));
	return caption;
}

/* Returns how many lights found no room. */
static unsigned lay_out(struct screen *screen, const struct view *view, unsigned max_height,
			bool name_colors, bool compact)
{
	unsigned x = 0, y = 0, left_out = 0;

	FOREACH(light, view->lights, view->n_lights) {
		struct caption caption = caption_of(light, name_colors);
		struct pen pen = { .light = light,
				   .max_width = screen->width,
				   .max_height = MAX(max_height, 2) - 1,
				   .compact = compact,
				   .width = (unsigned)strlen(caption.text) };

		if (!light->present)
			continue;
		draw_shape(&pen);
		if (x > 0 && x + pen.width > screen->width) {
			x = 0;
			y = screen->height + !compact;
		}
		if (y + 1 + pen.height > max_height) {
			left_out++;
			continue;
		}
		screen_put_text(screen, x, y, caption.text);
		pen.screen = screen;
		pen.left = x;
		pen.top = y + 1;
		draw_shape(&pen);
		x += pen.width + (compact ? GAP / 2 : GAP);
	}
	return left_out;
}

void screen_draw(struct screen *screen, const struct view *view, unsigned max_height,
		 bool name_colors)
{
	unsigned left_out = lay_out(screen, view, max_height, name_colors, false);
	char note[40];

	if (left_out > 0) {
		screen_finish(screen);
		left_out = lay_out(screen, view, max_height, name_colors, true);
	}
	if (left_out > 0) {
		screen_finish(screen);
		snprintf(note, sizeof(note), "(no room for %u more)",
			 lay_out(screen, view, max_height - 1, name_colors, true));
		screen_put_text(screen, 0, screen->height, note);
	}
	if (screen->height == 0)
		screen_put_text(screen, 0, 0,
				view->daemon_left ? "(ledd has left)" : "(no lights)");
}

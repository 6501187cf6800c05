/* SPDX-License-Identifier: MIT */
/* A copy of what the chosen lights show, kept up to date over reloads and restarts of ledd. */
#pragma once

#include "base/name.h"
#include "ledc/ledc.h"
#include "values/color.h"

enum view_shape {
	VIEW_STRIP, /* also a single pixel, and any shape that a later daemon adds */
	VIEW_RING,  /* drawn clockwise from the top */
	VIEW_MATRIX,
	VIEW_DIGITS,
};

/* A digit is a to g and its point. After the last digit comes a pixel for each colon. */
#define VIEW_DIGIT_PIXELS 8
#define VIEW_COLON_PLACES 64

struct view_form {
	enum view_shape shape;
	unsigned width, height, n_pixels;
	uint64_t colons; /* bit n: a colon follows n digits */
};

struct view_light {
	char name[NAME_SIZE];
	bool present;
	bool changed; /* between the last two samples */
	bool touched; /* since the last sample */
	struct view_form form;
	char channels[LAMP_MOST_COLORS * sizeof("#rrggbb")];
	/* where the channels are colours, as in "#0000ff #ffa500" */
	struct color lamp_colors[LAMP_MOST_COLORS];
	unsigned n_lamp_colors;
	double brightness; /* the light's brightness times the overall brightness */
	uint8_t *pixels;   /* RGB, before brightness */
};

struct view {
	struct ledc *ledc;
	/* A light that is unplugged stays in this array. */
	struct view_light *lights;
	size_t n_lights;
	bool takes_new_lights;
	bool daemon_left;

	/* The options; the verb sets its default interval before view_open(). */
	usec_t interval, timeout;
	uint64_t frames;
	bool labels;
	const char *caption_file; /* or NULL */

	char caption[160]; /* the first line of that file */
	bool caption_changed;

	usec_t start, next_look; /* on CLOCK_MONOTONIC */
};

/*
 * Takes the verb's words from `first` on: lights, timeout=, interval=, and either frames=, if
 * `takes_frames`, or labels= and caption=. This and view_look() return an exit status.
 */
int view_open(struct view *view, struct ledc *ledc, size_t first, bool takes_frames);
void view_finish(struct view *view);

int view_look(struct view *view);
bool view_changed(const struct view *view);
/* WAKE_DEADLINE when the next sample is due or the time is up; never WAKE_BUS. `fd` may be -1. */
enum wake view_wait(struct view *view, int fd);
usec_t view_elapsed(const struct view *view);

/* As 0xRRGGBB on a screen: dimmed by the brightness, and in the colours that the light has. */
uint32_t view_color(const struct view_light *light, unsigned pixel);
/* The same hue, but never darker than the grey in which an LED that is off is drawn. */
uint32_t view_color_lift(uint32_t rgb);

static inline unsigned view_color_value(uint32_t rgb)
{
	return MAX(MAX(rgb >> 16, rgb >> 8 & 0xff), rgb & 0xff);
}

static inline bool view_form_equal(struct view_form a, struct view_form b)
{
	return a.shape == b.shape && a.width == b.width && a.height == b.height &&
	       a.n_pixels == b.n_pixels && a.colons == b.colons;
}

/* The pixel of the colon that has so many digits to its left, or -1. */
int view_colon_at(struct view_form form, unsigned place);

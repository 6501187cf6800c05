/* SPDX-License-Identifier: MIT */
/* Gives each pixel of a light its place along a line or a circuit. */
#include <math.h>

#include "effects/internal.h"

enum {
	A,
	B,
	C,
	D,
	E,
	F,
	G,
	DP
};

static void along_pixels(struct track *track, const struct canvas *canvas)
{
	track->slots = canvas->n_pixels;
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		track->places[i] = i * SLOT;
}

static void across_matrix(struct track *track, const struct canvas *canvas, enum route route)
{
	for (unsigned i = 0; i < canvas->n_pixels; i++) {
		unsigned x = i % canvas->width, y = i / canvas->width;
		unsigned slot = route == ROUTE_UP	  ? canvas->height - 1 - y
				: route == ROUTE_DIAGONAL ? x + y
							  : x;

		track->places[i] = slot * SLOT;
		track->slots = MAX(track->slots, slot + 1);
	}
}

/* By the angle from the centre, with a slot for each pixel of the rim. */
static void around_matrix(struct track *track, const struct canvas *canvas)
{
	track->slots = 2 * (canvas->width + canvas->height) - 4;
	for (unsigned i = 0; i < canvas->n_pixels; i++) {
		unsigned x = i % canvas->width, y = i / canvas->width;
		double right = 2.0 * x / (canvas->width - 1) - 1;
		double up = 1 - 2.0 * y / (canvas->height - 1);
		double turn = 1 + atan2(right, up) / (2 * M_PI);
		uint32_t length = track->slots * SLOT;

		track->places[i] =
			right == 0 && up == 0 ? OFF_TRACK : llround(turn * length) % length;
	}
}

/* A digit is three slots wide: its left strokes, its bars and its right strokes. */
static void across_digits(struct track *track, const struct canvas *canvas)
{
	static const uint8_t columns[DIGIT_PIXELS] = {
		[F] = 0, [E] = 0, [A] = 1, [G] = 1, [D] = 1, [B] = 2, [C] = 2, [DP] = 2,
	};

	track->slots = 3 * canvas->width;
	for (unsigned i = 0; i < canvas->width * DIGIT_PIXELS; i++)
		track->places[i] = (i / DIGIT_PIXELS * 3 + columns[i % DIGIT_PIXELS]) * SLOT;
	for (unsigned i = 0; i < canvas_count_colons(canvas); i++)
		track->places[canvas->width * DIGIT_PIXELS + i] =
			MIN(canvas_colon_place(canvas, i) * 3, track->slots - 1) * SLOT;
}

static void visit(struct track *track, unsigned digit, unsigned segment)
{
	track->places[digit * DIGIT_PIXELS + segment] = track->slots++ * SLOT;
}

/* The outline of the whole display. */
static void around_digits(struct track *track, const struct canvas *canvas)
{
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		track->places[i] = OFF_TRACK;
	for (unsigned digit = 0; digit < canvas->width; digit++)
		visit(track, digit, A);
	visit(track, canvas->width - 1, B);
	visit(track, canvas->width - 1, C);
	for (unsigned digit = canvas->width; digit-- > 0;)
		visit(track, digit, D);
	visit(track, 0, E);
	visit(track, 0, F);
}

/* A way round keeps its start; any other starts from its far end. */
static void turn_back(struct track *track, const struct canvas *canvas, enum route route)
{
	uint32_t length = track->slots * SLOT,
		 start = route == ROUTE_AROUND ? length : length - SLOT;

	for (unsigned i = 0; i < canvas->n_pixels; i++)
		if (track->places[i] != OFF_TRACK)
			track->places[i] = (start - track->places[i]) % length;
}

void track_init(struct track *track, struct plan *plan, const struct canvas *canvas,
		enum route route, bool reverse)
{
	bool digits = canvas->shape == SHAPE_DIGITS;

	*track = (struct track){ .places = PLAN_NEW(plan, uint32_t, canvas->n_pixels) };
	if (digits && route == ROUTE_AROUND)
		around_digits(track, canvas);
	else if (digits)
		across_digits(track, canvas);
	else if (canvas->shape == SHAPE_MATRIX && canvas->width == 1)
		across_matrix(track, canvas, ROUTE_UP);
	else if (!canvas_is_area(canvas))
		along_pixels(track, canvas);
	else if (route == ROUTE_AROUND)
		around_matrix(track, canvas);
	else
		across_matrix(track, canvas, route);
	if (reverse)
		turn_back(track, canvas, route);
}

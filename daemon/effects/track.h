/* SPDX-License-Identifier: MIT */
/* A light's pixels placed along one line, so that an effect that travels suits every shape. */
#pragma once

#include "effects/effect.h"

/* Places count in 1/SLOT of the way from one pixel, column or segment to the next. */
#define SLOT 0x10000U
#define OFF_TRACK UINT32_MAX

enum route {
	ROUTE_ACROSS,	/* left to right */
	ROUTE_UP,	/* bottom to top on a matrix, else across */
	ROUTE_DIAGONAL, /* from the top left on a matrix, else across */
	ROUTE_AROUND,	/* clockwise from the top; it alone leaves pixels off the track */
};

struct track {
	uint32_t *places; /* for each pixel */
	unsigned slots;
};

void track_init(struct track *track, struct plan *plan, const struct canvas *canvas,
		enum route route, bool reverse);

/* SPDX-License-Identifier: MIT */
/*
 * A picture's frames, scaled to one or more sizes while it is decoded. Each scaled pixel is the
 * average of the light in the area that it covers. An average is a sum, so a decoder may report
 * pixels in any order and, for a later frame, only those that change; the full picture is never
 * needed here. Call libm_load() first.
 */
#pragma once

#include "base/usec.h"
#include "values/color.h"

enum fit {
	FIT_STRETCH,
	FIT_CONTAIN, /* all of the picture shows, between dark borders */
	FIT_COVER,   /* the picture fills the light, and loses its edges */
};

/* How the picture lies along one side, in units that make both grids whole. */
struct scaled_side {
	int64_t picture_pixel, scaled_pixel; /* their lengths */
	int64_t start;			     /* of the picture; negative if it is cut */
};

struct scaled {
	unsigned width, height;
	struct scaled_side across, down;
	int64_t *sums;	 /* the light in R, G, B of each pixel, weighted by area */
	uint8_t *frames; /* RGB */
	size_t size;	 /* of all frames, in bytes */
};

struct scaler {
	enum fit fit;
	unsigned width, height; /* of the picture */
	struct scaled *scaled;
	size_t n_scaled;
	uint32_t *durations; /* milliseconds */
	size_t n_frames;
	uint32_t *light; /* of each value of a component, worked out when it first occurs */
};

/* Asks for a size, once however often it is called. Sizes are kept from the fewest pixels up. */
void scaler_add_size(struct scaler *scaler, unsigned width, unsigned height);
void scaler_finish(struct scaler *scaler);

/* For decoders. The picture begins black. */
int scaler_begin(struct scaler *scaler, unsigned width, unsigned height, unsigned max_side,
		 struct error *error);
void scaler_change_pixel(struct scaler *scaler, unsigned x, unsigned y, struct color from,
			 struct color to);
int scaler_end_frame(struct scaler *scaler, uint32_t milliseconds, struct error *error);

/* SPDX-License-Identifier: MIT */
/* Lights drawn as a camera might see them: LEDs on dark plates, each in a halo of its colour. */
#pragma once

#include "ledc/visual/view.h"

struct raster {
	unsigned width, height;
	uint8_t *rgb; /* what raster_draw() drew */

	uint8_t *unlit; /* the picture with every LED off */
	struct lamp *lamps;
	size_t n_lamps;
	struct view_form *forms; /* each light's form at the time of raster_init() */
};

/* Lays out the lights that the view has now. A light whose form changes later stays dark. */
void raster_init(struct raster *raster, const struct view *view);
void raster_finish(struct raster *raster);
void raster_draw(struct raster *raster, const struct view *view);

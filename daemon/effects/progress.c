/* SPDX-License-Identifier: MIT */
#include <math.h>
#include <stdlib.h>

#include "effects/builtin.h"
#include "effects/track.h"

struct progress {
	struct color color, color2;
	double value;
	bool reverse, vertical;

	struct track track;
	uint32_t end; /* the place that the bar reaches */
};

static const struct setting progress_options[] = {
	COLOR_OPTION(struct progress, "the colour of the part that is done"),
	{ "value", SETTING_FRACTION, offsetof(struct progress, value), "50%", "how much is done" },
	{ "color2", SETTING_COLOR, offsetof(struct progress, color2), "off",
	  "the colour of the rest" },
	REVERSE_OPTION(struct progress, "fill from the other end"),
	VERTICAL_OPTION(struct progress),
	{ 0 },
};

static struct color color_at(const struct progress *progress, unsigned pixel)
{
	uint32_t place = progress->track.places[pixel];
	uint32_t covered = progress->end > place ? progress->end - place : 0;

	return color_mix(progress->color2, progress->color, MIN(covered, COLOR_MAX));
}

static int progress_prepare(const struct effect *effect, void *parameters,
			    const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct progress *progress = parameters;

	track_init(&progress->track, canvas, progress->vertical ? ROUTE_UP : ROUTE_ACROSS,
		   progress->reverse);
	progress->end = (uint32_t)llround(progress->value * progress->track.slots * SLOT);
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		plan->peak = color_max(plan->peak, color_at(progress, i));
	return 0;
}

static void progress_release(void *parameters)
{
	struct progress *progress = parameters;

	free(progress->track.places);
}

static usec_t progress_render(const void *parameters, const struct canvas *canvas,
			      const struct moment *moment, struct color *pixels)
{
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		pixels[i] = color_at(parameters, i);
	return NEVER;
}

const struct effect progress_effect = {
	.name = "progress",
	.help = "a bar filled to a value",
	.options = progress_options,
	.size = sizeof(struct progress),
	.prepare = progress_prepare,
	.release = progress_release,
	.render = progress_render,
};

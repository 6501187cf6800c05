/* SPDX-License-Identifier: MIT */
/* The effect `progress`: a bar that is filled to a value, and can glide there. */
#include <math.h>

#include "base/warning.h"
#include "effects/internal.h"

struct progress {
	struct color color, color2;
	struct palette palette;
	double value, from; /* `from` is below 0 for "auto" */
	usec_t glide;
	bool reverse, vertical;

	struct track track;
	struct bar bar;
	struct color *full; /* for each pixel, its colour when the bar covers it */
	bool is_lamp;	    /* one pixel with a palette, which shows the value as a colour */
};

static const char *const from_words[] = { "auto", NULL };

static const struct setting progress_options[] = {
	COLOR_OPTION(struct progress, "the colour of the part that is done"),
	{ "value", SETTING_FRACTION, offsetof(struct progress, value), "50%", "how much is done" },
	COLOR2_OPTION(struct progress, "the colour of the rest"),
	{ "glide", SETTING_DURATION, offsetof(struct progress, glide), "0",
	  "the bar moves to the value in this time" },
	{ "from", SETTING_FRACTION, offsetof(struct progress, from), "auto",
	  "where the glide starts, or where the replaced bar stood", .choices = from_words },
	REVERSE_OPTION(struct progress, "fill from the other end"),
	VERTICAL_OPTION(struct progress),
	PALETTE_OPTION(struct progress, "colours evenly along the bar, instead of color"),
	{ 0 },
};

/* The place on the track that the bar reaches. */
static uint32_t find_end(const struct progress *progress, double done, bool whole_steps)
{
	unsigned slots = progress->track.slots, lit;

	if (!whole_steps || done == 0 || done == 1)
		return (uint32_t)ceil(done * slots * SLOT);
	/* Only an empty bar may look empty, and only a full one full. */
	lit = (unsigned)lround(done * slots);
	return MAX(MIN(lit, slots - 1), 1) * SLOT;
}

static struct color color_at(const struct progress *progress, uint32_t end, unsigned pixel)
{
	uint32_t place = progress->track.places[pixel];

	if (progress->is_lamp)
		return palette_at(&progress->palette, progress->palette.count - 1,
				  MIN(end, COLOR_MAX));
	if (end <= place)
		return progress->color2;
	if (end - place >= COLOR_MAX)
		return progress->full[pixel];
	return color_mix(progress->color2, progress->full[pixel], end - place);
}

static void spread_palette(struct progress *progress, const struct canvas *canvas,
			   struct plan *plan)
{
	const struct palette *palette = &progress->palette;
	unsigned last = MAX(progress->track.slots - 1, 1);

	progress->is_lamp = palette->text && canvas->n_pixels == 1;
	progress->full = PLAN_NEW(plan, struct color, canvas->n_pixels);
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		progress->full[i] = palette_at(palette, palette->count - 1,
					       portion(progress->track.places[i] / SLOT, last));
}

static int progress_prepare(const struct effect *effect, void *parameters,
			    const struct canvas *canvas, struct plan *plan, struct error *error)
{
	struct progress *progress = parameters;
	int r = palette_init(&progress->palette, plan, &progress->color, 1, error);
	uint32_t end;

	if (r < 0)
		return r;
	if (progress->from >= 0 && progress->glide == 0)
		warn_key("from", "from: it has no effect without glide, such as glide=1s");
	track_init(&progress->track, plan, canvas, progress->vertical ? ROUTE_UP : ROUTE_ACROSS,
		   progress->reverse);
	spread_palette(progress, canvas, plan);
	progress->bar = (struct bar){ MAX(progress->from, 0), progress->value, progress->glide,
				      .carries_on = progress->from < 0 };
	end = find_end(progress, progress->value, false);

	plan->bar = progress->bar;
	plan->has_whole_steps =
		!progress->is_lamp &&
		(progress->glide > 0 || end != find_end(progress, progress->value, true));
	for (unsigned i = 0; i < canvas->n_pixels; i++)
		plan->peak = color_max(plan->peak, color_at(progress, end, i));
	if (plan->has_whole_steps)
		plan->peak.clear = MAX(plan->peak.clear, progress->color2.clear);
	if (progress->glide > 0) {
		plan->motion = MOTION_APART;
		plan->peak = color_max(palette_peak(&progress->palette), progress->color2);
	}
	return 0;
}

static usec_t progress_render(const void *parameters, const struct canvas *canvas,
			      const struct moment *moment, struct color *pixels)
{
	const struct progress *progress = parameters;
	double done = bar_place(&progress->bar, moment->bar_shift, moment->elapsed);
	uint32_t end = find_end(progress, done, moment->whole_steps);

	for (unsigned i = 0; i < canvas->n_pixels; i++)
		pixels[i] = color_at(progress, end, i);
	return done == progress->value ? NEVER : CONTINUOUS;
}

const struct effect progress_effect = {
	.name = "progress",
	.help = "a bar filled to a value",
	.options = progress_options,
	.size = sizeof(struct progress),
	.ignores = palette_replaces_color,
	.prepare = progress_prepare,
	.render = progress_render,
};

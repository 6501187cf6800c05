/* SPDX-License-Identifier: MIT */
#include "ledc/picture/scaler.h"

#include "base/limits.h"
#include "base/memory.h"
#include "ledc/visual/libm.h"

/* What the daemon takes a colour's values to mean, unless a light says otherwise. */
#define GAMMA 2.2
#define FULL_LIGHT UINT32_MAX

void scaler_add_size(struct scaler *scaler, unsigned width, unsigned height)
{
	struct scaled *place;

	for (size_t i = 0; i < scaler->n_scaled; i++)
		if (scaler->scaled[i].width == width && scaler->scaled[i].height == height)
			return;

	place = APPEND(scaler->scaled, scaler->n_scaled);
	for (; place > scaler->scaled && place[-1].width * place[-1].height > width * height;
	     place--)
		place[0] = place[-1];
	*place = (struct scaled){ width, height, .sums = NEW(int64_t, 3 * width * height) };
}

void scaler_finish(struct scaler *scaler)
{
	for (size_t i = 0; i < scaler->n_scaled; i++) {
		free(scaler->scaled[i].sums);
		free(scaler->scaled[i].frames);
	}
	free(scaler->scaled);
	free(scaler->durations);
	free(scaler->light);
}

/* Centres a side of the picture that is scaled by `to` / `from`. */
static struct scaled_side place_side(int64_t pixels, int64_t scaled_pixels, int64_t to,
				     int64_t from)
{
	struct scaled_side side = { 2 * to, 2 * from, scaled_pixels * from - pixels * to };

	/* Half a pixel off centre is better than blurring a picture that fits the grid. */
	if (pixels * to % from == 0)
		side.start -= side.start % side.scaled_pixel;
	return side;
}

static void place_picture(const struct scaler *scaler, struct scaled *scaled)
{
	bool wider = scaler->width * scaled->height > scaled->width * scaler->height;
	bool by_width = scaler->fit == FIT_STRETCH || wider == (scaler->fit == FIT_CONTAIN);
	bool by_height = scaler->fit == FIT_STRETCH || !by_width;

	scaled->across =
		place_side(scaler->width, scaled->width, by_width ? scaled->width : scaled->height,
			   by_width ? scaler->width : scaler->height);
	scaled->down = place_side(scaler->height, scaled->height,
				  by_height ? scaled->height : scaled->width,
				  by_height ? scaler->height : scaler->width);
}

int scaler_begin(struct scaler *scaler, unsigned width, unsigned height, unsigned max_side,
		 struct error *error)
{
	if (width == 0 || height == 0 || width > max_side || height > max_side)
		return error_set(error, -E2BIG,
				 "the picture is %ux%u; each side must be 1 to %u pixels", width,
				 height, max_side);
	scaler->width = width;
	scaler->height = height;
	scaler->light = NEW(uint32_t, COLOR_MAX + 1);
	for (size_t i = 0; i < scaler->n_scaled; i++)
		place_picture(scaler, &scaler->scaled[i]);
	return 0;
}

/* Where a pixel of the picture falls on one side of the light. It may be empty. */
struct span {
	int64_t from, to;
};

static struct span span_of(const struct scaled_side *side, unsigned pixel, unsigned scaled_pixels)
{
	int64_t from = side->start + pixel * side->picture_pixel;

	return (struct span){ MAX(from, 0),
			      MIN(from + side->picture_pixel, scaled_pixels * side->scaled_pixel) };
}

static int64_t overlap(struct span span, int64_t pixel, int64_t length)
{
	return MIN(span.to, (pixel + 1) * length) - MAX(span.from, pixel * length);
}

static void spread(struct scaled *scaled, unsigned x, unsigned y, const int64_t change[3])
{
	struct span across = span_of(&scaled->across, x, scaled->width);
	struct span down = span_of(&scaled->down, y, scaled->height);
	int64_t wide = scaled->across.scaled_pixel, tall = scaled->down.scaled_pixel;

	for (int64_t row = down.from / tall; row * tall < down.to; row++) {
		for (int64_t column = across.from / wide; column * wide < across.to; column++) {
			int64_t area = overlap(down, row, tall) * overlap(across, column, wide);
			int64_t *sum = &scaled->sums[3 * (row * scaled->width + column)];

			for (unsigned i = 0; i < 3; i++)
				sum[i] += area * change[i];
		}
	}
}

static int64_t light_of(struct scaler *scaler, uint16_t value)
{
	if (value > 0 && scaler->light[value] == 0)
		scaler->light[value] =
			(uint32_t)(FULL_LIGHT * libm.pow((double)value / COLOR_MAX, GAMMA));
	return scaler->light[value];
}

void scaler_change_pixel(struct scaler *scaler, unsigned x, unsigned y, struct color from,
			 struct color to)
{
	const int64_t change[3] = { light_of(scaler, to.r) - light_of(scaler, from.r),
				    light_of(scaler, to.g) - light_of(scaler, from.g),
				    light_of(scaler, to.b) - light_of(scaler, from.b) };

	if (color_equal(from, to))
		return;
	for (size_t i = 0; i < scaler->n_scaled; i++)
		spread(&scaler->scaled[i], x, y, change);
}

static int append_frame(const struct scaler *scaler, struct scaled *scaled, struct error *error)
{
	double full =
		(double)(scaled->across.scaled_pixel * scaled->down.scaled_pixel) * FULL_LIGHT;
	size_t size = 3 * scaled->width * scaled->height;
	size_t most = LIMIT_LAYER_BYTES / (size + sizeof(*scaler->durations));

	if (scaler->n_frames >= MIN(most, LIMIT_FRAMES))
		return error_set(error, -E2BIG,
				 "the picture has too many frames; a light of %ux%u takes %zu",
				 scaled->width, scaled->height, scaler->n_frames);

	for (size_t i = 0; i < size; i++)
		*APPEND(scaled->frames, scaled->size) = (uint8_t)nearest(
			UINT8_MAX * libm.pow((double)scaled->sums[i] / full, 1 / GAMMA));
	return 0;
}

int scaler_end_frame(struct scaler *scaler, uint32_t milliseconds, struct error *error)
{
	for (size_t i = 0; i < scaler->n_scaled; i++) {
		int r = append_frame(scaler, &scaler->scaled[i], error);

		if (r < 0)
			return r;
	}
	*APPEND(scaler->durations, scaler->n_frames) = milliseconds;
	return 0;
}

/* SPDX-License-Identifier: MIT */
#include "ledc/picture/scaler.h"

#include "base/limits.h"
#include "base/memory.h"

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
	return 0;
}

/*
 * A side is measured in units that make both grids whole: a pixel of the picture is as many units
 * long as the scaled side has pixels, and the other way round.
 */
static unsigned overlap(unsigned pixel, unsigned length, unsigned other, unsigned other_length)
{
	return MIN((pixel + 1) * length, (other + 1) * other_length) -
	       MAX(pixel * length, other * other_length);
}

static void spread(const struct scaler *scaler, struct scaled *scaled, unsigned x, unsigned y,
		   const int change[3])
{
	for (unsigned row = y * scaled->height / scaler->height;
	     row * scaler->height < (y + 1) * scaled->height; row++) {
		int64_t tall = overlap(y, scaled->height, row, scaler->height);

		for (unsigned column = x * scaled->width / scaler->width;
		     column * scaler->width < (x + 1) * scaled->width; column++) {
			int64_t area = tall * overlap(x, scaled->width, column, scaler->width);
			int64_t *sum = &scaled->sums[3 * (row * scaled->width + column)];

			for (unsigned i = 0; i < 3; i++)
				sum[i] += area * change[i];
		}
	}
}

void scaler_change_pixel(struct scaler *scaler, unsigned x, unsigned y, struct color from,
			 struct color to)
{
	const int change[3] = { to.r - from.r, to.g - from.g, to.b - from.b };

	if (color_equal(from, to))
		return;
	for (size_t i = 0; i < scaler->n_scaled; i++)
		spread(scaler, &scaler->scaled[i], x, y, change);
}

static int append_frame(const struct scaler *scaler, struct scaled *scaled, struct error *error)
{
	int64_t divisor = (int64_t)scaler->width * scaler->height * (COLOR_MAX / UINT8_MAX);
	size_t size = 3 * scaled->width * scaled->height;
	size_t most = LIMIT_LAYER_BYTES / (size + sizeof(*scaler->durations));

	if (scaler->n_frames >= MIN(most, LIMIT_FRAMES))
		return error_set(error, -E2BIG,
				 "the picture has too many frames; a light of %ux%u takes %zu",
				 scaled->width, scaled->height, scaler->n_frames);

	for (size_t i = 0; i < size; i++)
		*APPEND(scaled->frames, scaled->size) =
			(uint8_t)((scaled->sums[i] + divisor / 2) / divisor);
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

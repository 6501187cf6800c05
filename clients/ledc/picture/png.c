/* SPDX-License-Identifier: MIT */
/* Reads and writes PNG files with libpng. */
#include <png.h>
#include <string.h>

#include "base/library.h"
#include "base/memory.h"
#include "ledc/picture/format.h"

/* Only a row is in memory at a time, so this bounds the time taken. */
#define MAX_SIDE 16384

#define QUOTE(number) #number
#define SONAME(series, version) "libpng" QUOTE(series) ".so." QUOTE(version)

/* clang-format off */
#define FUNCTIONS(X) \
	X(png_create_info_struct) X(png_create_read_struct) X(png_destroy_read_struct) \
	X(png_get_error_ptr) X(png_get_IHDR) X(png_get_io_ptr) X(png_image_write_to_stdio) \
	X(png_read_end) X(png_read_info) X(png_read_row) X(png_read_update_info) \
	X(png_set_add_alpha) X(png_set_expand_16) X(png_set_gray_to_rgb) \
	X(png_set_keep_unknown_chunks) X(png_set_read_fn) X(png_set_user_limits)
/* clang-format on */

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

struct png_decoder {
	struct picture_source *source;
	struct scaler *scaler;
	struct error *error;
	png_structp png;
	png_infop info;
	uint8_t (*row)[8]; /* RGBA, two bytes each, high byte first */
	jmp_buf failed;
};

/* The pixels that one pass over the picture holds. */
struct pass {
	unsigned left, top, across, down;
};

static int load(struct error *error)
{
	return library_load(SONAME(PNG_LIBPNG_VER_SONUM, PNG_LIBPNG_VER_SONUM),
			    FUNCTIONS(LIBRARY_NAME), &lib, error);
}

static void on_error(png_structp png, const char *message)
{
	struct png_decoder *decoder = lib.png_get_error_ptr(png);

	source_fail(decoder->source, message, decoder->error);
	longjmp(decoder->failed, 1);
}

/* libpng warns of what it can do without, such as a bad colour profile. */
static void on_warning(png_structp png, const char *message)
{
}

static void on_read(png_structp png, uint8_t *to, size_t size)
{
	if (!source_read(lib.png_get_io_ptr(png), to, size))
		on_error(png, "");
}

static struct color over_black(const uint8_t rgba[8])
{
	struct color color = { rgba[0] << 8 | rgba[1], rgba[2] << 8 | rgba[3],
			       rgba[4] << 8 | rgba[5] };

	return color_scale(color, rgba[6] << 8 | rgba[7]);
}

static void decode_pass(struct png_decoder *decoder, struct pass pass)
{
	struct scaler *scaler = decoder->scaler;

	if (pass.left >= scaler->width)
		return;
	for (unsigned y = pass.top; y < scaler->height; y += pass.down) {
		lib.png_read_row(decoder->png, decoder->row[0], NULL);
		for (unsigned i = 0, x = pass.left; x < scaler->width; i++, x += pass.across)
			scaler_change_pixel(scaler, x, y, COLOR_BLACK, over_black(decoder->row[i]));
	}
}

static void decode_adam7(struct png_decoder *decoder)
{
	for (int i = 0; i < PNG_INTERLACE_ADAM7_PASSES; i++)
		decode_pass(decoder,
			    (struct pass){ PNG_PASS_START_COL(i), PNG_PASS_START_ROW(i),
					   PNG_PASS_COL_OFFSET(i), PNG_PASS_ROW_OFFSET(i) });
}

static int decode(struct png_decoder *decoder)
{
	png_structp png = decoder->png;
	png_uint_32 width, height;
	int interlace, r;

	lib.png_set_read_fn(png, decoder->source, on_read);
	/* Leave the size to scaler_begin(), which explains itself, and skip all but the pixels. */
	lib.png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	lib.png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	lib.png_read_info(png, decoder->info);
	lib.png_get_IHDR(png, decoder->info, &width, &height, NULL, NULL, &interlace, NULL, NULL);
	r = scaler_begin(decoder->scaler, width, height, MAX_SIDE, decoder->error);
	if (r < 0)
		return r;

	lib.png_set_expand_16(png);
	lib.png_set_gray_to_rgb(png);
	lib.png_set_add_alpha(png, COLOR_MAX, PNG_FILLER_AFTER);
	lib.png_read_update_info(png, decoder->info);
	decoder->row = xcalloc(width, sizeof(*decoder->row));

	if (interlace == PNG_INTERLACE_ADAM7)
		decode_adam7(decoder);
	else
		decode_pass(decoder, (struct pass){ 0, 0, 1, 1 });
	lib.png_read_end(png, NULL);
	return scaler_end_frame(decoder->scaler, 0, decoder->error);
}

static int try_decode(struct png_decoder *decoder)
{
	if (setjmp(decoder->failed))
		return -EINVAL;

	decoder->png =
		lib.png_create_read_struct(PNG_LIBPNG_VER_STRING, decoder, on_error, on_warning);
	decoder->info = lib.png_create_info_struct(decoder->png);
	if (!decoder->info)
		return error_set(decoder->error, -ENOMEM, "cannot set up libpng");
	return decode(decoder);
}

static int read_png(struct picture_source *source, struct scaler *scaler, struct error *error)
{
	struct png_decoder decoder = { source, scaler, error };
	int r = try_decode(&decoder);

	lib.png_destroy_read_struct(&decoder.png, &decoder.info, NULL);
	free(decoder.row);
	return r;
}

static int write_png(FILE *file, struct film *film, struct error *error)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = film->width,
		.height = film->height,
		.format = PNG_FORMAT_RGB,
	};

	film->next(film);
	if (!lib.png_image_write_to_stdio(&image, file, false, film->rgb, 0, NULL))
		return error_set(error, -EIO, "%s", ferror(file) ? strerror(errno) : image.message);
	return 0;
}

const struct format format_png = { load, read_png, write_png };

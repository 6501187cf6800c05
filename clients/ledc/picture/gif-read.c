/* SPDX-License-Identifier: MIT */
/* Frames are decoded a line at a time; DGifSlurp() would hold them all at their full size. */
#include <string.h>

#include "base/memory.h"
#include "ledc/picture/gif.h"

/* The screen is in memory up to twice, at four bytes a pixel. */
#define MAX_SIDE 4096
/* Of all frames together: a small file can unpack to far more than anyone would wait for. */
#define MAX_PIXELS 1000000000
/* What viewers make of a frame that is too short. */
#define DEFAULT_TICKS 10
#define TRAILER ';'
#define CONTROL_SIZE 4

#define NO_CONTROL ((GraphicsControlBlock){ .TransparentColor = NO_TRANSPARENT_COLOR })

struct gif_decoder {
	struct picture_source *source;
	struct scaler *scaler;
	struct error *error;
	GifFileType *gif;
	GraphicsControlBlock control; /* for the next frame */
	uint32_t *screen;	      /* 0xRRGGBB */
	uint32_t *beneath;	      /* what the frame drew over, if that is to come back */
	uint64_t n_pixels;
	bool in_frame, ended;
	uint8_t last_byte;
};

static int on_read(GifFileType *gif, GifByteType *to, int size)
{
	struct gif_decoder *decoder = gif->UserData;
	bool whole = source_read(decoder->source, to, (size_t)size);

	/*
	 * giflib reads each block's length by itself, and insists on the empty block that closes a
	 * frame. Where the file ends without one, it gets one; it still objects if pixels are
	 * missing.
	 */
	if (decoder->in_frame && size == 1 && (!whole || *to == TRAILER) &&
	    source_at_end(decoder->source)) {
		*to = 0;
		return size;
	}
	decoder->last_byte = whole && size > 0 ? to[size - 1] : TRAILER;
	return whole ? size : 0;
}

static int fail(const struct gif_decoder *decoder, int code)
{
	const char *found = giflib.GifErrorString(code);

	return source_fail(decoder->source, found ? found : "it cannot be decoded", decoder->error);
}

static void set_pixel(struct gif_decoder *decoder, unsigned x, unsigned y, uint32_t rgb)
{
	uint32_t *pixel = &decoder->screen[y * decoder->scaler->width + x];

	scaler_change_pixel(decoder->scaler, x, y, color_from_rgb24(*pixel), color_from_rgb24(rgb));
	*pixel = rgb;
}

/* The part of the frame that is on the screen. */
static struct area frame_area(const struct gif_decoder *decoder)
{
	const GifImageDesc *frame = &decoder->gif->Image;

	return (struct area){ frame->Left, frame->Top,
			      MIN(frame->Left + frame->Width, decoder->gif->SWidth),
			      MIN(frame->Top + frame->Height, decoder->gif->SHeight) };
}

static uint32_t look_up(const ColorMapObject *map, int index)
{
	const GifColorType *color = index < map->ColorCount ? &map->Colors[index] : NULL;

	return color ? (uint32_t)color->Red << 16 | color->Green << 8 | color->Blue : 0;
}

static void draw_line(struct gif_decoder *decoder, const ColorMapObject *map,
		      const GifPixelType *line, unsigned y)
{
	struct area area = frame_area(decoder);

	for (unsigned x = area.left; x < area.right && y < area.bottom; x++, line++) {
		size_t index = y * decoder->scaler->width + x;

		if (decoder->control.DisposalMode == DISPOSE_PREVIOUS)
			decoder->beneath[index] = decoder->screen[index];
		if (*line != decoder->control.TransparentColor)
			set_pixel(decoder, x, y, look_up(map, *line));
	}
}

static int draw_frame(struct gif_decoder *decoder, const ColorMapObject *map)
{
	static const struct gif_pass {
		int first, step;
	} interlaced[] = { { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 }, { 0 } },
	  plain[] = { { 0, 1 }, { 0 } };
	const GifImageDesc *frame = &decoder->gif->Image;
	CLEANUP(freep) GifPixelType *line = NEW(GifPixelType, frame->Width);

	for (const struct gif_pass *pass = frame->Interlace ? interlaced : plain; pass->step;
	     pass++) {
		for (int y = pass->first; y < frame->Height; y += pass->step) {
			if (giflib.DGifGetLine(decoder->gif, line, frame->Width) != GIF_OK)
				return fail(decoder, decoder->gif->Error);
			draw_line(decoder, map, line, frame->Top + y);
		}
	}
	return 0;
}

/* As in browsers, "background" means transparent, whatever colour the file names for it. */
static void dispose_frame(struct gif_decoder *decoder)
{
	bool restore = decoder->control.DisposalMode == DISPOSE_PREVIOUS;
	struct area area = frame_area(decoder);

	if (!restore && decoder->control.DisposalMode != DISPOSE_BACKGROUND)
		return;
	for (unsigned y = area.top; y < area.bottom; y++)
		for (unsigned x = area.left; x < area.right; x++)
			set_pixel(decoder, x, y,
				  restore ? decoder->beneath[y * decoder->scaler->width + x] : 0);
}

/* Browsers give a screen that has no size that of the first frame. */
static int begin_screen(struct gif_decoder *decoder)
{
	GifFileType *gif = decoder->gif;
	int r;

	if (gif->SWidth == 0 || gif->SHeight == 0) {
		gif->SWidth = gif->Image.Left + gif->Image.Width;
		gif->SHeight = gif->Image.Top + gif->Image.Height;
	}
	r = scaler_begin(decoder->scaler, gif->SWidth, gif->SHeight, MAX_SIDE, decoder->error);
	if (r < 0)
		return r;
	decoder->screen = NEW(uint32_t, gif->SWidth * gif->SHeight);
	decoder->beneath = NEW(uint32_t, gif->SWidth * gif->SHeight);
	return 0;
}

static int read_frame(struct gif_decoder *decoder)
{
	GifFileType *gif = decoder->gif;
	int r, ticks = decoder->control.DelayTime;
	const ColorMapObject *map;

	if (giflib.DGifGetImageDesc(gif) != GIF_OK)
		return fail(decoder, gif->Error);
	map = gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
	if (!map)
		return fail(decoder, D_GIF_ERR_NO_COLOR_MAP);
	if (gif->Image.Width == 0 || gif->Image.Height == 0)
		return source_fail(decoder->source, "a frame has no pixels", decoder->error);
	decoder->n_pixels += (uint64_t)gif->Image.Width * (uint64_t)gif->Image.Height;
	if (decoder->n_pixels > MAX_PIXELS)
		return error_set(decoder->error, -E2BIG,
				 "the picture's frames have more than %d pixels in all",
				 MAX_PIXELS);

	r = decoder->screen ? 0 : begin_screen(decoder);
	if (r < 0)
		return r;
	decoder->in_frame = true;
	r = draw_frame(decoder, map);
	decoder->in_frame = false;
	if (r < 0)
		return r;
	if (ticks < GIF_SHORTEST_TICKS)
		ticks = DEFAULT_TICKS;
	r = scaler_end_frame(decoder->scaler, (uint32_t)(ticks * GIF_TICK / MSEC), decoder->error);
	dispose_frame(decoder);
	decoder->control = NO_CONTROL;
	return r;
}

/* As in browsers, whatever goes wrong between frames is the end of the picture, if there is one. */
static int end_early(struct gif_decoder *decoder)
{
	decoder->ended = true;
	if (decoder->scaler->n_frames > 0 && !ferror(decoder->source->file))
		return 0;
	return fail(decoder, decoder->gif->Error);
}

static int read_extension(struct gif_decoder *decoder)
{
	GifByteType *block; /* its length, then its bytes */
	int code;

	if (giflib.DGifGetExtension(decoder->gif, &code, &block) != GIF_OK)
		return end_early(decoder);
	if (code == GRAPHICS_EXT_FUNC_CODE &&
	    (!block || giflib.DGifExtensionToGCB(MIN(block[0], CONTROL_SIZE), block + 1,
						 &decoder->control) != GIF_OK))
		return source_fail(decoder->source, "a frame's control block has the wrong length",
				   decoder->error);
	while (block)
		if (giflib.DGifGetExtensionNext(decoder->gif, &block) != GIF_OK)
			return end_early(decoder);
	return 0;
}

static int read_records(struct gif_decoder *decoder)
{
	GifRecordType type;
	int r = 0;

	while (r == 0 && !decoder->ended) {
		if (giflib.DGifGetRecordType(decoder->gif, &type) != GIF_OK)
			r = decoder->last_byte == 0 ? 0
						    : end_early(decoder); /* zeros are padding */
		else if (type == IMAGE_DESC_RECORD_TYPE)
			r = read_frame(decoder);
		else if (type == EXTENSION_RECORD_TYPE)
			r = read_extension(decoder);
		else
			decoder->ended = true;
	}
	if (r == 0 && decoder->scaler->n_frames == 0)
		return source_fail(decoder->source, "it has no frame", decoder->error);
	return r;
}

int gif_read(struct picture_source *source, struct scaler *scaler, struct error *error)
{
	struct gif_decoder decoder = { source, scaler, error, .control = NO_CONTROL };
	int r, code = 0;

	decoder.gif = giflib.DGifOpen(&decoder, on_read, &code);
	if (!decoder.gif)
		return fail(&decoder, code);

	r = read_records(&decoder);
	free(decoder.screen);
	free(decoder.beneath);
	giflib.DGifCloseFile(decoder.gif, &code);
	return r;
}

/* SPDX-License-Identifier: MIT */
/*
 * A frame holds only the pixels that changed, with a palette of its own. That keeps files small,
 * and lets each frame be written as it comes, however long the film.
 */
#include <string.h>

#include "base/memory.h"
#include "ledc/picture/gif.h"
#include "ledc/picture/palette.h"

struct encoder {
	GifFileType *gif;
	struct film *film;
	uint8_t *before; /* the last frame's RGB; NULL at the first */
	usec_t ticks;	 /* written so far; counting them keeps rounding from adding up */

	struct area area;  /* around what changed */
	uint32_t *changes; /* their colours, then their indexes in the palette */
	struct palette palette;
};

static int on_write(GifFileType *gif, const GifByteType *bytes, int size)
{
	return (int)fwrite(bytes, 1, (size_t)size, gif->UserData);
}

/* The pixel's RGB, or NULL if it is as before. */
static const uint8_t *change_at(const struct encoder *encoder, unsigned x, unsigned y)
{
	size_t offset = 3 * ((size_t)y * encoder->film->width + x);
	const uint8_t *rgb = encoder->film->rgb + offset;

	return encoder->before && memcmp(rgb, encoder->before + offset, 3) == 0 ? NULL : rgb;
}

static void find_changes(struct encoder *encoder)
{
	struct area area = { encoder->film->width, encoder->film->height, 0, 0 };
	size_t count = 0;

	for (unsigned y = 0; y < encoder->film->height; y++) {
		for (unsigned x = 0; x < encoder->film->width; x++) {
			const uint8_t *rgb = change_at(encoder, x, y);

			if (!rgb)
				continue;
			encoder->changes[count++] = (uint32_t)rgb[0] << 16 | rgb[1] << 8 | rgb[2];
			area = (struct area){ MIN(area.left, x), MIN(area.top, y),
					      MAX(area.right, x + 1), y + 1 };
		}
	}
	encoder->area = count > 0 ? area : (struct area){ 0, 0, 1, 1 };
	palette_reduce(&encoder->palette, encoder->changes, count);
}

static bool put_control(struct encoder *encoder)
{
	usec_t end = MAX((encoder->film->end + GIF_TICK / 2) / GIF_TICK,
			 encoder->ticks + GIF_SHORTEST_TICKS);
	GraphicsControlBlock control = {
		.DisposalMode = DISPOSE_DO_NOT,
		.DelayTime = (int)MIN(end - encoder->ticks, UINT16_MAX),
		.TransparentColor =
			encoder->before ? (int)encoder->palette.count : NO_TRANSPARENT_COLOR,
	};
	GifByteType block[4];

	encoder->ticks = end;
	giflib.EGifGCBToExtension(&control, block);
	return giflib.EGifPutExtension(encoder->gif, GRAPHICS_EXT_FUNC_CODE, sizeof(block), block);
}

static bool put_header(struct encoder *encoder)
{
	GifColorType colors[PALETTE_MAX + 1] = { 0 };
	ColorMapObject map = { .ColorCount = 2, .BitsPerPixel = 1, .Colors = colors };
	struct area area = encoder->area;

	for (; (unsigned)map.ColorCount <= encoder->palette.count; map.BitsPerPixel++)
		map.ColorCount *= 2;
	for (unsigned i = 0; i < encoder->palette.count; i++) {
		uint32_t rgb = encoder->palette.colors[i];

		colors[i] = (GifColorType){ rgb >> 16, rgb >> 8 & 0xff, rgb & 0xff };
	}
	return giflib.EGifPutImageDesc(encoder->gif, area.left, area.top, area.right - area.left,
				       area.bottom - area.top, false, &map);
}

static bool put_pixels(struct encoder *encoder)
{
	struct area area = encoder->area;
	CLEANUP(freep) GifPixelType *line = NEW(GifPixelType, area.right - area.left);
	const uint32_t *change = encoder->changes;

	for (unsigned y = area.top; y < area.bottom; y++) {
		for (unsigned x = area.left; x < area.right; x++)
			line[x - area.left] =
				change_at(encoder, x, y) ? *change++ : encoder->palette.count;
		if (!giflib.EGifPutLine(encoder->gif, line, area.right - area.left))
			return false;
	}
	return true;
}

static bool put_loop_forever(GifFileType *gif)
{
	static const char application[] = "NETSCAPE2.0";
	static const GifByteType loop[] = { 1, 0, 0 };

	return giflib.EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE) &&
	       giflib.EGifPutExtensionBlock(gif, sizeof(application) - 1, application) &&
	       giflib.EGifPutExtensionBlock(gif, sizeof(loop), loop) &&
	       giflib.EGifPutExtensionTrailer(gif);
}

static bool put_film(struct encoder *encoder)
{
	struct film *film = encoder->film;

	giflib.EGifSetGifVersion(encoder->gif, true);
	if (!giflib.EGifPutScreenDesc(encoder->gif, film->width, film->height, 8, 0, NULL) ||
	    !put_loop_forever(encoder->gif))
		return false;

	while (film->next(film)) {
		find_changes(encoder);
		if (!put_control(encoder) || !put_header(encoder) || !put_pixels(encoder))
			return false;
		free(encoder->before);
		encoder->before = xmemdup(film->rgb, (size_t)3 * film->width * film->height);
	}
	return true;
}

int gif_write(FILE *file, struct film *film, struct error *error)
{
	struct encoder encoder = { .film = film };
	int r = 0, code;

	encoder.gif = giflib.EGifOpen(file, on_write, &code);
	if (!encoder.gif)
		return error_set(error, -ENOMEM, "cannot set up giflib");

	encoder.changes = NEW(uint32_t, (size_t)film->width * film->height);
	/* giflib overlooks some failed writes. */
	if (!put_film(&encoder) || ferror(file))
		r = error_set(error, -EIO, "%s", strerror(errno));
	giflib.EGifCloseFile(encoder.gif, &code);
	free(encoder.changes);
	free(encoder.before);
	return r;
}

/* SPDX-License-Identifier: MIT */
/* What the files of the GIF format share. */
#pragma once

#include <gif_lib.h>

#include "base/library.h"
#include "ledc/picture/format.h"

/* GIF counts time in hundredths of a second. Viewers slow a frame that is shorter than two. */
#define GIF_TICK (10 * MSEC)
#define GIF_SHORTEST_TICKS 2

/* clang-format off */
#define GIF_FUNCTIONS(X) \
	X(DGifCloseFile) X(DGifExtensionToGCB) X(DGifGetExtension) X(DGifGetExtensionNext) \
	X(DGifGetImageDesc) X(DGifGetLine) X(DGifGetRecordType) X(DGifOpen) \
	X(EGifCloseFile) X(EGifGCBToExtension) X(EGifOpen) X(EGifPutExtension) \
	X(EGifPutExtensionBlock) X(EGifPutExtensionLeader) X(EGifPutExtensionTrailer) \
	X(EGifPutImageDesc) X(EGifPutLine) X(EGifPutScreenDesc) X(EGifSetGifVersion) \
	X(GifErrorString)
/* clang-format on */

extern struct giflib {
	GIF_FUNCTIONS(LIBRARY_POINTER)
} giflib;

struct area {
	unsigned left, top, right, bottom; /* the last two lie outside it */
};

int gif_read(struct picture_source *source, struct scaler *scaler, struct error *error);
int gif_write(FILE *file, struct film *film, struct error *error);

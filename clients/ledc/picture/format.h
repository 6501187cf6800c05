/* SPDX-License-Identifier: MIT */
/* The interface of a picture format. A build without the library has no-gif.c or no-png.c. */
#pragma once

#include <stdio.h>

#include "ledc/picture/scaler.h"

/* A file that need not be seekable, and whose first bytes have been looked at. */
struct picture_source {
	FILE *file;
	const char *path;
	uint8_t head[16];
	size_t head_size, head_used;
};

/* Pictures to write, which come as they are made. */
struct film {
	unsigned width, height;
	const uint8_t *rgb; /* the frame that next() made */
	usec_t end;	    /* of that frame, from the start of the first */
	/* False after the last frame; there is at least one. */
	bool (*next)(struct film *film);
};

/* Frames are never longer than this, which GIF can still count. */
#define FILM_LONGEST_FRAME (600 * SEC)

struct format {
	/* Opens the library. Call this before read() or write(). */
	int (*load)(struct error *error);
	int (*read)(struct picture_source *source, struct scaler *scaler, struct error *error);
	int (*write)(FILE *file, struct film *film, struct error *error);
	bool animated;
};

extern const struct format format_gif, format_png;

/* Both also call load() on the format that they return. */
int format_from_name(const char *path, const struct format **ret, struct error *error);
int format_from_content(struct picture_source *source, const struct format **ret,
			struct error *error);

/* False unless there were that many bytes. */
bool source_read(struct picture_source *source, void *to, size_t size);
/* Whether every byte has been read. On a pipe it waits for the next one. */
bool source_at_end(struct picture_source *source);
/* For when decoding failed: blames the disk, the file's length, or else what the decoder found. */
int source_fail(const struct picture_source *source, const char *found, struct error *error);

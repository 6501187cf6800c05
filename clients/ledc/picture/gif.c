/* SPDX-License-Identifier: MIT */
#include "ledc/picture/gif.h"

_Static_assert((GIFLIB_MAJOR == 5 && GIFLIB_MINOR >= 1) || GIFLIB_MAJOR == 6,
	       "only giflib 5.1 to 6 is known to be libgif.so.7");

struct giflib giflib;

static int load(struct error *error)
{
	return library_load("libgif.so.7", GIF_FUNCTIONS(LIBRARY_NAME), &giflib, error);
}

const struct format format_gif = { load, gif_read, gif_write, .animated = true };

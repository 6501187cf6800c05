/* SPDX-License-Identifier: MIT */
#include "ledc/picture/gif.h"

_Static_assert(GIFLIB_MAJOR == 5 && GIFLIB_MINOR >= 1, "libgif.so.7 is giflib 5.1 and later");

struct giflib giflib;

static int load(struct error *error)
{
	return library_load("libgif.so.7", GIF_FUNCTIONS(LIBRARY_NAME), &giflib, error);
}

const struct format format_gif = { load, gif_read, gif_write, .animated = true };

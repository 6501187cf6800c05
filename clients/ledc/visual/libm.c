/* SPDX-License-Identifier: MIT */
#include "ledc/visual/libm.h"

#ifdef __GLIBC__
#include <gnu/lib-names.h>
#else
#define LIBM_SO "libm.so"
#endif

struct libm libm;

int libm_load(struct error *error)
{
	return library_load(LIBM_SO, LIBM_FUNCTIONS(LIBRARY_NAME), &libm, error);
}

/* SPDX-License-Identifier: MIT */
/* What drawing needs of libm, which is opened on demand: see base/library.h. */
#pragma once

#include <math.h>

#include "base/library.h"

#define LIBM_FUNCTIONS(X) X(ceilf) X(cos) X(floorf) X(hypotf) X(pow) X(sin)

extern struct libm {
	LIBM_FUNCTIONS(LIBRARY_POINTER)
} libm;

int libm_load(struct error *error);

/* SPDX-License-Identifier: MIT */
/* tzset() and strftime() as glibc has them, on any C library. For the main thread only. */
#pragma once

#include <stddef.h>
#include <time.h>

/* Makes localtime_r() follow $TZ and /etc/localtime as they are now. */
void wall_time_refresh_zone(void);

/*
 * strftime(), also with %k, %l, %P and the flags ^ and #. An unknown conversion stands for itself.
 * Returns the length, or 0 and an empty text if the text does not fit.
 */
size_t wall_time_format(char *text, size_t size, const char *format, const struct tm *time);

/* SPDX-License-Identifier: MIT */
#include "net/log-limit.h"

#include <stdarg.h>
#include <stdio.h>

#define INTERVAL (60 * SEC)

void log_limited(struct log_limit *limit, int priority, const char *format, ...)
{
	usec_t now = usec_now(CLOCK_BOOTTIME), full_at = MAX(limit->full_at, now) + INTERVAL;
	va_list arguments;
	char line[640];

	if (full_at > now + limit->burst * INTERVAL) {
		limit->left_out++;
		return;
	}
	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	if (limit->left_out > 0)
		log_line(priority, "%s (%lu lines of this kind were left out)", line,
			 limit->left_out);
	else
		log_line(priority, "%s", line);
	limit->full_at = full_at;
	limit->left_out = 0;
}

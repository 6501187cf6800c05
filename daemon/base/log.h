/* SPDX-License-Identifier: MIT */
/* One printable line on standard error for each call, from any thread. */
#pragma once

#include <syslog.h>

#include "base/macro.h"

/* Also notices whether standard error is the journal, which then gets each line's priority. */
void log_init(bool verbose);
void log_line(int priority, const char *format, ...) PRINTF(2, 3);

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_line(LOG_DEBUG, __VA_ARGS__)

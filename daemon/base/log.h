/* SPDX-License-Identifier: MIT */
/* One printable line on standard error or in syslog for each call, from any thread. */
#pragma once

#include <syslog.h>

#include "base/macro.h"

/* Also notices whether standard error is the journal, which then gets each line's priority. */
void log_init(bool verbose);
/* Sends the lines to syslog from now on. `identity` is the program's name, and must stay valid. */
void log_use_syslog(const char *identity);
void log_line(int priority, const char *format, ...) PRINTF(2, 3);

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_line(LOG_DEBUG, __VA_ARGS__)

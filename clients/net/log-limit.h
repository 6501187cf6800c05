/* SPDX-License-Identifier: MIT */
/* For log lines that someone on the network can cause: a burst, and then one line a minute. */
#pragma once

#include "base/log.h"
#include "base/usec.h"

/* Set `burst` and zero the rest. */
struct log_limit {
	unsigned burst;
	usec_t full_at; /* when the whole burst is allowed again */
	unsigned long left_out;
};

/* The next line that is logged says how many were left out. */
void log_limited(struct log_limit *limit, int priority, const char *format, ...) PRINTF(3, 4);

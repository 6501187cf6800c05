/* SPDX-License-Identifier: MIT */
/* The time of day in the zone that tzset() last read. Times are on CLOCK_REALTIME. */
#pragma once

#include "base/usec.h"

unsigned local_minute(usec_t time);

/*
 * When the local clock will have gone on to the start of that many minutes later. If summer time
 * starts or ends before then, it is that moment instead, since the clock jumps there.
 */
usec_t local_time_after(usec_t time, unsigned minutes);

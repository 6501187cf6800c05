/* SPDX-License-Identifier: MIT */
/* The minute of the local day, and the wall-clock time at which a later minute starts. */
#include "rules/local-time.h"

static struct tm local_time(usec_t second)
{
	struct tm local = { 0 };

	localtime_r(&(time_t){ (time_t)second }, &local);
	return local;
}

unsigned local_minute(usec_t time)
{
	struct tm local = local_time(time / SEC);

	return (unsigned)(local.tm_hour * 60 + local.tm_min);
}

usec_t local_time_after(usec_t time, unsigned minutes)
{
	usec_t before = time / SEC, after;
	struct tm local = local_time(before);

	after = before + (usec_t)minutes * 60 - (usec_t)(local.tm_sec < 60 ? local.tm_sec : 59);
	if (local_time(after).tm_gmtoff == local.tm_gmtoff)
		return after * SEC;
	while (after - before > 1) {
		usec_t middle = before + (after - before) / 2;

		if (local_time(middle).tm_gmtoff == local.tm_gmtoff)
			before = middle;
		else
			after = middle;
	}
	return after * SEC;
}

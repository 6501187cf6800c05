/* SPDX-License-Identifier: MIT */
/* `cpu`: the share of time since the last read in which the processors were not idle. */
#include <math.h>
#include <string.h>

#include "io/sysfs.h"
#include "sensors/internal.h"

/* The kernel counts in hundredths of a second, so on one processor this gives steps of 2%. */
#define QUICKEST (500 * MSEC)
#define SLOWEST (2 * SEC)
#define MOVE 0.05 /* less is noise */

enum {
	TICKS_IDLE = 3,
	TICKS_IOWAIT,
	N_TICKS = 8, /* the guests' columns that follow are also counted in these */
};

static int read_cpu(const struct sensor_spec *spec, struct sensor_history *history,
		    struct reading *ret, struct error *error)
{
	uint64_t ticks[N_TICKS] = { 0 }, all = 0, idle;
	char line[256];
	int r = sysfs_read("/proc", "stat", line, sizeof(line), error);

	history->pace = SLOWEST;
	if (r < 0)
		return r;
	if (strncmp(line, "cpu ", 4) != 0 || scan_counters(line + 4, ticks, N_TICKS) <= TICKS_IDLE)
		return error_set(error, -EBADMSG, "/proc/stat does not start with the cpu line");
	for (size_t i = 0; i < N_TICKS; i++)
		all += ticks[i];
	idle = ticks[TICKS_IDLE] + ticks[TICKS_IOWAIT];

	if (!history->has_last) {
		history->moved = history->now;
	} else if (all > history->counters[0]) {
		/* iowait can go backwards. */
		double load = 1 - (double)(int64_t)(idle - history->counters[1]) /
					  (double)(all - history->counters[0]);

		load = nearest(CLAMP(load, 0, 1) * 100) / 100;
		if (fabs(load - history->level) >= MOVE) {
			history->moved = history->now;
			history->level = load;
		}
		*ret = reading_from_number(READING_FRACTION, load);
	}
	history->has_last = true;
	history->counters[0] = all;
	history->counters[1] = idle;
	if (history->now - history->moved < 3 * SEC)
		history->pace = QUICKEST;
	return 0;
}

const struct sensor_kind cpu_sensor = {
	"cpu",
	.type = READING_FRACTION,
	.read = read_cpu,
	.pace = PACE_QUICK,
};

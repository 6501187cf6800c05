/* SPDX-License-Identifier: MIT */
/* `traffic:IFACE` and `disk:DEVICE`: whether the kernel's counters move. They send no events. */
#include <fnmatch.h>
#include <net/if.h>
#include <string.h>

#include "base/memory.h"
#include "io/sysfs.h"
#include "sensors/internal.h"

#define DISK_LINKS "/dev/disk/"
#define QUICKEST (100 * MSEC)
#define SLOWEST SEC
/* A scene that ended in every gap between two packets would never get to its second frame. */
#define HOLD_TIME (500 * MSEC)

enum {
	STAT_READS = 0,
	STAT_WRITES = 4,
	STAT_IN_FLIGHT = 8,
	N_STATS,
};

/* A counter that has fallen was reset, which is no activity. */
static void compare(struct sensor_history *history, uint64_t in, uint64_t out, bool busy,
		    struct reading *ret)
{
	bool first = !history->has_last;
	usec_t quiet;

	if (first)
		history->moved = history->now - HOLD_TIME;
	else if (busy || in > history->counters[0] || out > history->counters[1])
		history->moved = history->now;
	history->has_last = true;
	history->counters[0] = in;
	history->counters[1] = out;

	quiet = history->now - history->moved;
	history->pace = quiet < SEC ? QUICKEST : quiet < 3 * SEC ? SLOWEST / 4 : SLOWEST;
	if (!first)
		*ret = reading_from_number(READING_SWITCH, quiet < HOLD_TIME);
}

static int fail(int r, const char *what, const struct sensor_spec *spec,
		struct sensor_history *history, struct error *error)
{
	history->has_last = false;
	history->pace = SLOWEST;
	if (r == -ENOENT)
		error_format(error, NULL, "this machine has no %s '%s'", what, spec->argument);
	return r;
}

static int read_traffic(const struct sensor_spec *spec, struct sensor_history *history,
			struct reading *ret, struct error *error)
{
	CLEANUP(freep) char *folder = xasprintf("/sys/class/net/%s/statistics", spec->argument);
	int64_t in = 0, out = 0;
	int r = attribute_read_integer(folder, "rx_bytes", &in, error);

	if (r == 0)
		r = attribute_read_integer(folder, "tx_bytes", &out, error);
	if (r < 0)
		return fail(r, "interface", spec, history, error);
	compare(history, (uint64_t)in, (uint64_t)out, false, ret);
	return 0;
}

static const char *link_name(const char *argument)
{
	return argument +
	       (strncmp(argument, DISK_LINKS, strlen(DISK_LINKS)) == 0 ? strlen(DISK_LINKS) : 0);
}

bool disk_is_link(const char *argument)
{
	return (fnmatch(DISK_LINKS "*/?*", argument, 0) == 0 ||
		fnmatch("by-*/?*", argument, 0) == 0) &&
	       !strstr(argument, "/..");
}

/* A link is followed at each read, since another disk may have been put into the bay. */
static char *find_disk(const char *argument)
{
	CLEANUP(freep) char *link = xasprintf(DISK_LINKS "%s", link_name(argument));
	CLEANUP(freep) char *node = NULL;

	if (!disk_is_link(argument))
		return xasprintf("/sys/class/block/%s", argument);
	node = realpath(link, NULL);
	return node ? xasprintf("/sys/class/block%s", strrchr(node, '/')) : NULL;
}

static int read_disk(const struct sensor_spec *spec, struct sensor_history *history,
		     struct reading *ret, struct error *error)
{
	CLEANUP(freep) char *folder = find_disk(spec->argument);
	uint64_t stats[N_STATS] = { 0 };
	char line[512];
	int r = folder ? sysfs_read(folder, "stat", line, sizeof(line), error) : -ENOENT;

	if (r == 0 && scan_counters(line, stats, N_STATS) < N_STATS)
		r = error_set(error, -EBADMSG, "%s/stat has too few numbers", folder);
	if (r < 0)
		return fail(r, "disk", spec, history, error);
	compare(history, stats[STAT_READS], stats[STAT_WRITES], stats[STAT_IN_FLIGHT] > 0, ret);
	return 0;
}

const struct sensor_kind traffic_sensor = {
	"traffic",
	.example = "eth0",
	.longest_argument = IFNAMSIZ - 1,
	.needs_argument = true,
	.type = READING_SWITCH,
	.read = read_traffic,
	.pace = PACE_QUICK,
};

const struct sensor_kind disk_sensor = {
	"disk",
	.example = "sda",
	.longest_argument = 255,
	.needs_argument = true,
	.type = READING_SWITCH,
	.read = read_disk,
	.pace = PACE_QUICK,
};

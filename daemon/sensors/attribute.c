/* SPDX-License-Identifier: MIT */
/* Reading /sys strictly: a file that is empty or garbled must never pass for a 0. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/sysfs.h"
#include "sensors/internal.h"

int attribute_read_integer(const char *folder, const char *name, int64_t *ret, struct error *error)
{
	char text[32], *end;
	int r = sysfs_read(folder, name, text, sizeof(text), error);

	if (r < 0)
		return r;
	*ret = strtoll(text, &end, 10);
	if (end == text || *end)
		return error_set(error, -EBADMSG, "%s/%s holds no number", folder, name);
	return 0;
}

bool attribute_is(const char *folder, const char *name, const char *text)
{
	struct error unused;
	char found[64];

	return sysfs_read(folder, name, found, sizeof(found), &unused) == 0 &&
	       name_equal(found, text);
}

size_t scan_counters(const char *text, uint64_t *counters, size_t count)
{
	size_t found = 0;

	for (char *end; found < count; text = end) {
		text += strspn(text, " \t");
		if (!isdigit((unsigned char)*text))
			break;
		counters[found++] = strtoull(text, &end, 10);
	}
	return found;
}

/* SPDX-License-Identifier: MIT */
#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "base/utf8.h"

static int least_priority = LOG_INFO;
static bool to_journal, to_syslog;

static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char identity[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(identity, sizeof(identity), "%ju:%ju", (uintmax_t)status.st_dev,
		 (uintmax_t)status.st_ino);
	return strcmp(identity, stream) == 0;
}

void log_init(bool verbose)
{
	least_priority = verbose ? LOG_DEBUG : LOG_INFO;
	to_journal = stderr_is_journal();
}

void log_use_syslog(const char *identity)
{
	openlog(identity, LOG_PID, LOG_DAEMON);
	to_syslog = true;
}

void log_line(int priority, const char *format, ...)
{
	char prefix[] = { '<', (char)('0' + priority), '>' }, raw[768], line[768];
	va_list arguments;

	if (priority > least_priority)
		return;

	va_start(arguments, format);
	vsnprintf(raw, sizeof(raw), format, arguments);
	va_end(arguments);
	utf8_copy_printable(line, sizeof(line), raw);
	if (to_syslog) {
		syslog(priority, "%s", line);
		return;
	}

	struct iovec parts[] = {
		{ prefix, to_journal ? sizeof(prefix) : 0 },
		{ line, strlen(line) },
		{ "\n", 1 },
	};
	(void)!writev(STDERR_FILENO, parts, ARRAY_SIZE(parts));
}

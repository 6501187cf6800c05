/* SPDX-License-Identifier: MIT */
#include "fuzz/fuzz.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/utf8.h"

void fuzz_fail(const char *condition, const char *file, int line)
{
	fprintf(stderr, "%s:%d: not so: %s\n", file, line, condition);
	abort();
}

bool succeeded(int result, const struct error *error)
{
	if (result >= 0)
		return true;
	require(*error->message);
	for (const char *text = error->message; *text;)
		require(utf8_is_printable(utf8_next(&text)));
	return false;
}

struct config *load_from_memory(const void *data, size_t size)
{
	int fd = memfd_create("ledd.conf", 0);
	CLEANUP(freep) char *path = xasprintf("/proc/self/fd/%d", fd);
	struct config *config = NULL;
	struct error error;

	require(fd >= 0 && write(fd, data, size) == (ssize_t)size);
	if (!succeeded(config_load(path, &config, &error), &error)) {
		char *rest = error.message + strlen(path);

		require(strncmp(error.message, path, strlen(path)) == 0 && *rest == ':');
		require(strtoul(rest + 1, &rest, 10) > 0 && *rest == ':');
	}
	close(fd);
	return config;
}

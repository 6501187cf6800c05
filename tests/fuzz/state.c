/* SPDX-License-Identifier: MIT */
/* A file of saved state. What is read must be written in a form that reads back the same. */
#include <string.h>

#include "fuzz/fuzz.h"
#include "state/format.h"

/* The text as ledd would save it again, or NULL if it is refused. */
static char *rewrite(const void *data, size_t size)
{
	CLEANUP(snapshot_freep) struct snapshot *snapshot = NULL;
	FILE *file = fmemopen((void *)data, size, "r");
	struct error error;
	char *text = NULL;
	int r;

	require(file);
	r = state_read(file, NULL, &snapshot, &error);
	fclose(file);
	if (!succeeded(r, &error))
		return NULL;
	file = open_memstream(&text, &size);
	state_write(snapshot, NULL, file);
	fclose(file);
	return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) char *once = rewrite(data, size);
	CLEANUP(freep) char *twice = once ? rewrite(once, strlen(once)) : NULL;

	require(!once || (twice && strcmp(once, twice) == 0));
	return 0;
}

/* SPDX-License-Identifier: MIT */
#include "base/library.h"

#include <dlfcn.h>
#include <string.h>

int library_load(const char *soname, const char *names, void *pointers, struct error *error)
{
	void *library = dlopen(soname, RTLD_NOW);

	if (!library)
		return error_set(error, -EOPNOTSUPP, "this needs %s installed (%s)", soname,
				 dlerror());

	for (char *next = pointers; *names; names += strlen(names) + 1, next += sizeof(void *)) {
		void *function = dlsym(library, names);

		if (!function)
			return error_set(error, -EOPNOTSUPP, "%s lacks %s()", soname, names);
		memcpy(next, &function, sizeof(function));
	}
	return 0;
}

/* SPDX-License-Identifier: MIT */
/* For a build without sensors, which has no variables either. A saved file is left as it is. */
#include "variables/variables.h"

struct variables *variables_new(struct loop *loop, const char *runtime_directory,
				const char *state_directory)
{
	return NULL;
}

bool variables_close(struct variables *variables, usec_t deadline)
{
	return true;
}

void variables_disconnect(struct variables *variables, const char *sender)
{
}

const char *variables_holder(const struct variables *variables, size_t n)
{
	return NULL;
}

unsigned variables_serial(const struct variables *variables)
{
	return 0;
}

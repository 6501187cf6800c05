/* SPDX-License-Identifier: MIT */
/* For a build without sensors, in which no scene has a condition. */
#include "rules/rules.h"

void condition_free(struct condition *condition)
{
}

/* SPDX-License-Identifier: MIT */
/* cJSON. mqtt_run() gives it xmalloc(), so building and printing cannot fail. */
#pragma once

#include <cjson/cJSON.h>

#include "base/macro.h"

DEFINE_CLEANUP(cJSON *, cJSON_Delete);

static inline void json_append_string(cJSON *array, const char *text)
{
	cJSON_AddItemToArray(array, cJSON_CreateString(text));
}

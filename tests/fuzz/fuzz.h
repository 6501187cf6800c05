/* SPDX-License-Identifier: MIT */
/* What the libFuzzer targets share. Each checks its parser's promises, beyond not crashing. */
#pragma once

#include "base/memory.h"
#include "config/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

/* True for success. A failure must have left a message that is safe to print. */
bool succeeded(int result, const struct error *error);

/* NULL if it is refused, which must be at a line of the file. */
struct config *load_from_memory(const void *data, size_t size);

/* SPDX-License-Identifier: MIT */
/* A text file, however an editor saved it. */
#pragma once

#include "base/error.h"

/*
 * Gives the text for the caller to free: UTF-16 turned into UTF-8, every line end '\n', and no byte
 * order mark. Other bytes pass as they are. The file's size is taken off `budget`.
 */
int text_file_read(const char *path, size_t *budget, char **ret, struct error *error);

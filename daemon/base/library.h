/* SPDX-License-Identifier: MIT */
/*
 * Libraries that are opened on first need. Linked in, they would cost every ledd memory, and every
 * start of ledc time.
 *
 * The caller lists the functions once, as `#define FUNCTIONS(X) X(first) X(second)`. Then the
 * caller expands the list with LIBRARY_POINTER inside a struct, and with LIBRARY_NAME for
 * library_load().
 */
#pragma once

#include "base/error.h"

#define LIBRARY_POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define LIBRARY_NAME(name) #name "\0"

/* Fills a struct of function pointers, in the order of `names`. The library stays open. */
int library_load(const char *soname, const char *names, void *pointers, struct error *error);

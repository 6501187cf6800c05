/* SPDX-License-Identifier: MIT */
/*
 * Warnings about input that is accepted, but was probably meant otherwise. Any parser may raise
 * one. A caller that can report warnings collects those of its thread between warnings_start() and
 * warnings_finish(). With no collector, a warning is dropped.
 */
#pragma once

#include "base/macro.h"

struct warning {
	char *message; /* printable UTF-8 */
	char *key;     /* the setting that the warning is about, or NULL */
	char *place;   /* "FILE:LINE", or NULL */
};

struct warnings {
	struct warning *items;
	size_t count;
	struct warnings *outer;
	unsigned n_advised;
};

/* Collectors nest. The innermost gets the warnings, and must be finished first. */
void warnings_start(struct warnings *warnings);
void warnings_finish(struct warnings *warnings);

/* Logs a line for each warning: "FILE:LINE: warning: MESSAGE". */
void warnings_log(const struct warnings *warnings);
/* The messages, one on a line, for the caller to free. NULL if there are none. */
char *warnings_join(const struct warnings *warnings);

void warn_key(const char *key, const char *format, ...) PRINTF(2, 3);
/* Whether the next warning is worth costly advice. True only for the first few that are heard. */
bool warning_is_worth_advice(void);
/* Warns if the value starts with a curly quote. */
void warn_if_curly(const char *key, const char *value);

/* The first warning that has no place yet, or NULL. */
struct warning *warning_unplaced(void);
bool warning_is_known(const char *message, const char *place);
/* Gives the warning a place. Drops it if that place has the same warning, or `place` is NULL. */
void warning_place(struct warning *warning, const char *place);

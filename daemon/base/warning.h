/* SPDX-License-Identifier: MIT */
/*
 * For input that is accepted, but was probably meant otherwise. Any parser may warn. Whoever knows
 * whom to tell collects the warnings that its thread raises meanwhile; all others are dropped.
 */
#pragma once

#include "base/macro.h"

struct warning {
	char *message; /* printable UTF-8 */
	char *key;     /* the setting that it is about, or NULL */
	char *place;   /* "FILE:LINE", or NULL */
};

struct warnings {
	struct warning *items;
	size_t count;
	struct warnings *outer;
};

/* Each start needs its finish, the inner before the outer. */
void warnings_start(struct warnings *warnings);
void warnings_finish(struct warnings *warnings);

/* A line for each: "FILE:LINE: warning: MESSAGE". */
void warnings_log(const struct warnings *warnings);
/* The messages, one on a line, for the caller to free. NULL if there are none. */
char *warnings_join(const struct warnings *warnings);

void warn_key(const char *key, const char *format, ...) PRINTF(2, 3);
/* Warns if the value starts with a curly quote. */
void warn_if_curly(const char *key, const char *value);

/* The first warning that has no place yet, or NULL. */
struct warning *warning_unplaced(void);
bool warning_is_known(const char *message, const char *place);
/* Drops the warning instead if it is known at that place, or if `place` is NULL. */
void warning_place(struct warning *warning, const char *place);

/* SPDX-License-Identifier: MIT */
/*
 * The one way to fail: return a negative errno, and leave a sentence for the user in the caller's
 * `struct error`. The caller that knows whom to tell logs the sentence or sends it, once.
 *
 * -EINVAL is bad input, -E2BIG a limit passed, -EOPNOTSUPP something that this chip cannot do.
 */
#pragma once

#include <errno.h>

#include "base/macro.h"

struct error {
	char message[512]; /* printable UTF-8, whatever went into it */
	char key[64];	   /* the setting at fault, or "" */
	char word[64]; /* the word of a list at fault, or ""; with `key` it gives a file's line */
};

/* `key` may be NULL, here and below. */
void error_name_key(struct error *error, const char *key);
void error_name_word(struct error *error, const char *word);
void error_format(struct error *error, const char *key, const char *format, ...) PRINTF(3, 4);
void error_prepend(struct error *error, const char *format, ...) PRINTF(2, 3);
void error_append(struct error *error, const char *format, ...) PRINTF(2, 3);

/* These macros yield the error code, for `return error_set(error, -EINVAL, "...")`. */
#define error_set(error, code, ...) \
	__extension__({ \
		int code_ = (code); \
		error_format(error, NULL, __VA_ARGS__); \
		code_; \
	})
#define error_set_key(error, key, ...) (error_format(error, key, __VA_ARGS__), -EINVAL)
/* For an error whose message is already set. */
#define error_in_word(error, code, word) (error_name_word(error, word), (code))
/* Puts "context: " before the message. */
#define error_wrap(error, code, ...) (error_prepend(error, __VA_ARGS__), (code))
/* Puts "key: " before the message, and names that key as the setting at fault. */
#define error_wrap_key(error, code, key) \
	(error_name_key(error, key), error_wrap(error, code, "%s", key))

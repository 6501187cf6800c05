/* SPDX-License-Identifier: MIT */
/*
 * Keys and values as they were given, by a file's section or by a call, before any check. A list
 * is filled once and then only read, so threads may share it by reference.
 */
#pragma once

#include <stdatomic.h>

#include "base/macro.h"

enum value_type {
	VALUE_TEXT,
	VALUE_INTEGER,
	VALUE_REAL,
	VALUE_BOOL,
	VALUE_BYTES,
	VALUE_UINTS, /* of uint32_t */
};

struct value {
	enum value_type type;
	union {
		const char *text;
		int64_t integer;
		double real;
		bool boolean;
		struct {
			const void *data;
			size_t size; /* in bytes */
		};
	};
};

#define TEXT_VALUE(string) ((struct value){ .type = VALUE_TEXT, .text = (string) })

struct arg {
	char *key;
	struct value value;
};

struct args {
	struct arg *items;
	size_t count;
	size_t bytes; /* of all text and data */
	atomic_uint references;
};

struct args *args_new(void);
struct args *args_ref(struct args *args);
void args_unref(struct args *args);
DEFINE_CLEANUP(struct args *, args_unref);

/* Stores a copy, in place of any earlier value of the key. */
void args_set(struct args *args, const char *key, struct value value);
void args_set_all(struct args *args, const struct args *from);
const struct value *args_get(const struct args *args, const char *key);

/* How much a value adds to the `bytes` of a list. */
size_t value_size(const struct value *value);
/* Accepts an integer or a double with no fraction, since some languages have only doubles. */
bool value_get_whole(const struct value *value, int64_t *ret);
/* These two read an array of bytes, an array of uint32_t or a single number as a list. */
size_t value_count(const struct value *value);
uint32_t value_at(const struct value *value, size_t index);
bool value_equal(const struct value *a, const struct value *b);
bool args_equal(const struct args *a, const struct args *b);

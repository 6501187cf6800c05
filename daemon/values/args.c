/* SPDX-License-Identifier: MIT */
#include "values/args.h"

#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "values/quantity.h"

/* The memory that a value points to, if any. */
static size_t value_payload(const struct value *value, const void **ret)
{
	switch (value->type) {
	case VALUE_TEXT:
		*ret = value->text;
		return strlen(value->text) + 1;
	case VALUE_BYTES:
	case VALUE_UINTS:
		*ret = value->data;
		return value->size;
	case VALUE_INTEGER:
	case VALUE_REAL:
	case VALUE_BOOL:
		break;
	}
	*ret = NULL;
	return 0;
}

/* The payload and then the key share one block of memory. */
static struct arg copy_arg(struct args *args, const char *key, struct value value)
{
	const void *payload;
	size_t size = value_payload(&value, &payload), key_size = strlen(key) + 1;
	char *block = xmalloc(size + key_size);

	if (size > 0)
		memcpy(block, payload, size);
	if (value.type == VALUE_TEXT)
		value.text = block;
	else if (value.type == VALUE_BYTES || value.type == VALUE_UINTS)
		value.data = block;
	args->bytes += size;
	return (struct arg){ memcpy(block + size, key, key_size), value };
}

static void release(struct args *args, const struct arg *arg)
{
	size_t size = value_size(&arg->value);

	args->bytes -= size;
	free(arg->key - size);
}

struct args *args_new(void)
{
	struct args *args = NEW(struct args, 1);

	atomic_init(&args->references, 1);
	return args;
}

struct args *args_ref(struct args *args)
{
	atomic_fetch_add(&args->references, 1);
	return args;
}

void args_unref(struct args *args)
{
	if (!args || atomic_fetch_sub(&args->references, 1) > 1)
		return;
	for (size_t i = 0; i < args->count; i++)
		release(args, &args->items[i]);
	free(args->items);
	free(args);
}

static struct arg *find(const struct args *args, const char *key)
{
	for (size_t i = 0; i < args->count; i++)
		if (key_equal(args->items[i].key, key))
			return &args->items[i];
	return NULL;
}

void args_set(struct args *args, const char *key, struct value value)
{
	struct arg *old = find(args, key), copy = copy_arg(args, old ? old->key : key, value);

	if (old)
		release(args, old);
	*(old ? old : APPEND(args->items, args->count)) = copy;
}

void args_set_all(struct args *args, const struct args *from)
{
	for (size_t i = 0; i < from->count; i++)
		args_set(args, from->items[i].key, from->items[i].value);
}

const struct value *args_get(const struct args *args, const char *key)
{
	const struct arg *arg = find(args, key);

	return arg ? &arg->value : NULL;
}

size_t value_size(const struct value *value)
{
	const void *payload;

	return value_payload(value, &payload);
}

bool value_get_whole(const struct value *value, int64_t *ret)
{
	if (value->type == VALUE_INTEGER)
		*ret = value->integer;
	return value->type == VALUE_INTEGER ||
	       (value->type == VALUE_REAL && whole_from_real(value->real, ret));
}

size_t value_count(const struct value *value)
{
	if (value->type == VALUE_UINTS)
		return value->size / sizeof(uint32_t);
	return value->type == VALUE_BYTES ? value->size : 1;
}

uint32_t value_at(const struct value *value, size_t index)
{
	if (value->type == VALUE_UINTS)
		return ((const uint32_t *)value->data)[index];
	if (value->type == VALUE_BYTES)
		return ((const uint8_t *)value->data)[index];
	return value->type == VALUE_REAL ? (uint32_t)nearest(value->real)
					 : (uint32_t)value->integer;
}

bool value_equal(const struct value *a, const struct value *b)
{
	if (!a || !b || a->type != b->type)
		return a == b;

	switch (a->type) {
	case VALUE_TEXT:
		return strcmp(a->text, b->text) == 0;
	case VALUE_INTEGER:
		return a->integer == b->integer;
	case VALUE_REAL:
		return a->real == b->real;
	case VALUE_BOOL:
		return a->boolean == b->boolean;
	case VALUE_BYTES:
	case VALUE_UINTS:
		break;
	}
	return a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

bool args_equal(const struct args *a, const struct args *b)
{
	for (size_t i = 0; i < a->count; i++)
		if (!value_equal(&a->items[i].value, args_get(b, a->items[i].key)))
			return false;
	return a->count == b->count;
}

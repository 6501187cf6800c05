/* SPDX-License-Identifier: MIT */
/* Lists of outputs, such as "1-3 - 9-7" or "left:1-9.1-15". */
#pragma once

#include "config/config.h"
#include "config/document.h"

#define NO_DEVICE (-1)

/* One place in a list. */
struct output_ref {
	const char *at; /* the word that it came from */
	int16_t device; /* NO_DEVICE where nothing is fitted */
	uint16_t output;
};

struct output_list {
	const struct entry *entry;
	struct output_ref *refs;
	size_t count;
};

/*
 * Reads the entry's value into a zeroed list, whose refs the caller frees either way. `device` is
 * that of outputs that name none, or NO_DEVICE.
 */
int output_list_parse(struct output_list *list, const struct entry *entry,
		      const struct config *config, int device, struct error *error);

/* SPDX-License-Identifier: MIT */
/* From text to a document. */
#pragma once

#include "config/document.h"

/* Adds one file to a document that was zeroed at first, and must be finished either way. */
int syntax_parse(struct document *document, const char *path, const char *text,
		 struct error *error);

/*
 * `leds = "ACT PWR"` is read as one name. This makes it two, for a configuration that loads only
 * that way. False if there is no such line.
 */
bool syntax_unquote_leds(struct document *document);

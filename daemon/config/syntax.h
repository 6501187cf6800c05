/* SPDX-License-Identifier: MIT */
/* From files to a document. */
#pragma once

#include "config/document.h"

/* Reads the file and its drop-ins into a zeroed document, which must be finished either way. */
int syntax_read(struct document *document, const char *path, struct error *error);

/*
 * `leds = "ACT PWR"` is read as one name. This makes it two, for a configuration that loads only
 * that way. False if there is no such line.
 */
bool syntax_unquote_leds(struct document *document);

/* SPDX-License-Identifier: MIT */
/* Each of these gives a line to the warnings that have none yet; see base/warning.h. */
#pragma once

#include "base/warning.h"
#include "config/document.h"

void location_warn(struct source_location location);
/* The line of each warning's key, or else of the header. */
void section_warn(const struct section *section);
/* The entry's line. What it only inherits from a key of the section is not said again. */
void entry_warn(const struct section *section, const struct entry *entry);

/* SPDX-License-Identifier: MIT */
/* Taking an LED from its trigger, and putting the trigger back with its settings. */
#pragma once

#include "base/error.h"
#include "values/args.h"

/* The name of the active one, for the caller to free; NULL for none. */
char *trigger_read(const char *folder);

/*
 * The LED as it is, by the names of its attributes. `trigger` is the active one or NULL. Which
 * attributes are that trigger's own shows only once it is gone, so all candidates are there.
 */
struct args *trigger_save(const char *folder, const char *trigger);
/* After the trigger has been removed: `saved` without the attributes that are still there. */
struct args *trigger_prune(const char *folder, const struct args *saved);
bool trigger_is_saved(const struct args *saved, const char *trigger);

/*
 * Puts back all that can be. If `patient`, it stops with -EAGAIN at an attribute that udev has not
 * yet handed over. `resumed` says that an earlier call may have got as far as the trigger.
 */
int trigger_restore(const char *folder, const struct args *saved, bool resumed, bool patient,
		    struct error *error);

/* SPDX-License-Identifier: MIT */
/* How LEDs and displays are written, and how their earlier state is saved and restored. */
#pragma once

#include "base/memory.h"
#include "base/usec.h"
#include "ledclass/ledclass.h"
#include "values/args.h"

#define LINEDISP_MAP_SIZE 256 /* the largest, for fourteen segments */

enum backup_kind {
	BACKUP_LED,
	BACKUP_DISPLAY,
};

/* What an LED or a display was doing before ledd took it. */
struct backup {
	enum backup_kind kind;
	char *folder;	    /* in /sys */
	struct args *saved; /* attributes and their texts; NULL if nothing is saved */
	bool restoring;	    /* some attributes may have been restored already */

	/* Only backup.c uses the rest. */
	struct backup *next;
	bool locked;
	usec_t due, restoring_since;
};

/* backup.c. Gives the caller sole use of a backup, which is made empty if there was none. */
struct backup *backup_lock(enum backup_kind kind, const char *folder);
void backup_unlock(struct backup *backup);
DEFINE_CLEANUP(struct backup *, backup_unlock);
bool backup_is_locked(enum backup_kind kind, const char *folder);
/* Takes ownership of `saved`, in place of what the backup held. */
void backup_replace(struct backup *backup, struct args *saved);
/* Puts the hardware back as it was, and drops the backup. Does nothing if there is no backup. */
void backup_restore(enum backup_kind kind, const char *folder);
/* The same in a few seconds or at backups_close(), unless a device locks the backup first. */
void backup_restore_later(enum backup_kind kind, const char *folder);

/* led.c. Gives each packed intensity one plain value instead of three. */
void led_unpack(struct led *led);
/* As `set` in struct ledclass. */
int led_set(struct led *led, const struct led_value *values, struct error *error);
void led_release(struct led *led);

/*
 * trigger.c. Saves an LED's attributes; `trigger` is the active one or NULL. Which attributes
 * belong to the trigger shows only when the trigger is gone, so all candidates are saved.
 */
struct args *trigger_save(const char *folder, const char *trigger);
/* After the trigger has been removed: a copy of `saved` without the attributes that remain. */
struct args *trigger_prune(const char *folder, const struct args *saved);
bool trigger_is_saved(const struct args *saved, const char *trigger);
/*
 * Restores as much as it can. If `patient`, it stops with -EAGAIN at an attribute to which udev has
 * not yet given access. `resumed` says that an earlier call may have written the trigger already.
 */
int trigger_restore(const char *folder, const struct args *saved, bool resumed, bool patient,
		    struct error *error);

/* linedisp.c. Makes a backup of the map and the message, unless there is a backup already. */
int linedisp_take(const struct linedisp_info *display, struct error *error);
int linedisp_restore(const char *folder, const struct args *saved, struct error *error);
/*
 * Shows a byte of segments for each digit, with a in bit 0 and the point in bit 7. `map` is what
 * the display's map is known to hold, or zeros; the call keeps `map` up to date.
 */
int linedisp_show(const struct linedisp_info *display, const struct led_value *segments,
		  unsigned count, uint8_t map[LINEDISP_MAP_SIZE], struct error *error);

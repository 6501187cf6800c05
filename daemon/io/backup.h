/* SPDX-License-Identifier: MIT */
/*
 * What an LED or a display was doing before ledd took it. A backup belongs to the hardware and not
 * to a device, so it outlasts a failure and a reload, and in the runtime directory a crash too.
 * Whatever has to wait is done by a thread that exists only for that long.
 */
#pragma once

#include "base/usec.h"
#include "values/args.h"

enum backup_kind {
	BACKUP_LED,
	BACKUP_DISPLAY,
};

struct backup {
	enum backup_kind kind;
	char *folder;	    /* in /sys */
	struct args *saved; /* texts; NULL if nothing is saved */
	bool restoring;	    /* part of it may be back already */

	/* The rest is backup.c's own. */
	struct backup *next;
	bool locked;
	usec_t due, restoring_since;
};

/*
 * Keeps backups in this directory, which may be NULL, from now on. Those that an earlier ledd left
 * there are restored, unless a device takes their hardware at once.
 */
void backups_open(const char *runtime_directory);
/*
 * After the last device has closed: finishes what is being restored. If that takes too long, it
 * returns false and leaves the rest to the next start.
 */
bool backups_close(void);

/* Gives the caller sole use of a backup, which may be blank. It stays until it is restored. */
struct backup *backup_lock(enum backup_kind kind, const char *folder);
void backup_unlock(struct backup *backup);
DEFINE_CLEANUP(struct backup *, backup_unlock);
bool backup_is_locked(enum backup_kind kind, const char *folder);

/* Takes `saved` over, in place of what the backup held. */
void backup_replace(struct backup *backup, struct args *saved);

/* Puts the hardware back as it was, and drops the backup. Does nothing if there is none. */
void backup_restore(enum backup_kind kind, const char *folder);
/* The same in a few seconds or at backups_close(), unless it is locked before. */
void backup_restore_later(enum backup_kind kind, const char *folder);

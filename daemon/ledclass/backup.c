/* SPDX-License-Identifier: MIT */
/*
 * A backup belongs to the hardware and not to a device, so it outlasts a failure and a reload. Its
 * file in the runtime directory outlasts a crash. A thread runs only while a restore has to wait.
 */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "base/thread.h"
#include "ledclass/internal.h"

/* How long the devices have to take over what an earlier ledd held. */
#define START_TIME SEC
/* Longer than a failed device waits between two attempts. */
#define RETRY_TIME (3 * SEC)
/* How long udev may take to give access to the attributes that came with a trigger. */
#define HANDOVER_TIME (20 * SEC)
#define FIRST_STEP (10 * MSEC)
#define LAST_STEP (250 * MSEC)
#define CLOSE_TIME (5 * SEC)
#define MAX_FILE_SIZE 65536

static const char *const kind_names[] = { [BACKUP_LED] = "led", [BACKUP_DISPLAY] = "display" };

/* The lock is never held while /sys is used, since that may wait for a bus. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_mutex_t lock;
static pthread_cond_t changed;
static struct backup *backups;
static bool thread_runs;
static char *directory;

static void init(void)
{
	thread_init_lock(&lock, &changed);
}

static void lock_all(void)
{
	pthread_once(&once, init);
	pthread_mutex_lock(&lock);
}

static struct backup *find(enum backup_kind kind, const char *folder)
{
	struct backup *backup = backups;

	while (backup && (backup->kind != kind || strcmp(backup->folder, folder) != 0))
		backup = backup->next;
	return backup;
}

static void drop(struct backup *backup)
{
	struct backup **link = &backups;

	while (*link != backup)
		link = &(*link)->next;
	*link = backup->next;
	args_unref(backup->saved);
	free(backup->folder);
	free(backup);
}

static char *path_of(const struct backup *backup, const char *prefix)
{
	char *path =
		xasprintf("%s/%s%s%s", directory, prefix, kind_names[backup->kind], backup->folder);

	for (char *slash = path + strlen(directory) + 1; (slash = strchr(slash, '/'));)
		*slash = '!';
	return path;
}

/*
 * A backup's file is a row of strings that each end in NUL: the kind, the directory in /sys, "held"
 * or "restoring", a name and a value for each attribute, and an empty string.
 */
static int write_file(const char *temporary, const char *path, const struct backup *backup)
{
	FILE *stream = file_create(temporary);

	if (!stream)
		return -errno;
	fprintf(stream, "%s%c%s%c%s%c", kind_names[backup->kind], 0, backup->folder, 0,
		backup->restoring ? "restoring" : "held", 0);
	FOREACH(item, backup->saved->items, backup->saved->count)
		fprintf(stream, "%s%c%s%c", item->key, 0, item->value.text, 0);
	fputc(0, stream);
	return file_commit(stream, temporary, path, false);
}

static int store_file(const struct backup *backup)
{
	CLEANUP(freep) char *path = path_of(backup, "");
	CLEANUP(freep) char *temporary = path_of(backup, ".");
	CLEANUP(freep) char *parent = xstrndup(directory, strrchr(directory, '/') - directory);
	int r = 0;

	if (backup->saved) {
		(void)mkdir(parent, 0755);
		(void)mkdir(directory, 0700);
		r = write_file(temporary, path, backup);
	}
	/* No file is better than a file that is out of date. */
	if (r < 0 || !backup->saved)
		(void)unlink(path);
	return r;
}

/* At the end of the text, returns the empty string that the buffer has there. */
static const char *next_string(const char **at, const char *end)
{
	const char *string = *at;

	*at = MIN(string + strlen(string) + 1, end);
	return string;
}

static bool parse(const char *at, const char *end, struct backup *backup)
{
	CLEANUP(args_unrefp) struct args *saved = args_new();
	const char *kind = next_string(&at, end), *folder = next_string(&at, end), *name;

	backup->kind = strcmp(kind, kind_names[BACKUP_LED]) == 0 ? BACKUP_LED : BACKUP_DISPLAY;
	backup->restoring = strcmp(next_string(&at, end), "restoring") == 0;
	while (*(name = next_string(&at, end))) {
		if (strstr(name, ".."))
			return false;
		args_set(saved, name, TEXT_VALUE(next_string(&at, end)));
	}
	if (name + 1 != end || strcmp(kind, kind_names[backup->kind]) != 0 ||
	    strstr(folder, "/sys/") != folder || strstr(folder, "/../"))
		return false;
	backup->folder = xstrdup(folder);
	backup->saved = TAKE(saved);
	return true;
}

/* Fills in the first four fields of a zeroed backup. A file that is not valid is removed. */
static bool load_file(const char *name, struct backup *backup)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", directory, name);
	CLEANUP(freep) char *text = NEW(char, MAX_FILE_SIZE + 1);
	CLEANUP(fclosep) FILE *stream = NULL;
	struct error ignored;

	if (file_open(path, MAX_FILE_SIZE, &stream, &ignored) == 0 &&
	    parse(text, text + fread(text, 1, MAX_FILE_SIZE, stream), backup))
		return true;
	log_warning("%s: not the saved state of an LED or a display; removing it", path);
	(void)unlink(path);
	return false;
}

static void store(const struct backup *backup)
{
	static atomic_bool warned;
	int r = directory ? store_file(backup) : 0;

	if (r < 0 && !atomic_exchange(&warned, true))
		log_warning(
			"%s: cannot save: %s; after a crash, LEDs will not get their triggers back",
			directory, strerror(-r));
}

void backup_replace(struct backup *backup, struct args *saved)
{
	args_unref(backup->saved);
	backup->saved = saved;
	backup->restoring = false;
	store(backup);
}

/* Returns when to try again, or NEVER when the restore is complete. */
static usec_t restore(struct backup *backup)
{
	usec_t now = usec_now(CLOCK_MONOTONIC), waited;
	bool resumed = backup->restoring;
	struct error error;
	int r;

	if (!resumed) {
		backup->restoring = true;
		backup->restoring_since = now;
		store(backup);
	}
	waited = now - backup->restoring_since;
	if (backup->kind == BACKUP_LED)
		r = trigger_restore(backup->folder, backup->saved, resumed, waited < HANDOVER_TIME,
				    &error);
	else
		r = linedisp_restore(backup->folder, backup->saved, &error);
	if (r == -EAGAIN && waited < HANDOVER_TIME)
		return now + CLAMP(waited / 4, FIRST_STEP, LAST_STEP);
	if (r < 0 && r != -ENOENT && r != -ENODEV)
		log_warning("not everything is back as it was: %s", error.message);
	backup_replace(backup, NULL);
	return NEVER;
}

static struct backup *first_due(void)
{
	struct backup *first = NULL;

	for (struct backup *backup = backups; backup; backup = backup->next)
		if (!backup->locked && backup->due < (first ? first->due : NEVER))
			first = backup;
	return first;
}

static void *run(void *userdata);

static void unlock_until(struct backup *backup, usec_t due)
{
	backup->locked = false;
	backup->due = due;
	if (!backup->saved) {
		drop(backup);
	} else if (due != NEVER && !thread_runs) {
		thread_runs = true;
		pthread_detach(thread_start("ledd-restore", run, NULL));
	}
	pthread_cond_broadcast(&changed);
}

static void *run(void *userdata)
{
	struct backup *backup;

	lock_all();
	while ((backup = first_due())) {
		usec_t due = backup->due;

		if (due > usec_now(CLOCK_MONOTONIC)) {
			thread_wait(&changed, &lock, due);
			continue;
		}
		backup->locked = true;
		pthread_mutex_unlock(&lock);
		due = restore(backup);
		pthread_mutex_lock(&lock);
		unlock_until(backup, due);
	}
	thread_runs = false;
	pthread_cond_broadcast(&changed);
	pthread_mutex_unlock(&lock);
	return NULL;
}

struct backup *backup_lock(enum backup_kind kind, const char *folder)
{
	struct backup *backup;

	lock_all();
	while ((backup = find(kind, folder)) && backup->locked)
		thread_wait(&changed, &lock, NEVER);
	if (!backup) {
		backup = NEW(struct backup, 1);
		*backup = (struct backup){ kind, xstrdup(folder), .next = backups };
		backups = backup;
	}
	backup->locked = true;
	pthread_mutex_unlock(&lock);
	return backup;
}

static void schedule(struct backup *backup, usec_t due)
{
	lock_all();
	unlock_until(backup, due);
	pthread_mutex_unlock(&lock);
}

void backup_unlock(struct backup *backup)
{
	schedule(backup, NEVER);
}

bool backup_is_locked(enum backup_kind kind, const char *folder)
{
	const struct backup *backup;
	bool locked;

	lock_all();
	backup = find(kind, folder);
	locked = backup && backup->locked;
	pthread_mutex_unlock(&lock);
	return locked;
}

void backup_restore(enum backup_kind kind, const char *folder)
{
	struct backup *backup = backup_lock(kind, folder);

	schedule(backup, backup->saved ? restore(backup) : NEVER);
}

void backup_restore_later(enum backup_kind kind, const char *folder)
{
	schedule(backup_lock(kind, folder), usec_now(CLOCK_MONOTONIC) + RETRY_TIME);
}

void backups_open(const char *runtime_directory)
{
	CLEANUP(listing_finish) struct listing listing = { 0 };
	usec_t now = usec_now(CLOCK_MONOTONIC);

	if (!runtime_directory)
		return;
	directory = xasprintf("%s/borrowed", runtime_directory);
	listing = listing_read(directory, "");
	for (size_t i = 0; i < listing.n_names; i++) {
		struct backup loaded = { 0 }, *backup;

		if (!load_file(listing.names[i], &loaded))
			continue;
		backup = backup_lock(loaded.kind, loaded.folder);
		free(loaded.folder);
		args_unref(backup->saved);
		backup->saved = loaded.saved;
		backup->restoring = loaded.restoring;
		backup->restoring_since = now;
		schedule(backup, now + START_TIME);
	}
}

bool backups_close(void)
{
	usec_t deadline = usec_now(CLOCK_MONOTONIC) + CLOSE_TIME;
	bool finished;

	lock_all();
	for (struct backup *backup = backups; backup; backup = backup->next)
		if (backup->due != NEVER)
			backup->due = 0;
	pthread_cond_broadcast(&changed);
	while (thread_runs && usec_now(CLOCK_MONOTONIC) < deadline)
		thread_wait(&changed, &lock, deadline);
	finished = !thread_runs;
	for (const struct backup *backup = backups; backup; backup = backup->next)
		if (backup->due != NEVER)
			log_warning(
				"%s is not yet back as it was; the next start carries on with that",
				backup->folder);
	while (finished && backups)
		drop(backups);
	if (finished)
		free(TAKE(directory));
	pthread_mutex_unlock(&lock);
	return finished;
}

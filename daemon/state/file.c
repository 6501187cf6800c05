/* SPDX-License-Identifier: MIT */
#include "state/file.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "state/disk.h"
#include "state/format.h"

struct state_file {
	char *directory, *path;
	bool durable;

	pthread_t thread;
	bool started;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct snapshot *waiting;
	bool closing, closed;

	/* The thread's, once it is started. */
	struct snapshot *written; /* what the disk holds, or NULL if that is not known */
	struct data_files data;
	bool failing;
};

struct state_file *state_file_new(const char *directory, const char *name, bool durable)
{
	struct state_file *file = NEW(struct state_file, 1);

	file->directory = xstrdup(directory);
	file->path = xasprintf("%s/%s", directory, name);
	file->data = (struct data_files){ file->directory, file->path + strlen(directory) + 1 };
	file->durable = durable;
	thread_init_lock(&file->lock, &file->changed);
	return file;
}

void state_file_set_aside(struct state_file *file, const char *why)
{
	CLEANUP(freep) char *aside = xasprintf("%s.rejected", file->path);

	if (rename(file->path, aside) < 0) {
		log_warning("%s: %s; cannot set it aside: %s", file->path, why, strerror(errno));
	} else {
		log_warning("%s: %s; set aside as %s", file->path, why, aside);
		data_files_set_aside(&file->data);
	}
	snapshot_free(TAKE(file->written));
}

struct snapshot *state_file_load(struct state_file *file)
{
	struct snapshot *snapshot = NULL;
	struct error error;
	CLEANUP(fclosep) FILE *stream = NULL;
	int r = disk_open(file->path, STATE_MAX_BYTES, &stream, &error);

	if (r == 0)
		r = state_read(stream, &file->data, &snapshot, &error);
	if (r < 0 && r != -ENOENT && r != -ENOTDIR)
		state_file_set_aside(file, error.message);
	if (file->durable)
		file->written = snapshot ? snapshot_copy(snapshot) : NEW(struct snapshot, 1);
	/* A crash may have left files that nothing refers to. */
	data_files_sweep(&file->data, snapshot);
	return snapshot;
}

static int write_new(struct state_file *file, const char *path, const struct snapshot *snapshot)
{
	int r = data_files_write(&file->data, snapshot, file->durable);
	FILE *stream = r < 0 ? NULL : disk_create(path);

	if (!stream)
		return r < 0 ? r : -errno;
	state_write(snapshot, &file->data, stream);
	return disk_close(stream, file->durable);
}

static int replace(struct state_file *file, const struct snapshot *snapshot)
{
	CLEANUP(freep) char *temporary = xasprintf("%s.new", file->path);
	int r;

	/* It is there already, unless ledd is run by hand. */
	(void)mkdir(file->directory, 0755);

	r = write_new(file, temporary, snapshot);
	if (r == 0 && rename(temporary, file->path) < 0)
		r = -errno;
	if (r < 0)
		(void)unlink(temporary);
	else if (file->durable)
		disk_sync_directory(file->directory);
	return r;
}

/* Returns whether the disk was touched. */
static bool store(struct state_file *file, struct snapshot *snapshot)
{
	int r;

	if (file->written && snapshot_equal(file->written, snapshot)) {
		snapshot_free(snapshot);
		return false;
	}

	r = replace(file, snapshot);
	if (r < 0 && !file->failing)
		log_warning("%s: cannot save: %s", file->path, strerror(-r));
	else if (r == 0 && file->failing)
		log_info("%s: saved again", file->path);
	file->failing = r < 0;

	/* Or the next start would prefer it to a durable file that is newer. */
	if (r < 0 && !file->durable && unlink(file->path) == 0)
		snapshot_free(TAKE(file->written));
	snapshot_free(r < 0 ? snapshot : file->written);
	if (r == 0)
		file->written = snapshot;
	data_files_sweep(&file->data, file->written);
	return true;
}

static void *run(void *userdata)
{
	struct state_file *file = userdata;
	usec_t earliest = 0;

	pthread_mutex_lock(&file->lock);
	while (file->waiting || !file->closing) {
		struct snapshot *snapshot;

		if (!file->waiting || (!file->closing && usec_now(CLOCK_MONOTONIC) < earliest)) {
			thread_wait(&file->changed, &file->lock, file->waiting ? earliest : NEVER);
			continue;
		}
		snapshot = TAKE(file->waiting);
		pthread_mutex_unlock(&file->lock);
		if (store(file, snapshot) && file->durable)
			earliest = usec_now(CLOCK_MONOTONIC) + SEC;
		pthread_mutex_lock(&file->lock);
	}
	file->closed = true;
	pthread_cond_broadcast(&file->changed);
	pthread_mutex_unlock(&file->lock);
	return NULL;
}

void state_file_save(struct state_file *file, struct snapshot *snapshot)
{
	/* Many a board never has anything to keep, and so never needs the thread. */
	if (!file->started && file->written && snapshot_equal(file->written, snapshot)) {
		snapshot_free(snapshot);
		return;
	}
	if (!file->started)
		file->thread = thread_start("ledd-save", run, file);
	file->started = true;

	pthread_mutex_lock(&file->lock);
	snapshot_free(file->waiting);
	file->waiting = snapshot;
	pthread_mutex_unlock(&file->lock);
	pthread_cond_broadcast(&file->changed);
}

static bool finish_thread(struct state_file *file, usec_t deadline)
{
	bool closed;

	pthread_mutex_lock(&file->lock);
	file->closing = true;
	pthread_cond_broadcast(&file->changed);
	while (!file->closed && usec_now(CLOCK_MONOTONIC) < deadline)
		thread_wait(&file->changed, &file->lock, deadline);
	closed = file->closed;
	pthread_mutex_unlock(&file->lock);

	if (closed)
		pthread_join(file->thread, NULL);
	return closed;
}

bool state_file_close(struct state_file *file, usec_t deadline)
{
	if (file->started && !finish_thread(file, deadline)) {
		log_warning("%s: the disk is too slow; the last change is not saved", file->path);
		return false;
	}
	pthread_cond_destroy(&file->changed);
	pthread_mutex_destroy(&file->lock);
	snapshot_free(file->written);
	data_files_finish(&file->data);
	free(file->directory);
	free(file->path);
	free(file);
	return true;
}

/* SPDX-License-Identifier: MIT */
/* The thread that saves one state file. Only the newest snapshot waits for it. */
#include "state/file.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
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

	/* Once the thread is started, only it uses these. */
	char *written; /* the summary of what the disk holds, or NULL if that is not known */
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
	free(TAKE(file->written));
}

struct snapshot *state_file_load(struct state_file *file)
{
	struct snapshot *snapshot = NULL;
	struct error error;
	CLEANUP(fclosep) FILE *stream = NULL;
	int r = file_open(file->path, STATE_MAX_BYTES, &stream, &error);

	if (r == 0)
		r = state_read(stream, &file->data, &snapshot, &error);
	if (r < 0 && r != -ENOENT && r != -ENOTDIR)
		state_file_set_aside(file, error.message);
	if (file->durable)
		file->written =
			state_summarize(snapshot ? snapshot : &(struct snapshot){ 0 }, &file->data);
	/* A crash may have left files that nothing refers to. */
	data_files_sweep(&file->data, snapshot);
	return snapshot;
}

static int replace(struct state_file *file, const struct snapshot *snapshot)
{
	CLEANUP(freep) char *temporary = xasprintf("%s.new", file->path);
	FILE *stream;
	int r;

	/* The directory exists already, unless ledd is run by hand. */
	(void)mkdir(file->directory, 0755);
	r = data_files_write(&file->data, snapshot, file->durable);
	stream = r < 0 ? NULL : file_create(temporary);
	if (!stream)
		return r < 0 ? r : -errno;
	state_write(snapshot, &file->data, stream);
	return file_commit(stream, temporary, file->path, file->durable);
}

static bool is_written(const struct state_file *file, const struct snapshot *snapshot)
{
	CLEANUP(freep)
	char *summary = file->written ? state_summarize(snapshot, &file->data) : NULL;

	return summary && strcmp(summary, file->written) == 0;
}

static void store(struct state_file *file, const struct snapshot *snapshot)
{
	int r = replace(file, snapshot);

	if (r < 0 && !file->failing)
		log_warning("%s: cannot save: %s", file->path, strerror(-r));
	else if (r == 0 && file->failing)
		log_info("%s: saved again", file->path);
	file->failing = r < 0;

	/* Otherwise the next start would prefer the old runtime file to a newer durable one. */
	if (r == 0 || (!file->durable && unlink(file->path) == 0))
		free(TAKE(file->written));
	if (r == 0)
		file->written = state_summarize(snapshot, &file->data);
	data_files_sweep(&file->data, r == 0 ? snapshot : NULL);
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
		if (!is_written(file, snapshot)) {
			store(file, snapshot);
			earliest = file->durable ? usec_now(CLOCK_MONOTONIC) + SEC : 0;
		}
		snapshot_free(snapshot);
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
	if (!file->started && is_written(file, snapshot)) {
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
	free(file->written);
	data_files_finish(&file->data);
	free(file->directory);
	free(file->path);
	free(file);
	return true;
}

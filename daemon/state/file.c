/* SPDX-License-Identifier: MIT */
/* Loads and saves one state file, and sets a file aside that cannot be used. */
#include "state/file.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "state/format.h"
#include "state/saver.h"

struct state_file {
	char *directory, *path, *aside;
	bool durable;

	struct saver saver;

	/* Once the thread is started, only it uses these. */
	char *written; /* the summary of what the disk holds, or NULL if that is not known */
	struct data_files data;
	bool lacks_copy; /* state_file_keep_copy() found no room */
};

/* As link(), but also on a file system that has no hard links. */
static int copy(const char *from, const char *to)
{
	CLEANUP(fclosep) FILE *source = NULL;
	char block[4096];
	struct error error;
	FILE *target;

	(void)unlink(to);
	if (link(from, to) == 0)
		return 0;
	if (file_open(from, STATE_MAX_BYTES, &source, &error) < 0 || !(target = file_create(to)))
		return -errno;
	for (size_t length; (length = fread(block, 1, sizeof(block), source)) > 0;)
		fwrite(block, 1, length, target);
	return file_close(target, false);
}

/* NAME.rejected is made read-only once there is newer state, and is then never taken back. */
static bool is_superseded(const struct state_file *file)
{
	struct stat status;

	return stat(file->aside, &status) < 0 || !(status.st_mode & S_IWUSR);
}

static void supersede(const struct state_file *file)
{
	if (!is_superseded(file))
		(void)chmod(file->aside, 0400);
}

static int make_copy(struct state_file *file)
{
	int r = copy(file->path, file->aside);

	supersede(file);
	data_files_set_aside(&file->data, copy);
	file->lacks_copy = r < 0;
	return r;
}

void state_file_keep_copy(struct state_file *file, const char *why)
{
	int r = make_copy(file);

	if (r < 0)
		log_warning("%s: %s; cannot set a copy aside: %s", file->path, why, strerror(-r));
	else
		log_warning("%s: %s; set aside as %s", file->path, why, file->aside);
	free(TAKE(file->written));
}

static int read_file(struct state_file *file, const char *path, struct snapshot **ret,
		     struct error *error)
{
	CLEANUP(fclosep) FILE *stream = NULL;
	int r = file_open(path, STATE_MAX_BYTES, &stream, error);

	return r < 0 ? r : state_read(stream, &file->data, ret, error);
}

/* After a rollback, an older ledd has set the file aside and has saved nothing in its place. */
static int take_back(struct state_file *file, struct snapshot **ret, struct error *error)
{
	int r = is_superseded(file) ? -ENOENT : read_file(file, file->aside, ret, error);

	if (r < 0)
		return -ENOENT;
	if (rename(file->aside, file->path) == 0)
		log_info("%s: taken back from %s", file->path, file->aside);
	return r;
}

static void set_aside(struct state_file *file, const char *why)
{
	if (rename(file->path, file->aside) < 0) {
		log_warning("%s: %s; cannot set it aside: %m", file->path, why);
		return;
	}
	log_warning("%s: %s; set aside as %s", file->path, why, file->aside);
	data_files_set_aside(&file->data, rename);
}

struct snapshot *state_file_load(struct state_file *file, bool *ret_taken_back)
{
	const struct snapshot none = { 0 };
	struct snapshot *snapshot = NULL;
	struct error error;
	int r = read_file(file, file->path, &snapshot, &error);

	if (r >= 0) {
		supersede(file);
	} else if (r == -ENOENT && file->durable) {
		r = take_back(file, &snapshot, &error);
		*ret_taken_back = r >= 0;
	} else if (r != -ENOENT && r != -ENOTDIR) {
		set_aside(file, error.message);
	}
	if (file->durable)
		file->written = state_summarize(snapshot ? snapshot : &none, &file->data);
	if (r > 0)
		state_file_keep_copy(file, error.message);
	/* A crash may have left files that nothing refers to. */
	data_files_sweep(&file->data, snapshot ? snapshot : &none);
	return snapshot;
}

static int replace(struct state_file *file, const struct snapshot *snapshot)
{
	CLEANUP(freep) char *temporary = xasprintf("%s.new", file->path);
	FILE *stream;
	int r;

	/* The directory exists already, unless ledd is run by hand. */
	(void)mkdir(file->directory, 0755);
	if (file->lacks_copy)
		make_copy(file);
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

static bool store(void *userdata, const void *snapshot, bool forced)
{
	struct state_file *file = userdata;
	int r;

	if (!forced && !file->saver.failing && is_written(file, snapshot))
		return false;
	r = replace(file, snapshot);
	if (r < 0 && !file->saver.failing)
		log_warning("%s: cannot save: %s", file->path, strerror(-r));
	else if (r == 0 && file->saver.failing)
		log_info("%s: saved again", file->path);
	file->saver.failing = r < 0;

	/* Otherwise the next start would prefer the old runtime file to a newer durable one. */
	if (r == 0 || (!file->durable && unlink(file->path) == 0))
		free(TAKE(file->written));
	if (r == 0) {
		file->written = state_summarize(snapshot, &file->data);
		file->lacks_copy = false;
		supersede(file);
	}
	data_files_sweep(&file->data, r == 0 ? snapshot : NULL);
	return true;
}

static void free_snapshot(void *snapshot)
{
	snapshot_free(snapshot);
}

struct state_file *state_file_new(const char *directory, const char *name, bool durable)
{
	struct state_file *file = NEW(struct state_file, 1);

	file->directory = xstrdup(directory);
	file->path = xasprintf("%s/%s", directory, name);
	file->aside = xasprintf("%s.rejected", file->path);
	file->data = (struct data_files){ file->directory, file->path + strlen(directory) + 1 };
	file->durable = durable;
	file->saver = (struct saver){ store, free_snapshot, file, durable ? SEC : 0 };
	return file;
}

void state_file_save(struct state_file *file, struct snapshot *snapshot, bool force)
{
	/* Many a board never has anything to keep, and so never needs the thread. */
	if (!file->saver.started && !force && is_written(file, snapshot))
		snapshot_free(snapshot);
	else
		saver_submit(&file->saver, snapshot, force);
}

bool state_file_close(struct state_file *file, usec_t deadline)
{
	if (!saver_finish(&file->saver, deadline)) {
		log_warning("%s: the disk is too slow; the last change is not saved", file->path);
		return false;
	}
	free(file->written);
	data_files_finish(&file->data);
	free(file->directory);
	free(file->path);
	free(file->aside);
	free(file);
	return true;
}

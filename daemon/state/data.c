/* SPDX-License-Identifier: MIT */
/* The files of big values. Each is written once, never changed, and deleted when unused. */
#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "state/format.h"

/* Anything smaller fits in a block of flash with the rest of the state. */
#define LEAST_BYTES 512

DEFINE_CLEANUP(DIR *, closedir);

struct data_file {
	unsigned number;
	struct args *holder; /* keeps the value alive */
	const struct value *value;
	bool wanted; /* the state file on the disk refers to it */
};

static char *path_of(const struct data_files *data, const char *infix, unsigned number)
{
	return xasprintf("%s/%s%s.%u", data->directory, data->name, infix, number);
}

static struct data_file *find(const struct data_files *data, const struct value *value)
{
	for (size_t i = 0; data && value_size(value) >= LEAST_BYTES && i < data->n_files; i++)
		if (data->files[i].value == value || value_equal(data->files[i].value, value))
			return &data->files[i];
	return NULL;
}

static struct data_file *find_number(const struct data_files *data, unsigned number)
{
	for (size_t i = 0; i < data->n_files; i++)
		if (data->files[i].number == number)
			return &data->files[i];
	return NULL;
}

static void add(struct data_files *data, unsigned number, struct args *holder,
		const struct value *value)
{
	*APPEND(data->files, data->n_files) = (struct data_file){ number, args_ref(holder), value };
}

void data_files_finish(struct data_files *data)
{
	for (size_t i = 0; i < data->n_files; i++)
		args_unref(data->files[i].holder);
	free(TAKE(data->files));
	data->n_files = 0;
}

unsigned data_files_find(const struct data_files *data, const struct value *value)
{
	const struct data_file *file = find(data, value);

	return file ? file->number : 0;
}

static bool load(struct data_files *data, unsigned number, size_t size, struct value value)
{
	CLEANUP(freep) char *path = path_of(data, "", number);
	CLEANUP(freep) char *contents = NEW(char, size + 1);
	CLEANUP(args_unrefp) struct args *holder = args_new();
	CLEANUP(fclosep) FILE *stream = NULL;
	struct error error;

	if (file_open(path, size, &stream, &error) < 0 || fread(contents, 1, size, stream) != size)
		return false;
	value.data = contents;
	value.size = size;
	args_set(holder, "data", value);
	add(data, number, holder, &holder->items[0].value);
	return true;
}

bool data_files_read(struct data_files *data, unsigned number, size_t size, struct value *value)
{
	const struct data_file *file;

	if (!data || size > LIMIT_LAYER_BYTES ||
	    (!find_number(data, number) && !load(data, number, size, *value)))
		return false;
	file = find_number(data, number);
	if (file->value->type != value->type || value_size(file->value) != size)
		return false;
	*value = *file->value;
	return true;
}

/* The options of all layers and scenes, one after the other; NULL at the end. */
struct options_cursor {
	size_t layer, scene, activation;
};

static struct args *next_options(const struct snapshot *snapshot, struct options_cursor *at)
{
	while (snapshot && at->layer < snapshot->n_layers)
		if (snapshot->layers[at->layer++].args)
			return snapshot->layers[at->layer - 1].args;
	for (; snapshot && at->scene < snapshot->n_scenes; at->scene++, at->activation = 0)
		if (at->activation < snapshot->scenes[at->scene].n_activations)
			return snapshot->scenes[at->scene].activations[at->activation++].options;
	return NULL;
}

/* Under a number that the state file on the disk does not refer to. */
static int write_value(struct data_files *data, struct args *holder, const struct value *value,
		       bool durable)
{
	CLEANUP(freep) char *path = NULL;
	unsigned number = 1;
	FILE *stream;
	int r;

	while (find_number(data, number))
		number++;
	path = path_of(data, "", number);
	data->swept = false;
	stream = file_create(path);
	if (!stream)
		return -errno;
	fwrite(value->data, 1, value_size(value), stream);
	r = file_close(stream, durable);
	if (r == 0)
		add(data, number, holder, value);
	return r;
}

int data_files_write(struct data_files *data, const struct snapshot *snapshot, bool durable)
{
	struct options_cursor at = { 0 };
	size_t before = data->n_files;
	int r = 0;

	for (struct args *args; r == 0 && (args = next_options(snapshot, &at));) {
		for (size_t i = 0; r == 0 && i < args->count; i++) {
			const struct value *value = &args->items[i].value;

			if (value_size(value) >= LEAST_BYTES && !find(data, value))
				r = write_value(data, args, value, durable);
		}
	}
	/* Their names must be on the disk before a state file that refers to them. */
	if (durable && data->n_files > before)
		file_sync_directory(data->directory);
	return r;
}

/* The number of the next file NAME + INFIX + ".N" in the directory, or 0. */
static unsigned next_number(const struct data_files *data, DIR *directory, const char *infix)
{
	CLEANUP(freep) char *prefix = xasprintf("%s%s.", data->name, infix);

	for (const struct dirent *entry; directory && (entry = readdir(directory));) {
		unsigned long number;
		char *end;

		if (strncmp(entry->d_name, prefix, strlen(prefix)) != 0)
			continue;
		number = strtoul(entry->d_name + strlen(prefix), &end, 10);
		if (!*end && number > 0 && number < UINT_MAX)
			return (unsigned)number;
	}
	return 0;
}

static void delete_unknown(const struct data_files *data, const char *infix)
{
	CLEANUP(closedirp) DIR *directory = opendir(data->directory);

	for (unsigned number; (number = next_number(data, directory, infix));) {
		CLEANUP(freep) char *path = path_of(data, infix, number);

		if (!find_number(data, number))
			(void)unlink(path);
	}
}

void data_files_sweep(struct data_files *data, const struct snapshot *saved)
{
	struct options_cursor at = { 0 };
	size_t before = data->n_files;

	FOREACH(file, data->files, saved ? data->n_files : 0)
		file->wanted = false;
	for (struct args *args; (args = next_options(saved, &at));) {
		for (size_t i = 0; i < args->count; i++) {
			struct data_file *file = find(data, &args->items[i].value);

			if (!file)
				continue;
			/* So that the value is in memory only once. */
			args_ref(args);
			args_unref(file->holder);
			*file = (struct data_file){ file->number, args, &args->items[i].value,
						    true };
		}
	}

	data->n_files = 0;
	FOREACH(file, data->files, before) {
		if (file->wanted)
			data->files[data->n_files++] = *file;
		else
			args_unref(file->holder);
	}
	if (!data->swept || data->n_files < before)
		delete_unknown(data, "");
	data->swept = true;
}

void data_files_set_aside(struct data_files *data)
{
	CLEANUP(closedirp) DIR *directory = NULL;

	data_files_finish(data);
	delete_unknown(data, ".rejected");
	directory = opendir(data->directory);
	for (unsigned number; (number = next_number(data, directory, ""));) {
		CLEANUP(freep) char *path = path_of(data, "", number);
		CLEANUP(freep) char *aside = path_of(data, ".rejected", number);

		(void)rename(path, aside);
	}
}

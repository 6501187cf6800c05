/* SPDX-License-Identifier: MIT */
/* The files of big values. Each is written once, never changed, and deleted when unused. */
#include <dirent.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "state/format.h"

/* Anything smaller fits in a block of flash with the rest of the state. */
#define LEAST_BYTES 512
/* ledd uses the lowest free numbers, so none gets near this. */
#define MOST_FILES (STATE_MAX_BYTES / LEAST_BYTES)

DEFINE_CLEANUP(DIR *, closedir);

struct data_file {
	struct value value; /* its contents belong to `holder` */
	struct args *holder;
	unsigned number;
	bool wanted; /* the state file on the disk refers to this file */
};

static char *path_of(const struct data_files *data, const char *infix, unsigned number)
{
	return xasprintf("%s/%s%s.%u", data->directory, data->name, infix, number);
}

static int compare(const struct value *a, const struct value *b)
{
	size_t size = value_size(a), other_size = value_size(b);

	if (a->type != b->type)
		return a->type < b->type ? -1 : 1;
	if (size != other_size)
		return size < other_size ? -1 : 1;
	return a->data == b->data ? 0 : memcmp(a->data, b->data, size);
}

/* Returns the file that holds the value, or else NULL and the place for it in `by_value`. */
static struct data_file *search(const struct data_files *data, const struct value *value,
				size_t *ret_place)
{
	size_t low = 0, high = data->n_files;

	while (low < high) {
		int order = compare(value, &data->by_value[ *ret_place = (low + high) / 2]->value);

		if (order == 0)
			return data->by_value[*ret_place];
		if (order < 0)
			high = *ret_place;
		else
			low = *ret_place + 1;
	}
	*ret_place = low;
	return NULL;
}

static struct data_file *find(const struct data_files *data, const struct value *value)
{
	return data && value_size(value) >= LEAST_BYTES ? search(data, value, &(size_t){ 0 })
							: NULL;
}

static struct data_file *find_number(const struct data_files *data, unsigned number)
{
	return number < data->n_numbers ? data->by_number[number] : NULL;
}

static void add(struct data_files *data, unsigned number, struct args *holder,
		const struct value *value)
{
	struct data_file *file = NEW(struct data_file, 1);
	size_t place;

	*file = (struct data_file){ *value, args_ref(holder), number };
	while (data->n_numbers <= number)
		(void)APPEND(data->by_number, data->n_numbers);
	data->by_number[number] = file;
	search(data, value, &place);
	(void)APPEND(data->by_value, data->n_files);
	memmove(&data->by_value[place + 1], &data->by_value[place],
		(data->n_files - 1 - place) * sizeof(*data->by_value));
	data->by_value[place] = file;
}

static void forget(struct data_files *data, struct data_file *file)
{
	data->by_number[file->number] = NULL;
	data->swept = false;
	args_unref(file->holder);
	free(file);
}

void data_files_finish(struct data_files *data)
{
	FOREACH(file, data->by_value, data->n_files)
		forget(data, *file);
	free(data->by_number);
	free(data->by_value);
}

unsigned data_files_find(const struct data_files *data, const struct value *value)
{
	const struct data_file *file = find(data, value);

	return file ? file->number : 0;
}

static void load(struct data_files *data, unsigned number, size_t size, struct value value)
{
	CLEANUP(freep) char *path = path_of(data, "", number);
	CLEANUP(freep) char *contents = NEW(char, size + 1);
	CLEANUP(args_unrefp) struct args *holder = args_new();
	CLEANUP(fclosep) FILE *stream = NULL;
	struct error error;

	value.data = contents;
	value.size = size;
	if (file_open(path, size, &stream, &error) < 0 ||
	    fread(contents, 1, size, stream) != size || value_size(&value) != size)
		return;
	args_set(holder, "data", value);
	add(data, number, holder, &holder->items[0].value);
}

bool data_files_read(struct data_files *data, uint64_t number, size_t size, struct value *value)
{
	const struct data_file *file;

	if (!data || number == 0 || number > MOST_FILES || size < LEAST_BYTES)
		return false;
	if (!find_number(data, (unsigned)number))
		load(data, (unsigned)number, size, *value);
	file = find_number(data, (unsigned)number);
	if (!file || file->value.type != value->type || value_size(&file->value) != size)
		return false;
	*value = file->value;
	return true;
}

/* Walks over the options of all layers and activations. */
struct options_cursor {
	size_t layer, scene, activation;
};

static struct args *next_options(const struct snapshot *snapshot, struct options_cursor *at)
{
	while (at->layer < snapshot->n_layers)
		if (snapshot->layers[at->layer++].args)
			return snapshot->layers[at->layer - 1].args;
	for (; at->scene < snapshot->n_scenes; at->scene++, at->activation = 0)
		if (at->activation < snapshot->scenes[at->scene].n_activations)
			return snapshot->scenes[at->scene].activations[at->activation++].options;
	return NULL;
}

static int write_value(struct data_files *data, unsigned number, struct args *holder,
		       const struct value *value, bool durable)
{
	CLEANUP(freep) char *path = path_of(data, "", number);
	FILE *stream = file_create(path);
	int r;

	if (!stream)
		return -errno;
	fwrite(value->data, 1, value_size(value), stream);
	r = file_close(stream, durable);
	if (r == 0)
		add(data, number, holder, value);
	else
		(void)unlink(path);
	return r;
}

int data_files_write(struct data_files *data, const struct snapshot *snapshot, bool durable)
{
	struct options_cursor at = { 0 };
	unsigned number = 0;
	int r = 0;

	for (struct args *args; r == 0 && (args = next_options(snapshot, &at));) {
		FOREACH(arg, args->items, args->count) {
			if (r < 0 || value_size(&arg->value) < LEAST_BYTES ||
			    find(data, &arg->value))
				continue;
			/* The state file on the disk must not refer to the number. */
			while (find_number(data, ++number))
				;
			r = write_value(data, number, args, &arg->value, durable);
		}
	}
	/* The new names must be on the disk before a state file that refers to them. */
	if (durable && number > 0)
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
		if (!*end && number > 0 && number <= MOST_FILES)
			return (unsigned)number;
	}
	return 0;
}

static void delete_unknown(const struct data_files *data, const char *infix)
{
	CLEANUP(closedirp) DIR *directory = opendir(data->directory);

	for (unsigned number; (number = next_number(data, directory, infix));) {
		CLEANUP(freep) char *path = path_of(data, infix, number);

		if (*infix || !find_number(data, number))
			(void)unlink(path);
	}
}

static void mark_wanted(struct data_files *data, const struct snapshot *saved)
{
	struct options_cursor at = { 0 };

	FOREACH(file, data->by_value, data->n_files)
		(*file)->wanted = false;
	for (struct args *args; (args = next_options(saved, &at));) {
		FOREACH(arg, args->items, args->count) {
			struct data_file *file = find(data, &arg->value);

			if (!file)
				continue;
			/* Sharing the snapshot's copy keeps the value in memory only once. */
			args_ref(args);
			args_unref(file->holder);
			*file = (struct data_file){ arg->value, args, file->number, true };
		}
	}
}

void data_files_sweep(struct data_files *data, const struct snapshot *saved)
{
	size_t before = data->n_files;

	if (saved)
		mark_wanted(data, saved);
	data->n_files = 0;
	FOREACH(file, data->by_value, before) {
		if ((*file)->wanted)
			data->by_value[data->n_files++] = *file;
		else
			forget(data, *file);
	}
	if (!data->swept)
		delete_unknown(data, "");
	data->swept = true;
}

void data_files_set_aside(const struct data_files *data,
			  int (*move)(const char *from, const char *to))
{
	CLEANUP(closedirp) DIR *directory = NULL;

	delete_unknown(data, ".rejected");
	directory = opendir(data->directory);
	for (unsigned number; (number = next_number(data, directory, ""));) {
		CLEANUP(freep) char *path = path_of(data, "", number);
		CLEANUP(freep) char *aside = path_of(data, ".rejected", number);

		(void)move(path, aside);
	}
}

/* SPDX-License-Identifier: MIT */
#include "unit/config/support.h"

#include <ftw.h>
#include <sys/stat.h>
#include <unistd.h>

static char *folder, *repeated;
static struct config *loaded;

int enter_folder(void **state)
{
	const char *parent = getenv("TMPDIR");

	folder = xasprintf("%s/ledd-XXXXXX", parent ? parent : "/tmp");
	return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *where)
{
	return remove(path);
}

int leave_folder(void **state)
{
	CLEANUP(freep) char *path = TAKE(folder);

	config_free(TAKE(loaded));
	free(TAKE(repeated));
	return chdir("/") < 0 ? -1 : nftw(path, remove_file, 4, FTW_DEPTH | FTW_PHYS);
}

void write_file(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "w");

	assert_non_null(file);
	assert_int_equal(fwrite(data, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
}

void write_drop_in(const char *name, const char *text)
{
	CLEANUP(freep) char *path = xasprintf("ledd.conf.d/%s", name);

	mkdir("ledd.conf.d", 0700);
	write_file(path, text, strlen(text));
}

static int try_load(const char *text, struct error *error)
{
	if (text)
		write_file("ledd.conf", text, strlen(text));
	config_free(TAKE(loaded));
	return config_load("ledd.conf", &loaded, error);
}

const struct config *load(const char *text)
{
	struct error error;

	if (try_load(text, &error) < 0)
		fail_msg("%s", error.message);
	return loaded;
}

void check_failure(const char *text, int code, const char *place, const char *cause)
{
	CLEANUP(freep) char *prefix = xasprintf("%s: ", place);
	struct error error;
	int r = try_load(text, &error);

	if (r == 0)
		fail_msg("no error, but expected \"%s\"", cause);
	if (r != code || strncmp(error.message, prefix, strlen(prefix)) != 0)
		fail_msg("\"%s\" (%d) is not at %s (%d)", error.message, r, place, code);
	assert_contains(error.message, cause);
	assert_null(loaded);
}

void check_maps(const struct config *config, size_t light, const char *expected)
{
	CLEANUP(freep) char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	for (size_t i = 0; i < config->lights[light].n_maps; i++) {
		const struct channel_map *map = &config->lights[light].maps[i];
		const struct device_config *device = &config->devices[map->device];

		fprintf(out, "%s%u%.1s=%s%s%s", i > 0 ? " " : "", map->pixel, &"rgbw"[map->channel],
			map -> device > 0 ? device -> name : "", map->device > 0 ? ":" : "",
			output_name(device->spec->outputs[map->output]).text);
	}
	fclose(out);
	assert_string_equal(text, expected);
}

const char *repeat(const char *head, const char *before, unsigned count, const char *after)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fputs(head, out);
	for (unsigned i = 0; i < count; i++)
		fprintf(out, "%s%u%s", before, i, after);
	fclose(out);
	free(repeated);
	return repeated = text;
}

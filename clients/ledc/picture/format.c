/* SPDX-License-Identifier: MIT */
#include "ledc/picture/format.h"

#include <string.h>

static const struct {
	const char *extension;
	const char *magic;
	const struct format *format;
} formats[] = {
	{ ".gif", "GIF8", &format_gif },
	{ ".png", "\x89PNG", &format_png },
};

int format_from_name(const char *path, const struct format **ret, struct error *error)
{
	const char *extension = strrchr(path, '.');

	for (size_t i = 0; extension && i < ARRAY_SIZE(formats); i++) {
		if (strcasecmp(extension, formats[i].extension) == 0) {
			*ret = formats[i].format;
			return (*ret)->load(error);
		}
	}
	return error_set(error, -EINVAL, "the name must end in .gif or .png");
}

int format_from_content(struct picture_source *source, const struct format **ret,
			struct error *error)
{
	source->head_size = fread(source->head, 1, sizeof(source->head), source->file);
	if (ferror(source->file))
		return source_fail(source, NULL, error);

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		size_t length = strlen(formats[i].magic);

		if (source->head_size >= length &&
		    memcmp(source->head, formats[i].magic, length) == 0) {
			*ret = formats[i].format;
			return (*ret)->load(error);
		}
	}
	return error_set(error, -EINVAL, "expected a PNG or GIF picture, but this is %s",
			 source->head_size > 0 ? "neither" : "empty");
}

bool source_read(struct picture_source *source, void *to, size_t size)
{
	size_t early = MIN(size, source->head_size - source->head_used);

	memcpy(to, source->head + source->head_used, early);
	source->head_used += early;
	return fread((uint8_t *)to + early, 1, size - early, source->file) == size - early;
}

int source_fail(const struct picture_source *source, const char *found, struct error *error)
{
	if (ferror(source->file))
		return error_set(error, -EIO, "%s", strerror(errno));
	if (feof(source->file))
		return error_set(error, -EINVAL, "the picture is cut short");
	return error_set(error, -EINVAL, "the picture is damaged: %s", found);
}

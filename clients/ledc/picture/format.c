/* SPDX-License-Identifier: MIT */
/* Recognises a picture's format, and reads its bytes for the decoder. */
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

#define PLAIN_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-./"

/* What people are likely to try. In the magic, '?' is any byte. The first match counts. */
static const struct unread_format {
	const char *magic, *name;
	bool moves;
	bool has_zero; /* text can start with the magic too, but text has no zero byte */
} unread_formats[] = {
	{ "\xff\xd8\xff", "a JPEG picture" },
	{ "\xff\x0a", "a JPEG XL picture" },
	{ "????JXL ", "a JPEG XL picture" },
	{ "RIFF????WEBP", "a WebP picture" },
	{ "????ftypavi", "an AVIF picture" },
	{ "????ftyphei", "a HEIC picture" },
	{ "????ftypmif1", "a HEIF picture" },
	{ "BM", "a BMP picture", .has_zero = true },
	{ "II*", "a TIFF picture", .has_zero = true },
	{ "MM?*", "a TIFF picture", .has_zero = true },
	{ "qoif", "a QOI picture" },
	{ "P3\n", "a PPM picture" },
	{ "P5\n", "a PGM picture" },
	{ "P6\n", "a PPM picture" },
	{ "<svg", "an SVG picture" },
	{ "<?xml", "XML, perhaps an SVG picture" },
	{ "????ftyp", "an MP4 video", true },
	{ "RIFF????AVI ", "an AVI video", true },
	{ "\x1a\x45\xdf\xa3", "a WebM or Matroska video", true },
};

static bool starts_with(const struct picture_source *source, const char *magic)
{
	for (size_t i = 0; magic[i]; i++)
		if (i >= source->head_size ||
		    (magic[i] != '?' && (uint8_t)magic[i] != source->head[i]))
			return false;
	return true;
}

static const struct unread_format *find_unread(const struct picture_source *source)
{
	FOREACH(format, unread_formats, ARRAY_SIZE(unread_formats))
		if (starts_with(source, format->magic) &&
		    (!format->has_zero || memchr(source->head, 0, source->head_size)))
			return format;
	return NULL;
}

/* The user may paste the command, so it has the file's name only if that is safe in a shell. */
static int fail_unread(const struct picture_source *source, struct error *error)
{
	const struct unread_format *format = find_unread(source);
	const char *path = source->path;

	if (source->head_size == 0)
		return error_set(error, -EINVAL,
				 "expected a PNG or GIF picture, but this is empty");
	if (!format)
		return error_set(error, -EINVAL,
				 "expected a PNG or GIF picture, but this is neither");
	if (*path == '-' || strlen(path) > 100 || path[strspn(path, PLAIN_CHARACTERS)])
		path = "FILE";
	return error_set(
		error, -EINVAL,
		"expected a PNG or GIF picture, but this is %s; convert it with '%s %s %s'",
		format->name, format->moves ? "ffmpeg -i" : "convert", path,
		format->moves ? "-vf scale=64:-1 picture.gif" : "picture.png");
}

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
		if (starts_with(source, formats[i].magic)) {
			*ret = formats[i].format;
			return (*ret)->load(error);
		}
	}
	return fail_unread(source, error);
}

bool source_read(struct picture_source *source, void *to, size_t size)
{
	size_t early = MIN(size, source->head_size - source->head_used);

	memcpy(to, source->head + source->head_used, early);
	source->head_used += early;
	return fread((uint8_t *)to + early, 1, size - early, source->file) == size - early;
}

bool source_at_end(struct picture_source *source)
{
	return source->head_used == source->head_size &&
	       ungetc(getc(source->file), source->file) == EOF && !ferror(source->file);
}

int source_fail(const struct picture_source *source, const char *found, struct error *error)
{
	if (ferror(source->file))
		return error_set(error, -EIO, "%s", strerror(errno));
	if (feof(source->file))
		return error_set(error, -EINVAL, "the picture is cut short");
	return error_set(error, -EINVAL, "the picture is damaged: %s", found);
}

/* SPDX-License-Identifier: MIT */
#include "base/wall-time.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FLAGS "-_0^#"

static bool zone_file_changed(void)
{
	static struct stat seen;
	struct stat now;
	bool same;

	if (stat("/etc/localtime", &now) < 0)
		now = (struct stat){ 0 };
	same = now.st_dev == seen.st_dev && now.st_ino == seen.st_ino &&
	       now.st_ctim.tv_sec == seen.st_ctim.tv_sec &&
	       now.st_ctim.tv_nsec == seen.st_ctim.tv_nsec;
	seen = now;
	return !same;
}

/*
 * musl reads the zone again only if $TZ has changed, so it is shown another $TZ for a moment.
 * setenv() could free the environment under another thread; exchanging the pointer frees nothing.
 */
void wall_time_refresh_zone(void)
{
	static char *other[] = { "TZ=NONE0", NULL };
	char **real = environ;

	if (zone_file_changed()) {
		environ = other;
		tzset();
		environ = real;
	}
	tzset();
}

/* One conversion of a format, such as "%-l", respelled with only what musl knows too. */
struct conversion {
	size_t length;		 /* in the format */
	char portable[24];	 /* after a space, so that an empty result is not an error */
	int (*change_case)(int); /* or NULL */
};

static struct conversion read_conversion(const char *start)
{
	const char *width = start + 1 + strspn(start + 1, FLAGS);
	const char *end = width + strspn(width, "0123456789");
	struct conversion conversion = { 0 };
	char padding[2] = "", letter;
	bool swap_case = false;

	for (const char *flag = start + 1; flag < width; flag++) {
		if (*flag == '^')
			conversion.change_case = toupper;
		else if (*flag == '#')
			swap_case = true;
		else
			padding[0] = *flag;
	}
	end += *end == 'E' || *end == 'O';
	letter = *end;
	conversion.length = (size_t)(end - start) + (letter != '\0');

	if (letter == 'P' || (swap_case && (letter == 'p' || letter == 'Z')))
		conversion.change_case = tolower;
	else if (swap_case && letter && strchr("aAbBh", letter))
		conversion.change_case = toupper;
	if ((letter == 'k' || letter == 'l') && !padding[0])
		padding[0] = '_';
	snprintf(conversion.portable, sizeof(conversion.portable), " %%%s%.*s%c", padding,
		 (int)(end - width < 16 ? end - width : 16), width,
		 letter == 'k'	 ? 'H'
		 : letter == 'l' ? 'I'
		 : letter == 'P' ? 'p'
				 : letter);
	if (!letter || !strchr("aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%", letter))
		conversion.portable[0] = '\0';
	return conversion;
}

/* Returns the length, which is `size` or more if the text does not fit. */
static size_t convert(char *text, size_t size, const struct conversion *conversion,
		      const struct tm *time)
{
	char spaced[256];
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
	size_t length = strftime(spaced, sizeof(spaced), conversion->portable, time);
#pragma GCC diagnostic pop

	if (length == 0 || length > size)
		return size;
	for (size_t i = 1; i < length; i++) {
		int byte = (unsigned char)spaced[i];

		text[i - 1] =
			(char)(conversion->change_case ? conversion->change_case(byte) : byte);
	}
	return length - 1;
}

size_t wall_time_format(char *text, size_t size, const char *format, const struct tm *time)
{
	size_t used = 0;

	while (*format && used < size) {
		struct conversion next = { .length = strcspn(format, "%") };

		if (*format == '%')
			next = read_conversion(format);
		if (next.portable[0])
			used += convert(text + used, size - used, &next, time);
		else
			used += (size_t)snprintf(text + used, size - used, "%.*s", (int)next.length,
						 format);
		format += next.length;
	}
	if (used >= size)
		used = 0;
	text[used] = '\0';
	return used;
}

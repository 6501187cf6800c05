/* SPDX-License-Identifier: MIT */
#include "discover/label.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"
#define HID_ID "????:????:????.????" /* bus, vendor, product and a running number */
#define MAX_PARTS 8

const char *const led_color_names[LED_NO_COLOR] = {
	"white",      "red", "green",  "blue",	 "amber", "violet", "yellow", "ir",
	"multicolor", "rgb", "purple", "orange", "pink",  "cyan",   "lime",
};

enum led_color led_color_find(const char *name)
{
	enum led_color color = 0;

	while (color < LED_NO_COLOR && strcmp(name, led_color_names[color]) != 0)
		color++;
	return color;
}

/* Leaves only lower-case letters and digits, with one '-' for whatever was between them. */
static void simplify(char *text)
{
	char *to = text;
	bool gap = false;

	for (const char *from = text; *from; from++) {
		char c = (char)(*from >= 'A' && *from <= 'Z' ? *from - 'A' + 'a' : *from);
		bool kept = strchr(LETTERS DIGITS, c);

		if (kept && gap && to > text)
			*to++ = '-';
		if (kept)
			*to++ = c;
		gap = !kept;
	}
	*to = '\0';
}

static void cut(char *text, size_t offset, size_t length)
{
	memset(text + offset, '-', length);
	simplify(text);
}

/* The offset of the word in the text, or -1. */
static int find_word(const char *text, const char *word)
{
	size_t length = strlen(word), run;

	for (const char *at = text; (at = strpbrk(at, LETTERS)); at += run) {
		run = strspn(at, LETTERS);
		if (run == length + 3 && strncmp(at, "led", 3) == 0 &&
		    strncmp(at + 3, word, length) == 0)
			return (int)(at + 3 - text);
		if (strncmp(at, word, length) == 0 &&
		    (run == length || (run == length + 3 && strncmp(at + length, "led", 3) == 0)))
			return (int)(at - text);
	}
	return -1;
}

bool has_word(const char *text, const char *words)
{
	struct word word;

	while (words && word_next(&words, &word))
		if (find_word(text, word.text) >= 0)
			return true;
	return false;
}

bool cut_word(char *text, const char *words)
{
	struct word word;

	while (word_next(&words, &word)) {
		int offset = find_word(text, word.text);

		if (offset >= 0) {
			cut(text, offset, word.length);
			return true;
		}
	}
	return false;
}

bool has_only_words(const char *text, const char *words)
{
	char rest[LABEL_SIZE];

	snprintf(rest, sizeof(rest), "%s", text);
	while (cut_word(rest, words))
		;
	return !strpbrk(rest, LETTERS);
}

long cut_number(char *text)
{
	char *last = NULL;
	long number;

	for (char *at = text; (at = strpbrk(at, DIGITS)); at += strspn(at, DIGITS))
		last = at;
	if (!last)
		return -1;
	number = strtol(last, NULL, 10);
	cut(text, last - text, strspn(last, DIGITS));
	return number;
}

/* The length of the input device that the name begins with, or 0. */
static size_t pad_length(const char *name)
{
	size_t id = strlen(HID_ID);

	if (fnmatch(HID_ID "*:*", name, 0) == 0 && strspn(name, DIGITS "ABCDEFabcdef:.") >= id)
		return id + strcspn(name + id, ":");
	return fnmatch("input[0-9]*:*", name, 0) == 0 ? strcspn(name, ":") : 0;
}

/* Cuts the text at its colons, except those in the name of a pad. */
static unsigned split(char *text, char *parts[MAX_PARTS])
{
	char *colon = strchr(text + pad_length(text), ':');
	unsigned count = 0;

	parts[count++] = text;
	for (; colon && count < MAX_PARTS; colon = strchr(colon + 1, ':')) {
		*colon = '\0';
		parts[count++] = colon + 1;
	}
	for (unsigned i = 0; i < count; i++)
		simplify(parts[i]);
	return count;
}

/* Empties the part that is a colour, and gives its index; else that of the colour's usual place. */
static unsigned take_color_part(char **parts, unsigned count, enum led_color *ret)
{
	unsigned usual = count < 2 ? 0 : count - 2;

	for (unsigned n = 0; n < count; n++) {
		unsigned i = (usual + n) % count;

		*ret = led_color_find(parts[i]);
		if (*ret != LED_NO_COLOR) {
			*parts[i] = '\0';
			return i;
		}
	}
	return usual;
}

static enum led_color cut_color_word(char *text)
{
	/* White comes last, since "rgb-red" and "white-box-red" are red. */
	for (enum led_color color = LED_RED; color < LED_NO_COLOR; color++)
		if (color != LED_MULTICOLOR && color != LED_RGB &&
		    cut_word(text, led_color_names[color]))
			return color;
	return cut_word(text, "white") ? LED_WHITE : LED_NO_COLOR;
}

static void join(char text[LABEL_SIZE], char *const *parts, unsigned count)
{
	size_t used = 0;

	for (unsigned i = 0; i < count && used < LABEL_SIZE; i++)
		used += snprintf(text + used, LABEL_SIZE - used, i ? "-%s" : "%s", parts[i]);
	simplify(text);
}

/* Whether what stands in the place of a device says where the lamp is, or is all that names it. */
static bool device_is_function(const struct label *label)
{
	return has_word(label->device, "left right ring stick joystick") ||
	       strlen(label->device) == 1 || !strpbrk(label->function, LETTERS);
}

struct label label_parse(const char *name)
{
	struct label label = { .pad = pad_length(name) > 0 };
	char text[LABEL_SIZE], *parts[MAX_PARTS];
	unsigned count, color_part, n_device;

	snprintf(text, sizeof(text), "%s", name);
	count = split(text, parts);
	color_part = take_color_part(parts, count, &label.color);
	n_device = label.pad || count == 3 ? 1 : count < 3 ? 0 : MIN(color_part, count - 2);
	if (color_part == 0 && label.color != LED_NO_COLOR)
		n_device = 0;

	join(label.device, parts, n_device);
	join(label.function, parts + n_device, count - n_device);
	if (!label.pad && device_is_function(&label)) {
		*label.device = '\0';
		join(label.function, parts, count);
	}
	if (label.color == LED_NO_COLOR || label.color == LED_RGB) {
		enum led_color word = cut_color_word(label.function);

		label.color = word == LED_NO_COLOR ? label.color : word;
	}
	return label;
}

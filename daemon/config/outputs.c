/* SPDX-License-Identifier: MIT */
/* Parses lists of outputs. */
#include "config/internal.h"

#include <string.h>

#include "base/memory.h"
#include "base/words.h"

#define MOST_SLOTS (4 * LIMIT_PIXELS) /* of an RGBW light */

/* A word as its numbers and the signs between them: "1-9.4" is 1, 9, 4 and "-.". */
struct output_range {
	const char *numbers[4];
	char signs[4];
};

/* The forms of a word. Each end is given as the places of its row and its column, -1 for none. */
static const struct form {
	char signs[4];
	int8_t ends[2][2];
	bool block; /* the rectangle between the ends, rather than the run in the chip's order */
} forms[] = {
	{ "", { { -1, 0 }, { -1, 0 } } },	 /* 4 */
	{ "-", { { -1, 0 }, { -1, 1 } } },	 /* 1-12 */
	{ ".", { { 0, 1 }, { 0, 1 } } },	 /* 3.7 */
	{ ".-", { { 0, 1 }, { 0, 2 } } },	 /* 3.1-15 */
	{ ".-.", { { 0, 1 }, { 2, 3 } } },	 /* 1.14-2.3 */
	{ "-.", { { 0, 2 }, { 1, 2 } }, true },	 /* 1-9.7 */
	{ "-.-", { { 0, 2 }, { 1, 3 } }, true }, /* 1-9.1-15 */
};

/* Cuts the text up. NULL if it has none of the forms. */
static const struct form *split_range(char *text, struct output_range *range)
{
	for (size_t i = 0;; i++) {
		range->numbers[i] = text;
		text += strspn(text, "0123456789");
		if (text == range->numbers[i] || (*text && i + 1 == ARRAY_SIZE(range->numbers)))
			return NULL;
		range->signs[i] = *text;
		if (!*text)
			break;
		*text++ = '\0';
	}
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		if (strcmp(forms[i].signs, range->signs) == 0)
			return &forms[i];
	return NULL;
}

static int find_end(const struct chip_spec *spec, const struct output_range *range,
		    const int8_t end[2], struct error *error)
{
	const char *row = end[0] < 0 ? "" : range->numbers[end[0]],
		   *column = range->numbers[end[1]];
	struct output_id id = { (uint16_t)strtoul(row, NULL, 10),
				(uint16_t)strtoul(column, NULL, 10) };
	int output = chip_spec_find_output(spec, id);
	struct word word;

	snprintf(word.text, sizeof(word.text), "%s%s%s", row, *row ? "." : "", column);
	if (output >= 0 && strcmp(word.text, output_name(spec->outputs[output]).text) == 0)
		return output;
	return chip_spec_parse_output(spec, word.text, error);
}

static void add(struct output_list *list, struct output_ref ref, int output)
{
	ref.output = (uint16_t)output;
	*APPEND(list->refs, list->count) = ref;
}

/* The nth number on the way from `first` to `last`. */
static int toward(int first, int last, int n)
{
	return first <= last ? first + n : first - n;
}

static void add_block(struct output_list *list, struct output_ref ref, const struct chip_spec *spec,
		      struct output_id first, struct output_id last)
{
	for (int y = 0; y <= abs(last.row - first.row); y++) {
		for (int x = 0; x <= abs(last.column - first.column); x++) {
			struct output_id id = { toward(first.row, last.row, y),
						toward(first.column, last.column, x) };
			int output = chip_spec_find_output(spec, id);

			if (output >= 0)
				add(list, ref, output);
		}
	}
}

static int add_range(struct output_list *list, struct output_ref ref,
		     const struct device_config *device, const char *text, struct error *error)
{
	CLEANUP(freep) char *copy = xstrdup(text);
	const struct chip_spec *spec = device->spec;
	struct output_range range;
	const struct form *form = split_range(copy, &range);
	int first, last;

	if (!form)
		return error_set(error, -EINVAL,
				 "'%s' is not an output or a range such as %s; %s has %s", text,
				 spec->rows > 0 ? "1.4 or 1-2.1-8" : "4 or 1-3", device->name,
				 spec->output_range);
	first = find_end(spec, &range, form->ends[0], error);
	last = first < 0 ? first : find_end(spec, &range, form->ends[1], error);
	if (last < 0)
		return error_wrap(error, -EINVAL, "%s", device->name);

	if (form->block)
		add_block(list, ref, spec, spec->outputs[first], spec->outputs[last]);
	else
		for (int n = 0; n <= abs(last - first); n++)
			add(list, ref, toward(first, last, n));
	return 0;
}

static int add_word(struct output_list *list, struct word *word, const struct config *config,
		    int device, struct error *error)
{
	char *colon = strchr(word->text, ':');

	if (strcmp(word->text, "-") == 0) {
		add(list, (struct output_ref){ word->at, NO_DEVICE }, 0);
		return 0;
	}
	if (colon) {
		*colon = '\0';
		device = config_find_device(config, word->text, error);
		if (device < 0)
			return device;
	} else if (device == NO_DEVICE) {
		return error_set(error, -EINVAL,
				 "'%s' is on no device: add 'device = NAME', or write NAME:%s",
				 word->text, word->text);
	}
	return add_range(list, (struct output_ref){ word->at, (int16_t)device },
			 &config->devices[device], colon ? colon + 1 : word->text, error);
}

/* Whether a word gave this output and no other. */
static bool stands_alone(const struct output_list *list, size_t i)
{
	const struct output_ref *ref = &list->refs[i];

	return ref->device != NO_DEVICE && (i == 0 || ref[-1].at != ref->at) &&
	       (i + 1 == list->count || ref[1].at != ref->at);
}

/* Whether the gap at `i` reads like the dash of a range, as in "1 - 3". */
static bool is_spaced_range(const struct output_list *list, size_t i)
{
	const struct output_ref *gap = &list->refs[i];

	return gap->device == NO_DEVICE && stands_alone(list, i - 1) && stands_alone(list, i + 1) &&
	       gap[-1].device == gap[1].device &&
	       !memchr(gap[-1].at, ',', (size_t)(gap[1].at - gap[-1].at));
}

/* A list that names other outputs one by one, as "1 2 - 4" does, means its gaps. */
static void warn_of_spaced_range(const struct output_list *list)
{
	const struct output_ref *gap = NULL;
	size_t n_alone = 0, n_ranges = 0;
	struct word first, last;

	for (size_t i = 0; i < list->count; i++) {
		n_alone += stands_alone(list, i);
		if (i > 0 && i + 1 < list->count && is_spaced_range(list, i) && n_ranges++ == 0)
			gap = &list->refs[i];
	}
	if (!gap || n_alone != 2 * n_ranges)
		return;
	word_next(&(const char *){ gap[-1].at }, &first);
	word_next(&(const char *){ gap[1].at }, &last);
	warn_key(NULL,
		 "%s: '%s - %s' is two outputs with a gap between them; for a range write %s-%s, "
		 "and for a gap '%s, -, %s'",
		 list->entry->key, first.text, last.text, first.text,
		 strchr(last.text, ':') ? strchr(last.text, ':') + 1 : last.text, first.text,
		 last.text);
	location_warn(list->entry->location);
}

int output_list_parse(struct output_list *list, const struct entry *entry,
		      const struct config *config, int device, struct error *error)
{
	const char *rest = entry->value;
	struct word word;

	list->entry = entry;
	while (word_next(&rest, &word)) {
		int r = add_word(list, &word, config, device, error);

		if (r == 0 && list->count > MOST_SLOTS)
			r = error_set(error, -E2BIG, "over the limit of %d pixels in a light",
				      LIMIT_PIXELS);
		if (r < 0)
			return entry_fail(entry, word.at, r, error);
	}
	if (list->count == 0)
		return entry_fail(entry, entry->value,
				  error_set(error, -EINVAL, "the list is empty"), error);
	warn_of_spaced_range(list);
	return 0;
}

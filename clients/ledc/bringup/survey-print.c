/* SPDX-License-Identifier: MIT */
/* Turns the answers to `identify` into [light] sections. */
#include <string.h>

#include "base/memory.h"
#include "ledc/bringup/survey.h"

#define LINE_WIDTH 72
#define INDENT "          "

/* Outputs in the order that a key wants them; NULL where nothing is fitted. */
struct list {
	const struct output_id **items;
	size_t count;
};

static void add_output(struct list *list, const struct survey *survey, const struct answer *answer)
{
	*APPEND(list->items, list->count) =
		answer ? &survey->outputs[answer - survey->answers] : NULL;
}

/* How many outputs from the first on count up or down by one, along a row or along a column. */
static size_t run_length(const struct output_id *const *items, size_t count)
{
	int rows, columns;
	size_t length = 1;

	if (count < 2 || !items[0] || !items[1])
		return 1;
	rows = items[1]->row - items[0]->row;
	columns = items[1]->column - items[0]->column;
	while (abs(rows) + abs(columns) == 1 && length < count && items[length] &&
	       items[length]->row - items[length - 1]->row == rows &&
	       items[length]->column - items[length - 1]->column == columns)
		length++;
	return length;
}

static int print_run(FILE *out, const struct output_id *first, const struct output_id *last)
{
	if (!first)
		return fprintf(out, "-");
	if (first == last)
		return fprintf(out, "%s", output_name(*first).text);
	if (first->row != last->row)
		return fprintf(out, "%u-%s", first->row, output_name(*last).text);
	return fprintf(out, "%s-%u", output_name(*first).text, last->column);
}

/* Each `per_line` outputs start a line, so that a row or a digit can be found and corrected. */
static void print_list(FILE *out, const char *key, const struct list *list, size_t per_line)
{
	int width = fprintf(out, "%s = ", key);

	for (size_t i = 0, length; i < list->count; i += length) {
		if (i > 0 && (i % per_line == 0 || width > LINE_WIDTH))
			width = fprintf(out, "\n" INDENT);
		else if (i > 0)
			width += fprintf(out, " ");
		length = run_length(list->items + i, MIN(per_line - i % per_line, list->count - i));
		width += print_run(out, list->items[i], list->items[i + length - 1]);
	}
	fputc('\n', out);
}

/* In the order in which they first lit, which most often makes the outputs count up. */
static void order_parts(const struct findings *light, char *parts)
{
	char *end = parts;

	for (const char *part = light->parts; *part; part++)
		if (*part != PART_COLON)
			*end++ = *part;
	*end = '\0';
	for (const char *part = "abcdefg"; light->digits && *part; part++) {
		if (!strchr(parts, *part)) {
			*end++ = *part;
			*end = '\0';
		}
	}
}

static void print_form(FILE *out, const struct findings *light, const char *parts)
{
	if (light->digits) {
		fputs("shape = digits\nsegments =", out);
		for (const char *part = parts; *part; part++)
			fprintf(out, " %.*s", 1 + (*part == PART_POINT),
				*part == PART_POINT ? "dp" : part);
		fputc('\n', out);
		return;
	}
	if (light->in_matrix)
		fprintf(out, "shape = matrix\nwidth = %d\nheight = %d\n", light->columns,
			light->rows);
	else if (light->columns > 1 && (light->in_ring || name_equal(light->first->light, "ring")))
		fputs("shape = ring\n", out);
	/* LEDs that are all of one colour make a mono light, which shows any colour asked of it. */
	if (strlen(parts) > 1)
		fprintf(out, "channels = %s\n", parts);
}

static void print_pixels(FILE *out, const struct survey *survey, const struct findings *light)
{
	struct list list = { 0 };
	char parts[sizeof(light->parts)];
	size_t per_line;

	order_parts(light, parts);
	print_form(out, light, parts);
	for (int row = 1; row <= light->rows; row++)
		for (int column = 1; column <= light->columns; column++)
			for (const char *part = parts; *part; part++)
				add_output(&list, survey,
					   survey_find(survey, light->first->light, row, column,
						       *part));

	per_line = strlen(parts) * (light->digits ? 1 : (size_t)light->columns);
	print_list(out, "outputs", &list, per_line);
	free(list.items);
}

/* A colon with no digits around it is a light like any other. */
static void print_colon(FILE *out, const struct survey *survey, const struct findings *light)
{
	struct list list = { 0 };

	for (const struct answer *answer = light->first; answer <= light->last; answer++)
		if (answer->part == PART_COLON && name_equal(answer->light, light->first->light))
			add_output(&list, survey, answer);
	if (list.count > 0)
		print_list(out, light->columns > 0 ? "colon" : "outputs", &list, list.count);
	free(list.items);
}

void survey_print(const struct survey *survey, FILE *out)
{
	const char *separator = "";

	for (size_t i = 0; i < survey->n_answers; i++) {
		const char *name = survey->answers[i].light;
		struct findings light = survey_findings(survey, name);

		if (!*name || light.first != &survey->answers[i])
			continue;
		fprintf(out, "%s[light %s]\ndevice = %s\n", separator, name, survey->device);
		if (light.columns > 0)
			print_pixels(out, survey, &light);
		print_colon(out, survey, &light);
		separator = "\n";
	}
}

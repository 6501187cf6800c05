/* SPDX-License-Identifier: MIT */
/* Parses and checks the user's answers to `identify`. */
#include "ledc/bringup/survey.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"

#define BLANKS " \t\r"

/* The first word for a part is the one that is shown. */
static const struct {
	char word[6];
	char part;
} part_words[] = {
	{ "r", 'r' },	     { "g", 'g' },	   { "b", 'b' },	{ "w", 'w' },
	{ "red", 'r' },	     { "green", 'g' },	   { "blue", 'b' },	{ "white", 'w' },
	{ "a", 'a' },	     { "c", 'c' },	   { "d", 'd' },	{ "e", 'e' },
	{ "f", 'f' },	     { "dp", PART_POINT }, { ".", PART_POINT }, { "colon", PART_COLON },
	{ ":", PART_COLON },
};

static void add_finding(struct findings *findings, const struct answer *answer)
{
	if (!findings->first)
		findings->first = answer;
	findings->last = answer;
	if (answer->part != PART_COLON) {
		findings->rows = MAX(findings->rows, answer->row);
		findings->columns = MAX(findings->columns, answer->column);
	}
	if (!strchr(findings->parts, answer->part))
		findings->parts[strlen(findings->parts)] = answer->part;
	findings->in_matrix |= answer->in_matrix;
	findings->in_ring |= answer->in_ring;
	findings->digits |= answer->part != PART_WHOLE && !strchr(COLOR_PARTS, answer->part);
}

struct findings survey_findings(const struct survey *survey, const char *light)
{
	struct findings findings = { 0 };

	for (size_t i = 0; i < survey->n_answers; i++)
		if (name_equal(survey->answers[i].light, light))
			add_finding(&findings, &survey->answers[i]);
	return findings;
}

const struct answer *survey_find(const struct survey *survey, const char *light, int row,
				 int column, char part)
{
	FOREACH(a, survey->answers, survey->n_answers)
		if (a->row == row && a->column == column && a->part == part &&
		    name_equal(a->light, light))
			return a;
	return NULL;
}

const struct answer *survey_last_lit(const struct survey *survey, size_t end)
{
	while (end-- > 0)
		if (*survey->answers[end].light)
			return &survey->answers[end];
	return NULL;
}

static char part_of(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(part_words); i++)
		if (name_equal(word, part_words[i].word))
			return part_words[i].part;
	return 0;
}

static bool is_place(const char *word)
{
	return *word == '@' ||
	       (isdigit((unsigned char)*word) && !word[strspn(word, "0123456789,.")]);
}

static int take_number(const char **text)
{
	char *end;
	long number;

	if (!isdigit((unsigned char)**text))
		return 0;
	number = strtol(*text, &end, 10);
	*text = end;
	return (int)MIN(number, LIMIT_PIXELS + 1);
}

static int parse_place(const char *word, struct answer *answer, struct error *error)
{
	const char *rest = word + (*word == '@');

	answer->in_ring = *word == '@';
	answer->column = take_number(&rest);
	if (*rest == ',' || *rest == '.') {
		rest++;
		answer->in_matrix = true;
		answer->row = answer->column;
		answer->column = take_number(&rest);
	}
	if (*rest || answer->row < 1 || answer->column < 1)
		return error_set(error, -EINVAL, "'%s' is not a place such as 3, @3 or 2,5; %s",
				 word, "they count from 1");
	return 0;
}

/* Takes the first word if it is a name. Returns how many words it took. */
static int parse_light(const struct survey *survey, char *const *words, struct answer *answer,
		       struct error *error)
{
	const struct answer *before = survey_last_lit(survey, survey->n_answers);

	if (is_place(words[0]) || (part_of(words[0]) && !words[1])) {
		if (!before)
			return error_set(error, -EINVAL, "give the light a name first: status %s",
					 words[0]);
		name_copy(answer->light, before->light);
		return 0;
	}
	if (part_of(words[0]) && !words[0][1])
		return error_set(error, -EINVAL, "'%s' goes last: LIGHT PLACE PART", words[0]);
	if (name_equal(words[0], "all"))
		return error_set(error, -EINVAL, "a light cannot be called 'all'");
	if (name_check(words[0], error) < 0)
		return -EINVAL;
	name_copy(answer->light, words[0]);
	return 1;
}

static int parse_words(const struct survey *survey, char *const *words, struct answer *answer,
		       struct error *error)
{
	int r = parse_light(survey, words, answer, error);
	const struct answer *before;
	bool placed;

	if (r < 0)
		return r;
	words += r;
	before = survey_findings(survey, answer->light).last;
	answer->row = before ? before->row : 1;
	answer->column = before ? before->column : 1;

	placed = *words && is_place(*words);
	if (placed && parse_place(*words++, answer, error) < 0)
		return -EINVAL;
	answer->part = *words ? part_of(*words) : PART_WHOLE;
	if (!answer->part)
		return error_set(
			error, -EINVAL,
			"'%s' is not a place, a colour (r g b w) or a segment (a to g, dp, colon)",
			*words);
	if (*words && words[1])
		return error_set(error, -EINVAL, "unexpected '%s' after LIGHT PLACE PART",
				 words[1]);

	if (!placed && answer->part != PART_COLON &&
	    survey_find(survey, answer->light, answer->row, answer->column, answer->part))
		answer->column++;
	return 0;
}

int survey_parse(const struct survey *survey, const char *line, struct answer *ret,
		 struct error *error)
{
	CLEANUP(freep) char *copy = xstrdup(line);
	char *words[5] = { 0 }, *rest = copy;

	for (size_t i = 0; i + 1 < ARRAY_SIZE(words); i++)
		words[i] = strtok_r(i == 0 ? copy : NULL, BLANKS, &rest);
	*ret = (struct answer){ 0 };
	if (!words[0])
		return error_set(error, -EINVAL, "the answer is empty");
	if (parse_words(survey, words, ret, error) < 0)
		return -EINVAL;
	return survey_check(survey, ret, error);
}

static const char *find_clash(const struct findings *light)
{
	if (strchr(light->parts, PART_WHOLE) && light->parts[1])
		return "a colour or segment for some of its LEDs and none for others";
	if (light->digits && strpbrk(light->parts, "rw"))
		return "both colours and segments";
	if (light->digits + light->in_matrix + light->in_ring > 1)
		return "two shapes";
	return NULL;
}

int survey_check(const struct survey *survey, const struct answer *answer, struct error *error)
{
	struct findings light = survey_findings(survey, answer->light);
	const struct answer *same =
		survey_find(survey, answer->light, answer->row, answer->column, answer->part);

	if (!*answer->light)
		return 0;
	if (answer->row < 1 || answer->column < 1)
		return error_set(error, -EINVAL, "places count from 1");
	if (same && answer->part != PART_COLON)
		return error_set(error, -EINVAL, "'%s' was output %s; < goes back",
				 survey_format(survey, same).text,
				 output_name(survey->outputs[same - survey->answers]).text);

	add_finding(&light, answer);
	if (find_clash(&light))
		return error_set(error, -EINVAL, "that would give %s %s", answer->light,
				 find_clash(&light));
	if (light.rows * light.columns * (light.digits ? strlen(SEGMENT_PARTS) + 1 : 1) >
	    LIMIT_PIXELS)
		return error_set(error, -E2BIG, "a light has at most %d pixels", LIMIT_PIXELS);
	return 0;
}

struct answer_text survey_format(const struct survey *survey, const struct answer *answer)
{
	struct findings light = survey_findings(survey, answer->light);
	struct answer_text text = { "-" };
	char *end;

	if (!*answer->light)
		return text;
	end = stpcpy(text.text, answer->light);
	if (light.in_matrix)
		end += sprintf(end, " %d,%d", answer->row, answer->column);
	else if (answer->part != PART_COLON)
		end += sprintf(end, " %s%d", light.in_ring ? "@" : "", answer->column);

	for (size_t i = 0; i < ARRAY_SIZE(part_words); i++) {
		if (part_words[i].part == answer->part) {
			sprintf(end, " %s", part_words[i].word);
			break;
		}
	}
	return text;
}

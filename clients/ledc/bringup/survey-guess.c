/* SPDX-License-Identifier: MIT */
/*
 * Guesses the next answer to `identify`. Each answer is seen as a step from the previous answer.
 * The guess finds the latest steps earlier in the history, and repeats the step that followed them
 * there. This learns any colour order, either direction, the ends of rows and regular gaps.
 */
#include <string.h>

#include "base/memory.h"
#include "ledc/bringup/survey.h"

struct answer_step {
	enum {
		STEP_DARK,
		STEP_NEW_LIGHT,
		STEP_ALONG,
	} kind;
	int rows, columns;
	char part;
	bool same_part;
};

static struct answer_step step_to(const struct survey *survey, size_t index)
{
	const struct answer *to = &survey->answers[index], *from = survey_last_lit(survey, index);

	if (!*to->light)
		return (struct answer_step){ STEP_DARK };
	if (!from || !name_equal(from->light, to->light))
		return (struct answer_step){ STEP_NEW_LIGHT, .part = to->part };
	return (struct answer_step){ STEP_ALONG, to->row - from->row, to->column - from->column,
				     to->part, to->part == from->part };
}

/* The first LED of a light was reached by no step, so it is like any step to the same part. */
static bool alike(struct answer_step earlier, struct answer_step later)
{
	if (earlier.kind != STEP_ALONG || later.kind != STEP_ALONG)
		return earlier.part == later.part;
	return earlier.rows == later.rows && earlier.columns == later.columns &&
	       (earlier.part == later.part || (earlier.same_part && later.same_part));
}

/* How many steps before `index` are like the latest ones. */
static size_t likeness(const struct answer_step *steps, size_t count, size_t index)
{
	size_t length = 0;

	while (length < index && alike(steps[index - 1 - length], steps[count - 1 - length]))
		length++;
	return length;
}

static bool take_step(const struct survey *survey, const struct answer *from,
		      struct answer_step step, struct answer *ret)
{
	struct answer answer = { 0 };
	struct error error;

	if (step.kind == STEP_NEW_LIGHT)
		return false;
	if (step.kind == STEP_ALONG) {
		answer = *from;
		answer.row += step.rows;
		answer.column += step.columns;
		answer.part = step.same_part ? from->part : step.part;
	}
	if (answer.part == PART_COLON || survey_check(survey, &answer, &error) < 0)
		return false;
	*ret = answer;
	return true;
}

/* With nothing to go by: the next part that the pixel lacks, or else the start of the next. */
static struct answer_step usual_step(const struct survey *survey, const struct answer *from)
{
	struct findings light = survey_findings(survey, from->light);
	const char *parts = light.digits ? "abcdefg" : "rgb";

	for (; from->part != PART_WHOLE && *parts; parts++)
		if (!survey_find(survey, from->light, from->row, from->column, *parts))
			return (struct answer_step){ STEP_ALONG, .part = *parts };
	return (struct answer_step){ STEP_ALONG, .columns = 1, .part = light.first->part };
}

struct answer survey_guess(const struct survey *survey)
{
	size_t count = survey->n_answers, longest = 1;
	const struct answer *from = survey_last_lit(survey, count);
	CLEANUP(freep) struct answer_step *steps = NEW(struct answer_step, count);
	struct answer guess = { 0 };

	if (!from)
		return guess;
	if (*survey->answers[count - 1].light)
		take_step(survey, from, usual_step(survey, from), &guess);

	for (size_t i = 0; i < count; i++)
		steps[i] = step_to(survey, i);
	for (size_t i = 1; i < count; i++) {
		size_t length = likeness(steps, count, i);

		if (length >= longest && take_step(survey, from, steps[i], &guess))
			longest = length;
	}
	return guess;
}

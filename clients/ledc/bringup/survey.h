/* SPDX-License-Identifier: MIT */
/* The user's answers to `identify`: which LED each output of a device lights. */
#pragma once

#include "base/name.h"
#include "values/output.h"

/*
 * A part of a pixel or digit is one letter: r, g, b and w for colours, a to g for segments, and
 * these. Whether b and g are colours or segments shows from the light's other parts.
 */
#define PART_WHOLE '*' /* an LED of one colour */
#define PART_POINT '.'
#define PART_COLON ':'
#define COLOR_PARTS "rgbw"
#define SEGMENT_PARTS "abcdefg."

struct answer {
	char light[NAME_SIZE]; /* empty if nothing lit */
	int row, column;       /* from 1 */
	char part;
	bool in_matrix, in_ring; /* the place was given as in one */
};

struct survey {
	const char *device;
	struct output_id *outputs;
	size_t n_outputs;
	struct answer *answers; /* with room for all outputs */
	size_t n_answers;
};

/* What the answers so far say about one light. */
struct findings {
	const struct answer *first, *last; /* NULL if there is none */
	int rows, columns;
	char parts[16]; /* each once */
	bool in_matrix, in_ring;
	bool digits;
};

struct answer_text {
	char text[NAME_SIZE + 32];
};

struct findings survey_findings(const struct survey *survey, const char *light);
/* The answer that named this LED, or NULL. */
const struct answer *survey_find(const struct survey *survey, const char *light, int row,
				 int column, char part);
/* The last answer before `end` in which something lit, or NULL. */
const struct answer *survey_last_lit(const struct survey *survey, size_t end);

/* Reads "[LIGHT] [PLACE] [PART]", filling in what is left out from the earlier answers. */
int survey_parse(const struct survey *survey, const char *line, struct answer *ret,
		 struct error *error);
/* Whether the answer agrees with the earlier ones. */
int survey_check(const struct survey *survey, const struct answer *answer, struct error *error);
/* As it would be typed in full. */
struct answer_text survey_format(const struct survey *survey, const struct answer *answer);

/* The likeliest next answer. It passes survey_check(). */
struct answer survey_guess(const struct survey *survey);

/* A [light] section for each light. */
void survey_print(const struct survey *survey, FILE *out);

/* SPDX-License-Identifier: MIT */
/* What a sensor says, and how people write it. */
#pragma once

#include "base/error.h"
#include "base/limits.h"

#define MINUTES_A_DAY (24 * 60)

/* Each type's comment says what a reading's `number` holds. */
enum reading_type {
	READING_SWITCH,	     /* 0 or 1 */
	READING_FRACTION,    /* 0 to 1 */
	READING_TEMPERATURE, /* degrees Celsius */
	READING_TIME,	     /* minutes since the local midnight */
	READING_NUMBER,
	READING_COLOR,	  /* 0xRRGGBB */
	READING_DURATION, /* microseconds */
	READING_WORD,	  /* nothing, as for the next two */
	READING_CHOICE,
	READING_TEXT,
	READING_ANY, /* the type of a sensor whose readings may be numbers or words */
};

enum reading_state {
	READING_PENDING, /* the first answer has yet to come */
	READING_UNKNOWN,
	READING_KNOWN,
};

struct reading {
	enum reading_state state;
	enum reading_type type;
	double number;
	char text[LIMIT_SENSOR_FILE_BYTES +
		  1]; /* "57%", "41", "yes"; printable unless READING_TEXT */
	bool stale;   /* from before a pause: it can be shown, but decides nothing */
	bool exact;   /* a variable's: it has no noise, so comparisons neither round it nor allow
			 slack */
};

static inline bool reading_type_is_word(enum reading_type type)
{
	return type == READING_WORD || type == READING_CHOICE || type == READING_TEXT;
}

struct reading reading_from_number(enum reading_type type, double number);
/* Rounds a fraction or a temperature to a tenth of a point, so that noise is no change. */
struct reading reading_from_measure(enum reading_type type, double number);
struct reading reading_from_word(const char *word);
bool reading_equal(const struct reading *a, const struct reading *b);

/* Rewrites the text of a number or a fraction with that many decimals. */
void reading_set_decimals(struct reading *reading, unsigned decimals);

/* The reading's text, or `otherwise` if it is not known. */
const char *reading_text(const struct reading *reading, const char *otherwise);
const char *reading_type_name(enum reading_type type);

/* Parses a value in a condition, in an override or in a file. The time 24:00 is 00:00. */
int reading_parse(enum reading_type type, const char *text, struct reading *ret,
		  struct error *error);

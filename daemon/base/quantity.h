/* SPDX-License-Identifier: MIT */
/* Numbers and units as people type them. The locale plays no part. */
#pragma once

#include "base/error.h"
#include "base/usec.h"

/* Milliamps, or a fraction of what the resistor sets. Zero when not given. */
struct current {
	double value;
	bool relative;
};

/* Takes a plain decimal such as "1.5", and the blanks around it, off the front of a string. */
bool scan_decimal(const char **text, double *ret);

/* Each reads the whole string, and writes `ret` only on success. */
int parse_whole(const char *text, uint64_t *ret, struct error *error);
int parse_decimal(const char *text, double *ret, struct error *error);
int parse_switch(const char *text, bool *ret, struct error *error);
int parse_fraction(const char *text, double *ret, struct error *error);
int parse_duration(const char *text, usec_t *ret, struct error *error);
int parse_frequency(const char *text, double *ret_hertz, struct error *error);
int parse_resistor(const char *text, double *ret_ohms, struct error *error);
int parse_current(const char *text, struct current *ret, struct error *error);

/* Returned by value, so that `format_duration(d).text` can be an argument of printf(). */
struct short_text {
	char text[32];
};

struct short_text format_duration(usec_t duration);
struct short_text format_frequency(double hertz);

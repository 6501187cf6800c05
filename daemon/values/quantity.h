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

/* Takes a plain decimal such as "1.5", and the spaces around it, off the front of a string. */
bool scan_decimal(const char **text, double *ret);

/* Each reads the whole string, and writes `ret` only on success. */
int parse_whole(const char *text, uint64_t *ret, struct error *error);
int parse_decimal(const char *text, double *ret, struct error *error);
int parse_angle(const char *text, double *ret_degrees, struct error *error);
int parse_switch(const char *text, bool *ret, struct error *error);
int parse_fraction(const char *text, double *ret, struct error *error);
int parse_duration(const char *text, usec_t *ret, struct error *error);
/* A duration, or a frequency such as 2Hz. */
int parse_period(const char *text, usec_t *ret, struct error *error);
int parse_frequency(const char *text, double *ret_hertz, struct error *error);
int parse_resistor(const char *text, double *ret_ohms, struct error *error);
int parse_current(const char *text, struct current *ret, struct error *error);

/* These two accept a small rounding error, and return false for any other wrong number. */
bool fraction_from_real(double real, double *ret);
bool whole_from_real(double real, int64_t *ret);

/* Warns if a duration has no unit, and is so short in milliseconds that seconds are likelier. */
void warn_if_seconds(const char *key, const char *text);

/* Returned by value, so that `format_duration(d).text` can be an argument of printf(). */
struct short_text {
	char text[32];
};

/* Up to 15 digits. There is no exponent from 1e-12 to 1e15, so that the text can be parsed again.
 */
struct short_text format_decimal(double number);
struct short_text format_duration(usec_t duration);
struct short_text format_frequency(double hertz);

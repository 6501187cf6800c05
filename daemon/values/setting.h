/* SPDX-License-Identifier: MIT */
/*
 * Tables of settings. A section, a driver or an effect declares its keys once, and parsing,
 * defaults, range checks, error messages and self-description all come from the table.
 */
#pragma once

#include "base/error.h"
#include "values/args.h"

/* Each type's comment gives the C type of its field. Pointers are borrowed from the args. */
enum setting_type {
	SETTING_TEXT,	   /* const char * */
	SETTING_NAME,	   /* const char * */
	SETTING_SWITCH,	   /* bool */
	SETTING_CHOICE,	   /* unsigned, an index into `choices` */
	SETTING_WHOLE,	   /* unsigned */
	SETTING_DECIMAL,   /* double */
	SETTING_FRACTION,  /* double */
	SETTING_COLOR,	   /* struct color */
	SETTING_DURATION,  /* usec_t */
	SETTING_FREQUENCY, /* double, in hertz */
	SETTING_RESISTOR,  /* double, in ohms */
	SETTING_CURRENT,   /* struct current */
	SETTING_BYTES,	   /* const struct value *: VALUE_BYTES, or text for the owner to read */
	/* const struct value *: numbers for value_at(), or text for the owner to read */
	SETTING_DURATIONS,
	SETTING_INDICES,
};

/* One row of a table, which is static. A row without a name ends it. */
struct setting {
	const char *name;
	enum setting_type type;
	size_t offset;
	const char *fallback; /* spelled as a user would; NULL leaves the field as it is */
	const char *help;
	double min, max; /* in the field's unit, or a text's bytes; a max of 0 sets no ceiling */
	/* Ends with NULL. A fraction takes these words too, and stores word n as -1 - n. */
	const char *const *choices;
	bool required;
	bool transparent; /* a colour may be "transparent" */
	bool angle;	  /* a decimal is in degrees, and may have a sign */
	bool takes_rate;  /* a duration may also be given in Hz */
};

/* A table and the struct that its offsets refer to. */
struct setting_group {
	const struct setting *table; /* may be NULL */
	void *fields;
};

/*
 * Fills the groups' fields from the args and the fallbacks. A key that no table has is an
 * "unknown WHAT". On failure error->key names the key, unless the key is missing.
 */
int settings_apply(const struct setting_group *groups, size_t n_groups, const struct args *args,
		   const char *what, struct error *error);

const struct setting *settings_find(const struct setting *table, const char *name);
/* Whether the text would be a valid value of the setting. Raises no warning. */
bool setting_accepts(const struct setting *setting, const char *text);
bool setting_equal(const struct setting *setting, const void *fields_a, const void *fields_b);

/* The field as D-Bus types it. False if it is unset, or bulk data. */
bool setting_get(const struct setting *setting, const void *fields, struct value *ret);

/* The field as a user would spell it, for the caller to free; NULL where setting_get() fails. */
char *setting_format(const struct setting *setting, const void *fields);

const char *setting_type_name(enum setting_type type);

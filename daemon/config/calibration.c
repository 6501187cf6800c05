/* SPDX-License-Identifier: MIT */
/* A light's `gamma` and `white-balance`. */
#include "config/internal.h"

#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "values/quantity.h"

#define DEFAULT_EXPONENT 2.2
#define LEAST_EXPONENT 0.1
#define MOST_EXPONENT 10.0

/* By enum gamma_kind. The exponent that has a name is 1. */
static const char curve_names[GAMMA_LIST][8] = { "linear", "cie1931", "table32", "table64" };

static int parse_curve(const char *text, struct gamma_config *gamma, struct error *error)
{
	struct spelling spelling = { .word = text };

	if (parse_decimal(text, &gamma->exponent, error) == 0) {
		if (gamma->exponent >= LEAST_EXPONENT && gamma->exponent <= MOST_EXPONENT)
			return 0;
		return error_set(error, -EINVAL, "%s is out of range: use %g to %g", text,
				 LEAST_EXPONENT, MOST_EXPONENT);
	}
	for (unsigned kind = 0; kind < GAMMA_LIST; kind++) {
		if (name_equal(text, curve_names[kind])) {
			*gamma = (struct gamma_config){ kind, .exponent = 1 };
			return 0;
		}
		spelling_offer(&spelling, curve_names[kind]);
	}
	spelling_offer(&spelling, "a number such as 2.2");
	spelling_offer(&spelling, "a list of levels");
	return spelling_fail(&spelling, "curve", error);
}

static int parse_level(const char *text, bool fraction, double *ret, struct error *error)
{
	uint64_t whole;

	if (fraction)
		return parse_fraction(text, ret, error);
	if (parse_whole(text, &whole, error) < 0 || whole > UINT16_MAX)
		return error_set(error, -EINVAL, "'%s' is not a level from 0 to 65535", text);
	*ret = (double)whole;
	return 0;
}

/* Whole numbers count in the smallest of the usual scales that holds the last of them. */
static int scale_levels(struct gamma_config *gamma, struct error *error)
{
	double top = gamma->levels[gamma->n_levels - 1];
	double full = top <= 1 ? 1 : top <= UINT8_MAX ? UINT8_MAX : UINT16_MAX;

	if (top == gamma->levels[0])
		return error_set(error, -EINVAL, "the levels never rise");
	for (size_t i = 0; i < gamma->n_levels; i++)
		gamma->levels[i] /= full;
	return 0;
}

/* On failure `word` is the one at fault. */
static int parse_levels(const char *list, struct word *word, struct gamma_config *gamma,
			struct error *error)
{
	bool fractions = strpbrk(list, ".%");
	size_t count = word_count(list);

	if (count > LIMIT_GAMMA_LEVELS)
		return error_set(error, -E2BIG, "over the limit of %d levels", LIMIT_GAMMA_LEVELS);
	if (count == 2 && !fractions && !strpbrk(list, BLANKS) && strcmp(list, "0,1") != 0 &&
	    strcspn(list, ",") == 1 && strlen(list) <= strlen("2,25"))
		return error_set(error, -EINVAL, "in '%s', decimals take a point, not a comma",
				 list);

	*gamma = (struct gamma_config){ GAMMA_LIST, .levels = NEW(double, count), count };
	for (size_t i = 0; word_next(&list, word); i++) {
		if (parse_level(word->text, fractions, &gamma->levels[i], error) < 0)
			return -EINVAL;
		if (i > 0 && gamma->levels[i] < gamma->levels[i - 1])
			return error_set(error, -EINVAL,
					 "level '%s' is below the one before; they must not fall",
					 word->text);
	}
	return scale_levels(gamma, error);
}

static int load_gamma(const struct entry *entry, struct gamma_config *gamma, struct error *error)
{
	const char *rest = entry->value;
	struct word word;
	int r;

	word_next(&rest, &word);
	if (word_count(rest) > 0)
		r = parse_levels(entry->value, &word, gamma, error);
	else
		r = parse_curve(word.text, gamma, error);
	return r < 0 ? entry_fail(entry, word.at, r, error) : 0;
}

/* The channels that `count` fractions stand for, in the order of enum channel. 0 if none fit. */
static unsigned balanced_channels(const struct light_config *light, size_t count)
{
	unsigned own = light->canvas.mono ? 1U << CHANNEL_MONO : 0;

	if (light->n_lamp_colors > LAMP_MOST_MIXED)
		return count == light->n_lamp_colors ? (1U << count) - 1 : 0;
	for (unsigned channel = 0; !light->canvas.mono && channel < CHANNEL_MONO; channel++)
		if (strchr(light->channels, CHANNEL_LETTERS[channel]))
			own |= 1U << channel;
	if (count == (size_t)__builtin_popcount(own))
		return own;
	if (count == 3 && !light->canvas.mono)
		return 1U << CHANNEL_RED | 1U << CHANNEL_GREEN | 1U << CHANNEL_BLUE;
	return 0;
}

static int load_white_balance(const struct entry *entry, struct light_config *light,
			      struct error *error)
{
	const char *rest = entry->value;
	size_t count = word_count(rest);
	unsigned channels = balanced_channels(light, count);
	struct word word;

	if (channels == 0) {
		error_format(error, NULL,
			     "give one fraction, such as 80%%, for each colour of '%s', not %zu",
			     light->n_lamp_colors ? "channels" : light->channels, count);
		return entry_fail(entry, rest, -EINVAL, error);
	}
	for (unsigned channel = 0; channel < ARRAY_SIZE(light->white_balance); channel++)
		if ((channels & 1U << channel) && word_next(&rest, &word) &&
		    parse_fraction(word.text, &light->white_balance[channel], error) < 0)
			return entry_fail(entry, word.at, -EINVAL, error);
	return 0;
}

int calibration_load(struct light_config *light, const struct section *section, struct error *error)
{
	const struct entry *gamma = section_get(section, "gamma");
	const struct entry *balance = section_get(section, "white-balance");
	int r = 0;

	light->gamma = (struct gamma_config){ GAMMA_EXPONENT, DEFAULT_EXPONENT };
	for (unsigned channel = 0; channel < ARRAY_SIZE(light->white_balance); channel++)
		light->white_balance[channel] = 1;
	if (gamma)
		r = load_gamma(gamma, &light->gamma, error);
	if (r == 0 && balance)
		r = load_white_balance(balance, light, error);
	return r;
}

void calibration_describe_gamma(const struct gamma_config *gamma, FILE *out)
{
	if (gamma->kind == GAMMA_LIST)
		fprintf(out, "of %zu levels", gamma->n_levels);
	else if (gamma->kind == GAMMA_EXPONENT && gamma->exponent != 1)
		fprintf(out, "%g", gamma->exponent);
	else
		fputs(curve_names[gamma->kind], out);
}

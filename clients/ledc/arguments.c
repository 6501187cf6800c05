/* SPDX-License-Identifier: MIT */
/*
 * Parses the command line. Flags may stand anywhere before "--". A flag is -h, or two dashes and a
 * letter. So "-10%" is a brightness and "-5C" is a text, which getopt() would refuse.
 */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/ledc.h"

static const char *const common_flags[] = { "--session", "--system",  "--json",
					    "--help",	 "--version", "--optional" };

struct argument_parser {
	struct ledc *ledc;
	const struct verb *const *verbs;
	char **next;
	bool help, version;
};

static bool is_flag(const struct ledc *ledc, const char *word)
{
	/* After a verb, "-V" may be a text. */
	return strcmp(word, "-h") == 0 || (strcmp(word, "-V") == 0 && !ledc->verb) ||
	       (strncmp(word, "--", 2) == 0 && isalpha((unsigned char)word[2]));
}

static void take_verb(struct argument_parser *parser, const char *word)
{
	const struct verb *const *verb = parser->verbs;

	while (*verb && !name_equal(word, (*verb)->name))
		verb++;
	parser->ledc->verb = *verb;
	if (strcmp(word, "help") == 0)
		parser->help = true;
	else if (!*verb)
		parser->ledc->unknown_verb = word;
}

static bool is_flag_of_some_verb(const struct verb *const *verbs, const char *word)
{
	for (; *verbs; verbs++)
		for (size_t i = 0; i < MAX_FLAGS && (*verbs)->flags[i]; i++)
			if (strcmp((*verbs)->flags[i], word) == 0)
				return true;
	return false;
}

static int take_verb_flag(struct argument_parser *parser, const char *word)
{
	struct ledc *ledc = parser->ledc;
	struct spelling spelling = { .word = word };
	size_t length = strcspn(word, "=");
	struct error error;

	for (size_t i = 0; ledc->verb && i < MAX_FLAGS && ledc->verb->flags[i]; i++) {
		const char *flag = ledc->verb->flags[i];

		spelling_offer(&spelling, flag);
		if (strcspn(flag, "=") != length || strncmp(flag, word, length) != 0)
			continue;
		if (!flag[length] && word[length])
			return ledc_usage(ledc, "%s takes no value", flag);
		if (flag[length] && !word[length] && !*parser->next)
			return ledc_usage(ledc, "%s needs a value", word);

		if (word[length])
			ledc->flag_values[i] = word + length + 1;
		else
			ledc->flag_values[i] = flag[length] ? *parser->next++ : "";
		return 0;
	}
	if (ledc->verb && is_flag_of_some_verb(parser->verbs, word))
		return ledc_usage(ledc, "unknown flag '%s' for %s", word, ledc->verb->name);
	for (size_t i = 0; i < ARRAY_SIZE(common_flags); i++)
		spelling_offer(&spelling, common_flags[i]);
	if (ledc->verb && strstr(ledc->verb->arguments, "KEY=VALUE") && spelling.distance > 2)
		return ledc_usage(ledc, "unknown flag '%s'; an option is written %s%s", word,
				  word + 2, word[length] ? "" : "=VALUE");
	spelling_fail(&spelling, "flag", &error);
	return ledc_usage(ledc, "%s", error.message);
}

static int take_flag(struct argument_parser *parser, const char *word)
{
	struct ledc *ledc = parser->ledc;

	if (strcmp(word, "--session") == 0 || strcmp(word, "--user") == 0)
		ledc->bus_flag = "--session";
	else if (strcmp(word, "--system") == 0)
		ledc->bus_flag = "--system";
	else if (strcmp(word, "--json") == 0)
		ledc->json = true;
	else if (strcmp(word, "--optional") == 0)
		ledc->optional = true;
	else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
		parser->help = true;
	else if (strcmp(word, "--version") == 0 || strcmp(word, "-V") == 0)
		parser->version = true;
	else if (ledc->unknown_verb)
		ledc->words[ledc->n_words++] = word;
	else
		return take_verb_flag(parser, word);
	return 0;
}

static int take_all(struct argument_parser *parser)
{
	struct ledc *ledc = parser->ledc;
	int status = 0;

	while (status == 0 && *parser->next && !ledc->command) {
		const char *word = *parser->next++;

		if (!ledc->flags_ended && strcmp(word, "--") == 0) {
			ledc->flags_ended = true;
			if (ledc->verb && ledc->verb->takes_command &&
			    ledc->n_words >= MAX(ledc->verb->min_words, 1))
				ledc->command = parser->next;
		} else if (!ledc->flags_ended && is_flag(ledc, word)) {
			status = take_flag(parser, word);
		} else if (!ledc->verb && !ledc->unknown_verb) {
			take_verb(parser, word);
		} else {
			ledc->words[ledc->n_words++] = word;
		}
	}
	return status;
}

static int check_missing(const struct ledc *ledc)
{
	if (!ledc->verb)
		return ledc_usage(ledc, "a verb is missing");
	if (ledc->command && !*ledc->command)
		return ledc_usage(ledc, "a command is missing after --");
	if (ledc->optional && !ledc->command)
		return ledc_usage(ledc, "--optional goes with -- COMMAND");
	return 0;
}

int ledc_parse(struct ledc *ledc, const struct verb *const *verbs, char **argv)
{
	struct argument_parser parser = { ledc, verbs, .next = *argv ? argv + 1 : argv };
	const char *bus = getenv("LEDD_BUS");
	size_t count = 0;
	int status;

	while (parser.next[count])
		count++;
	ledc->words = NEW(const char *, count + 1);

	status = take_all(&parser);
	ledc->session = ledc->bus_flag ? strcmp(ledc->bus_flag, "--session") == 0
				       : bus && strcmp(bus, "session") == 0;
	if (status != 0 || ledc->unknown_verb)
		return status;
	if (!parser.help && !parser.version)
		return check_missing(ledc);

	if (parser.version)
		puts("ledc " LEDD_VERSION);
	else if (ledc->verb)
		help_print_verb(ledc->verb);
	else
		help_print(verbs);
	ledc->verb = NULL;
	return 0;
}

const char *ledc_flag(const struct ledc *ledc, const char *flag)
{
	for (size_t i = 0; i < MAX_FLAGS && ledc->verb->flags[i]; i++)
		if (strcmp(ledc->verb->flags[i], flag) == 0)
			return ledc->flag_values[i];
	return NULL;
}

static const char *advise_key(const char *value)
{
	const char *unit = value + strspn(value, "0123456789.");

	if (unit == value)
		return "put its key before it, or quote a value that has spaces";
	if (*unit == '%')
		return "put a key such as value=, level= or opacity= before it";
	return *unit ? "put a key such as period=, timeout= or from= before it"
		     : "put a key such as repeat= before it";
}

int ledc_check_options(const struct ledc *ledc, size_t first)
{
	for (size_t i = first; i < ledc->n_words; i++) {
		const char *word = ledc->words[i];

		if (word[0] == '=' || !strchr(word, '='))
			return ledc_usage(ledc, "'%s' is not KEY=VALUE; %s", word,
					  advise_key(word));
	}
	return 0;
}

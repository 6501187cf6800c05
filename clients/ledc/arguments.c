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

static const char *const common_flags[] = { "--session", "--system", "--json", "--help",
					    "--version" };

struct argument_parser {
	struct ledc *ledc;
	const struct verb *const *verbs;
	char **next;
	bool help, version;
};

static bool is_flag(const char *word)
{
	return strcmp(word, "-h") == 0 ||
	       (strncmp(word, "--", 2) == 0 && isalpha((unsigned char)word[2]));
}

static int take_verb(struct argument_parser *parser, const char *word)
{
	struct spelling spelling = { .word = word };
	struct error error;

	if (strcmp(word, "help") == 0) {
		parser->help = true;
		return 0;
	}
	for (const struct verb *const *verb = parser->verbs; *verb; verb++) {
		if (name_equal(word, (*verb)->name)) {
			parser->ledc->verb = *verb;
			return 0;
		}
		spelling_offer(&spelling, (*verb)->name);
	}
	spelling_fail(&spelling, "verb", &error);
	return ledc_usage(parser->ledc, "%s", error.message);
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
	if (strcmp(word, "--session") == 0)
		parser->ledc->session = true;
	else if (strcmp(word, "--system") == 0)
		parser->ledc->session = false;
	else if (strcmp(word, "--json") == 0)
		parser->ledc->json = true;
	else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
		parser->help = true;
	else if (strcmp(word, "--version") == 0)
		parser->version = true;
	else
		return take_verb_flag(parser, word);
	return 0;
}

static int take_all(struct argument_parser *parser)
{
	struct ledc *ledc = parser->ledc;
	bool flags_ended = false;
	int status = 0;

	while (status == 0 && *parser->next && !ledc->command) {
		const char *word = *parser->next++;

		if (!flags_ended && strcmp(word, "--") == 0) {
			flags_ended = true;
			if (ledc->verb && ledc->verb->takes_command &&
			    ledc->n_words >= ledc->verb->min_words)
				ledc->command = parser->next;
		} else if (!flags_ended && is_flag(word)) {
			status = take_flag(parser, word);
		} else if (!ledc->verb) {
			status = take_verb(parser, word);
		} else {
			ledc->words[ledc->n_words++] = word;
		}
	}
	return status;
}

static int check_counts(const struct ledc *ledc)
{
	const struct verb *verb = ledc->verb;

	if (!verb)
		return ledc_usage(ledc, "a verb is missing");
	if (ledc->n_words < verb->min_words)
		return ledc_usage(ledc, "too few arguments");
	if (ledc->n_words > verb->max_words)
		return ledc_usage(ledc, "unexpected '%s'", ledc->words[verb->max_words]);
	if (ledc->command && !*ledc->command)
		return ledc_usage(ledc, "a command is missing after --");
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
	ledc->session = bus && strcmp(bus, "session") == 0;

	status = take_all(&parser);
	if (status != 0)
		return status;
	if (!parser.help && !parser.version)
		return check_counts(ledc);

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

int ledc_check_options(const struct ledc *ledc, size_t first)
{
	for (size_t i = first; i < ledc->n_words; i++) {
		const char *word = ledc->words[i];

		if (word[0] == '=' || !strchr(word, '='))
			return ledc_usage(ledc, "'%s' is not KEY=VALUE; quote what holds blanks",
					  word);
	}
	return 0;
}

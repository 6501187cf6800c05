/* SPDX-License-Identifier: MIT */
/* From the text of a `when` to its terms. */
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "base/warning.h"
#include "base/words.h"
#include "rules/condition.h"

/* These end a word without a blank, as in battery<15%. */
#define SIGNS "<>=!&|"
#define BRACKETS "()"

static const struct {
	char text[4];
	enum term_kind kind;
} operators[] = {
	{ "<", TERM_LESS },	 { "<=", TERM_AT_MOST }, { ">", TERM_MORE },
	{ ">=", TERM_AT_LEAST }, { "=", TERM_EQUAL },	 { "!=", TERM_UNEQUAL },
};

/* What other languages write, and words whose nearest spelling would mislead. */
static const struct {
	char wrong[12], right[16];
} slips[] = {
	{ "==", "=" },
	{ "is", "=" },
	{ "<>", "!=" },
	{ "=<", "<=" },
	{ "=>", ">=" },
	{ "below", "<" },
	{ "above", ">" },
	{ "&&", "and" },
	{ "&", "and" },
	{ "||", "or" },
	{ "|", "or" },
	{ "!", "not" },
	{ "discharging", "not mains" },
};

struct condition_parser {
	struct sensor_list *sensors;
	struct condition *condition;
	const char *at, *rest; /* the present word, and what follows it */
	char word[LIMIT_CONDITION_BYTES + 1];
};

static size_t word_length(const char *at)
{
	const char *close = *at == '"' || *at == '\'' ? quote_close(at) : NULL;

	if (close)
		return (size_t)(close + 1 - at);
	if (*at && strchr(BRACKETS, *at))
		return 1;
	return strspn(at, SIGNS) > 0 ? strspn(at, SIGNS) : strcspn(at, BLANKS SIGNS BRACKETS);
}

/* Adds the next word to the present one. */
static void join_next(struct condition_parser *parser)
{
	const char *start = parser->rest + strspn(parser->rest, BLANKS);
	size_t length = word_length(start);

	strncat(parser->word, start, length);
	parser->rest = start + length;
}

/* At the end the word is empty, and `at` stays on the last one. */
static void advance(struct condition_parser *parser)
{
	const char *start = parser->rest + strspn(parser->rest, BLANKS);

	if (*start)
		parser->at = start;
	*parser->word = '\0';
	join_next(parser);
}

static bool is(const struct condition_parser *parser, const char *word)
{
	return name_equal(parser->word, word);
}

static bool next_starts_with(const struct condition_parser *parser, char c)
{
	return parser->rest[strspn(parser->rest, BLANKS)] == c;
}

static bool ends_term(const struct condition_parser *parser)
{
	return !*parser->word || is(parser, "and") || is(parser, "or");
}

/* Fails if the word belongs to another language. */
static int refuse_slip(const struct condition_parser *parser, struct error *error)
{
	if (is(parser, "(") || is(parser, ")"))
		return error_set(error, -EINVAL,
				 "a condition has no brackets: 'not' binds first, then 'and', then "
				 "'or', so write 'a and b or a and c'");
	for (size_t i = 0; i < ARRAY_SIZE(slips); i++)
		if (is(parser, slips[i].wrong))
			return error_set(error, -EINVAL, "unknown word '%s'; did you mean '%s'?",
					 parser->word, slips[i].right);
	return 0;
}

static int parse_range(struct condition_parser *parser, struct term *term, struct error *error)
{
	struct reading from = { 0 }, to = { 0 };
	char *dash;
	int r;

	if (!is(parser, "in"))
		return error_set(error, -EINVAL, "'time' takes a range, as in time in 22:00-07:00");
	advance(parser);
	if (next_starts_with(parser, '-'))
		join_next(parser);
	dash = strchr(parser->word, '-');
	if (dash && !dash[1])
		join_next(parser);
	if (!dash || !dash[1])
		return error_set(error, -EINVAL, "'%.64s' is not a range such as 22:00-07:00",
				 parser->word);
	*dash = '\0';
	r = reading_parse(READING_TIME, parser->word, &from, error);
	if (r == 0)
		r = reading_parse(READING_TIME, dash + 1, &to, error);
	if (r < 0)
		return r;
	/* From 00:00 to 24:00 is the one such range that is clear. */
	if (from.number == to.number && strcmp(dash + 1, "24:00") != 0)
		return error_set(
			error, -EINVAL,
			"the range starts and ends at %s; for the whole day write 'always'",
			from.text);
	term->kind = TERM_TIME;
	term->number = from.number;
	term->end = (unsigned)to.number;
	advance(parser);
	return 0;
}

static int refuse_switch(const struct sensor_spec *spec, struct error *error)
{
	return error_set(error, -EINVAL,
			 "'%s' is a switch, so it is not compared: write '%s' or 'not %s'",
			 spec->name, spec->name, spec->name);
}

static bool can_compare(enum reading_type left, enum reading_type right, bool ordered)
{
	if (reading_type_is_word(right))
		return !ordered && (reading_type_is_word(left) || left == READING_ANY);
	return left == right ||
	       (right == READING_NUMBER && (left == READING_TEMPERATURE || left == READING_ANY));
}

/* {NAME}, or {NAME}% for a number. Returns 1 if it has taken the word, and 0 for a plain value. */
static int parse_variable(struct condition_parser *parser, const struct sensor_spec *spec,
			  struct term *term, bool ordered, struct error *error)
{
	const char *close = *parser->word == '{' ? strchr(parser->word, '}') : NULL;
	CLEANUP(freep) char *name = NULL;
	struct sensor_spec *variable;
	bool percent;
	int index;

	if (!close || (close[1] && strcmp(close, "}%") != 0))
		return 0;
	name = xstrndup(parser->word + 1, (size_t)(close - parser->word - 1));
	index = sensor_list_find_variable(parser->sensors, name, error);
	if (index < 0 && !ordered && spec->type == READING_ANY) {
		warn_key("when", "when: %s is compared as a word: %s", parser->word,
			 error->message);
		return 0;
	}
	if (index < 0)
		return index;

	variable = &parser->sensors->specs[index];
	percent = close[1];
	if (percent ? variable->type != READING_NUMBER || spec->type != READING_FRACTION
		    : !can_compare(spec->type, variable->type, ordered))
		return error_set(error, -EINVAL,
				 "'%s' is a %s, and cannot be compared with %s, where '%s' is a %s",
				 spec->name, reading_type_name(spec->type), parser->word,
				 variable->name, reading_type_name(variable->type));
	variable->used = true;
	sensor_set_add(&parser->condition->sensors, (size_t)index);
	term->variable = (unsigned)index;
	term->factor = percent ? 0.01 : 1;
	advance(parser);
	return 1;
}

static int parse_value(struct condition_parser *parser, const struct sensor_spec *spec,
		       struct term *term, struct error *error)
{
	bool ordered = term->kind != TERM_EQUAL && term->kind != TERM_UNEQUAL;
	struct reading value;
	const char *text;
	int r;

	if (ordered && (reading_type_is_word(spec->type) || spec->type == READING_COLOR))
		return error_set(error, -EINVAL,
				 "'%s' is a %s, so compare it with = or !=", spec->name,
				 reading_type_name(spec->type));
	advance(parser);
	if (ends_term(parser) || strchr(SIGNS BRACKETS, *parser->word))
		return error_set(error, -EINVAL, "the value to compare '%s' with is missing",
				 spec->name);
	if (next_starts_with(parser, '%'))
		join_next(parser);
	r = parse_variable(parser, spec, term, ordered, error);
	if (r != 0)
		return MIN(r, 0);
	text = unquote(parser->word);
	r = sensor_spec_parse(spec, text, &value, error);
	if (r < 0)
		return error_wrap(error, r, "%s", spec->name);
	if (ordered && value.type == READING_WORD)
		return error_set(error, -EINVAL, "'%.64s' is not a number; %s", text,
				 strchr(text, '%') ? "for a fraction, give the [sensor] a max"
						   : "compare a word with = or !=");
	term->number = value.number;
	term->word = reading_type_is_word(value.type) ? xstrdup(value.text) : NULL;
	advance(parser);
	return 0;
}

static int parse_comparison(struct condition_parser *parser, const struct sensor_spec *spec,
			    struct term *term, struct error *error)
{
	if (spec->type == READING_SWITCH && *parser->word &&
	    (strchr("<>=", *parser->word) || is(parser, "!=") || is(parser, "is")))
		return refuse_switch(spec, error);
	for (size_t i = 0; i < ARRAY_SIZE(operators); i++) {
		if (is(parser, operators[i].text)) {
			term->kind = operators[i].kind;
			return parse_value(parser, spec, term, error);
		}
	}
	term->kind = TERM_ON;
	return 0;
}

static int parse_term(struct condition_parser *parser, struct term *term, struct error *error)
{
	const struct sensor_spec *spec;
	int r;

	for (; is(parser, "not"); advance(parser))
		term->negated = !term->negated;
	if (is(parser, "always")) {
		advance(parser);
		return 0;
	}
	if (!*parser->word)
		return error_set(error, -EINVAL, "a sensor must follow '%.16s'", parser->at);
	if (ends_term(parser))
		return error_set(error, -EINVAL, "a sensor must come before '%s'", parser->word);
	r = sensor_list_use(parser->sensors, parser->word, error);
	if (r < 0) {
		refuse_slip(parser, error);
		return r;
	}
	term->sensor = (unsigned)r;
	sensor_set_add(&parser->condition->sensors, (size_t)r);
	spec = &parser->sensors->specs[r];

	advance(parser);
	return spec->type == READING_TIME ? parse_range(parser, term, error)
					  : parse_comparison(parser, spec, term, error);
}

static int fail_after_term(const struct condition_parser *parser, const struct term *term,
			   struct error *error)
{
	struct spelling spelling = { .word = parser->word };
	bool may_compare = term->kind == TERM_ON &&
			   parser->sensors->specs[term->sensor].type != READING_SWITCH;

	if (refuse_slip(parser, error) < 0)
		return -EINVAL;
	spelling_offer(&spelling, "and");
	spelling_offer(&spelling, "or");
	if (spelling.distance <= 1 && !is(parser, "not"))
		return spelling_fail(&spelling, "word", error);
	return error_set(error, -EINVAL, "%s'and' or 'or' must come before '%.64s'",
			 may_compare ? "one of < <= > >= = !=, or " : "", parser->word);
}

static char *on_one_line(const char *text)
{
	char *line = xstrdup(text + strspn(text, BLANKS)), *to = line;

	for (const char *from = line; *from; from++)
		if (!is_blank(*from))
			*to++ = *from;
		else if (from[1] && !is_blank(from[1]))
			*to++ = ' ';
	*to = '\0';
	return line;
}

int condition_parse(const char *text, struct sensor_list *sensors, struct condition **ret,
		    const char **at, struct error *error)
{
	CLEANUP(condition_freep) struct condition *condition = NEW(struct condition, 1);
	CLEANUP(freep) char *line = on_one_line(text);
	struct condition_parser parser = { sensors, condition, text, text };
	size_t size = strlen(line) + 1;
	int r = 0;

	*at = text;
	if (strlen(text) > LIMIT_CONDITION_BYTES)
		return error_set(error, -E2BIG, "over the limit of %d bytes in a condition",
				 LIMIT_CONDITION_BYTES);
	if (!*line)
		return error_set(error, -EINVAL, "the condition is empty");
	do {
		struct term *term = APPEND(condition->terms, condition->n_terms);

		term->after_or = is(&parser, "or");
		advance(&parser);
		if (condition->n_terms > LIMIT_CONDITION_TERMS)
			r = error_set(error, -E2BIG, "over the limit of %d terms in a condition",
				      LIMIT_CONDITION_TERMS);
		if (r == 0)
			r = parse_term(&parser, term, error);
		if (r == 0 && !ends_term(&parser))
			r = fail_after_term(&parser, term, error);
	} while (r == 0 && *parser.word);

	*at = parser.at;
	if (r < 0)
		return r;
	condition->text = NEW(char, size);
	utf8_copy_printable(condition->text, size, line);
	condition->digest = digest_add(0, line);
	*ret = TAKE(condition);
	return 0;
}

void condition_free(struct condition *condition)
{
	if (!condition)
		return;
	for (size_t i = 0; i < condition->n_terms; i++)
		free(condition->terms[i].word);
	free(condition->terms);
	free(condition->text);
	free(condition);
}

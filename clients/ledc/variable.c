/* SPDX-License-Identifier: MIT */
/* The verb `variable`. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/utf8.h"
#include "base/words.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

/* Time for a service manager to restart the daemon. */
#define PATIENCE (5 * SEC)
/* A meter with a wrong range would fill the log. */
#define MOST_COMPLAINTS 5

void json_variable(const char *key, const struct ledd_variable *variable)
{
	json_begin_object(key);
	json_string("name", ledd_variable_get_name(variable));
	json_string("title", ledd_variable_get_title(variable));
	json_string("type", ledd_variable_get_type(variable));
	json_string("value", ledd_variable_get_value(variable));
	json_string("default", ledd_variable_get_default(variable));
	json_strings("choices", ledd_variable_get_choices(variable));
	json_string("min", ledd_variable_get_min(variable));
	json_string("max", ledd_variable_get_max(variable));
	json_bool("held", ledd_variable_get_held(variable));
	json_end_object();
}

/* With a NULL `only`, all of them. */
static void json_variables(const struct ledd_list *variables, const struct ledd_variable *only)
{
	json_begin_object(NULL);
	json_begin_array("variables");
	for (size_t i = 0; i < ledd_list_size(variables); i++)
		if (!only || only == ledd_list_get_variable(variables, i))
			json_variable(NULL, ledd_list_get_variable(variables, i));
	json_end_array();
	json_end_object();
}

static bool is_text(const struct ledd_variable *variable)
{
	return strcmp(ledd_variable_get_type(variable), "text") == 0;
}

static char *describe_value(const struct ledd_variable *variable)
{
	const char *value = ledd_variable_get_value(variable),
		   *quote = value && is_text(variable) ? "\"" : "";

	return xasprintf("%s%s%s%s", quote, value ? value : "unknown", quote,
			 ledd_variable_get_held(variable) ? " (preview)" : "");
}

static void print_allowed(const struct ledd_variable *variable)
{
	const char *min = ledd_variable_get_min(variable), *max = ledd_variable_get_max(variable);
	const char *type = ledd_variable_get_type(variable);

	if (ledd_list_size(ledd_variable_get_choices(variable)) > 0) {
		print_names(ledd_variable_get_choices(variable));
		return;
	}
	print_safe("%s%s%s%s%s", strcmp(type, "switch") == 0 ? "yes, no" : type,
		   min ? " from " : "", min ? min : "",
		   !max	 ? ""
		   : min ? " to "
			 : " up to ",
		   max ? max : "");
	putchar('\n');
}

static int count_characters(const char *text)
{
	int count = 0;

	for (; *text; count++)
		utf8_next(&text);
	return count;
}

static void print_cell(const char *text, int width)
{
	print_safe("%s%*s  ", text, width - count_characters(text), "");
}

static void print_table(const struct ledd_list *variables)
{
	static const char *const headings[] = { "VARIABLE", "VALUE", "TITLE" };
	int widths[ARRAY_SIZE(headings)];

	for (size_t column = 0; column < ARRAY_SIZE(headings); column++)
		widths[column] = count_characters(headings[column]);
	for (size_t i = 0; i < ledd_list_size(variables); i++) {
		const struct ledd_variable *variable = ledd_list_get_variable(variables, i);
		CLEANUP(freep) char *value = describe_value(variable);

		widths[0] = MAX(widths[0], count_characters(ledd_variable_get_name(variable)));
		widths[1] = MAX(widths[1], count_characters(value));
		widths[2] = MAX(widths[2], count_characters(ledd_variable_get_title(variable)));
	}
	for (size_t column = 0; column < ARRAY_SIZE(headings); column++)
		print_cell(headings[column], widths[column]);
	puts("ALLOWED");
	for (size_t i = 0; i < ledd_list_size(variables); i++) {
		const struct ledd_variable *variable = ledd_list_get_variable(variables, i);
		CLEANUP(freep) char *value = describe_value(variable);

		print_cell(ledd_variable_get_name(variable), widths[0]);
		print_cell(value, widths[1]);
		print_cell(ledd_variable_get_title(variable), widths[2]);
		print_allowed(variable);
	}
}

/* Fetches the list, and finds the variable that the first word names, if there is such a word. */
static int fetch(const struct ledc *ledc, struct ledd_list **variables,
		 const struct ledd_variable **ret)
{
	struct spelling spelling = { .word = ledc->words[0] };
	struct error error;
	int r = ledd_get_variables(ledc->ledd, variables);

	if (r < 0)
		return ledc_fail(ledc, r);
	for (size_t i = 0; spelling.word && i < ledd_list_size(*variables); i++) {
		*ret = ledd_list_get_variable(*variables, i);
		if (name_equal(spelling.word, ledd_variable_get_name(*ret)))
			return 0;
		spelling_offer(&spelling, ledd_variable_get_name(*ret));
	}
	if (!spelling.word)
		return 0;
	spelling_fail(&spelling, "variable", &error);
	ledc_warn("%s", error.message);
	advise_after_error(ledc);
	return STATUS_FAILED;
}

static int show(const struct ledc *ledc)
{
	CLEANUP(ledd_list_freep) struct ledd_list *variables = NULL;
	const struct ledd_variable *one = NULL;
	int status = fetch(ledc, &variables, &one);
	const char *value = ledd_variable_get_value(one);

	if (status != 0)
		return status;
	if (ledc->json) {
		json_variables(variables, one);
	} else if (one) {
		print_safe("%s", value ? value : is_text(one) ? "" : "unknown");
		putchar('\n');
	} else if (ledd_list_size(variables) > 0) {
		print_table(variables);
	} else {
		puts("There is no variable. A [variable] section makes one; see ledd.conf(5).");
	}
	return 0;
}

static int step(const struct ledc *ledc)
{
	CLEANUP(freep) char *value = NULL;
	int r = ledd_step_variable(ledc->ledd, ledc->words[0], &value);

	if (r < 0)
		return ledc_fail(ledc, r);
	if (ledc->json)
		return show(ledc);
	print_safe("%s", value);
	putchar('\n');
	return 0;
}

struct preview {
	struct ledc *ledc;
	bool away;
};

/* A ledd without a runtime directory, or one that was stopped, comes back without the preview. */
static void on_event(const struct ledd_event *event, void *userdata)
{
	struct preview *preview = userdata;
	const struct ledc *ledc = preview->ledc;
	enum ledd_event_type type = ledd_event_get_type(event);

	if (type == LEDD_EVENT_DAEMON_APPEARED && preview->away &&
	    !ledd_variable_get_held(
		    ledd_state_find_variable(ledd_event_get_state(event), ledc->words[0])))
		ledd_hold_variable(ledc->ledd, ledc->words[0], ledc->words[1]);
	if (type == LEDD_EVENT_DAEMON_APPEARED || type == LEDD_EVENT_DAEMON_LEFT)
		preview->away = type == LEDD_EVENT_DAEMON_LEFT;
}

static int preview_command(struct ledc *ledc)
{
	struct preview preview = { ledc };
	int r = ledd_subscribe_to_ends(ledc->ledd, on_event, &preview), status;

	if (r >= 0)
		r = ledd_hold_variable(ledc->ledd, ledc->words[0], ledc->words[1]);
	if (r >= 0)
		r = ledd_narrow_to_layers(ledc->ledd, NULL, 0);
	if (r < 0)
		return ledc_fail(ledc, r);
	status = ledc_run_command(ledc, NULL, NULL);
	/* Leaving the bus would end the preview too, but a moment after ledc has exited. */
	ledd_dispatch(ledc->ledd, 0);
	if (!preview.away)
		ledd_release_variable(ledc->ledd, ledc->words[0]);
	return status;
}

struct meter {
	unsigned refused;
	usec_t failing_since; /* 0 while ledd answers */
};

/* A wrong line is left out, and so are the lines that come while ledd restarts. */
static int hold_line(const struct ledc *ledc, struct meter *meter, const char *line)
{
	int r = ledd_hold_variable(ledc->ledd, ledc->words[0], line);

	if (r == -ECONNREFUSED || r == -ETIMEDOUT) {
		usec_t now = usec_now(CLOCK_MONOTONIC);

		if (!meter->failing_since)
			meter->failing_since = now;
		return now - meter->failing_since < PATIENCE ? 0 : ledc_fail(ledc, r);
	}
	meter->failing_since = 0;
	if (r != -EINVAL && r != -E2BIG)
		return r < 0 ? ledc_fail(ledc, r) : 0;
	if (meter->refused++ < MOST_COMPLAINTS)
		ledc_warn("%s", ledd_error(ledc->ledd));
	return 0;
}

static int preview_lines(const struct ledc *ledc)
{
	CLEANUP(ledd_list_freep) struct ledd_list *variables = NULL;
	const struct ledd_variable *variable = NULL;
	CLEANUP(freep) char *line = NULL;
	struct meter meter = { 0 };
	int status = fetch(ledc, &variables, &variable);
	size_t room = 0;

	for (ssize_t length; status == 0 && (length = getline(&line, &room, stdin)) > 0;) {
		length -= line[length - 1] == '\n';
		length -= length > 0 && line[length - 1] == '\r';
		line[length] = '\0';
		if (is_text(variable) || line[strspn(line, BLANKS)])
			status = hold_line(ledc, &meter, line);
	}
	if (status != 0)
		return status;
	if (ferror(stdin))
		return ledc_error("cannot read the values: %s", strerror(errno));
	if (meter.failing_since)
		return ledc_error("ledd has stopped");
	ledd_release_variable(ledc->ledd, ledc->words[0]);
	if (meter.refused > MOST_COMPLAINTS)
		ledc_warn("%u lines were refused", meter.refused);
	return meter.refused > 0 ? STATUS_FAILED : 0;
}

static int run_variable(struct ledc *ledc)
{
	bool next = ledc_flag(ledc, "--next"), reset = ledc_flag(ledc, "--reset");
	bool lines = ledc->n_words == 2 && strcmp(ledc->words[1], "-") == 0 && !ledc->flags_ended;
	int r;

	if ((next || reset) && (ledc->n_words != 1 || next == reset))
		return ledc_usage(ledc, "give a variable, and one of VALUE, --next and --reset");
	if (ledc->command && (ledc->n_words != 2 || strcmp(ledc->words[1], "-") == 0))
		return ledc_usage(ledc,
				  "a command needs the value to preview, as in 'ledc variable %s "
				  "VALUE -- COMMAND'",
				  ledc->words[0]);
	if (ledc->command)
		return preview_command(ledc);
	if (lines)
		return preview_lines(ledc);
	if (next)
		return step(ledc);
	if (!reset && ledc->n_words < 2)
		return show(ledc);
	r = reset ? ledd_reset_variable(ledc->ledd, ledc->words[0])
		  : ledd_set_variable(ledc->ledd, ledc->words[0], ledc->words[1]);
	if (r < 0)
		return ledc_fail(ledc, r);
	return ledc->json ? show(ledc) : 0;
}

const struct verb variable_verb = {
	.name = "variable",
	.arguments = "[NAME [VALUE [-- COMMAND...] | - | --next | --reset]]",
	.summary = "show, set or preview the variables that scenes follow",
	.details =
		"A value that is set is saved. With a command, it is a preview that lasts while\n"
		"the command runs. With -, each line of standard input is previewed in turn.\n"
		"For a text that starts with a dash, write: ledc variable -- NAME TEXT\n",
	.examples = "ledc variable\n"
		    "ledc variable theme aurora\n"
		    "ledc variable theme --next\n"
		    "ledc variable accent orange -- sleep 3\n"
		    "read-level | ledc variable level -\n",
	.max_words = 2,
	.flags = { "--next", "--reset" },
	.takes_command = true,
	.run = run_variable,
};

/* SPDX-License-Identifier: MIT */
/* The verb `identify`: lights one output at a time, and asks the user which LED is lit. */
#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ledc/bringup/output-id.h"
#include "ledc/bringup/survey.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

#define LINE_SIZE 256

#define ANSWERS \
	"Say what lit, as LIGHT PLACE PART. You choose the names; places count from 1.\n" \
	"\n" \
	"  power          a lone LED, or an icon\n" \
	"  status r       a colour of a lone LED: r g b w\n" \
	"  bar 3          the third LED of a strip; with a colour, bar 3 g\n" \
	"  stick @3 g     the third LED of a ring, clockwise from the top\n" \
	"  panel 2,5 b    row 2, column 5 of a matrix, from the top left\n" \
	"  clock 1 a      a segment of the first digit from the left: a is the top,\n" \
	"                 b to f follow clockwise, g is the middle, dp the point\n" \
	"  clock colon    the colon between digits\n" \
	"  4 g, or g      leave out the light or the place to stay with it\n" \
	"\n" \
	"  Enter  take the guess in brackets     -  nothing lit     <  go back\n" \
	"  q      stop, and print what is known  ?  show this again\n"

enum command {
	COMMAND_NONE,
	COMMAND_GUESS,
	COMMAND_NOTHING,
	COMMAND_BACK,
	COMMAND_QUIT,
	COMMAND_HELP,
};

/* The words are what people try before they have read the help; none makes a likely name. */
static const struct {
	char word[8];
	enum command command;
} commands[] = {
	{ "", COMMAND_GUESS },	     { "y", COMMAND_GUESS },	     { "yes", COMMAND_GUESS },
	{ "-", COMMAND_NOTHING },    { "n", COMMAND_NOTHING },	     { "no", COMMAND_NOTHING },
	{ "none", COMMAND_NOTHING }, { "nothing", COMMAND_NOTHING }, { "<", COMMAND_BACK },
	{ "back", COMMAND_BACK },    { "q", COMMAND_QUIT },	     { "quit", COMMAND_QUIT },
	{ "?", COMMAND_HELP },	     { "help", COMMAND_HELP },
};

struct interview {
	struct ledc *ledc;
	struct survey survey;
	bool ended;
	int status;
};

/* False at the end of the input, on a signal, or on a failure. */
static bool read_byte(struct interview *interview, char *ret)
{
	enum wake wake;

	do
		wake = ledc_wait(interview->ledc, STDIN_FILENO, NEVER);
	while (wake == WAKE_BUS);
	if (wake == WAKE_FAILED)
		interview->status = STATUS_FAILED;
	interview->ended = wake != WAKE_INPUT || read(STDIN_FILENO, ret, 1) != 1;
	return !interview->ended;
}

/* Without the blanks around it. What is past LINE_SIZE is dropped; no right answer is so long. */
static bool read_line(struct interview *interview, char line[LINE_SIZE])
{
	char byte, shown[LINE_SIZE];
	size_t length = 0;

	while (read_byte(interview, &byte) && byte != '\n')
		if (length + 1 < LINE_SIZE && (length > 0 || !isspace((unsigned char)byte)))
			line[length++] = byte ? byte : '?';
	while (length > 0 && isspace((unsigned char)line[length - 1]))
		length--;
	line[length] = '\0';

	/* Where no terminal echoes the answers, the prompts would run together. */
	utf8_copy_printable(shown, sizeof(shown), isatty(STDIN_FILENO) ? "" : line);
	if (!isatty(STDIN_FILENO) || interview->ended)
		fprintf(stderr, "%s\n", shown);
	return !interview->ended || length > 0;
}

static enum command command_of(const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (name_equal(line, commands[i].word))
			return commands[i].command;
	return COMMAND_NONE;
}

static void obey(struct interview *interview, const char *line, const struct answer *guess)
{
	struct survey *survey = &interview->survey;
	struct error error;

	switch (command_of(line)) {
	case COMMAND_NONE:
		if (survey_parse(survey, line, &survey->answers[survey->n_answers], &error) < 0)
			ledc_warn("%s", error.message);
		else
			survey->n_answers++;
		break;
	case COMMAND_GUESS:
		survey->answers[survey->n_answers++] = *guess;
		break;
	case COMMAND_NOTHING:
		survey->answers[survey->n_answers++] = (struct answer){ 0 };
		break;
	case COMMAND_BACK:
		survey->n_answers -= survey->n_answers > 0;
		break;
	case COMMAND_QUIT:
		interview->ended = true;
		break;
	case COMMAND_HELP:
		fputs("\n" ANSWERS "\n", stderr);
		break;
	}
}

static int light_next(const struct interview *interview)
{
	const struct survey *survey = &interview->survey;
	int r = ledd_identify(interview->ledc->ledd, survey->device,
			      output_name(survey->outputs[survey->n_answers]).text);

	return r < 0 ? ledc_fail(interview->ledc, r) : 0;
}

static void ask(struct interview *interview)
{
	const struct survey *survey = &interview->survey;
	struct answer guess = survey_guess(survey);
	char line[LINE_SIZE];

	fprintf(stderr, "output %s (%zu of %zu) [%s]: ",
		output_name(survey->outputs[survey->n_answers]).text, survey->n_answers + 1,
		survey->n_outputs, survey_format(survey, &guess).text);
	if (read_line(interview, line))
		obey(interview, line, &guess);
}

static void converse(struct interview *interview)
{
	const struct survey *survey = &interview->survey;

	fprintf(stderr, "The outputs of %s light one at a time.\n" ANSWERS "\n", survey->device);
	do
		ask(interview);
	while (!interview->ended && survey->n_answers < survey->n_outputs &&
	       (interview->status = light_next(interview)) == 0);

	/* Leaving the bus does this too, but ledd might notice only after ledc has returned. */
	if (interview->status == 0)
		ledd_identify(interview->ledc->ledd, survey->device, NULL);
}

static int print_sections(const struct ledc *ledc, const struct survey *survey)
{
	CLEANUP(freep) char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return ledc_error("cannot print the lights: %s", strerror(errno));
	survey_print(survey, out);
	fclose(out);

	if (size == 0)
		ledc_warn("no light was named, so there is nothing to paste");
	else
		fprintf(stderr,
			"\nPut this in ledd.conf, in place of the lights on %s, and run %s:\n\n",
			survey->device, "'ledc reload'");
	if (!ledc->json) {
		fputs(text, stdout);
		return 0;
	}
	json_begin_object(NULL);
	json_string("device", survey->device);
	json_string("configuration", text);
	json_end_object();
	return 0;
}

static int identify(struct ledc *ledc, const struct ledd_device *device)
{
	const struct ledd_list *names = ledd_device_get_outputs(device);
	size_t count = ledd_list_size(names);
	CLEANUP(freep) struct output_id *outputs = NEW(struct output_id, count);
	CLEANUP(freep) struct answer *answers = NEW(struct answer, count);
	struct interview interview = { ledc,
				       { ledd_device_get_name(device), outputs, count, answers } };
	int status;

	for (size_t i = 0; i < count; i++)
		outputs[i] = output_id(ledd_list_get_string(names, i));
	status = light_next(&interview);
	if (status != 0)
		return status;

	/* However it ends, the answers so far are not lost. */
	converse(&interview);
	status = print_sections(ledc, &interview.survey);
	return status != 0 ? status : interview.status;
}

static int run(struct ledc *ledc)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	const struct ledd_device *device;
	int r = ledd_get_state(ledc->ledd, &state);

	if (r < 0)
		return ledc_fail(ledc, r);
	if (ledc_find_device(ledc, state, &device) != 0 || ledc_catch_signals(ledc, 0) != 0)
		return STATUS_FAILED;
	if (strcmp(ledd_device_get_state(device), "failed") == 0)
		return ledc_error("%s has failed, so nothing would light: %s",
				  ledd_device_get_name(device), ledd_device_get_error(device));
	return identify(ledc, device);
}

const struct verb identify_verb = {
	.name = "identify",
	.arguments = "DEVICE",
	.summary = "find out how a board is wired, and print its [light] sections",
	.details = "The outputs light one at a time. The questions go to standard error, and only\n"
		   "the sections to standard output.\n"
		   "\n" ANSWERS,
	.examples = "ledc identify stick\n"
		    "ledc identify front > front.conf\n",
	.min_words = 1,
	.max_words = 1,
	.run = run,
};

/* SPDX-License-Identifier: MIT */
/* Prints the help from the table of verbs. */
#include <stdio.h>
#include <string.h>

#include "ledc/ledc.h"

static void print_examples(const char *lines)
{
	puts("\nExamples:");
	while (*lines) {
		int length = (int)strcspn(lines, "\n");

		printf("  %.*s\n", length, lines);
		lines += length + (lines[length] == '\n');
	}
}

void help_print(const struct verb *const *verbs)
{
	puts("Usage: ledc [--session | --system] [--json] VERB ...\n"
	     "\n"
	     "Control the lights of the ledd service.\n"
	     "\n"
	     "Verbs:");
	for (; *verbs; verbs++)
		printf("  %-11s %s\n", (*verbs)->name, (*verbs)->summary);
	puts("\n"
	     "Flags:\n"
	     "  --session   use the session bus, as --user and LEDD_BUS=session do\n"
	     "  --system    use the system bus (the default)\n"
	     "  --json      print JSON\n"
	     "  --help      show this, or with a verb its arguments and examples\n"
	     "  --version   show the version; also -V\n"
	     "\n"
	     "A LIGHT may also be a group, a,b or all. A COLOUR is a name, '#ff8000', ff8000,\n"
	     "255,128,0, 'hsv(30,100%,100%)', 'hsl(30,100%,50%)', 2700K or 50%.");
	print_examples("ledc list\n"
		       "ledc set status red\n"
		       "ledc play status breathe color=blue period=2s\n"
		       "ledc play status blink orange repeat=3\n"
		       "ledc play ring spin -- make\n"
		       "ledc brightness -10%\n"
		       "ledc status\n");
}

void help_print_verb(const struct verb *verb)
{
	printf("Usage: ledc %s%s%s\n\n", verb->name, *verb->arguments ? " " : "", verb->arguments);
	printf("ledc %s: %s.\n", verb->name, verb->summary);
	if (verb->details)
		printf("\n%s", verb->details);
	print_examples(verb->examples);
}

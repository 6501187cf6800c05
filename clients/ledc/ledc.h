/* SPDX-License-Identifier: MIT */
/*
 * What the verbs share. A verb returns ledc's exit status, and so does every function here that
 * returns an int. If the status is not 0, the function has already printed the reason.
 */
#pragma once

#include <ledd.h>
#include <signal.h>

#include "base/macro.h"
#include "base/usec.h"

enum {
	STATUS_FAILED = 1,
	STATUS_USAGE = 2,
	STATUS_FAULT = 3, /* `diagnose` found a broken LED */
};

#define MAX_FLAGS 4
#define MANY SIZE_MAX

struct ledc;

struct verb {
	const char *name;
	const char *arguments; /* as the help shows them */
	const char *summary;   /* a few words for the list of verbs */
	const char *details;   /* optional; whole lines */
	const char *examples;  /* whole lines */
	size_t min_words, max_words;
	const char *flags[MAX_FLAGS]; /* such as "--wait", or "--time=" if it has a value */
	bool takes_command;	      /* "--" starts a command, and does not just end the flags */
	int (*run)(struct ledc *ledc);
};

struct ledc {
	struct ledd *ledd;
	bool session;
	const char *bus_flag; /* --session or --system, if the user gave one */
	bool json;

	const struct verb *verb;
	const char *unknown_verb; /* what the user gave instead, while `verb` is NULL */
	const char **words;	  /* what follows the verb, flags aside; ends with NULL */
	size_t n_words;
	const char *flag_values[MAX_FLAGS];
	bool flags_ended; /* there was a "--" */
	char **command;	  /* NULL if there is none */
	bool optional;	  /* main() runs the command if the verb fails before it has started it */
	bool command_started;

	int signal_fd;
	struct {
		int number;
		bool from_terminal;
	} signal; /* the last signal that woke ledc_wait() */
};

DEFINE_CLEANUP(struct ledd_state *, ledd_state_free);
DEFINE_CLEANUP(struct ledd_list *, ledd_list_free);

/* advice.c */

/* Prints "try: ledc ..." if the words have a known mistake. `message` is the daemon's refusal. */
bool advise_command(const struct ledc *ledc, const struct ledd_state *state, const char *message);
int advise_unknown_verb(struct ledc *ledc, const struct verb *const *verbs);
/* advise_command(), for an error that ledc has found without the daemon. */
void advise_after_error(const struct ledc *ledc);

/* arguments.c */

/* Fills in the verb and what follows it. The verb stays NULL if nothing is left to do. */
int ledc_parse(struct ledc *ledc, const struct verb *const *verbs, char **argv);
/* NULL if the flag, spelled as in the verb's table, was not given; else its value, or "". */
const char *ledc_flag(const struct ledc *ledc, const char *flag);
/* Checks that the words from `first` on are KEY=VALUE, so that they can go to the library. */
int ledc_check_options(const struct ledc *ledc, size_t first);

/* command.c */

/*
 * Runs the command to its end, whatever happens to ledd or the bus, and returns its exit status.
 * Meanwhile it dispatches events and passes signals on. `woke` may be NULL.
 */
int ledc_run_command(struct ledc *ledc, void (*woke)(void *userdata, bool on_bus), void *userdata);
/* Replaces ledc with the command. Returns only on failure. */
int ledc_exec_command(const struct ledc *ledc);

/* help.c */

void help_print(const struct verb *const *verbs);
void help_print_verb(const struct verb *verb);

/* report.c: one line on standard error, in which nothing can steer the terminal. */

void ledc_warn(const char *format, ...) PRINTF(1, 2);
#define ledc_error(...) (ledc_warn(__VA_ARGS__), STATUS_FAILED)
void ledc_warn_usage(const struct ledc *ledc, const char *format, ...) PRINTF(2, 3);
#define ledc_usage(...) (ledc_warn_usage(__VA_ARGS__), STATUS_USAGE)
/* For a library call that returned `code`: its message, and what to do about it. */
void ledc_warn_call(const struct ledc *ledc, int code);
#define ledc_fail(ledc, code) (ledc_warn_call(ledc, code), STATUS_FAILED)
/* After playing: passes on warnings, says why layers are hidden, and with --json prints them. */
void ledc_report_layers(const struct ledc *ledc, const struct ledd_layer *const *layers,
			size_t count);
/* What to tell someone whose daemon has no device. */
#define NO_DEVICE_ADVICE \
	"see what 'ledd --discover' finds, or add a [device] section to " LEDD_CONFIG \
	" and run 'ledc reload'"
/* printf() for text from others: anything unprintable, a newline too, becomes '?'. */
void print_safe(const char *format, ...) PRINTF(1, 2);
/* Prints the names, joined by commas, and a newline. */
void print_names(const struct ledd_list *names);

/* select.c */

struct chosen_lights {
	struct ledd_state *state;
	const struct ledd_light **lights;
	bool *mirrored; /* for each light: its group marks it as mirrored */
	size_t count;
};

/*
 * Picks lights, each once. A word is a light, a group, "a,b" or "all"; no words are all. Declare
 * the selection `CLEANUP(selection_finish) struct chosen_lights s = { 0 }`. Its state is fetched
 * when it is first used.
 */
int ledc_select(struct ledc *ledc, const char *const *words, size_t n_words,
		struct chosen_lights *ret);
void selection_finish(struct chosen_lights *selection);
/* The device that the first word names. Fails with the nearest spelling. */
int ledc_find_device(const struct ledc *ledc, const struct ledd_state *state,
		     const struct ledd_device **ret);
/* The layer of that name in the list, or NULL. */
const struct ledd_layer *find_layer(const struct ledd_list *layers, const char *name);
bool names_contain(const struct ledd_list *names, const char *name);

/* wait.c */

enum wake {
	WAKE_FAILED, /* and the user has been told */
	WAKE_DEADLINE,
	WAKE_INPUT,  /* the descriptor is readable, or at its end */
	WAKE_BUS,    /* the events have been dispatched */
	WAKE_SIGNAL, /* see ledc->signal */
};

/* From now on SIGINT, SIGTERM, SIGHUP and `also` (or 0) do nothing but wake ledc_wait(). */
int ledc_catch_signals(struct ledc *ledc, int also);
/* `fd` may be -1. The deadline is on CLOCK_MONOTONIC, or NEVER. */
enum wake ledc_wait(struct ledc *ledc, int fd, usec_t deadline);
/* Like ledc_wait(), but ignores the bus. */
enum wake ledc_wait_for_signal(struct ledc *ledc);

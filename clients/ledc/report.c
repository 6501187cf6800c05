/* SPDX-License-Identifier: MIT */
/* Errors, warnings and advice on standard error. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/name.h"
#include "base/utf8.h"
#include "base/warning.h"
#include "ledc/json.h"
#include "ledc/ledc.h"
#include "values/args.h"
#include "values/quantity.h"

PRINTF(3, 0)
static void put_safe(FILE *file, const char *before, const char *format, va_list arguments,
		     const char *after)
{
	CLEANUP(freep) char *safe = NULL;
	char *text;
	int length = vasprintf(&text, format, arguments);

	if (length < 0)
		return;
	safe = NEW(char, (size_t)length + 1);
	utf8_copy_printable(safe, (size_t)length + 1, text);
	free(text);
	fprintf(file, "%s%s%s", before, safe, after);
}

void print_safe(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	put_safe(stdout, "", format, arguments, "");
	va_end(arguments);
}

void print_names(const struct ledd_list *names)
{
	for (size_t i = 0; i < ledd_list_size(names); i++)
		print_safe("%s%s", i > 0 ? ", " : "", ledd_list_get_string(names, i));
	putchar('\n');
}

void ledc_warn(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	put_safe(stderr, "ledc: ", format, arguments, "\n");
	va_end(arguments);
}

void ledc_warn_usage(const struct ledc *ledc, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	put_safe(stderr, "ledc: ", format, arguments, "\n");
	va_end(arguments);

	if (ledc->verb)
		fprintf(stderr, "Usage: ledc %s%s%s\n", ledc->verb->name,
			*ledc->verb->arguments ? " " : "", ledc->verb->arguments);
	else
		fputs("Try 'ledc --help'.\n", stderr);
}

static const char *how_to_start(void)
{
	if (access("/run/systemd/system", F_OK) == 0)
		return "with 'sudo systemctl start ledd'; if that fails, see 'journalctl -u ledd'";
	if (access("/run/openrc", F_OK) == 0)
		return "with 'rc-service ledd start'; if that fails, run 'ledd --check'";
	return "with its script in /etc/init.d, or run 'ledd' as root; if that fails, run 'ledd "
	       "--check'";
}

void ledc_warn_call(const struct ledc *ledc, int code)
{
	CLEANUP(freep) char *message = xstrdup(ledd_error(ledc->ledd));
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;

	ledc_warn("%s", message);
	if (code == -ECONNREFUSED && ledc->session)
		fputs("Start it with 'ledd --session --simulate --config FILE', or reach the "
		      "system's with 'ledc --system'.\n",
		      stderr);
	else if (code == -ECONNREFUSED)
		fprintf(stderr,
			"Start it %s. For a ledd on the session bus use 'ledc --session'.\n",
			how_to_start());
	else if (code == -EACCES && !ledc->session)
		fputs("Join it with 'sudo usermod -aG leds $USER' and log in again, or use sudo.\n",
		      stderr);

	if ((code != -EINVAL && code != -ENOENT) || ledd_get_state(ledc->ledd, &state) < 0)
		return;
	if (ledd_list_size(ledd_state_get_devices(state)) == 0)
		fputs("There is no device yet: " NO_DEVICE_ADVICE ".\n", stderr);
	else
		advise_command(ledc, state, message);
}

/* However many lights there are, a script's log gets one line. */
static void warn_hidden(const struct ledd_layer *const *layers, size_t count)
{
	CLEANUP(freep) char *line = NULL;

	for (size_t i = 0; i < count; i++) {
		const char *why = ledd_layer_get_hidden(layers[i]);
		CLEANUP(freep) char *before = TAKE(line);
		bool shared =
			i + 1 < count && strcmp(why, ledd_layer_get_hidden(layers[i + 1])) == 0;

		line = xasprintf("%s%s%s%s%s", before ? before : "",
				 ledd_layer_get_light(layers[i]), shared ? ", " : ": ",
				 shared ? "" : why, shared || i + 1 == count ? "" : "; on ");
	}
	if (line)
		ledc_warn("accepted, but not visible on %s", line);
}

static void warn_once(struct args *said, const char *text)
{
	CLEANUP(freep) char *lines = xstrdup(text);

	for (char *rest = lines, *line; (line = strsep(&rest, "\n"));) {
		if (!*line || args_get(said, line))
			continue;
		args_set(said, line, TEXT_VALUE(""));
		ledc_warn("warning: %s", line);
	}
}

/* Each light of a call has the same warning, and the lines of a scene may share some. */
static void pass_on_warnings(const struct ledc *ledc, const struct ledd_layer *const *layers,
			     size_t count)
{
	CLEANUP(args_unrefp) struct args *said = args_new();
	CLEANUP(warnings_finish) struct warnings slips;

	for (size_t i = 0; i < count; i++)
		warn_once(said, ledd_layer_get_string(layers[i], "warning"));

	/* With a slip in one of these, a scene can be over before its layers have been read. */
	warnings_start(&slips);
	for (size_t i = 0; count == 0 && i < ledc->n_words; i++) {
		CLEANUP(freep) char *word = xstrdup(ledc->words[i]);
		char *value = word, *key = strsep(&value, "=");

		if (value && (key_equal(key, "timeout") || key_equal(key, "period")))
			warn_if_seconds(key, value);
	}
	for (size_t i = 0; i < slips.count; i++)
		warn_once(said, slips.items[i].message);
}

void ledc_report_layers(const struct ledc *ledc, const struct ledd_layer *const *layers,
			size_t count)
{
	CLEANUP(freep) const struct ledd_layer **hidden = NEW(const struct ledd_layer *, count);
	size_t n_hidden = 0;

	for (size_t i = 0; i < count; i++)
		if (ledd_layer_get_hidden(layers[i]))
			hidden[n_hidden++] = layers[i];
	pass_on_warnings(ledc, layers, count);
	warn_hidden(hidden, n_hidden);

	if (!ledc->json)
		return;
	json_begin_object(NULL);
	json_begin_array("layers");
	for (size_t i = 0; i < count; i++)
		json_layer(NULL, layers[i]);
	json_end_array();
	json_end_object();
}

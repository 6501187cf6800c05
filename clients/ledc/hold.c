/* SPDX-License-Identifier: MIT */
#include "ledc/hold.h"

#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "ledc/verbs.h"

/* Time for a service manager to restart the daemon. */
#define PATIENCE (5 * SEC)

void hold_finish(struct held_layers *hold)
{
	free(hold->options);
	free(hold->layers);
}

void hold_add_option(struct held_layers *hold, const char *option)
{
	*APPEND(hold->options, hold->n_options) = option;
}

int hold_add_words(struct held_layers *hold, size_t first)
{
	for (size_t i = first; i < hold->ledc->n_words; i++)
		hold_add_option(hold, hold->ledc->words[i]);
	return ledc_check_options(hold->ledc, first);
}

static bool has_key(const char *option, const char *key)
{
	size_t length = strlen(key);

	return option && strncasecmp(option, key, length) == 0 && option[length] == '=';
}

const char *hold_get_option(const struct held_layers *hold, const char *key)
{
	const char *value = NULL;

	for (size_t i = 0; i < hold->n_options; i++)
		if (has_key(hold->options[i], key))
			value = hold->options[i] + strlen(key) + 1;
	return value;
}

void hold_remove_option(struct held_layers *hold, const char *key)
{
	size_t kept = 0;

	for (size_t i = 0; i < hold->n_options; i++)
		if (!has_key(hold->options[i], key))
			hold->options[kept++] = hold->options[i];
	hold->n_options = kept;
}

const char **hold_mirror_options(const struct held_layers *hold)
{
	const char **options = NEW(const char *, hold->n_options + 2), **end = options;
	const char *given = hold_get_option(hold, "mirror");
	bool mirror = false;
	/* A wrong value stays, for the daemon to explain. */
	bool valid = !given || parse_switch(given, &mirror, &(struct error){ 0 }) == 0;

	for (size_t i = 0; i < hold->n_options; i++)
		if (hold->options[i] && !(valid && has_key(hold->options[i], "mirror")))
			*end++ = hold->options[i];
	if (valid && !mirror)
		*end = "mirror=yes";
	return options;
}

/* The daemon refuses an area that makes no sense, whatever the size of the frames. */
unsigned hold_frame_width(const struct held_layers *hold, const struct ledd_light *light)
{
	const char *area = hold_get_option(hold, "area");
	unsigned width = ledd_light_get_width(light);
	double first, last, count;

	if (!area || !scan_decimal(&area, &first))
		return width;
	if (*area++ != '-' || !scan_decimal(&area, &last))
		last = first;
	count = MAX(first, last) - MIN(first, last) + 1;
	return count < width ? (unsigned)count : width;
}

int hold_take(struct held_layers *hold, const struct ledd_layer *const *layers, size_t count)
{
	int r = hold->following ? ledd_narrow_to_layers(hold->ledc->ledd, layers, count) : 0;

	if (r < 0)
		return ledc_fail(hold->ledc, r);
	for (size_t i = 0; i < count; i++) {
		struct held *held = APPEND(hold->layers, hold->count);

		name_copy(held->light, ledd_layer_get_light(layers[i]));
		name_copy(held->name, ledd_layer_get_name(layers[i]));
		held->id = ledd_layer_get_id(layers[i]);
	}
	ledc_report_layers(hold->ledc, layers, count);
	return 0;
}

static void on_layer_ended(struct held_layers *hold, const struct ledd_event *event)
{
	const struct ledd_layer *layer = ledd_event_get_layer(event);

	for (size_t i = 0; i < hold->count; i++) {
		if (hold->layers[i].id != ledd_layer_get_id(layer) ||
		    !name_equal(hold->layers[i].name, ledd_layer_get_name(layer)) ||
		    !name_equal(hold->layers[i].light, ledd_layer_get_light(layer)))
			continue;
		hold->layers[i] = hold->layers[--hold->count];
		hold->some_ended = true;
		hold->lost &= hold->count > 0;
		if (hold->ledc->json)
			monitor_print_ended(hold->ledc, event);
		return;
	}
}

/* Only the name of a layer is sure to outlast a restart. */
static bool find_again(struct held *held, const struct ledd_state *state)
{
	const struct ledd_list *layers =
		ledd_light_get_layers(ledd_state_find_light(state, held->light));

	for (size_t i = 0; i < ledd_list_size(layers); i++) {
		const struct ledd_layer *layer = ledd_list_get_layer(layers, i);

		if (name_equal(ledd_layer_get_name(layer), held->name)) {
			held->id = ledd_layer_get_id(layer);
			return true;
		}
	}
	return false;
}

static bool is_timed(const struct held_layers *hold)
{
	return hold_get_option(hold, "timeout") || hold_get_option(hold, "repeat");
}

static void on_return(struct held_layers *hold, const struct ledd_state *state)
{
	/* Such layers may just have run their course in the meantime. */
	bool timed = is_timed(hold);
	size_t found = 0;

	hold->away = false;
	for (size_t i = 0; i < hold->count; i++)
		if (find_again(&hold->layers[i], state))
			hold->layers[found++] = hold->layers[i];
	/* Or they came back and ended before we looked, which the events behind this one tell. */
	hold->lost = hold->count > 0 && found == 0 && !timed;
	if (!hold->lost)
		hold->count = found;
}

static void on_event(const struct ledd_event *event, void *userdata)
{
	enum ledd_event_type type = ledd_event_get_type(event);
	struct held_layers *hold = userdata;

	if (type == LEDD_EVENT_LAYER_ENDED) {
		on_layer_ended(hold, event);
	} else if (type == LEDD_EVENT_DAEMON_LEFT) {
		hold->away = true;
		hold->left_at = usec_now(CLOCK_MONOTONIC);
	} else if (type == LEDD_EVENT_DAEMON_APPEARED && hold->away) {
		on_return(hold, ledd_event_get_state(event));
	}
}

/* Subscribing comes first, since a layer may end before the answer that names it is read. */
static int start_and_follow(struct held_layers *hold)
{
	int r = ledd_subscribe_to_ends(hold->ledc->ledd, on_event, hold);

	hold->following = true;
	return r < 0 ? ledc_fail(hold->ledc, r) : hold->start(hold);
}

int hold_start(struct held_layers *hold)
{
	hold_add_option(hold, NULL);
	return start_and_follow(hold);
}

static int recover(struct held_layers *hold)
{
	if (!hold->lost)
		return 0;
	hold->lost = false;
	hold->count = 0;
	if (!hold->bound || hold->some_ended)
		return ledc_error("ledd restarted without the layer");
	return start_and_follow(hold);
}

enum wake hold_wait(struct held_layers *hold, int fd, usec_t deadline)
{
	enum wake wake = ledc_wait(hold->ledc, fd,
				   MIN(deadline, hold->away ? hold->left_at + PATIENCE : NEVER));

	if (wake == WAKE_FAILED || recover(hold) != 0)
		return WAKE_FAILED;
	if (hold->away && usec_now(CLOCK_MONOTONIC) >= hold->left_at + PATIENCE) {
		ledc_warn("ledd has stopped, and did not come back in %s",
			  format_duration(PATIENCE).text);
		return WAKE_FAILED;
	}
	return wake;
}

static int spawn(char **command, pid_t *ret)
{
	sigset_t none;
	int code;

	*ret = fork();
	if (*ret != 0)
		return *ret < 0 ? ledc_error("cannot fork: %s", strerror(errno)) : 0;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execvp(command[0], command);
	code = errno;
	ledc_warn("cannot run '%s': %s", command[0], strerror(code));
	_exit(code == ENOENT ? 127 : 126); /* as a shell does */
}

/* The command matters more than its light: it runs on, whatever becomes of ledd or the bus. */
static int wait_for_command(struct held_layers *hold, pid_t child)
{
	struct ledc *ledc = hold->ledc;
	bool on_bus = true;
	int status = 0;

	while (waitpid(child, &status, WNOHANG) == 0) {
		enum wake wake = on_bus ? ledc_wait(ledc, -1, NEVER) : ledc_wait_for_signal(ledc);

		if (wake == WAKE_FAILED) {
			on_bus = false;
			hold->count = 0;
		}
		recover(hold);
		/* The terminal has already sent Ctrl-C to the whole job. */
		if (wake == WAKE_SIGNAL && ledc->signal.number != SIGCHLD &&
		    !(ledc->signal.number == SIGINT && ledc->signal.from_terminal))
			kill(child, ledc->signal.number);
	}
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

/* Leaving the bus would end them too, but a moment later and with no outro. */
static void stop_layers(struct held_layers *hold)
{
	ledd_dispatch(hold->ledc->ledd, 0);
	if (hold->away || hold->count == 0)
		return;
	/* This lets go of a scene, which goes on while another program holds it. */
	if (hold->scene) {
		ledd_deactivate(hold->ledc->ledd, hold->scene);
		return;
	}
	for (size_t i = 0; i < hold->count; i++)
		ledd_stop(hold->ledc->ledd, hold->layers[i].light, hold->layers[i].name);
}

static int run_command(struct held_layers *hold)
{
	pid_t child;
	int status;

	signal(SIGCHLD, SIG_DFL);
	status = ledc_catch_signals(hold->ledc, SIGCHLD);
	if (status == 0)
		status = spawn(hold->ledc->command, &child);
	if (status == 0)
		status = wait_for_command(hold, child);
	stop_layers(hold);
	return status;
}

/* To stop the layer 'temporary' after the command would stop those of other priorities too. */
static void avoid_shared_name(struct held_layers *hold)
{
	if (hold->bound || hold->scene || hold_get_option(hold, "name") || !is_timed(hold))
		return;
	snprintf(hold->name_option, sizeof(hold->name_option), "name=ledc-%u", (unsigned)getpid());
	hold_add_option(hold, hold->name_option);
}

int hold_run(struct held_layers *hold)
{
	struct ledc *ledc = hold->ledc;
	const char *bind;
	int status;

	if (ledc->command && !hold_get_option(hold, "bind"))
		hold_add_option(hold, "bind=yes");
	bind = hold_get_option(hold, "bind");
	if (bind)
		parse_switch(bind, &hold->bound, &(struct error){ 0 }); /* the daemon objects */
	if (ledc->command)
		avoid_shared_name(hold);

	if (!ledc->command && !ledc_flag(ledc, "--wait")) {
		hold_add_option(hold, NULL);
		status = hold->start(hold);
		if (status == 0 && hold->bound)
			ledc_warn("a bound layer ends with ledc; add --wait or -- COMMAND to keep "
				  "it");
		return status;
	}

	status = hold_start(hold);
	if (status == 0 && ledc->command)
		return run_command(hold);
	while (status == 0 && hold->count > 0)
		if (hold_wait(hold, -1, NEVER) == WAKE_FAILED)
			status = STATUS_FAILED;
	return status;
}

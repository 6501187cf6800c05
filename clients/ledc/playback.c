/* SPDX-License-Identifier: MIT */
/* Follows the layers that ledc has started, until they end or the command has ended. */
#include "ledc/playback.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "ledc/verbs.h"
#include "values/quantity.h"

/* Time for a service manager to restart the daemon. */
#define PATIENCE (5 * SEC)

void playback_finish(struct playback *playback)
{
	free(playback->options);
	free(playback->layers);
}

void playback_add_option(struct playback *playback, const char *option)
{
	*APPEND(playback->options, playback->n_options) = option;
}

int playback_add_words(struct playback *playback, size_t first)
{
	for (size_t i = first; i < playback->ledc->n_words; i++)
		playback_add_option(playback, playback->ledc->words[i]);
	return ledc_check_options(playback->ledc, first);
}

static bool has_key(const char *option, const char *key)
{
	size_t length = strlen(key);

	return option && strncasecmp(option, key, length) == 0 && option[length] == '=';
}

const char *playback_get_option(const struct playback *playback, const char *key)
{
	const char *value = NULL;

	for (size_t i = 0; i < playback->n_options; i++)
		if (has_key(playback->options[i], key))
			value = playback->options[i] + strlen(key) + 1;
	return value;
}

void playback_remove_option(struct playback *playback, const char *key)
{
	size_t kept = 0;

	for (size_t i = 0; i < playback->n_options; i++)
		if (!has_key(playback->options[i], key))
			playback->options[kept++] = playback->options[i];
	playback->n_options = kept;
}

const char **playback_mirror_options(const struct playback *playback)
{
	const char **options = NEW(const char *, playback->n_options + 2), **end = options;
	const char *given = playback_get_option(playback, "mirror");
	bool mirror = false;
	/* A wrong value stays, for the daemon to explain. */
	bool valid = !given || parse_switch(given, &mirror, &(struct error){ 0 }) == 0;

	for (size_t i = 0; i < playback->n_options; i++)
		if (playback->options[i] && !(valid && has_key(playback->options[i], "mirror")))
			*end++ = playback->options[i];
	if (valid && !mirror)
		*end = "mirror=yes";
	return options;
}

/* The daemon refuses an area that makes no sense, whatever the size of the frames. */
unsigned playback_frame_width(const struct playback *playback, const struct ledd_light *light)
{
	const char *area = playback_get_option(playback, "area");
	unsigned width = ledd_light_get_width(light);
	double first, last, count;

	if (!area || !scan_decimal(&area, &first))
		return width;
	if (*area++ != '-' || !scan_decimal(&area, &last))
		last = first;
	count = MAX(first, last) - MIN(first, last) + 1;
	return count < width ? (unsigned)count : width;
}

int playback_take(struct playback *playback, const struct ledd_layer *const *layers, size_t count)
{
	int r = playback->following ? ledd_narrow_to_layers(playback->ledc->ledd, layers, count)
				    : 0;

	if (r < 0)
		return ledc_fail(playback->ledc, r);
	for (size_t i = 0; i < count; i++) {
		struct started_layer *started = APPEND(playback->layers, playback->count);

		name_copy(started->light, ledd_layer_get_light(layers[i]));
		name_copy(started->name, ledd_layer_get_name(layers[i]));
		started->id = ledd_layer_get_id(layers[i]);
	}
	ledc_report_layers(playback->ledc, layers, count);
	return 0;
}

static void on_layer_ended(struct playback *playback, const struct ledd_event *event)
{
	const struct ledd_layer *layer = ledd_event_get_layer(event);

	for (size_t i = 0; i < playback->count; i++) {
		if (playback->layers[i].id != ledd_layer_get_id(layer) ||
		    !name_equal(playback->layers[i].name, ledd_layer_get_name(layer)) ||
		    !name_equal(playback->layers[i].light, ledd_layer_get_light(layer)))
			continue;
		playback->layers[i] = playback->layers[--playback->count];
		playback->some_ended = true;
		playback->lost &= playback->count > 0;
		if (playback->ledc->json)
			monitor_print_ended(playback->ledc, event);
		return;
	}
}

/* Only the name of a layer is sure to outlast a restart. */
static bool find_again(struct started_layer *started, const struct ledd_state *state)
{
	const struct ledd_layer *layer = find_layer(
		ledd_light_get_layers(ledd_state_find_light(state, started->light)), started->name);

	if (layer)
		started->id = ledd_layer_get_id(layer);
	return layer;
}

static bool is_timed(const struct playback *playback)
{
	return playback_get_option(playback, "timeout") || playback_get_option(playback, "repeat");
}

static void on_return(struct playback *playback, const struct ledd_state *state)
{
	/* Such layers may just have run their course in the meantime. */
	bool timed = is_timed(playback);
	size_t found = 0;

	playback->away = false;
	for (size_t i = 0; i < playback->count; i++)
		if (find_again(&playback->layers[i], state))
			playback->layers[found++] = playback->layers[i];
	/* Or they came back and ended before we looked, which the events behind this one tell. */
	playback->lost = playback->count > 0 && found == 0 && !timed;
	if (!playback->lost)
		playback->count = found;
}

static void on_event(const struct ledd_event *event, void *userdata)
{
	enum ledd_event_type type = ledd_event_get_type(event);
	struct playback *playback = userdata;

	if (type == LEDD_EVENT_LAYER_ENDED) {
		on_layer_ended(playback, event);
	} else if (type == LEDD_EVENT_DAEMON_LEFT) {
		playback->away = true;
		playback->left_at = usec_now(CLOCK_MONOTONIC);
	} else if (type == LEDD_EVENT_DAEMON_APPEARED && playback->away) {
		on_return(playback, ledd_event_get_state(event));
	}
}

/* Subscribing comes first, since a layer may end before the answer that names it is read. */
static int start_and_follow(struct playback *playback)
{
	int r = ledd_subscribe_to_ends(playback->ledc->ledd, on_event, playback);

	playback->following = true;
	return r < 0 ? ledc_fail(playback->ledc, r) : playback->start(playback);
}

int playback_start(struct playback *playback)
{
	playback_add_option(playback, NULL);
	return start_and_follow(playback);
}

static int recover(struct playback *playback)
{
	if (!playback->lost)
		return 0;
	playback->lost = false;
	playback->count = 0;
	if (!playback->bound || playback->some_ended)
		return ledc_error("ledd restarted without the layer");
	return start_and_follow(playback);
}

enum wake playback_wait(struct playback *playback, int fd, usec_t deadline)
{
	enum wake wake =
		ledc_wait(playback->ledc, fd,
			  MIN(deadline, playback->away ? playback->left_at + PATIENCE : NEVER));

	if (wake == WAKE_FAILED || recover(playback) != 0)
		return WAKE_FAILED;
	if (playback->away && usec_now(CLOCK_MONOTONIC) >= playback->left_at + PATIENCE) {
		ledc_warn("ledd has stopped, and did not come back in %s",
			  format_duration(PATIENCE).text);
		return WAKE_FAILED;
	}
	return wake;
}

static void on_wake(void *userdata, bool on_bus)
{
	struct playback *playback = userdata;

	if (!on_bus)
		playback->count = 0;
	recover(playback);
}

/* Leaving the bus would end them too, but a moment later and with no outro. */
static void stop_layers(struct playback *playback)
{
	ledd_dispatch(playback->ledc->ledd, 0);
	if (playback->away || playback->count == 0)
		return;
	/* This lets go of a scene, which goes on while another program holds it. */
	if (playback->scene) {
		ledd_deactivate(playback->ledc->ledd, playback->scene);
		return;
	}
	for (size_t i = 0; i < playback->count; i++)
		ledd_stop(playback->ledc->ledd, playback->layers[i].light,
			  playback->layers[i].name);
}

/* To stop the layer 'temporary' after the command would stop those of other priorities too. */
static void avoid_shared_name(struct playback *playback)
{
	if (playback->bound || playback->scene || playback_get_option(playback, "name") ||
	    !is_timed(playback))
		return;
	snprintf(playback->name_option, sizeof(playback->name_option), "name=ledc-%u",
		 (unsigned)getpid());
	playback_add_option(playback, playback->name_option);
}

int playback_run(struct playback *playback)
{
	struct ledc *ledc = playback->ledc;
	const char *bind;
	int status;

	if (ledc->command && !playback_get_option(playback, "bind"))
		playback_add_option(playback, "bind=yes");
	bind = playback_get_option(playback, "bind");
	if (bind)
		parse_switch(bind, &playback->bound, &(struct error){ 0 }); /* the daemon objects */
	if (ledc->command)
		avoid_shared_name(playback);

	if (!ledc->command && !ledc_flag(ledc, "--wait")) {
		playback_add_option(playback, NULL);
		status = playback->start(playback);
		if (status == 0 && playback->bound)
			ledc_warn("a bound layer ends with ledc; add --wait or -- COMMAND to keep "
				  "it");
		return status;
	}

	status = playback_start(playback);
	if (status == 0 && ledc->command) {
		status = ledc_run_command(ledc, on_wake, playback);
		stop_layers(playback);
		return status;
	}
	while (status == 0 && playback->count > 0)
		if (playback_wait(playback, -1, NEVER) == WAKE_FAILED)
			status = STATUS_FAILED;
	return status;
}

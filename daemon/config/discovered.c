/* SPDX-License-Identifier: MIT */
#include "config/discovered.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/warning.h"
#include "config/internal.h"
#include "discover/discover.h"
#include "parts/parts.h"

static void take_own_leds(struct configured *configured, const struct config *config)
{
	for (size_t i = 0; i < config->n_lights; i++)
		if (config->lights[i].kernel_led)
			*APPEND(configured->own_leds, configured->n_own_leds) =
				config->lights[i].kernel_led;
}

static struct configured taken_by_files(const struct config *config)
{
	struct configured configured = { 0 };

	for (size_t i = 0; i < config->n_devices && !config->devices[i].discovered; i++) {
		*APPEND(configured.names, configured.n_names) = config->devices[i].name;
		*APPEND(configured.devices, configured.n_devices) = config->devices[i].spec;
	}
	for (size_t i = 0; i < config->n_lights; i++)
		if (!config->devices[config->lights[i].maps->device].discovered)
			*APPEND(configured.names, configured.n_names) = config->lights[i].name;
	for (size_t i = 0; i < config->n_groups; i++)
		*APPEND(configured.names, configured.n_names) = config->groups[i].name;
	take_own_leds(&configured, config);
	return configured;
}

static char *join_sections(const char *start, char *const *devices, size_t count)
{
	size_t size = strlen(start) + 1;
	char *text, *end;

	for (size_t i = 0; i < count; i++)
		size += strlen(devices[i]);
	text = NEW(char, size);
	end = stpcpy(text, start);
	for (size_t i = 0; i < count; i++)
		end = stpcpy(end, devices[i]);
	return text;
}

/*
 * Adds to `text` each device that loads together with the devices before it. Every try loads the
 * whole configuration, so the devices are tried in runs, and a run that fails is halved.
 */
static void keep_loadable(const struct config *from, const struct discovery *discovery, char **text)
{
	CLEANUP(warnings_finish) struct warnings dropped;

	warnings_start(&dropped);
	for (size_t i = 0, left, run = discovery->n_devices;
	     (left = discovery->n_devices - i) > 0;) {
		size_t count = MIN(run, left);
		CLEANUP(freep) char *more = join_sections(*text, discovery->devices + i, count);
		const char *header = strstr(discovery->devices[i], "[device ");
		CLEANUP(config_freep) struct config *config = NULL;
		struct error error;
		int r = config_rebuild(from, more, &config, &error);

		if (r >= 0) {
			free(*text);
			*text = TAKE(more);
			i += count;
			run = 2 * count;
		} else if (count > 1) {
			run = count / 2;
		} else {
			log_warning("the discovered %.*s is left out%s: %s",
				    (int)strcspn(header, "\n"), header,
				    r == -E2BIG && left > 1 ? ", with all that follow" : "",
				    error.message);
			i += r == -E2BIG ? left : 1;
		}
	}
}

static struct config *rebuild(const struct config *from, const char *text, bool warns)
{
	CLEANUP(warnings_finish) struct warnings warnings;
	struct config *config;
	struct error ignored;

	warnings_start(&warnings);
	if (config_rebuild(from, text, &config, &ignored) < 0)
		return NULL;
	if (warns)
		warnings_log(&warnings);
	return config;
}

/* What is discovered is nobody's mistake, so a device that does not load costs only itself. */
static struct config *add_discovered(const struct config *from, const struct config *before,
				     bool warns)
{
	CLEANUP(configured_finish) struct configured configured = taken_by_files(from);
	CLEANUP(discovery_freep) struct discovery *discovery = NULL;
	CLEANUP(freep) char *text = NULL;
	struct config *config;

	/* Kernel LEDs of ledd's own that this reload removes are still in /sys. */
	take_own_leds(&configured, before);
	discovery = discover(&configured, before->discovery);
	if (from->discovery && discovery_equal(from->discovery, discovery))
		return NULL;
	text = join_sections("", discovery->devices, discovery->n_devices);
	config = rebuild(from, text, warns);
	if (!config) {
		*text = '\0';
		keep_loadable(from, discovery, &text);
		config = rebuild(from, text, warns);
	}
	if (config)
		config->discovery = TAKE(discovery);
	return config;
}

struct config *config_rediscover(const struct config *config)
{
	return HAVE_DISCOVERY ? add_discovered(config, config, false) : NULL;
}

int config_reload(const char *path, const struct config *before, struct config **ret,
		  struct error *error)
{
	CLEANUP(config_freep) struct config *config = NULL;
	CLEANUP(sources_finish) struct sources files = { 0 };
	CLEANUP(warnings_finish) struct warnings warnings;
	struct config *whole = NULL;
	int r;

	warnings_start(&warnings);
	r = sources_read(path, &files, error);
	if (r == 0)
		r = config_build(&files, &config, error);
	if (HAVE_DISCOVERY && r == 0 && config->discovers)
		whole = add_discovered(config, before ? before : config, true);
	/* Also after an error, since a warning may name its cause. */
	if (!whole)
		warnings_log(&warnings);
	if (r == 0)
		*ret = whole ? whole : TAKE(config);
	return r;
}

int config_load(const char *path, struct config **ret, struct error *error)
{
	return config_reload(path, NULL, ret, error);
}

void config_print_discovery(const struct config *config, FILE *out)
{
	CLEANUP(configured_finish)
	struct configured configured = config ? taken_by_files(config) : (struct configured){ 0 };

	discover_print(&configured, out);
}

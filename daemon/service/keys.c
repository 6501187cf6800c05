/* SPDX-License-Identifier: MIT */
/*
 * Passes the devices' keys on to the sensors and to clients. A file in the runtime directory lists
 * the keys that clients have heard to be down, so that after a crash they hear of each release.
 */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "service/automation.h"
#include "service/internal.h"
#include "state/saver.h"

/* How long the start waits for the keys, so that a client can at once read one that is held. */
#define FIRST_READ_TIME (250 * MSEC)
#define MAX_FILE_BYTES 16384

struct keys {
	char *path; /* or NULL */
	struct saver saver;
	char *down; /* " DEVICE:KEY" for each, and then a space */
	bool on_bus;
};

static bool store(void *userdata, const void *text, bool forced)
{
	const struct keys *keys = userdata;
	CLEANUP(freep) char *temporary = xasprintf("%s.new", keys->path);
	FILE *stream = strcmp(text, " ") == 0 ? NULL : file_create(temporary);

	if (stream)
		fputs(text, stream);
	if (!stream || file_commit(stream, temporary, keys->path, false) < 0)
		(void)unlink(keys->path);
	return true;
}

struct keys *keys_new(const char *runtime_directory)
{
	struct keys *keys = NEW(struct keys, 1);
	char text[MAX_FILE_BYTES] = "";

	keys->saver = (struct saver){ store, free, keys };
	if (runtime_directory) {
		/* The directory exists already, unless ledd is run by hand. */
		(void)mkdir(runtime_directory, 0755);
		keys->path = xasprintf("%s/runtime.keys", runtime_directory);
		file_read_text(keys->path, text, sizeof(text));
	}
	keys->down = xstrdup(*text ? text : " ");
	return keys;
}

bool keys_close(struct keys *keys, usec_t deadline)
{
	if (!keys)
		return true;
	if (!saver_finish(&keys->saver, deadline))
		return false;
	free(keys->path);
	free(keys->down);
	free(keys);
	return true;
}

/* Notes what clients are told of a key, and returns whether they last heard that it is down. */
static bool remember(struct keys *keys, const struct device *device, const char *name, bool pressed)
{
	CLEANUP(freep) char *entry = xasprintf(" %s:%s ", device->name, name);
	char *found = strstr(keys->down, entry), *before = keys->down;

	if (pressed == (found != NULL))
		return pressed;
	keys->down = pressed ? xasprintf("%s%s", before, entry + 1)
			     : xasprintf("%.*s %s", (int)(found - before), before,
					 found + strlen(entry));
	free(before);
	if (keys->path)
		saver_submit(&keys->saver, xstrdup(keys->down), false);
	return !pressed;
}

/* Tells clients of the keys that were released unseen and, with `held`, of those that are down. */
static void catch_up(struct service *service, const struct device *device, bool held)
{
	bool known = device->keys_known || device->state == DEVICE_FAILED;

	for (unsigned key = 0; known && key < SPEC_MAX_KEYS; key++) {
		const char *name = device->spec->keys.names[key];
		bool pressed = device->keys >> key & 1;

		if (name &&
		    (remember(service->keys, device, name, pressed) ? held || !pressed : pressed))
			service->listener->key(service->listener->userdata, device, name, pressed);
	}
}

/* A key of that name on any device counts. */
static struct reading read_key(const void *userdata, const char *name)
{
	const struct devices *devices = userdata;
	struct reading reading = { READING_KNOWN, READING_SWITCH, 0, "no" };

	for (size_t i = 0; i < devices->n_configured; i++) {
		const struct device *device = devices->configured[i];

		for (unsigned key = 0; device->spec->keys.interval && key < SPEC_MAX_KEYS; key++) {
			if (!device->spec->keys.names[key] ||
			    !name_equal(device->spec->keys.names[key], name))
				continue;
			if (device->keys >> key & 1)
				return (struct reading){ READING_KNOWN, READING_SWITCH, 1, "yes" };
			if (device->state == DEVICE_FAILED)
				reading = (struct reading){ READING_UNKNOWN };
			else if (!device->keys_known)
				reading = (struct reading){ READING_PENDING };
		}
	}
	return reading;
}

void keys_update_sensors(struct service *service)
{
	automation_read_keys(service->automation, read_key, service->devices);
}

void keys_on_key(void *userdata, const struct device *device, const char *name, bool pressed)
{
	struct service *service = userdata;

	/* A device retires in the middle of a reload or a stop, when no frame may be drawn. */
	if (!device->retiring) {
		keys_update_sensors(service);
		service_commit(service);
	}
	if (!service->keys->on_bus)
		return;
	if (!name) {
		catch_up(service, device, false);
		return;
	}
	remember(service->keys, device, name, pressed);
	service->listener->key(service->listener->userdata, device, name, pressed);
}

void service_announce_keys(struct service *service, bool on_bus)
{
	service->keys->on_bus = on_bus;
	for (size_t i = 0; on_bus && i < service->devices->n_configured; i++)
		catch_up(service, service->devices->configured[i], true);
}

void keys_wait(struct service *service)
{
	usec_t until = usec_now(CLOCK_MONOTONIC) + FIRST_READ_TIME;

	for (size_t i = 0; i < service->devices->n_configured; i++) {
		const struct device *device = service->devices->configured[i];

		while (device->spec->keys.interval && !device->keys_known &&
		       device->state != DEVICE_FAILED)
			if (!devices_wait(service->devices, until))
				return;
	}
}

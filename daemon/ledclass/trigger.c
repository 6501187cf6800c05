/* SPDX-License-Identifier: MIT */
/* Saves an LED's trigger with its settings, and restores them. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ledclass/internal.h"

#define LIST_SIZE 32768 /* it has an entry for each CPU */
#define VALUE_SIZE 4097
#define READ_WRITE (S_IRUSR | S_IWUSR)

/* The order in which a trigger's attributes are written. */
enum rank {
	RANK_FIRST, /* what the others depend on */
	RANK_VALUE,
	RANK_CLEARED, /* before those that are set, since some flags exclude each other */
	RANK_SET,
	N_RANKS,
};

static const char *const led_attributes[] = { "trigger", "multi_intensity", "brightness", NULL };
/* Writing these does something rather than setting something. */
static const char *const actions[] = { "uevent", "shot", "activate", "power", NULL };
static const char *const first_attributes[] = { "device_name", "repeat", NULL };

static bool is_among(const char *word, const char *const *list)
{
	while (*list && strcmp(*list, word) != 0)
		list++;
	return *list != NULL;
}

static const char *saved_text(const struct args *saved, const char *name)
{
	const struct value *value = args_get(saved, name);

	return value ? value->text : NULL;
}

char *trigger_read(const char *folder)
{
	CLEANUP(freep) char *list = NEW(char, LIST_SIZE);
	struct error ignored;
	const char *active;

	/* A kernel without triggers lacks the file. */
	sysfs_read(folder, "trigger", list, LIST_SIZE, &ignored);
	active = strchr(list, '[');
	if (!active || strstr(active, "[none]") == active)
		return NULL;
	return xstrndup(active + 1, strcspn(active + 1, "]"));
}

static void save_attribute(struct args *saved, const char *folder, const char *name)
{
	char text[VALUE_SIZE];
	struct error ignored;

	/* An empty line would erase the pattern that another attribute holds. */
	if (sysfs_read(folder, name, text, sizeof(text), &ignored) == 0 && *text)
		args_set(saved, name, TEXT_VALUE(text));
}

/* 0 if it is not there. */
static mode_t mode_of(const char *folder, const char *name)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, name);
	struct stat status;

	return lstat(path, &status) == 0 ? status.st_mode : 0;
}

static bool is_setting(mode_t mode)
{
	return S_ISREG(mode) && (mode & READ_WRITE) == READ_WRITE;
}

/* Such as the ports/ of usbport. */
static void save_subfolder(struct args *saved, const char *folder, const char *subfolder)
{
	CLEANUP(freep) char *path = xasprintf("%s/%s", folder, subfolder);
	CLEANUP(listing_finish) struct listing listing = listing_read(path, "");

	for (size_t i = 0; i < listing.n_names; i++) {
		CLEANUP(freep) char *name = xasprintf("%s/%s", subfolder, listing.names[i]);

		if (is_setting(mode_of(folder, name)))
			save_attribute(saved, folder, name);
	}
}

static void save_candidates(struct args *saved, const char *folder)
{
	CLEANUP(listing_finish) struct listing listing = listing_read(folder, "");

	for (size_t i = 0; i < listing.n_names; i++) {
		const char *name = listing.names[i];
		mode_t mode = mode_of(folder, name);

		if (is_among(name, led_attributes) || is_among(name, actions))
			continue;
		if (S_ISDIR(mode))
			save_subfolder(saved, folder, name);
		else if (is_setting(mode))
			save_attribute(saved, folder, name);
	}
}

struct args *trigger_save(const char *folder, const char *trigger)
{
	struct args *saved = args_new();

	if (trigger) {
		args_set(saved, "trigger", TEXT_VALUE(trigger));
		save_candidates(saved, folder);
	}
	save_attribute(saved, folder, "multi_intensity");
	save_attribute(saved, folder, "brightness");
	return saved;
}

struct args *trigger_prune(const char *folder, const struct args *saved)
{
	struct args *pruned = args_new();

	FOREACH(item, saved->items, saved->count)
		if (is_among(item->key, led_attributes) || !mode_of(folder, item->key))
			args_set(pruned, item->key, item->value);
	return pruned;
}

bool trigger_is_saved(const struct args *saved, const char *trigger)
{
	const char *name = saved_text(saved, "trigger");

	return name && strcmp(name, trigger) == 0;
}

/* One run of trigger_restore(). It carries on past a failure, and keeps the first. */
struct trigger_restore {
	const char *folder;
	const struct args *saved;
	bool patient;
	int result;
	struct error *error;
};

/* The LED or the attribute is gone, or a kernel driver has the LED. */
static bool is_out_of_reach(int r)
{
	return r == -ENOENT || r == -ENODEV || r == -EBUSY;
}

static bool put(struct trigger_restore *restoring, const char *name, const char *text)
{
	struct error error;
	int r;

	if (!text || restoring->result == -EAGAIN)
		return false;
	r = sysfs_write(restoring->folder, name, text, &error);
	if (r == -EACCES && restoring->patient) {
		restoring->result = -EAGAIN;
	} else if (r < 0 && !is_out_of_reach(r) && restoring->result == 0) {
		restoring->result = -EIO;
		*restoring->error = error;
	}
	return r == 0;
}

static enum rank rank_of(const struct arg *item)
{
	if (is_among(item->key, led_attributes))
		return N_RANKS;
	if (is_among(item->key, first_attributes))
		return RANK_FIRST;
	if (strcmp(item->value.text, "0") == 0)
		return RANK_CLEARED;
	return strcmp(item->value.text, "1") == 0 ? RANK_SET : RANK_VALUE;
}

/* The flags for link speeds appear once there is an interface, and no event tells udev of them. */
static void announce_link_speeds(const struct trigger_restore *restoring)
{
	const struct args *saved = restoring->saved;
	struct error ignored;

	FOREACH(item, saved->items, saved->count)
		if (strncmp(item->key, "link_", strlen("link_")) == 0 &&
		    rank_of(item) == RANK_SET) {
			sysfs_write(restoring->folder, "uevent", "change", &ignored);
			return;
		}
}

/* Only if it differs: some are refused although they would change nothing. */
static void put_setting(struct trigger_restore *restoring, const struct arg *item)
{
	char text[VALUE_SIZE];
	struct error ignored;

	if (sysfs_read(restoring->folder, item->key, text, sizeof(text), &ignored) == 0 &&
	    strcmp(text, item->value.text) == 0)
		return;
	if (put(restoring, item->key, item->value.text) && strcmp(item->key, "device_name") == 0)
		announce_link_speeds(restoring);
}

/*
 * The brightness to restore, or NULL. A trigger sets the brightness itself, and the saved level of
 * an event trigger such as battery-charging may be out of date. Only default-on keeps any level.
 */
static const char *steady_brightness(const struct args *saved)
{
	const char *trigger = saved_text(saved, "trigger");
	const char *brightness = saved_text(saved, "brightness");

	if (!brightness || strcmp(brightness, "0") == 0)
		return NULL;
	return !trigger || strcmp(trigger, "default-on") == 0 ? brightness : NULL;
}

int trigger_restore(const char *folder, const struct args *saved, bool resumed, bool patient,
		    struct error *error)
{
	struct trigger_restore restoring = { folder, saved, patient, .error = error };
	const char *trigger = saved_text(saved, "trigger"), *brightness = steady_brightness(saved);
	const char *intensities = saved_text(saved, "multi_intensity");
	CLEANUP(freep) char *active = trigger_read(folder);

	/* Somebody has chosen a trigger meanwhile. It only needs the colours, to be seen. */
	if (active && !(resumed && trigger_is_saved(saved, active))) {
		put(&restoring, "multi_intensity", intensities);
		return restoring.result;
	}

	if (!active) {
		/* A plain LED goes straight to its level, and does not blink on the way. */
		if (trigger || intensities || !brightness)
			put(&restoring, "brightness", "0");
		put(&restoring, "multi_intensity", intensities);
		put(&restoring, "trigger", trigger);
	}
	for (enum rank rank = 0; rank < N_RANKS; rank++)
		for (size_t i = 0; i < saved->count; i++)
			if (rank_of(&saved->items[i]) == rank)
				put_setting(&restoring, &saved->items[i]);
	put(&restoring, "brightness", brightness);
	return restoring.result;
}

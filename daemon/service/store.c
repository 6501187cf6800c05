/* SPDX-License-Identifier: MIT */
/* Takes a snapshot shortly after each change, and restores one at the start. */
#include "service/store.h"

#include <string.h>

#include "base/log.h"
#include "base/loop.h"
#include "base/memory.h"
#include "state/file.h"
#include "system/wall-clock.h"

/* Gathers a burst of changes into one write, well within the 100 ms that are promised. */
#define SAVE_DELAY (25 * MSEC)
/* Readings that keep changing, as a meter's do, are saved at this interval after a first burst. */
#define READINGS_INTERVAL SEC
#define READINGS_BURST 8
/* The least that a disk is given at the exit, even if a slow bus has used up the time. */
#define CLOSE_TIME (100 * MSEC)
/* A smaller step of the wall clock is not worth a write to flash. */
#define LEAST_CLOCK_STEP (60 * SEC)

struct store {
	struct scenes *scenes;
	struct automation *automation;
	struct snapshot *absent;    /* what is saved for lights that are not there; or NULL */
	struct state_file *runtime; /* everything, for a restart; or NULL */
	struct state_file *lasting; /* what survives a reboot; or NULL */
	char boot[ID_SIZE], bus[ID_SIZE];
	struct loop_timer timer;
	usec_t readings_due; /* moves on by an interval for each save of readings */
	bool restored, stopping;

	/* While a lasting layer has a timeout, its file must follow the wall clock. */
	struct wall_clock_watch *wall_clock;
	usec_t wall_offset; /* from the loop's clock to the wall clock, as last saved */
};

static struct snapshot *take(const struct store *store, bool lasting)
{
	struct snapshot *snapshot = snapshot_take(store->scenes, lasting, loop_now());

	if (store->absent)
		snapshot_add_absent(snapshot, store->absent, store->scenes->engine->config);
	return snapshot;
}

static void on_wall_clock_changed(void *store)
{
	store_changed(store);
}

/* Returns whether the time that the file gives for its timeouts is worth writing again. */
static bool follow_wall_clock(struct store *store, const struct snapshot *lasting)
{
	usec_t offset = lasting->taken.wall - lasting->taken.clock;
	bool stepped = offset - store->wall_offset + LEAST_CLOCK_STEP > 2 * LEAST_CLOCK_STEP;

	if (!snapshot_has_end(lasting)) {
		wall_clock_watch_free(TAKE(store->wall_clock));
		return false;
	}
	if (!store->wall_clock)
		store->wall_clock =
			wall_clock_watch_new(store->timer.loop, on_wall_clock_changed, store);
	if (stepped)
		store->wall_offset = offset;
	/* A board without a clock resumes a timeout from the last save, so the exit saves too. */
	return stepped || store->stopping;
}

static void save_to(struct store *store, struct state_file *file)
{
	bool lasting = file == store->lasting;
	struct snapshot *snapshot;

	if (!file)
		return;
	snapshot = take(store, lasting);
	memcpy(snapshot->boot, store->boot, ID_SIZE);
	memcpy(snapshot->bus, store->bus, ID_SIZE);
	state_file_save(file, snapshot, lasting && follow_wall_clock(store, snapshot));
}

static void on_timer(void *userdata)
{
	struct store *store = userdata;

	save_to(store, store->runtime);
	save_to(store, store->lasting);
}

void store_changed(struct store *store)
{
	usec_t due = usec_now(CLOCK_BOOTTIME) + SAVE_DELAY;

	if ((!store->timer.pending || store->timer.due > due) && (store->runtime || store->lasting))
		loop_timer_set(&store->timer, due);
}

void store_readings_changed(struct store *store)
{
	usec_t now;

	if (store->timer.pending || !store->runtime)
		return;
	now = usec_now(CLOCK_BOOTTIME);
	store->readings_due =
		MAX(store->readings_due, now - MIN(now, READINGS_BURST * READINGS_INTERVAL)) +
		READINGS_INTERVAL;
	loop_timer_set(&store->timer, MAX(store->readings_due, now + SAVE_DELAY));
}

bool store_set_bus(struct store *store, sd_bus *bus)
{
	char before[ID_SIZE];
	sd_id128_t id;

	memcpy(before, store->bus, ID_SIZE);
	if (bus && sd_bus_get_bus_id(bus, &id) >= 0)
		sd_id128_to_string(id, store->bus);
	return strcmp(before, store->bus) == 0;
}

struct store *store_new(struct loop *loop, struct scenes *scenes, struct automation *automation,
			sd_bus *bus, const char *runtime_directory, const char *state_directory)
{
	struct store *store = NEW(struct store, 1);
	sd_id128_t id;

	store->timer = (struct loop_timer){ loop, on_timer, store };
	store->scenes = scenes;
	store->automation = automation;
	if (sd_id128_get_boot(&id) >= 0)
		sd_id128_to_string(id, store->boot);
	store_set_bus(store, bus);
	if (runtime_directory)
		store->runtime = state_file_new(runtime_directory, "runtime.state", false);
	if (state_directory)
		store->lasting = state_file_new(state_directory, "lasting.state", true);
	return store;
}

void store_flush(struct store *store)
{
	store->stopping = true;
	/* Even with nothing pending: a disk that was full may have room again. */
	if (store->restored)
		on_timer(store);
}

bool store_close(struct store *store, usec_t deadline)
{
	bool finished = true;

	deadline = MAX(deadline, usec_now(CLOCK_MONOTONIC) + CLOSE_TIME);
	if (store->runtime)
		finished &= state_file_close(store->runtime, deadline);
	if (store->lasting)
		finished &= state_file_close(store->lasting, deadline);
	snapshot_free(store->absent);
	wall_clock_watch_free(store->wall_clock);
	loop_timer_set(&store->timer, NEVER);
	free(store);
	return finished;
}

static void keep_absent(struct store *store, const struct snapshot *snapshot)
{
	const struct config *config = store->scenes->engine->config;

	store->absent = config->discovers ? NEW(struct snapshot, 1) : NULL;
	if (store->absent)
		snapshot_add_absent(store->absent, snapshot, config);
}

void store_restore(struct store *store)
{
	bool taken_back = false;
	CLEANUP(snapshot_freep)
	struct snapshot *runtime =
		store->runtime ? state_file_load(store->runtime, &taken_back) : NULL;
	CLEANUP(snapshot_freep)
	struct snapshot *lasting =
		store->lasting ? state_file_load(store->lasting, &taken_back) : NULL;
	/* The runtime file of an older ledd lacks what that ledd had set aside. */
	bool restart = runtime && !taken_back && strcmp(runtime->boot, store->boot) == 0;
	struct snapshot none = { 0 }, *snapshot = restart ? runtime : lasting ? lasting : &none;
	const struct engine *engine = store->scenes->engine;
	struct instant now = loop_now();
	struct error error;
	int r;

	store->restored = true;
	automation_restore_variables(store->automation, restart,
				     restart && strcmp(runtime->bus, store->bus) == 0);
	snapshot_migrate(snapshot, engine);
	if (restart) {
		r = snapshot_restore(snapshot, store->scenes,
				     strcmp(snapshot->bus, store->bus) == 0, now, &error);
		automation_restored(store->automation, snapshot->taken.wall);
	} else {
		snapshot_rebase(snapshot, now);
		r = snapshot_boot(snapshot, store->scenes, now, &error);
	}
	if (r < 0) {
		error_prepend(&error, "a part no longer fits the configuration");
		state_file_keep_copy(restart ? store->runtime : store->lasting, error.message);
	}
	/* Bound layers whose senders were on another bus. */
	scenes_disconnect(store->scenes, "", now);
	keep_absent(store, snapshot);
}

void store_reconfigure(struct store *store, const struct config *config, struct instant now)
{
	CLEANUP(snapshot_freep) struct snapshot *all = config->discovers ? take(store, true) : NULL;
	CLEANUP(snapshot_freep) struct snapshot *was_absent = TAKE(store->absent);
	struct error error;

	engine_reconfigure(store->scenes->engine, config, now);
	automation_reconfigure(store->automation);
	scenes_reconfigure(store->scenes, now);
	if (was_absent && snapshot_restore(was_absent, store->scenes, false, now, &error) < 0)
		log_warning("saved state no longer fits: %s", error.message);
	keep_absent(store, all);
}

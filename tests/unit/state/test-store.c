/* SPDX-License-Identifier: MIT */
/* The store on a board whose wall clock starts in 1970, and is set while ledd runs. */
#include <unistd.h>

#include "base/loop.h"
#include "state/file.h"
#include "state/format.h"
#include "system/wall-clock.h"
#include "unit/engine/rig.h"

#define DAY (SEC * 24 * 3600)
#define TODAY (1800000000 * SEC)

static struct instant fake_now;
static void (*on_step)(void *userdata);
static unsigned n_forced;

static struct wall_clock_watch *fake_watch(void (*changed)(void *userdata))
{
	on_step = changed;
	return NULL;
}

static void counted_save(struct state_file *file, struct snapshot *snapshot, bool force)
{
	n_forced += force;
	state_file_save(file, snapshot, force);
}

#define loop_now() fake_now
#define wall_clock_watch_new(loop, changed, userdata) fake_watch(changed)
#define state_file_save counted_save
#include "service/store.c" /* NOLINT(bugprone-suspicious-include) */

static void finish_saving(struct loop *loop, const struct store *store)
{
	while (store->timer.pending)
		assert_true(loop_turn(loop, -1) >= 0);
}

static void a_step_of_the_clock_saves_a_timeout_again(void **state)
{
	char directory[] = "/tmp/ledd-store-XXXXXX";
	RIG(TWO_LIGHTS);
	CLEANUP(loop_freep) struct loop *loop = NULL;
	CLEANUP(scenes_finish) struct scenes scenes = { 0 };
	CLEANUP(snapshot_freep) struct snapshot *saved = NULL;
	CLEANUP(freep) char *path = xasprintf("%s/lasting.state", mkdtemp(directory));
	CLEANUP(fclosep) FILE *file = NULL;
	struct store *store;

	assert_int_equal(loop_new(&loop, &rig->error), 0);
	scenes_init(&scenes, rig->engine);
	store = store_new(loop, &scenes, NULL, NULL, NULL, directory);
	rig_play(rig, "status solid timeout=7d persist=yes");
	fake_now = (struct instant){ rig->now.clock, rig->now.clock };
	store_changed(store);
	finish_saving(loop, store);

	fake_now.wall = TODAY;
	on_step(store);
	finish_saving(loop, store);
	assert_int_equal(n_forced, 1);
	/* A small correction is not worth a write. */
	fake_now.wall -= SEC;
	on_step(store);
	finish_saving(loop, store);
	assert_int_equal(n_forced, 1);

	/* With no store_flush(), this is a power cut. The board is then off for two days. */
	assert_true(store_close(store, NEVER));
	file = fopen(path, "re");
	assert_non_null(file);
	assert_int_equal(state_read(file, NULL, &saved, &rig->error), 0);
	snapshot_rebase(saved, (struct instant){ 0, TODAY + 2 * DAY });
	assert_in_range(saved->layers[0].end, 5 * DAY - SEC, 5 * DAY);
	assert_int_equal(unlink(path), 0);
	assert_int_equal(rmdir(directory), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_step_of_the_clock_saves_a_timeout_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

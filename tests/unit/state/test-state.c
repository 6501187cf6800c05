/* SPDX-License-Identifier: MIT */
#include "base/memory.h"
#include "state/format.h"
#include "unit/engine/rig.h"

/* Format 1, as released. Every later ledd must go on reading it. */
static const char format_1[] = "ledd-state 1\n"
			       "saved 0123 % 2000000 1700000000000000 9\n"
			       "brightness % 0.5\n"
			       "brightness bar 0.25\n"
			       "layer status blink theme % 4 1500000 18446744073709551615\n"
			       "owner 812 1000 :1.9 my%20app sh app.service\n"
			       "option color integer 16711680\n"
			       "option opacity real 1\n"
			       "option persist bool 1\n"
			       "option period text 2s\n"
			       "layer bar frames temporary % 9 2000000 7000000\n"
			       "owner 0 0 % % % %\n"
			       "option data bytes 0a0b0c000000ffffff\n"
			       "option durations uints 000003e8\n"
			       "end\n";

#define SCENES() \
	CLEANUP(scenes_finish) struct scenes scenes = { 0 }; \
	scenes_init(&scenes, rig->engine)

static int parse(const char *text, size_t size, struct snapshot **ret, struct error *error)
{
	CLEANUP(freep) char *copy = xmemdup(text, size);
	FILE *file = fmemopen(copy, size, "r");
	int r = state_read(file, NULL, ret, error);

	fclose(file);
	return r;
}

static char *print(const struct snapshot *snapshot)
{
	char *text;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	state_write(snapshot, NULL, file);
	fclose(file);
	return text;
}

static bool snapshot_equal(const struct snapshot *a, const struct snapshot *b)
{
	CLEANUP(freep) char *first = state_summarize(a, NULL), *second = state_summarize(b, NULL);

	return strcmp(first, second) == 0;
}

static struct snapshot *released(void)
{
	struct snapshot *snapshot = NULL;
	struct error error;

	assert_int_equal(parse(format_1, strlen(format_1), &snapshot, &error), 0);
	return snapshot;
}

static void format_one_opens_whole(void **state)
{
	RIG(TWO_LIGHTS);
	SCENES();
	CLEANUP(snapshot_freep) struct snapshot *snapshot = released(), *again = NULL;
	CLEANUP(freep) char *text = print(snapshot);

	assert_string_equal(strchr(text, '\n'), strchr(format_1, '\n'));
	assert_int_equal(snapshot_restore(snapshot, &scenes, true, rig->now, &rig->error), 0);
	rig_tick(rig);
	assert_near(rig_level(rig, 0), 0.5, 1e-6);
	assert_near(rig_level(rig, 9), 0.125, 1e-6);
	assert_int_equal(rig_pixel(rig, "bar", 0), 0x0a0b0c);
	assert_true(rig->due == 2500 * MSEC);

	again = snapshot_take(&scenes, false, rig->now);
	assert_true(snapshot_equal(snapshot, again));
}

static void a_file_cut_anywhere_is_refused(void **state)
{
	struct snapshot *snapshot;
	struct error error;

	for (size_t size = 1; size < strlen(format_1) - 1; size++)
		assert_int_equal(parse(format_1, size, &snapshot, &error), -EINVAL);
}

static void a_newer_format_is_named(void **state)
{
	struct snapshot *snapshot;
	struct error error;

	assert_int_equal(parse("ledd-state 3\nend\n", 17, &snapshot, &error), -EINVAL);
	assert_contains(error.message, "format 3");
}

static void text_stays_text(void **state)
{
	static const char nasty[] = "a b\nend\n\033[2J%41 \xc3\xa9";
	CLEANUP(snapshot_freep) struct snapshot *snapshot = released(), *again = NULL;
	CLEANUP(freep) char *text = NULL;
	struct error error;

	args_set(snapshot->layers[0].args, "text", TEXT_VALUE(nasty));
	args_set(snapshot->layers[0].args, "format", TEXT_VALUE(""));
	text = print(snapshot);
	for (const char *c = text; *c; c++)
		assert_true(*c == '\n' || (*c >= ' ' && *c <= '~'));
	assert_int_equal(parse(text, strlen(text), &again, &error), 0);
	assert_true(snapshot_equal(snapshot, again));
}

static void what_fits_is_restored_and_the_rest_named(void **state)
{
	RIG(STICK "[light status]\ndevice = stick\noutputs = 1\n");
	SCENES();
	CLEANUP(snapshot_freep) struct snapshot *snapshot = released();

	assert_int_equal(snapshot_restore(snapshot, &scenes, true, rig->now, &rig->error), -EINVAL);
	assert_contains(rig->error.message, "'bar'");
	assert_non_null(light_find(rig_light(rig, "status"), "theme"));
}

static void a_timeout_runs_on_over_a_reboot(void **state)
{
	CLEANUP(snapshot_freep) struct snapshot *later = released(), *no_battery = released();

	snapshot_rebase(later, (struct instant){ 10, later->taken.wall + 2 * SEC });
	assert_true(later->layers[0].end == NEVER);
	assert_true(later->layers[1].end == 10 + 3 * SEC);
	snapshot_rebase(no_battery, (struct instant){ 10, 0 });
	assert_true(no_battery->layers[1].end == 10 + 5 * SEC);
}

static void setting_the_clock_does_not_use_a_timeout_up(void **state)
{
	CLEANUP(snapshot_freep) struct snapshot *snapshot = released();
	usec_t today = snapshot->taken.wall;

	snapshot->taken.wall = 90 * SEC;
	snapshot_rebase(snapshot, (struct instant){ 10, today });
	assert_true(snapshot->layers[1].end == 10 + 5 * SEC);
}

static void passing_layers_cost_no_write_to_flash(void **state)
{
	RIG(TWO_LIGHTS);
	SCENES();
	CLEANUP(snapshot_freep) struct snapshot *before = NULL, *after = NULL;

	rig_play(rig, "status solid persist=yes");
	before = snapshot_take(&scenes, true, rig->now);
	rig_pass(rig, SEC);
	rig_play(rig, "bar blink");
	rig->owner = (struct owner){ .sender = ":1.8", .program = "cron", .pid = 99 };
	rig_play(rig, "status solid persist=yes");
	after = snapshot_take(&scenes, true, rig->now);
	assert_int_equal(after->n_layers, 1);
	assert_true(snapshot_equal(before, after));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(format_one_opens_whole),
		cmocka_unit_test(a_file_cut_anywhere_is_refused),
		cmocka_unit_test(a_newer_format_is_named),
		cmocka_unit_test(text_stays_text),
		cmocka_unit_test(what_fits_is_restored_and_the_rest_named),
		cmocka_unit_test(a_timeout_runs_on_over_a_reboot),
		cmocka_unit_test(setting_the_clock_does_not_use_a_timeout_up),
		cmocka_unit_test(passing_layers_cost_no_write_to_flash),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

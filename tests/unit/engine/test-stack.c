/* SPDX-License-Identifier: MIT */
/* Random plays, stops, timeouts and disconnects, against a stack that is too plain to be wrong. */
#include "rig.h"

#define N_NAMES 6
#define N_PIXELS 3

struct expected_layer {
	bool playing;
	unsigned color, priority, mask, client, age;
	bool bound;
	usec_t end;
};

static uint32_t reference_pixel(const struct expected_layer *entries, unsigned pixel)
{
	const struct expected_layer *top = NULL;

	for (const struct expected_layer *e = entries; e < entries + N_NAMES; e++)
		if (e->playing && (e->mask >> pixel & 1) &&
		    (!top || e->priority > top->priority ||
		     (e->priority == top->priority && e->age > top->age)))
			top = e;
	return top ? top->color : 0;
}

static void play(struct engine_rig *rig, struct expected_layer *entries, uint64_t *seed,
		 unsigned step)
{
	static const char *const masks[] = { "", "0", "1", "0-1", "2", "0,2", "1-2", "0-2" };
	unsigned name = random_below(seed, N_NAMES), timeout = 100 * random_below(seed, 4);
	struct expected_layer *old = &entries[name], new = { .playing = true };
	char command[128];

	new.color = 0x50a0f1 * random_below(seed, 4);
	new.priority = 50 * random_below(seed, 3);
	new.mask = 1 + random_below(seed, 7);
	new.client = random_below(seed, 3);
	new.bound = random_below(seed, 2);
	new.end = timeout ? rig->now.clock + timeout *MSEC : NEVER;
	new.age = old->playing && old->priority == new.priority ? old->age : step;
	*old = new;

	snprintf(rig->owner.sender, SENDER_SIZE, ":1.%u", new.client);
	snprintf(command, sizeof(command),
		 "bar solid name=n%u color=#%06x priority=%u pixels=%s bind=%d timeout=%u", name,
		 new.color, new.priority, masks[new.mask], new.bound, timeout);
	rig_play(rig, command);
}

static void act(struct engine_rig *rig, struct expected_layer *entries, uint64_t *seed,
		unsigned step)
{
	unsigned action = random_below(seed, 8), which = random_below(seed, N_NAMES);
	char word[16];

	if (action == 0) {
		snprintf(word, sizeof(word), "n%u", which);
		rig_stop(rig, "bar", word);
		entries[which].playing = false;
	} else if (action == 1) {
		snprintf(word, sizeof(word), ":1.%u", which);
		engine_disconnect(rig->engine, word, rig->now);
		rig_tick(rig);
		for (unsigned i = 0; i < N_NAMES; i++)
			entries[i].playing &= !(entries[i].bound && entries[i].client == which);
	} else {
		play(rig, entries, seed, step);
	}
}

static void the_engine_agrees_with_a_plain_stack(void **state)
{
	RIG(TWO_LIGHTS);
	struct expected_layer entries[N_NAMES] = { 0 };
	uint64_t seed = 4;

	for (unsigned step = 1; step <= 20000; step++) {
		size_t playing = 0;

		act(rig, entries, &seed, step);
		/* Longer than a frame, so that the outputs are compared as well as the pixels. */
		rig_pass(rig, 50 * MSEC * (1 + random_below(&seed, 2)));
		for (unsigned i = 0; i < N_NAMES; i++)
			playing += entries[i].playing &= entries[i].end > rig->now.clock;

		assert_int_equal(light_count_playing(rig_light(rig, "bar")), playing);
		for (unsigned pixel = 0; pixel < N_PIXELS; pixel++) {
			uint32_t expected = reference_pixel(entries, pixel);

			assert_int_equal(rig_pixel(rig, "bar", pixel), expected);
			assert_near(255 * rig_level(rig, 3 + 3 * pixel), expected >> 16, 0.01);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_engine_agrees_with_a_plain_stack),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

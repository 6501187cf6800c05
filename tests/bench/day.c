/* SPDX-License-Identifier: MIT */
/*
 * day CONFIG: runs the first scene, a 1 Hz blink, for a day on a fake clock that wakes the engine
 * up to 10 ms late each time. Prints how many microseconds the worst edge was asked for off its
 * place.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "scenes/scenes.h"

int main(int argc, char **argv)
{
	CLEANUP(config_freep) struct config *config = NULL;
	struct instant now = { SEC };
	struct scenes scenes = { 0 };
	struct engine *engine;
	struct error error;
	usec_t worst = 0;
	int r;

	if (argc != 2 || config_load(argv[1], &config, &error) < 0 || config->n_scenes == 0)
		return EXIT_FAILURE;
	engine = engine_new(config, NULL);
	scenes_init(&scenes, engine);
	r = scene_start(&scenes, scenes.items, NULL, &daemon_owner, now, &error);

	for (usec_t edge = 1; r == 0 && edge <= 2 * 24 * 3600; edge++) {
		usec_t due = engine_tick(engine, now), ideal = SEC + edge * SEC / 2;

		worst = MAX(worst, MAX(due, ideal) - MIN(due, ideal));
		now.clock = due + edge * 7919 % (10 * MSEC);
	}
	scenes_finish(&scenes);
	engine_free(engine);
	printf("%" PRIu64 "\n", worst);
	return r == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

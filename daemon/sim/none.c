/* SPDX-License-Identifier: MIT */
/* For a build without the simulator, in which no chip has a model. */
#include "io/backend.h"
#include "sim/sim.h"

const struct io_backend io_sim;

struct sim *sim_new(const char *name, const struct wiring *wiring, unsigned n_outputs)
{
	return NULL;
}

void sim_free(struct sim *sim)
{
}

double sim_level(struct sim *sim, struct output_id output)
{
	return 0;
}

unsigned sim_breaches(struct sim *sim, struct error *ret)
{
	return 0;
}

void sim_break_led(struct sim *sim, struct output_id output, enum led_fault fault)
{
}

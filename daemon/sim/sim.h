/* SPDX-License-Identifier: MIT */
/*
 * A simulated device: a chip model behind an io backend. The model decodes bytes and pin edges
 * as the silicon does, and reports what its datasheet forbids. Every call here may be made from
 * any thread while another drives the io.
 */
#pragma once

#include "io/io.h"
#include "values/output.h"

struct sim;

/* Added to the index of a register, for what a chip holds outside its registers. */
#define SIM_EXTRA 0x1000

/* For io_new(), with the sim as its userdata. */
extern const struct io_backend io_sim;

/*
 * A chip as after power-up. `name` is one that the `driver` key takes, and `n_outputs` tells
 * how long a chain is. Pins are known by their keys. The wiring must outlive the sim. Sims that
 * name one enable line share the line, which starts low; without one, SDB is tied high. NULL for a
 * chip that has no model.
 */
struct sim *sim_new(const char *name, const struct wiring *wiring, unsigned n_outputs);
void sim_free(struct sim *sim);

/* Average current, where 1 is the top PWM value at the current that the resistor sets. */
double sim_level(struct sim *sim, struct output_id output);

/* How often the datasheet has been breached; the latest breach is described in `ret`. */
unsigned sim_breaches(struct sim *sim, struct error *ret);

/* A broken LED shows in a diagnosis, not in its level. */
void sim_break_led(struct sim *sim, struct output_id output, enum led_fault fault);

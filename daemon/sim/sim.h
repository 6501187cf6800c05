/* SPDX-License-Identifier: MIT */
/*
 * A simulated device: a chip model behind an io backend. The model decodes bytes and pin edges
 * as the silicon does, and reports what its datasheet forbids. Every call here may be made from
 * any thread while another drives the io.
 */
#pragma once

#include "base/output.h"
#include "io/io.h"

struct sim;

/* For io_new(), with the sim as its userdata. */
extern const struct io_backend io_sim;

/*
 * A chip as after power-up. `chip` is a name that the `driver` key takes, and `n_outputs` tells
 * how long a chain is. Pins are known by their keys. The wiring must outlive the sim.
 */
struct sim *sim_new(const char *chip, const struct wiring *wiring, unsigned n_outputs);
void sim_free(struct sim *sim);

/* Average current, where 1 is the top PWM value at the current that the resistor sets. */
double sim_level(struct sim *sim, struct output_id output);
/* The current while the output conducts, in the same unit; 0 if it never does. */
double sim_peak(struct sim *sim, struct output_id output);

/* Whether the chip is in its lowest-power state. */
bool sim_is_shut_down(struct sim *sim);

/* How often the datasheet has been breached; the latest breach is described in `ret`. */
unsigned sim_breaches(struct sim *sim, struct error *ret);

/* Calls `watcher` after each byte or edge that reaches the chip. It may call the readers above. */
void sim_watch(struct sim *sim, void (*watcher)(void *userdata), void *userdata);

/* The outside world, and faults. */
void sim_break_led(struct sim *sim, struct output_id output, enum led_fault fault);
void sim_press_key(struct sim *sim, unsigned k, unsigned ks, bool pressed);
void sim_set_present(struct sim *sim, bool present);
/* A brown-out: the chip is as after power-up, and says nothing of it. */
void sim_lose_power(struct sim *sim);
/* After `skip` more I2C transfers, `count` in a row lose an acknowledge half way through. */
void sim_lose_transfers(struct sim *sim, unsigned skip, unsigned count);

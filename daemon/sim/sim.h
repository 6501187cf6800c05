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
 * A chip as after power-up. `name` is one that the `driver` key takes, and `n_outputs` tells
 * how long a chain is. Pins are known by their keys. The wiring must outlive the sim. Sims that
 * name one enable line share it, and it starts low; without one, SDB is tied high. NULL for a
 * chip that has no model.
 */
struct sim *sim_new(const char *name, const struct wiring *wiring, unsigned n_outputs);
void sim_free(struct sim *sim);

/* Average current, where 1 is the top PWM value at the current that the resistor sets. */
double sim_level(struct sim *sim, struct output_id output);
/* The current while the output conducts, in the same unit; 0 if it never does. */
double sim_peak(struct sim *sim, struct output_id output);

/* Whether the chip is in its lowest-power state. */
bool sim_is_shut_down(struct sim *sim);
/* The level of SDB. */
bool sim_is_enabled(struct sim *sim);
/* What the host feeds GCLK with, in hertz. */
double sim_clock(struct sim *sim);

/*
 * What the chip holds, or -ENOENT.
 *
 *   chip      index                     SIM_EXTRA + index
 *   HTR3212   a register, as latched    a register, as staged
 *   HTR3229   a register
 *   ET6224R   a byte of display RAM     0: the mode in force; 1: display control, 80h to 8Fh
 *   HX5042    an output's grey value    a chip's configuration, the nearest first
 *   sysfs     an output's value, from 0
 */
#define SIM_EXTRA 0x1000
int sim_register(struct sim *sim, unsigned index);

/* How often the datasheet has been breached; the latest breach is described in `ret`. */
unsigned sim_breaches(struct sim *sim, struct error *ret);

/* Calls `watcher` after each byte or edge that reaches the chip. It may call the readers above. */
void sim_watch(struct sim *sim, void (*watcher)(void *userdata), void *userdata);

/* The outside world, and faults. A broken LED shows in a diagnosis, not in its level. */
void sim_break_led(struct sim *sim, struct output_id output, enum led_fault fault);
void sim_press_key(struct sim *sim, unsigned k, unsigned ks, bool pressed);
/* A chip that is not present is dark and deaf, and comes back as after a brown-out. */
void sim_set_present(struct sim *sim, bool present);
/* A brown-out: the chip is as after power-up, and says nothing of it. */
void sim_lose_power(struct sim *sim);
/* After `skip` more I2C transfers, `count` in a row lose an acknowledge half way through. */
void sim_lose_transfers(struct sim *sim, unsigned skip, unsigned count);

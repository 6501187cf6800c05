/* SPDX-License-Identifier: MIT */
/* What only tests do with a simulated chip: look inside it, and cause faults. */
#pragma once

#include "sim/sim.h"

/* The current while the output conducts, in the unit of sim_level(); 0 if it never does. */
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
 *   PCA9685   a register up to 45h      0: the prescale
 *   IS31FL3731 a register of frame 0    a function register
 *   HT16K33   a byte of display RAM     0: the oscillator; 1: the display; 2: the level
 *   MAX7219   16 x chip + a register
 *   TM1637    a byte of display RAM     0: display control, 80h to 8Fh
 *   TM1650    a digit                   0: the byte of command 48h
 *   sysfs     an output's value, from 0
 */
int sim_register(struct sim *sim, unsigned index);

/* Calls `watcher` after each byte or edge that reaches the chip. It may call the readers above. */
void sim_watch(struct sim *sim, void (*watcher)(void *userdata), void *userdata);

void sim_press_key(struct sim *sim, unsigned k, unsigned ks, bool pressed);
/* A chip that is not present is dark and deaf, and comes back as after a brown-out. */
void sim_set_present(struct sim *sim, bool present);
/* A chip on I2C or SPI that is deaf keeps its picture, but every transfer to it fails. */
void sim_set_deaf(struct sim *sim, bool deaf);
/* A chip on pins that is mute hears all, but SDO or DIO carries no answer. */
void sim_set_mute(struct sim *sim, bool mute);
/* The host has died, perhaps within a frame, and the pins go back to where they rest. */
void sim_lose_host(struct sim *sim);
/* A brown-out: the chip is as after power-up, and says nothing of it. */
void sim_lose_power(struct sim *sim);
/* After `skip` more I2C transfers, `count` in a row lose an acknowledge half way through. */
void sim_lose_transfers(struct sim *sim, unsigned skip, unsigned count);

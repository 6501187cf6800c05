/* SPDX-License-Identifier: MIT */
/* What the files of the simulator share. sim.c serves the observer, and backend.c the driver. */
#pragma once

#include <pthread.h>

#include "sim/model.h"

/* A chip's pin on a simulated enable line. Such a line is low until the host drives it. */
struct sim_line_pin {
	void (*changed)(void *userdata, bool high);
	void *userdata;
	struct sim_line_pin *next;
};

/* Takes a reference to a line. A `pin`, if given, is told the level now and at each change. */
struct sim_line *sim_line_get(const struct hardware_location *line, struct sim_line_pin *pin);
void sim_line_put(struct sim_line *enable_line, struct sim_line_pin *pin);
void sim_line_set(struct sim_line *enable_line, bool high);

struct sim {
	const struct model *model;
	struct sim_line *enable_line;
	struct sim_line_pin sdb;
	struct ledclass leds;

	pthread_mutex_t lock; /* for the rest; recursive, since the watcher reads the chip */
	struct sim_chip chip;
	bool absent;
	bool deaf; /* transfers fail, but the chip keeps its picture */
	bool mute; /* the wire on which the chip answers is broken */
	unsigned transfers_to_skip, transfers_to_lose;
	void (*watcher)(void *userdata);
	void *userdata;
};

static inline struct sim *sim_lock(struct sim *sim)
{
	pthread_mutex_lock(&sim->lock);
	return sim;
}

static inline void sim_unlockp(struct sim **sim)
{
	pthread_mutex_unlock(&(*sim)->lock);
}

/* Holds the lock until the end of the scope. */
#define LOCK(sim) CLEANUP(sim_unlockp) __attribute__((unused)) struct sim *locked_ = sim_lock(sim)

static inline void sim_notify(const struct sim *sim)
{
	if (sim->watcher)
		sim->watcher(sim->userdata);
}

void sim_power_up(struct sim *sim);
struct drive sim_drive(struct sim *sim, struct output_id output);

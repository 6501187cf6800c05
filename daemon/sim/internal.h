/* SPDX-License-Identifier: MIT */
/* The sim as its two sides share it: sim.c faces the observer, and backend.c the driver. */
#pragma once

#include <pthread.h>

#include "sim/line.h"
#include "sim/model.h"

struct sim {
	const struct model *model;
	struct sim_line *enable_line;
	struct sim_line_pin sdb;

	pthread_mutex_t lock; /* for the rest; recursive, for the watcher's sake */
	struct sim_chip chip;
	bool absent;
	bool deaf; /* nothing on its bus reaches it, but it shows what it did */
	bool mute; /* the wire on which it answers is broken */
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

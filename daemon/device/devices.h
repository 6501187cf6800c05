/* SPDX-License-Identifier: MIT */
/* All devices and their workers, kept in step with the configuration. */
#pragma once

#include "base/loop.h"
#include "device/device.h"

struct devices {
	struct device **configured; /* as config->devices */
	size_t n_configured;
	struct device **all; /* including those that are retiring; the oldest is first */
	size_t n_all;
	struct worker *shared_worker;
	unsigned n_own_workers, last_bus;

	struct loop *loop;
	const struct device_listener *listener;
	bool simulate, asleep;
	int news_fd;
	struct loop_io *news;
};

/* With `simulate`, models replace the hardware. */
int devices_new(struct loop *loop, bool simulate, const struct device_listener *listener,
		struct devices **ret, struct error *error);

/*
 * A device whose section is unchanged carries on undisturbed. A new device leaves its chip alone
 * until its first frame, and until every earlier device has released that hardware.
 */
void devices_update(struct devices *devices, const struct config *config);

/* Sends the latest frames, and then nothing until devices_resume() sets the chips up afresh. */
void devices_park(struct devices *devices);
void devices_resume(struct devices *devices);

/*
 * Leaves each chip with its latest frame, waits for that, and frees all. If a bus is still stuck at
 * the deadline (CLOCK_MONOTONIC), it returns false and leaves the rest to the process's exit.
 */
bool devices_close(struct devices *devices, usec_t deadline);

/* Handles the workers' next news without the loop. False once `until` (CLOCK_MONOTONIC) is past. */
bool devices_wait(struct devices *devices, usec_t until);

/* SPDX-License-Identifier: MIT */
/* Devices as the main loop sees them. Only pool_drain() ever waits for hardware. */
#pragma once

#include <systemd/sd-event.h>

#include "config/config.h"
#include "device/worker.h"

struct pool;
struct device;

/* Called from the main loop, with the userdata of the device. */
struct device_listener {
	void (*state_changed)(void *userdata);
	void (*key)(void *userdata, unsigned key, bool pressed);
	/* `faults` holds enum led_fault bits for each output, or is NULL and `error` says why. */
	void (*diagnosed)(void *userdata, const uint8_t *faults, const struct error *error);
	void (*parked)(void *userdata);
};

struct device_statistics {
	uint64_t frames, transfers, bytes, errors, dropped;
};

/* All devices and their workers. With `simulate`, a model stands behind each. */
int pool_new(sd_event *event, bool simulate, const struct device_listener *listener,
	     struct pool **ret, struct error *error);

/*
 * Waits until every device has retired, and frees the pool. If a bus is still stuck at the
 * deadline (CLOCK_MONOTONIC), it returns false and leaves the rest to the process's exit.
 */
bool pool_drain(struct pool *pool, usec_t deadline);

/* The chip is left alone until the first frame. */
struct device *device_new(struct pool *pool, const struct device_config *config, void *userdata);

/*
 * Leaves the chip with the latest frame, shut down if that is dark; or with `hand_over`, just as
 * it is. The pointer is dead afterwards.
 */
void device_retire(struct device *device, bool hand_over);

/*
 * Replaces any frame that is still waiting. It goes out after device_flush() or any other order,
 * so that a bus with several devices wakes once for all of them.
 */
void device_post(struct device *device, const struct output *frame);
void device_flush(struct device *device);

void device_reset(struct device *device);

/* Sends the latest frame and then nothing until device_resume(), which sets the chip up afresh. */
void device_park(struct device *device);
bool device_is_parked(const struct device *device);
void device_resume(struct device *device);

/* Tests the outputs marked in `used`; one test at a time. */
int device_diagnose(struct device *device, const bool *used, struct error *error);

enum device_state device_state(const struct device *device);
const char *device_state_name(enum device_state state);
/* Empty unless it has failed. */
const char *device_error(const struct device *device);
struct device_statistics device_statistics(const struct device *device);

/* From 0 to 1, for each output. */
void device_levels(const struct device *device, double *levels);
/* In milliamps, or -1 if it is not known. */
double device_current(const struct device *device);

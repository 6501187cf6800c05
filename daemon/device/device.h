/* SPDX-License-Identifier: MIT */
/* One device, as the main thread sees it. Nothing here waits for hardware. */
#pragma once

#include "config/config.h"
#include "device/worker.h"
#include "system/process.h"

struct device;

/* Called from the main loop. */
struct device_listener {
	/* It has a new state or error; `health_changed` if it has failed, or had. */
	void (*changed)(void *userdata, const struct device *device, bool health_changed);
	void (*key)(void *userdata, const struct device *device, const char *name, bool pressed);
	/* After devices_park(): every chip is ready for the system to sleep. */
	void (*all_parked)(void *userdata);
	void *userdata;
};

/* `faults` holds enum led_fault bits for each output, or is NULL and `error` says why. */
typedef void diagnosis_handler(void *userdata, const struct device *device, const uint8_t *faults,
			       const struct error *error);

struct device {
	struct mailbox mailbox; /* first, for log_breaches() */
	char name[NAME_SIZE];
	struct chip_spec *spec;
	size_t index; /* in the configuration, until it retires */
	bool discovered;
	const struct device_listener *listener;

	struct claims claims; /* resolved */
	struct worker *worker;
	struct sim *sim;
	unsigned n_breaches;	  /* the worker's */
	bool waiting;		  /* for earlier devices to let go of its hardware */
	struct device *successor; /* that takes over its chip, once it has retired */
	bool unflushed, parking, parked, retiring;

	/* What the listener has been told. */
	enum device_state state;
	char *error; /* empty unless it has failed */
	uint32_t keys;
	struct keyboard *keyboard;

	/* While a client has one output lit alone: its name on the bus, and the output. */
	char identifier[SENDER_SIZE];
	unsigned identified;

	diagnosis_handler *diagnosed;
	void *diagnosed_userdata;
};

/* With `simulate`, a model stands behind it. The caller gives it a worker. */
struct device *device_new(const struct device_config *config, bool simulate,
			  const struct device_listener *listener);
void device_free(struct device *device);

/* Takes over the input device and the held keys of `earlier`, if that is not NULL and they fit. */
void device_open_keys(struct device *device, struct device *earlier);

/*
 * Replaces any frame that is still waiting; NULL is dark. It goes out after device_flush() or any
 * order, so that a bus with several devices wakes once for all of them.
 */
void device_send(struct device *device, const struct output *frame);
/* The same, but an identification shows in its place. */
void device_show(struct device *device, const struct output *frame);
void device_flush(struct device *device);

void device_order(struct device *device, unsigned orders, unsigned withdrawn);

/*
 * Leaves the chip with the latest frame, shut down if that is dark; or with `hand_over`, just as
 * it is. The listener hears no more of it.
 */
void device_retire(struct device *device, bool hand_over);

/* For a bus that is stuck at the exit: lowers the enable line, if the latest frame is dark. */
void device_give_up(struct device *device);

/* Passes the worker's report on. Returns whether the device has retired. */
bool device_read_report(struct device *device);

/* Has device_show() light one output alone for a sender, or stop that with "". */
int device_identify(struct device *device, const char *output, const char *sender,
		    struct error *error);

/* Tests the outputs marked in `used`. After success the handler is called exactly once, later. */
int device_diagnose(struct device *device, const bool *used, diagnosis_handler *handler,
		    void *userdata, struct error *error);

const char *device_state_name(enum device_state state);
struct device_statistics device_statistics(const struct device *device);
/* From 0 to 1, for each output. */
void device_levels(const struct device *device, double *levels);
/* In milliamps, or -1 if it is not known. */
double device_current(const struct device *device);

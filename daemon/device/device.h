/* SPDX-License-Identifier: MIT */
/* One device, as the main thread sees it. Nothing here waits for hardware. */
#pragma once

#include "config/config.h"
#include "device/reader.h"

struct device;

/* Called from the main loop. */
struct device_listener {
	/* The state or the error has changed. `health_changed`: the old or new state is failed. */
	void (*changed)(void *userdata, const struct device *device, bool health_changed);
	/* A NULL name says only that `keys_known` has become true. */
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
	size_t index; /* in the configuration, until the device retires */
	bool discovered;
	const struct device_listener *listener;

	struct claims claims; /* with names resolved by the kernel */
	struct worker *worker;
	struct reader *reader; /* in place of a worker, if the spec is external */
	struct sim *sim;
	unsigned n_breaches;	  /* only the worker uses this */
	bool waiting;		  /* until earlier devices have released the hardware */
	struct device *successor; /* takes over the chip when this device has retired */
	bool unflushed, parking, parked, retiring;

	/* What the listener has been told. */
	enum device_state state;
	char *error;   /* empty unless the device has failed */
	uint64_t keys; /* those that are down */
	bool keys_known;
	struct keyboard *keyboard;

	/* While a client has one output lit alone: the client's name on the bus, and the output. */
	char identifier[SENDER_SIZE];
	unsigned identified;

	diagnosis_handler *diagnosed;
	void *diagnosed_userdata;
};

/* With `simulate`, a model replaces the hardware. The caller sets the worker or the reader. */
struct device *device_new(const struct device_config *config, bool simulate,
			  const struct device_listener *listener);
void device_free(struct device *device);

/* Makes the input device, or takes it over from `earlier` (or NULL) if the keys are the same. */
void device_open_keys(struct device *device, struct device *earlier);

/*
 * Replaces any frame that is still waiting; NULL is dark. The frame goes out after device_flush()
 * or any order, so that a bus with several devices wakes once for all of them.
 */
void device_send(struct device *device, const struct output *frame);
/* The same, but during an identification the identified output shows instead of the frame. */
void device_show(struct device *device, const struct output *frame);
void device_flush(struct device *device);

void device_order(struct device *device, unsigned orders, unsigned withdrawn);

/*
 * Leaves the chip with the latest frame, and shut down if that frame is dark. With `hand_over`,
 * the chip stays as it is. The listener hears no more of the device.
 */
void device_retire(struct device *device, bool hand_over);

/* For a bus that is stuck at the exit: lowers the enable line, if the latest frame is dark. */
void device_give_up(struct device *device);

/* Passes the worker's report on. Returns whether the device has retired. */
bool device_read_report(struct device *device);

/* Makes device_show() light one output alone, for the client `sender`. "" ends that. */
int device_identify(struct device *device, const char *output, const char *sender,
		    struct error *error);

/* Returns a socket with the frames of an external device, for the client `owner`. */
int device_open_frames(struct device *device, const struct owner *owner, struct error *error);

/* Tests the outputs marked in `used`. After success the handler is called exactly once, later. */
int device_diagnose(struct device *device, const bool *used, diagnosis_handler *handler,
		    void *userdata, struct error *error);

const char *device_state_name(enum device_state state);
struct device_statistics device_statistics(const struct device *device);
/* From 0 to 1, for each output. */
void device_levels(const struct device *device, double *levels);
/* In milliamps, or -1 if the current is not known. */
double device_current(const struct device *device);

/* SPDX-License-Identifier: MIT */
/* What joins a device on the main thread to its supervisor on the thread of its bus. */
#pragma once

#include "device/supervisor.h"

enum order {
	ORDER_FRAME = 1 << 0,
	ORDER_RESUME = 1 << 1,
	ORDER_RESET = 1 << 2,
	ORDER_DIAGNOSE = 1 << 3,
	ORDER_PARK = 1 << 4,
	ORDER_RETIRE = 1 << 5,	  /* park, close, and leave the worker */
	ORDER_HAND_OVER = 1 << 6, /* with that: another takes over, so leave the chip as it is */
};

enum device_state {
	DEVICE_IDLE,
	DEVICE_ACTIVE,
	DEVICE_FAILED,
	DEVICE_SUSPENDED,
};

struct device_statistics {
	struct io_statistics wire;
	uint64_t frames, dropped;
};

#define KEY_QUEUE 16

/* What the main thread is woken for. */
struct report {
	bool unread, diagnosed, retired;
	enum device_state state;
	struct error error;
	uint32_t keys[KEY_QUEUE]; /* those that are down, after each change */
	unsigned n_key_changes;
};

struct mailbox {
	/* Under the worker's lock. */
	unsigned orders;
	unsigned busy;	    /* the orders that are being carried out */
	unsigned postponed; /* those of `orders` that wait until the supervisor is due */
	bool woken;	    /* by another device on its enable line */
	struct output *frame;
	struct report report;
	struct device_statistics statistics;
	float *levels;

	/* The worker's from ORDER_DIAGNOSE until it reports `diagnosed`. */
	bool *used;
	uint8_t *faults;
	int diagnosis;
	struct error diagnosis_error;

	/* The worker's from worker_add() until it reports `retired`. */
	struct supervisor supervisor;
	struct worker *worker;
	bool started;
	struct mailbox *next;
	void (*after_run)(struct mailbox *mailbox); /* optional; called on the worker's thread */
};

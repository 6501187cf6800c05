/* SPDX-License-Identifier: MIT */
/*
 * The thread of one physical bus. The main thread leaves orders in a mailbox, one for each device,
 * and finds reports there. The lock is held only to copy them, never across a transfer.
 */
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

#define KEY_QUEUE 16

struct mailbox {
	/* Under the lock: from the main thread. */
	unsigned orders;
	struct output *frame;
	uint64_t n_dropped;

	/* Under the lock: from the worker. */
	bool news;
	unsigned busy; /* the orders that are being carried out */
	enum device_state state;
	struct error error;
	struct io_statistics statistics;
	uint64_t n_frames;
	float *levels;
	uint32_t keys,
		key_queue[KEY_QUEUE]; /* the keys that are down: now, and after each change */
	unsigned n_key_changes;
	bool diagnosed, retired;

	/* The worker's from ORDER_DIAGNOSE until `diagnosed`. */
	bool *used;
	uint8_t *faults;
	int diagnosis;
	struct error diagnosis_error;

	/* The worker's until `retired`. */
	struct supervisor supervisor;
	bool started;
	struct mailbox *next;
	void (*after_run)(struct mailbox *mailbox); /* optional; called on the worker's thread */
};

struct worker;

/* The thread adds 1 to the eventfd whenever a mailbox has news. Signals must be blocked already. */
struct worker *worker_new(int news_fd);
/* Once every mailbox has retired. */
void worker_free(struct worker *worker);

/* The chip is left alone until the mailbox's first frame. */
void worker_add(struct worker *worker, struct mailbox *mailbox);

void worker_lock(struct worker *worker);
void worker_unlock(struct worker *worker);
/* Has the orders looked at. Without the lock, so that the thread does not wake into it. */
void worker_wake(struct worker *worker);

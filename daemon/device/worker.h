/* SPDX-License-Identifier: MIT */
/*
 * The thread that drives the chips of one bus, or of many. The main thread leaves orders in a
 * mailbox, one for each device, and finds reports there. The lock is held only to copy those, and
 * never across a transfer.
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
	ORDER_HAND_OVER = 1 << 6, /* with ORDER_RETIRE: leave the chip to the next device */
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

/* The news for which a worker wakes the main thread. */
struct report {
	bool unread, diagnosed, retired;
	enum device_state state;
	struct error error;
	uint64_t keys[KEY_QUEUE]; /* the keys that are down, after each change */
	unsigned n_key_changes;
	bool keys_known; /* the keys have been read often enough to tell which are down */
};

/* What a device on the main thread shares with its supervisor on the worker's thread. */
struct mailbox {
	/* Under the worker's lock. */
	unsigned orders;
	unsigned busy;	    /* the orders that are being carried out */
	unsigned postponed; /* the orders that wait until the supervisor is due */
	bool woken;	    /* by another device on its enable line */
	struct output *frame;
	struct report report;
	struct device_statistics statistics;
	float *levels;

	/* Only the worker uses these, from ORDER_DIAGNOSE until it reports `diagnosed`. */
	bool *used;
	uint8_t *faults;
	int diagnosis;
	struct error diagnosis_error;

	/* Only the worker uses these, from worker_add() until it reports `retired`. */
	struct supervisor supervisor;
	struct worker *worker;
	unsigned bus; /* mailboxes with the same number are never served at the same time */
	bool started;
	struct mailbox *next;
	void (*after_run)(struct mailbox *mailbox); /* optional; called on the worker's thread */
};

/*
 * The worker adds 1 to the eventfd whenever a mailbox has news. Signals must be blocked already.
 * A `shared` worker serves many buses in turn, and starts another thread while a bus is slow.
 */
struct worker *worker_new(int news_fd, bool shared);
/* Call when every mailbox has retired. */
void worker_free(struct worker *worker);

/* The chip is left alone until the mailbox's first frame. */
void worker_add(struct worker *worker, struct mailbox *mailbox);

/* Both accept NULL, for a mailbox that only the main thread uses. */
void worker_lock(struct worker *worker);
void worker_unlock(struct worker *worker);
/* Makes the thread read its orders. Call without the lock, or the thread wakes only to wait. */
void worker_wake(struct worker *worker);

/* SPDX-License-Identifier: MIT */
/*
 * The thread of one physical bus. The main thread leaves orders in a mailbox, one for each device,
 * and finds reports there. The lock is held only to copy them, never across a transfer.
 */
#pragma once

#include "device/mailbox.h"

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

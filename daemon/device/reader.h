/* SPDX-License-Identifier: MIT */
/*
 * The socket on which a program reads the frames of a device with `driver = external`. A reader
 * takes the place of the device's worker. It never blocks, so it runs on the main thread.
 */
#pragma once

#include "base/loop.h"
#include "device/worker.h"
#include "system/process.h"

/* Like a worker, the reader adds 1 to the eventfd whenever the mailbox has news. */
struct reader *reader_new(struct loop *loop, struct mailbox *mailbox, const char *name,
			  int news_fd);
void reader_free(struct reader *reader);

/* Carries out the orders in the mailbox. */
void reader_serve(struct reader *reader);

/* Returns the program's end of a new socket, with the present frame in it. */
int reader_open(struct reader *reader, const struct owner *owner, struct error *error);
/* Records more about the program, if `owner` is the client that has opened the socket. */
void reader_describe_owner(struct reader *reader, const struct owner *owner);

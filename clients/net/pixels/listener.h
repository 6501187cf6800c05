/* SPDX-License-Identifier: MIT */
/* A UDP socket, and the receivers that get its packets. Nothing is ever sent on it. */
#pragma once

#include "net/pixels/receiver.h"

struct listener;

/* Binds to the port of the receiver's section, and to an address or a multicast group. */
int listener_new(struct loop *loop, struct receiver *receiver, const struct in6_addr *address,
		 struct listener **ret, struct error *error);
void listener_free(struct listener *listener);

/* Adds the receiver if its section listens where this socket does, and says whether it did. */
bool listener_share(struct listener *listener, struct receiver *receiver);
/* Joins the socket's group on that interface. To join twice is no error. */
int listener_join(struct listener *listener, unsigned interface);

/* SPDX-License-Identifier: MIT */
/* A simulated enable line: one wire to every chip that names it, pulled down until driven. */
#pragma once

#include "io/place.h"

struct net;

/* A chip's pin on a net. */
struct net_pin {
	void (*changed)(void *userdata, bool high);
	void *userdata;
	struct net_pin *next;
};

/* A reference to the net of that line. A `pin`, if given, is told the level now and henceforth. */
struct net *net_get(const struct place *line, struct net_pin *pin);
void net_put(struct net *net, struct net_pin *pin);

void net_set(struct net *net, bool high);

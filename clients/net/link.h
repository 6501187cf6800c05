/* SPDX-License-Identifier: MIT */
/* The connection to ledd. It waits for the bus and for ledd, and logs each loss and return. */
#pragma once

#include "base/loop.h"
#include "ledd.h"
#include "net/config.h"

struct link {
	/* The owner fills in these. */
	enum ledd_bus bus;
	void (*on_presence)(void *userdata); /* ledd has come or gone */
	ledd_handler on_event;		     /* if NULL, no other event wakes the program */
	void *userdata;

	struct ledd *ledd; /* for calls, while `present` */
	bool present;

	struct loop_io *io;
	struct loop_timer retry;
	bool loss_logged;
};

/* Connects in the loop's first turn. */
void link_start(struct link *link, struct loop *loop);
void link_finish(struct link *link);

/* Whether a call has failed only because ledd or the bus has gone, which the link will log. */
static inline bool link_is_loss(int code)
{
	return code == -ECONNREFUSED || code == -ECONNRESET || code == -ETIMEDOUT;
}

DEFINE_CLEANUP(struct ledd_state *, ledd_state_free);

/* Lights in the order in which they were named, each only once. The caller frees `items`. */
struct light_list {
	struct listed_light {
		const struct ledd_light *light; /* lives as long as the state */
		bool mirrored;
	} * items;
	size_t count;
};

/* Expands groups and "all". If a name is unknown it fails, but still lists all other lights. */
int light_list_find(struct light_list *list, const struct ledd_state *state,
		    const struct names *names, struct error *error);

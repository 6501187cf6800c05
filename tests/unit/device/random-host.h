/* SPDX-License-Identifier: MIT */
/*
 * A board of models, and ledd's supervisors on it. This does what the devices and their workers do,
 * but on one thread with a fake clock, in an order drawn at random.
 */
#pragma once

#include "device/supervisor.h"
#include "random-board.h"
#include "sim/internal.h"

#define MAX_SOCKETS 4

/* ledd's side of a chip. */
struct driving {
	struct section section;
	struct supervisor supervisor;
	bool started, woken;
	bool has_frame, resuming, parking, retiring;
};

/* A place on the board. */
struct socket {
	struct fitting fitting;
	struct section first; /* whose wiring the model keeps */
	struct sim *sim;
	struct promises *promises;
	struct output *frame;

	struct driving *driving;
	struct driving *successor; /* after a reload, until `driving` has handed over */

	bool deaf, mute, absent;
	usec_t right_by; /* a fault may show until then */
	usec_t lit_until, changed_at;
};

extern struct host {
	uint64_t seed;
	usec_t now;
	struct socket sockets[MAX_SOCKETS];
	unsigned n_sockets;
	bool drops_lines;    /* an enable line falls when it is released */
	unsigned calls_left; /* before the process is killed; UINT_MAX for never */
} host;

/* NOLINTBEGIN(bugprone-macro-parentheses): a declaration */
#define EACH_SOCKET(s) \
	struct socket *s = host.sockets; \
	s < host.sockets + host.n_sockets; \
	s++
/* NOLINTEND(bugprone-macro-parentheses) */

void host_new(uint64_t seed);
void host_free(void);

/* Gives the chip a device with a new section. One that it has already hands over. */
void host_configure(struct socket *socket);
/* Frees every device without another byte or edge. */
void host_kill(void);

/* Runs whatever has orders, has been woken or is due, until nothing is. */
void host_run(void);
usec_t host_due(void);

/* Behind ledd's back. */
void host_set_line(const struct socket *socket, bool high);
void host_paint(struct socket *socket);

/* SPDX-License-Identifier: MIT */
/*
 * The three promises of docs/faults.md, on random boards through random runs of frames, reloads,
 * faults, sleeps, kills and stops. Any breach at any model fails, of a promise or of a datasheet.
 * LEDD_PROMISES=FIRST,COUNT draws other boards, and with a count of 1 prints each step.
 */
#include <limits.h>

#include "base/memory.h"
#include "random-host.h"
#include "sim/internal.h"

#define N_STEPS 60
#define RETRY_TIME SEC
#define DARK_TIME (2 * SEC)
/* The quick retries, for which a chip that cannot be written may keep an old picture. */
#define STALE_TIME (3 * SEC)

static unsigned first_board = 1, n_boards = 150, board;
static const char *step_name;

static unsigned draw(unsigned limit)
{
	return random_below(&host.seed, limit);
}

static struct socket *draw_socket(void)
{
	return &host.sockets[draw(host.n_sockets)];
}

static bool wants_light(const struct socket *socket)
{
	for (unsigned i = 0; i < socket->fitting.n_outputs; i++)
		if (socket->frame[i].level > 0)
			return true;
	return false;
}

static bool can_be_written(const struct socket *socket)
{
	return !socket->deaf && !socket->absent && socket->sim->transfers_to_lose == 0;
}

static bool is_line_wanted(const struct socket *socket, bool by_others)
{
	for (EACH_SOCKET(other))
		if (other->fitting.line == socket->fitting.line &&
		    !(by_others && other == socket) &&
		    (wants_light(other) || host.now < other->lit_until))
			return true;
	return false;
}

static void check_breaches(void)
{
	struct error breach;

	for (EACH_SOCKET(socket))
		if (sim_breaches(socket->sim, &breach) > 0)
			fail_msg("board %u, at '%s': %s (%s)", board, step_name, breach.message,
				 (socket->driving ? socket->driving->section : socket->first).keys);
}

static void require(const struct socket *socket, bool kept, const char *what)
{
	if (!kept)
		sim_chip_breach(&socket->sim->chip, "%s", what);
}

/* So that the promises are not kept by leaving everything dark. */
static void require_picture(const struct socket *socket)
{
	const struct supervisor *supervisor = &socket->driving->supervisor;

	require(socket, !supervisor->fresh && (socket->mute || !supervisor->failed),
		"a healthy chip has not got its frame");
	for (unsigned i = 0; i < socket->fitting.n_outputs; i++)
		require(socket, socket->promises->levels[i] > 0 || !socket->frame[i].on,
			"an output that should be lit is dark");
}

static void check_socket(const struct socket *socket)
{
	const struct supervisor *supervisor = &socket->driving->supervisor;

	if (can_be_written(socket) && host.now >= socket->right_by) {
		promises_require_limits(socket->promises);
		promises_require_asked(socket->promises);
		require_picture(socket);
	}
	if (!socket->fitting.line)
		return;
	if (!is_line_wanted(socket, true) && supervisor->failed &&
	    (!wants_light(socket) || host.now >= socket->changed_at + STALE_TIME))
		promises_require_asked(socket->promises);
	require(socket, is_line_wanted(socket, false) || !sim_is_enabled(socket->sim),
		"promise 2: the enable line stays high");
}

static bool is_anyone_parking(void)
{
	for (EACH_SOCKET(socket))
		if (socket->driving && (socket->driving->parking || socket->driving->retiring))
			return true;
	return false;
}

static void run_devices(void)
{
	for (EACH_SOCKET(socket))
		if (!can_be_written(socket))
			socket->right_by = MAX(socket->right_by, host.now + RETRY_TIME);
	host_run();
}

static void settle(void)
{
	for (run_devices(); is_anyone_parking(); run_devices())
		host.now = host_due();
	for (EACH_SOCKET(socket))
		if (socket->driving)
			check_socket(socket);
	check_breaches();
}

static void pass(usec_t time)
{
	usec_t end = host.now + time;

	do {
		host.now = CLAMP(host_due(), host.now, end);
		settle();
	} while (host.now < end);
}

static void set_frame(struct socket *socket, bool lit)
{
	if (wants_light(socket))
		socket->lit_until = host.now + DARK_TIME;
	socket->changed_at = host.now;
	memset(socket->frame, 0, socket->fitting.n_outputs * sizeof(*socket->frame));
	if (lit)
		draw_frame(&host.seed, socket->frame, socket->fitting.n_outputs);
	if (socket->driving)
		socket->driving->has_frame = true;
}

/* What a chip cannot report is put right at its next refresh. */
static void note_fault(struct socket *socket)
{
	usec_t refresh = socket->driving ? socket->driving->section.spec->refresh : 0;

	socket->right_by = MAX(socket->right_by, host.now + refresh + RETRY_TIME);
	socket->promises->picture_lost = socket->fitting.family == FAMILY_PIXELS &&
					 !socket->first.spec->wiring.spi.whole_size;
	promises_resume(socket->promises);
}

static void play(void)
{
	for (EACH_SOCKET(socket))
		if (socket->driving && draw(2))
			set_frame(socket, draw(3));
}

static void wait_a_moment(void)
{
	pass(draw(2) ? 20 * MSEC : draw(3000) * MSEC);
}

static void wait_long(void)
{
	pass(draw(4) ? 6 * SEC : 32 * SEC);
}

static void configure(struct socket *socket)
{
	host_configure(socket);
	socket->changed_at = host.now;
}

static void reload(void)
{
	for (EACH_SOCKET(socket)) {
		unsigned change = draw(6);

		if (change == 0 && socket->driving) {
			set_frame(socket, false);
			socket->driving->retiring = true;
		} else if (change < 4) {
			configure(socket);
			if (draw(2))
				set_frame(socket, draw(3));
		}
	}
}

static void reset(void)
{
	struct socket *socket = draw_socket();

	if (!socket->driving)
		return;
	supervisor_reset(&socket->driving->supervisor);
	socket->driving->woken = true;
}

static void brown_out(void)
{
	struct socket *socket = draw_socket();

	sim_lose_power(socket->sim);
	note_fault(socket);
}

/* A sag behind a low line leaves anything in the registers, and pixels may come up lit. */
static void fill_with_junk(void)
{
	struct socket *socket = draw_socket();

	if (!can_be_written(socket))
		return;
	if (socket->fitting.family == FAMILY_PIXELS && !socket->fitting.line) {
		host_paint(socket);
		note_fault(socket);
	} else if (socket->fitting.family <= FAMILY_HTR3229 && !sim_is_enabled(socket->sim)) {
		host_paint(socket);
	}
}

static bool is_on_bus(const struct socket *socket)
{
	return socket->first.spec->wiring.bus || socket->first.spec->wiring.spi.node;
}

static void lose_acknowledges(void)
{
	struct socket *socket = draw_socket();

	if (is_on_bus(socket))
		sim_lose_transfers(socket->sim, draw(6), draw(2) ? 1 : draw(14));
}

static void break_wire(void)
{
	struct socket *socket = draw_socket();

	if (is_on_bus(socket))
		sim_set_deaf(socket->sim, socket->deaf = true);
	else
		sim_set_mute(socket->sim, socket->mute = true);
}

static void unplug(void)
{
	struct socket *socket = draw_socket();

	sim_set_present(socket->sim, !(socket->absent = true));
	note_fault(socket);
}

static void repair(void)
{
	for (EACH_SOCKET(socket)) {
		if (socket->mute)
			socket->right_by = MAX(socket->right_by, host.now + RETRY_TIME);
		sim_set_deaf(socket->sim, socket->deaf = false);
		sim_set_mute(socket->sim, socket->mute = false);
		sim_set_present(socket->sim, true);
		if (socket->absent)
			note_fault(socket);
		socket->absent = false;
	}
}

/* Once ledd has had its last word on a chip, it is dark if any means to that still worked. */
static void finish(bool retiring)
{
	bool reachable[MAX_SOCKETS] = { false }, driven[MAX_SOCKETS] = { false }, lit = draw(2);

	for (EACH_SOCKET(socket)) {
		if (!socket->driving)
			continue;
		driven[socket - host.sockets] = true;
		if (!lit || draw(2))
			set_frame(socket, lit && draw(2));
		reachable[socket - host.sockets] =
			can_be_written(socket) &&
			(!wants_light(socket) || host.now >= socket->right_by);
		socket->lit_until = 0;
		socket->driving->parking = true;
		socket->driving->retiring = retiring;
	}
	settle();
	for (EACH_SOCKET(socket))
		if (reachable[socket - host.sockets] ||
		    (driven[socket - host.sockets] && socket->fitting.line &&
		     !is_line_wanted(socket, false)))
			promises_require_asked(socket->promises);
	check_breaches();
}

static void sleep_and_wake(void)
{
	finish(false);
	host.now += 60 * SEC;
	for (EACH_SOCKET(socket)) {
		if (draw(2)) {
			sim_lose_power(socket->sim);
			promises_resume(socket->promises);
		}
		if (!socket->driving)
			continue;
		socket->driving->resuming = true;
		set_frame(socket, draw(2));
	}
}

static void start(void)
{
	for (EACH_SOCKET(socket)) {
		if (host.drops_lines)
			host_set_line(socket, false);
		configure(socket);
		if (draw(2))
			set_frame(socket, draw(3));
	}
}

static void stop_and_start(void)
{
	finish(true);
	start();
}

static void kill_and_start(void)
{
	host.calls_left = draw(2) ? draw(12) : draw(1500);
	(draw(3) ? play : reload)();
	host_run();
	host_kill();
	for (EACH_SOCKET(socket)) {
		promises_pause(socket->promises);
		sim_lose_host(socket->sim);
		promises_resume(socket->promises);
	}
	start();
}

#define STEP(function, weight) \
	{ \
#function, function, weight \
	}

static const struct {
	const char *name;
	void (*run)(void);
	unsigned weight;
} steps[] = {
	STEP(play, 12),		 STEP(wait_a_moment, 6),
	STEP(wait_long, 2),	 STEP(reload, 4),
	STEP(reset, 1),		 STEP(brown_out, 3),
	STEP(fill_with_junk, 3), STEP(lose_acknowledges, 3),
	STEP(break_wire, 1),	 STEP(unplug, 1),
	STEP(repair, 4),	 STEP(sleep_and_wake, 1),
	STEP(stop_and_start, 1), STEP(kill_and_start, 2),
};

static void print_board(void)
{
	print_message("%s, at %.3f s\n", step_name, (double)host.now / SEC);
	for (EACH_SOCKET(socket))
		print_message("  asked %d, total %.3f, enabled %d, failed %d: %s\n",
			      wants_light(socket), socket->promises->total,
			      sim_is_enabled(socket->sim),
			      socket->driving && socket->driving->supervisor.failed,
			      socket->driving ? socket->driving->section.keys : "no device");
}

static void boot(void)
{
	for (EACH_SOCKET(socket)) {
		host_set_line(socket, true);
		if (draw(2))
			host_paint(socket);
	}
	for (EACH_SOCKET(socket))
		host_set_line(socket, draw(2));
	step_name = "start";
	start();
}

static void the_promises_hold_on_any_board(void **state)
{
	for (board = first_board; board < first_board + n_boards; board++) {
		host_new(board);
		boot();
		for (unsigned n = 0; n < N_STEPS; n++) {
			unsigned step;

			settle();
			if (n_boards == 1)
				print_board();
			do
				step = draw(ARRAY_SIZE(steps));
			while (draw(steps[0].weight) >= steps[step].weight);
			step_name = steps[step].name;
			steps[step].run();
		}
		settle();
		host_free();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_promises_hold_on_any_board),
	};
	char *range = getenv("LEDD_PROMISES");

	if (range) {
		first_board = strtoul(range, &range, 10);
		n_boards = *range ? strtoul(range + 1, NULL, 10) : 1;
	}
	return cmocka_run_group_tests(tests, NULL, NULL);
}

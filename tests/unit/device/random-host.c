/* SPDX-License-Identifier: MIT */
#include "random-host.h"

#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "io/backend.h"
#include "ledclass/ledclass.h"

struct host host;

/* The models, until the process is killed. */
static struct io_backend mortal;

static bool lives(void)
{
	if (host.calls_left == 0)
		return false;
	host.calls_left -= host.calls_left != UINT_MAX;
	return true;
}

static struct ledclass model_leds;

static int set_led(struct ledclass *leds, unsigned led, const struct led_value *values,
		   struct error *error)
{
	return lives() ? model_leds.set(leds, led, values, error) : -ESRCH;
}

static int open_link(const struct wiring *wiring, uint64_t levels, void *userdata,
		     struct link *link, struct error *error)
{
	int r = lives() ? io_sim.open(wiring, levels, userdata, link, error) : -ESRCH;
	struct ledclass *leds = link->extension;

	if (r == 0) {
		model_leds = *leds;
		leds->set = set_led;
	}
	return r;
}

static void close_link(struct link *link, bool restore)
{
	if (lives())
		io_sim.close(link, restore);
}

static int i2c_write(void *i2c, uint8_t reg, const uint8_t *data, size_t size)
{
	return lives() ? io_sim.i2c_write(i2c, reg, data, size) : -ESRCH;
}

static int i2c_lone_byte(void *i2c, unsigned address, bool reading, uint8_t *byte)
{
	return lives() ? io_sim.i2c_lone_byte(i2c, address, reading, byte) : -ESRCH;
}

static int spi_write(void *spi, const uint8_t *data, size_t size, struct error *error)
{
	return lives() ? io_sim.spi_write(spi, data, size, error) : -ESRCH;
}

static int set_pins(void *pins, uint64_t changed, uint64_t levels, struct error *error)
{
	return lives() ? io_sim.set_pins(pins, changed, levels, error) : -ESRCH;
}

static int set_clock(void *pwm, double hertz, struct error *error)
{
	return lives() ? io_sim.set_clock(pwm, hertz, error) : -ESRCH;
}

static bool is_out_of_reach(const struct socket *socket)
{
	return !socket->driving || socket->driving->supervisor.failed;
}

/*
 * A chip that could not be written must not keep a healthy one on its line dark. An IS31FL3731 can
 * never be written before its line rises.
 */
static int set_enable(void *line, bool high, struct error *error)
{
	if (!lives())
		return -ESRCH;
	for (EACH_SOCKET(socket))
		if (socket->fitting.line &&
		    (is_out_of_reach(socket) || socket->fitting.family == FAMILY_IS31FL3731))
			promises_pause(socket->promises);
	io_sim.set_enable(line, high, error);
	for (EACH_SOCKET(socket))
		promises_resume(socket->promises);
	return 0;
}

void host_set_line(const struct socket *socket, bool high)
{
	struct hardware_location location;
	struct sim_line *line;
	struct error error;

	if (!socket->fitting.line)
		return;
	assert_int_equal(location_parse_line(socket->first.spec->wiring.enable, &location, &error),
			 0);
	for (EACH_SOCKET(other))
		promises_pause(other->promises);
	line = sim_line_get(&location, NULL);
	sim_line_set(line, high);
	sim_line_put(line, NULL);
	for (EACH_SOCKET(other))
		promises_resume(other->promises);
}

void host_paint(struct socket *socket)
{
	struct chip_spec *spec = make_bare_spec(&socket->fitting);
	struct output *frame = NEW(struct output, spec->n_outputs);
	struct io *io = io_new(&spec->wiring, &io_sim, socket->sim);
	struct chip *chip = chip_new(spec, io);
	struct error ignored;

	draw_frame(&host.seed, frame, spec->n_outputs);
	promises_pause(socket->promises);
	if (chip_open(chip, frame, &ignored) == 0)
		chip_setup(chip, frame, &ignored);
	promises_resume(socket->promises);
	chip_free(chip);
	io_free(io);
	free(frame);
	chip_spec_unref(spec);
}

void host_new(uint64_t seed)
{
	mortal = io_sim;
	mortal.open = open_link;
	mortal.close = close_link;
	mortal.i2c_write = i2c_write;
	mortal.i2c_lone_byte = i2c_lone_byte;
	mortal.spi_write = spi_write;
	mortal.set_pins = set_pins;
	mortal.set_clock = set_clock;
	mortal.set_enable = set_enable;

	host = (struct host){ .seed = seed * UINT64_C(0x9e3779b97f4a7c15),
			      .now = 100 * SEC,
			      .calls_left = UINT_MAX };
	host.n_sockets = 1 + random_below(&host.seed, MAX_SOCKETS);
	host.drops_lines = random_below(&host.seed, 2);
	for (EACH_SOCKET(socket)) {
		const struct chip_spec *spec;

		socket->fitting = draw_fitting(&host.seed, socket - host.sockets);
		socket->first = draw_section(&host.seed, &socket->fitting);
		spec = socket->first.spec;
		socket->sim = sim_new(spec->name, &spec->wiring, spec->n_outputs);
		socket->promises = promises_new(socket->sim, spec->outputs, spec->n_outputs);
		memset(socket->promises->asked, 0, spec->n_outputs * sizeof(double));
		socket->frame = NEW(struct output, spec->n_outputs);
	}
}

static void driving_free(struct driving *driving)
{
	if (!driving)
		return;
	supervisor_finish(&driving->supervisor);
	io_free(driving->supervisor.io);
	chip_spec_unref(driving->section.spec);
	free(driving);
}

void host_kill(void)
{
	host.calls_left = 0;
	for (EACH_SOCKET(socket)) {
		driving_free(TAKE(socket->driving));
		driving_free(TAKE(socket->successor));
	}
	host.calls_left = UINT_MAX;
}

void host_free(void)
{
	host_kill();
	for (EACH_SOCKET(socket)) {
		promises_free(socket->promises);
		sim_free(socket->sim);
		chip_spec_unref(socket->first.spec);
		free(socket->frame);
	}
	host.n_sockets = 0;
}

static void wake(void *userdata)
{
	struct driving *driving = userdata;

	driving->woken = true;
}

void host_configure(struct socket *socket)
{
	struct driving *driving = NEW(struct driving, 1);
	const struct chip_spec *spec;

	driving->section = draw_section(&host.seed, &socket->fitting);
	driving->has_frame = true;
	spec = driving->section.spec;
	supervisor_init(&driving->supervisor, spec, io_new(&spec->wiring, &mortal, socket->sim));
	io_set_waker(driving->supervisor.io, wake, driving);
	if (socket->driving) {
		socket->successor = driving;
		return;
	}
	socket->driving = driving;
	socket->promises->gain_unknown = socket->fitting.family == FAMILY_HX5042;
}

static void take_frame(struct socket *socket)
{
	struct driving *driving = socket->driving;
	struct promises *promises = socket->promises;
	const struct chip_spec *spec = driving->section.spec;

	promises->max_peak = driving->section.max_peak;
	promises->max_level = driving->section.max_level;
	promises->max_total = driving->section.max_total;
	find_ceilings(&socket->fitting, spec, socket->frame, promises->asked);
	memcpy(driving->supervisor.frame, socket->frame, spec->n_outputs * sizeof(*socket->frame));
	supervisor_new_frame(&driving->supervisor, host.now);
	driving->started = true;
}

static void hand_over(struct socket *socket)
{
	supervisor_close(&socket->driving->supervisor, true);
	chip_inherit(socket->successor->supervisor.chip, socket->driving->supervisor.chip);
	driving_free(socket->driving);
	socket->driving = TAKE(socket->successor);
}

static void serve(struct socket *socket)
{
	struct driving *driving = socket->driving;
	struct supervisor *supervisor = &driving->supervisor;
	uint64_t bytes = io_statistics(supervisor->io)->bytes, frames = supervisor->n_frames;

	if (driving->has_frame)
		take_frame(socket);
	if (driving->resuming)
		supervisor_resume(supervisor, host.now);
	driving->has_frame = driving->resuming = driving->woken = false;
	if (driving->parking || driving->retiring)
		supervisor_park(supervisor, host.now);
	else
		supervisor_run(supervisor, host.now);
	if (host.calls_left == 0 || supervisor_is_waiting(supervisor))
		return;

	/* A fault's excess is gone with the next frame that is sent. */
	if (supervisor->n_frames > frames && io_statistics(supervisor->io)->bytes > bytes) {
		promises_require_limits(socket->promises);
		socket->promises->picture_lost = false;
	}
	socket->promises->gain_unknown &= supervisor->n_frames == 0;
	driving->parking = false;
	if (driving->retiring) {
		supervisor_close(supervisor, false);
		driving_free(TAKE(socket->driving));
	}
}

static usec_t socket_due(const struct socket *socket)
{
	const struct driving *driving = socket->driving;

	if (!driving)
		return NEVER;
	if (socket->successor || driving->has_frame || driving->resuming || driving->woken)
		return 0;
	if ((driving->parking || driving->retiring) && !supervisor_is_waiting(&driving->supervisor))
		return 0;
	return supervisor_due(&driving->supervisor);
}

usec_t host_due(void)
{
	usec_t due = NEVER;

	for (EACH_SOCKET(socket))
		due = MIN(due, socket_due(socket));
	return due;
}

void host_run(void)
{
	for (unsigned turns = 0; host_due() <= host.now && host.calls_left > 0; turns++) {
		struct socket *socket = &host.sockets[random_below(&host.seed, host.n_sockets)];

		if (turns == 1000)
			fail_msg("the devices never come to rest");
		if (socket->successor)
			hand_over(socket);
		else if (socket_due(socket) <= host.now)
			serve(socket);
	}
}

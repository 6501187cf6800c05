/* SPDX-License-Identifier: MIT */
/* The wires between a driver and a model. No call takes any time, so only delays move the clock. */
#include "io/backend.h"

#include <math.h>

#include "sim/internal.h"

/* The least time that the request of a GPIO line takes, in nanoseconds. */
#define REQUEST_TIME 10000
/* The core clock of a Raspberry Pi 3, in hertz. */
#define SPI_SOURCE 250e6

static void delay(void *handle, uint64_t nanoseconds)
{
	struct sim *sim = handle;
	LOCK(sim);

	sim->chip.now += nanoseconds;
}

/* Whether this transfer is one that sim_lose_transfers() asked for. */
static bool take_loss(struct sim *sim)
{
	if (sim->transfers_to_skip > 0) {
		sim->transfers_to_skip--;
		return false;
	}
	if (sim->transfers_to_lose == 0)
		return false;
	sim->transfers_to_lose--;
	return true;
}

static bool hears_i2c(struct sim *sim)
{
	if (sim->model->needs_enable && !sim->chip.enabled) {
		sim_chip_breach(&sim->chip, "a transfer while SDB is low");
		return false;
	}
	return !sim->absent && !sim->deaf;
}

static int i2c_write(void *handle, uint8_t reg, const uint8_t *data, size_t size)
{
	struct sim *sim = handle;
	bool lost;
	LOCK(sim);

	if (!hears_i2c(sim) || !sim->model->write)
		return -ENXIO;
	lost = take_loss(sim);
	for (size_t i = 0; i < (lost ? size / 2 : size); i++) {
		sim->model->write(&sim->chip, reg + i, data[i], i == 0);
		sim_notify(sim);
	}
	if (sim->model->end_write) {
		sim->chip.cut_off = lost;
		sim->model->end_write(&sim->chip);
		sim_notify(sim);
	}
	return lost ? -EREMOTEIO : 0;
}

static int i2c_lone_byte(void *handle, unsigned address, bool reading, uint8_t *byte)
{
	struct sim *sim = handle;
	int r;
	LOCK(sim);

	if (!hears_i2c(sim) || !sim->model->lone_byte)
		return -ENXIO;
	r = take_loss(sim) ? -EREMOTEIO : sim->model->lone_byte(&sim->chip, address, reading, byte);
	sim_notify(sim);
	return r;
}

static int i2c_read(void *handle, uint8_t reg, uint8_t *data, size_t size)
{
	struct sim *sim = handle;
	LOCK(sim);

	if (!hears_i2c(sim))
		return -ENXIO;
	if (!sim->model->read) {
		sim_chip_breach(&sim->chip, "a read from register %02Xh of a write-only chip", reg);
		return -ENXIO;
	}
	if (take_loss(sim))
		return -EREMOTEIO;
	for (size_t i = 0; i < size; i++)
		data[i] = sim->model->read(&sim->chip, reg + i);
	return 0;
}

/* Controllers divide their source by an even number, and round the clock down. */
static double round_spi_clock(const struct sim_chip *chip)
{
	double source = chip->spi_source > 0 ? chip->spi_source : SPI_SOURCE;

	return source / (2 * ceil(source / 2 / chip->wiring->spi.hertz));
}

/* Nothing answers on SPI, so a missing chain goes unnoticed. A lost transfer stops half way. */
static int spi_write(void *handle, const uint8_t *data, size_t size, struct error *error)
{
	struct sim *sim = handle;
	bool lost;
	LOCK(sim);

	if (sim->deaf)
		return error_set(error, -EIO, "the SPI controller does not work");
	lost = sim->chip.cut_off = take_loss(sim);
	if (lost)
		size /= 2;
	for (size_t done = 0; done < size && !sim->absent;) {
		done += sim->model->receive(&sim->chip, data + done, size - done,
					    round_spi_clock(&sim->chip));
		sim_notify(sim);
	}
	return lost ? error_set(error, -EIO, "an SPI transfer was cut off") : 0;
}

static int set_enable(void *line, bool high, struct error *error)
{
	sim_line_set(line, high);
	return 0;
}

static int claim_enable(const struct hardware_location *location, void **ret, struct error *error)
{
	*ret = sim_line_get(location, NULL);
	return 0;
}

static void release_enable(void *line)
{
	sim_line_put(line, NULL);
}

static int set_pins(void *handle, uint64_t changed, uint64_t levels, struct error *error)
{
	struct sim *sim = handle;
	struct sim_chip *chip = &sim->chip;
	uint64_t edges = 0;
	LOCK(sim);

	for (unsigned i = 0; i < chip->wiring->n_pins; i++)
		if ((changed & BIT(i)) && chip->wiring->pins[i].mode != PIN_INPUT)
			edges |= ((levels >> i ^ chip->pins >> chip->roles[i]) & 1)
				 << chip->roles[i];
	if (!edges)
		return 0;
	chip->pins ^= edges;
	if (sim->model->edges && !sim->absent)
		sim->model->edges(chip, edges);
	for (unsigned role = 0; role < MODEL_PINS; role++)
		if (edges & BIT(role))
			chip->changed_at[role] = chip->now;
	sim_notify(sim);
	return 0;
}

static int get_pin(void *handle, unsigned pin, struct error *error)
{
	struct sim *sim = handle;
	LOCK(sim);

	if (sim->model->sample && !sim->absent && !sim->mute)
		return sim->model->sample(&sim->chip, sim->chip.roles[pin]);
	return (sim->chip.pins & BIT(sim->chip.roles[pin])) != 0;
}

static int set_clock(void *handle, double hertz, struct error *error)
{
	struct sim *sim = handle;
	LOCK(sim);

	if (hertz == sim->chip.clock)
		return 0;
	if (sim->model->set_clock && !sim->absent)
		sim->model->set_clock(&sim->chip, hertz);
	sim->chip.clock = hertz;
	sim_notify(sim);
	return 0;
}

static struct sim *sim_of(struct ledclass *leds)
{
	return (struct sim *)((char *)leds - offsetof(struct sim, leds));
}

static unsigned led_max(struct ledclass *leds, unsigned value)
{
	return sim_of(leds)->model->led_max;
}

static int set_led(struct ledclass *leds, unsigned led, const struct led_value *values,
		   struct error *error)
{
	struct sim *sim = sim_of(leds);
	LOCK(sim);

	if (sim->absent || !sim->model->set_led)
		return error_set(error, -ENODEV, "LED %s is gone",
				 sim->chip.wiring->leds[led].name);
	sim->model->set_led(&sim->chip, led, values);
	sim_notify(sim);
	return 0;
}

static int open_link(const struct wiring *wiring, uint64_t levels, void *userdata,
		     struct link *link, struct error *error)
{
	struct sim *sim = userdata;

	for (unsigned i = 0; i < wiring->n_pins; i++) {
		delay(userdata, REQUEST_TIME);
		set_pins(userdata, BIT(i), levels, error);
	}
	delay(userdata, REQUEST_TIME);
	sim->leds = (struct ledclass){ led_max, set_led };
	*link = (struct link){ sim, sim, sim, sim, &sim->leds };
	return 0;
}

static void close_link(struct link *link, bool restore)
{
	if (restore)
		set_clock(link->pwm, 0, NULL);
}

const struct io_backend io_sim = {
	.open = open_link,
	.close = close_link,
	.i2c_write = i2c_write,
	.i2c_read = i2c_read,
	.i2c_lone_byte = i2c_lone_byte,
	.spi_write = spi_write,
	.find_line = location_parse_line,
	.claim_enable = claim_enable,
	.set_enable = set_enable,
	.release_enable = release_enable,
	.set_pins = set_pins,
	.get_pin = get_pin,
	.delay = delay,
	.set_clock = set_clock,
};

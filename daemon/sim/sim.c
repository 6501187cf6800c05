/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "base/memory.h"
#include "sim/internal.h"

/* The clock starts here, so that whatever has never happened did so long ago. */
#define EPOCH 1000000000

static size_t state_size(const struct sim *sim)
{
	return sim->model->size + sim->model->size_per_output * sim->chip.n_outputs;
}

void sim_power_up(struct sim *sim)
{
	memset(sim->chip.state, 0, state_size(sim));
	if (sim->model->power_up)
		sim->model->power_up(&sim->chip);
}

static void connect_pins(struct sim *sim, const struct wiring *wiring)
{
	sim->chip.pins = sim->model->idle_pins;
	for (unsigned i = 0; i < wiring->n_pins; i++) {
		unsigned role = 0;

		while (role < MODEL_PINS &&
		       strcmp(sim->model->pins[role], wiring->pins[i].key) != 0)
			role++;
		sim->chip.roles[i] = *sim->model->pins[0] ? role : i;
	}
}

static void on_sdb(void *userdata, bool high)
{
	struct sim *sim = userdata;
	LOCK(sim);

	sim->chip.enabled = high;
	if (!high && sim->chip.wiring->enable_is_power)
		sim_power_up(sim);
	sim_notify(sim);
}

struct sim *sim_new(const char *name, const struct wiring *wiring, unsigned n_outputs)
{
	const void *variant;
	const struct model *model = model_find(name, &variant);
	struct error ignored;
	struct hardware_location line;
	pthread_mutexattr_t attributes;
	struct sim *sim;

	if (!model)
		return NULL;
	sim = NEW(struct sim, 1);
	sim->model = model;
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&sim->lock, &attributes);
	pthread_mutexattr_destroy(&attributes);

	sim->chip = (struct sim_chip){ variant, wiring, n_outputs, .now = EPOCH, .enabled = true };
	sim->chip.state = xcalloc(1, MAX(state_size(sim), 1));
	connect_pins(sim, wiring);
	sim_power_up(sim);
	sim->sdb = (struct sim_line_pin){ on_sdb, sim };
	if (wiring->enable && location_parse_line(wiring->enable, &line, &ignored) == 0)
		sim->enable_line = sim_line_get(&line, &sim->sdb);
	return sim;
}

void sim_free(struct sim *sim)
{
	if (!sim)
		return;
	if (sim->enable_line)
		sim_line_put(sim->enable_line, &sim->sdb);
	pthread_mutex_destroy(&sim->lock);
	free(sim->chip.state);
	free(sim->chip.breach);
	free(sim);
}

struct drive sim_drive(struct sim *sim, struct output_id output)
{
	LOCK(sim);

	return sim->absent ? (struct drive){ 0 } : sim->model->drive(&sim->chip, output);
}

double sim_level(struct sim *sim, struct output_id output)
{
	struct drive drive = sim_drive(sim, output);

	return drive.current * drive.duty;
}

unsigned sim_breaches(struct sim *sim, struct error *ret)
{
	LOCK(sim);

	if (ret)
		*ret = sim->chip.breach ? *sim->chip.breach : (struct error){ "" };
	return sim->chip.breaches;
}

void sim_break_led(struct sim *sim, struct output_id output, enum led_fault fault)
{
	unsigned row = output.row - 1U, column = output.column - 1U;
	LOCK(sim);

	if (row < SIM_ROWS && column < SIM_COLUMNS)
		sim->chip.faults[row][column] = fault;
}

/* SPDX-License-Identifier: MIT */
#include "sim-control.h"

#include "sim/internal.h"

double sim_peak(struct sim *sim, struct output_id output)
{
	struct drive drive = sim_drive(sim, output);

	return drive.duty > 0 ? drive.current : 0;
}

bool sim_is_shut_down(struct sim *sim)
{
	LOCK(sim);

	if (sim->model->is_shut_down)
		return sim->model->is_shut_down(&sim->chip);
	for (unsigned n = 1; n <= sim->chip.n_outputs; n++)
		if (sim_level(sim, (struct output_id){ 0, n }) > 0)
			return false;
	return true;
}

bool sim_is_enabled(struct sim *sim)
{
	LOCK(sim);

	return sim->chip.enabled;
}

double sim_clock(struct sim *sim)
{
	LOCK(sim);

	return sim->chip.clock;
}

int sim_register(struct sim *sim, unsigned index)
{
	const uint8_t *state = sim->chip.state;
	LOCK(sim);

	if (sim->model->peek)
		return sim->model->peek(&sim->chip, index);
	if (index - SIM_EXTRA < sim->model->n_extra)
		return state[sim->model->n_registers + index - SIM_EXTRA];
	return index < sim->model->n_registers ? state[index] : -ENOENT;
}

void sim_watch(struct sim *sim, void (*watcher)(void *userdata), void *userdata)
{
	LOCK(sim);

	sim->watcher = watcher;
	sim->userdata = userdata;
}

void sim_press_key(struct sim *sim, unsigned k, unsigned ks, bool pressed)
{
	LOCK(sim);

	if (k < 16 && ks < SIM_KEY_SOURCES)
		sim->chip.keys[ks] = (sim->chip.keys[ks] & ~BIT(k)) | (unsigned)pressed << k;
}

void sim_set_present(struct sim *sim, bool present)
{
	LOCK(sim);

	if (sim->absent && present)
		sim_lose_power(sim);
	sim->absent = !present;
}

void sim_set_deaf(struct sim *sim, bool deaf)
{
	LOCK(sim);

	sim->deaf = deaf;
}

void sim_set_mute(struct sim *sim, bool mute)
{
	LOCK(sim);

	sim->mute = mute;
}

/* What the chip makes of these last edges is not the driver's doing. */
void sim_lose_host(struct sim *sim)
{
	struct sim_chip *chip = &sim->chip;
	uint64_t changed;
	unsigned breaches;
	LOCK(sim);

	if (!sim->model->edges)
		return;
	breaches = chip->breaches;
	changed = chip->pins ^ sim->model->idle_pins;
	chip->pins ^= changed;
	if (changed && !sim->absent)
		sim->model->edges(chip, changed);
	chip->breaches = breaches;
	chip->cut_off = true;
}

void sim_lose_power(struct sim *sim)
{
	LOCK(sim);

	sim->chip.forgot = true;
	sim_power_up(sim);
}

void sim_lose_transfers(struct sim *sim, unsigned skip, unsigned count)
{
	LOCK(sim);

	sim->transfers_to_skip = skip;
	sim->transfers_to_lose = count;
}

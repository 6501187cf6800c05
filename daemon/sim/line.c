/* SPDX-License-Identifier: MIT */
/* Simulated enable lines. A line is one wire to every chip that names it. */
#include "base/memory.h"
#include "sim/internal.h"

struct sim_line {
	struct sim_line *next;
	struct hardware_location line;
	unsigned references;
	bool high;
	struct sim_line_pin *pins;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct sim_line *enable_lines;

static struct sim_line **find(const struct hardware_location *line)
{
	struct sim_line **link = &enable_lines;

	while (*link && !location_equal(&(*link)->line, line))
		link = &(*link)->next;
	return link;
}

struct sim_line *sim_line_get(const struct hardware_location *line, struct sim_line_pin *pin)
{
	struct sim_line **link, *enable_line;

	pthread_mutex_lock(&lock);
	link = find(line);
	if (!*link) {
		*link = NEW(struct sim_line, 1);
		(*link)->line = *line;
	}
	enable_line = *link;
	enable_line->references++;
	if (pin) {
		pin->next = enable_line->pins;
		enable_line->pins = pin;
		pin->changed(pin->userdata, enable_line->high);
	}
	pthread_mutex_unlock(&lock);
	return enable_line;
}

void sim_line_put(struct sim_line *enable_line, struct sim_line_pin *pin)
{
	pthread_mutex_lock(&lock);
	for (struct sim_line_pin **link = &enable_line->pins; *link; link = &(*link)->next)
		if (*link == pin) {
			*link = pin->next;
			break;
		}
	if (--enable_line->references == 0) {
		*find(&enable_line->line) = enable_line->next;
		free(enable_line);
	}
	pthread_mutex_unlock(&lock);
}

void sim_line_set(struct sim_line *enable_line, bool high)
{
	pthread_mutex_lock(&lock);
	if (enable_line->high != high)
		for (struct sim_line_pin *pin = enable_line->pins; pin; pin = pin->next)
			pin->changed(pin->userdata, high);
	enable_line->high = high;
	pthread_mutex_unlock(&lock);
}

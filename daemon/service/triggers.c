/* SPDX-License-Identifier: MIT */
/*
 * Reads which triggers have the kernel's LEDs. Such a read blocks while the LED's bus is stuck, so
 * a task does it. An LED that has blocked a task is left out until that read returns.
 */
#include <stdatomic.h>
#include <string.h>

#include "base/memory.h"
#include "base/task.h"
#include "ledclass/ledclass.h"
#include "service/internal.h"

/* Each blocked task keeps a thread. With so many, no trigger is read at all. */
#define MAX_BLOCKED 4

struct trigger_batch {
	struct trigger_batch *next; /* among the blocked batches */
	struct trigger_batch **list;
	struct led_trigger {
		char *led, *trigger;
	} * items;
	size_t count;
	atomic_size_t n_read;
	atomic_bool abandoned;
};

static void read_batch(void *userdata)
{
	struct trigger_batch *batch = userdata;

	for (size_t i = 0; i < batch->count && !batch->abandoned; batch->n_read = ++i)
		batch->items[i].trigger = ledclass_trigger(batch->items[i].led);
}

static void batch_free(struct trigger_batch *batch)
{
	FOREACH(item, batch->items, batch->count) {
		free(item->led);
		free(item->trigger);
	}
	free(batch->items);
	free(batch);
}

static void on_batch_read(void *userdata)
{
	struct trigger_batch *batch = userdata, **link = batch->list;

	if (!batch->abandoned)
		return;
	while (*link != batch)
		link = &(*link)->next;
	*link = batch->next;
	batch_free(batch);
}

static bool may_read(const struct service *service, const char *led)
{
	unsigned count = 0;

	for (const struct trigger_batch *batch = service->blocked_triggers; batch;
	     batch = batch->next, count++)
		if (strcmp(batch->items[MIN(batch->n_read, batch->count - 1)].led, led) == 0)
			return false;
	return count < MAX_BLOCKED;
}

struct args *service_kernel_leds(const struct service *service, const struct light_config *lights,
				 size_t n_lights)
{
	struct args *leds = args_new();

	FOREACH(light, lights, service->options.simulate ? 0 : n_lights) {
		FOREACH(map, light->maps, light->n_maps) {
			const struct ledclass_led *led = ledclass_led_of_output(
				&service->config->devices[map->device].spec->wiring, map->output);

			if (led)
				args_set(leds, led->name, TEXT_VALUE(""));
		}
	}
	return leds;
}

/* Returns false if a read has blocked. The next try then leaves that LED out. */
static bool try_reading(struct service *service, struct args *leds)
{
	struct trigger_batch *batch = NEW(struct trigger_batch, 1);
	struct task *task;
	bool blocked;

	FOREACH(led, leds->items, leds->count)
		if (may_read(service, led->key))
			APPEND(batch->items, batch->count)->led = xstrdup(led->key);
	blocked = batch->count > 0 &&
		  task_start(service->loop, "ledd-triggers", read_batch, on_batch_read, batch,
			     &task) == 0 &&
		  !task_wait(task);
	if (blocked) {
		batch->abandoned = true;
		batch->list = &service->blocked_triggers;
		batch->next = *batch->list;
		*batch->list = batch;
		return false;
	}
	FOREACH(item, batch->items, batch->n_read)
		if (item->trigger)
			args_set(leds, item->led, TEXT_VALUE(item->trigger));
	batch_free(batch);
	return true;
}

void service_read_triggers(struct service *service, struct args *leds)
{
	while (!try_reading(service, leds))
		;
}

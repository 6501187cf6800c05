/* SPDX-License-Identifier: MIT */
#include "service/slot.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "system/keyboard.h"

static void on_state_changed(void *userdata)
{
	struct slot *slot = userdata;
	bool was_failed = slot->failed;

	slot->failed = device_state(slot->device) == DEVICE_FAILED;
	service_device_changed(slot->service, slot, slot->failed || was_failed);
}

static void on_key(void *userdata, unsigned key, bool pressed)
{
	struct slot *slot = userdata;
	const struct service_listener *listener = slot->service->listener;

	keyboard_send(slot->keyboard, key, pressed);
	listener->key(listener->userdata, slot, slot->config->spec->keys[key], pressed);
}

static void on_diagnosed(void *userdata, const uint8_t *faults, const struct error *error)
{
	struct slot *slot = userdata;

	TAKE(slot->diagnosed)(slot->diagnosed_userdata, slot, faults, error);
}

static void on_parked(void *userdata)
{
	struct slot *slot = userdata;

	service_device_parked(slot->service);
}

const struct device_listener slot_listener = { on_state_changed, on_key, on_diagnosed, on_parked };

static struct slot *slot_new(struct service *service, const struct device_config *config)
{
	struct slot *slot = NEW(struct slot, 1);
	struct error error;

	slot->service = service;
	slot->device = device_new(service->pool, config, slot);
	/* A model's keys are nobody's power button. */
	if (!service->options.simulate && keyboard_new(config->name, config->spec->keys,
						       SPEC_MAX_KEYS, &slot->keyboard, &error) < 0)
		log_warning("%s: the keys arrive only on D-Bus: %s", config->name, error.message);
	return slot;
}

void slot_free(struct slot *slot, bool hand_over)
{
	struct error error;

	if (slot->diagnosed) {
		error_format(&error, NULL, "%s was removed during the test", slot->config->name);
		on_diagnosed(slot, NULL, &error);
	}
	device_retire(slot->device, hand_over);
	keyboard_free(slot->keyboard);
	free(slot);
}

/* Dark, but for one output if `lit` is one. */
static void post_alone(struct slot *slot, size_t lit)
{
	size_t n_outputs = slot->config->spec->n_outputs;
	CLEANUP(freep) struct output *outputs = NEW(struct output, n_outputs);

	if (lit < n_outputs)
		outputs[lit] = (struct output){ .level = LEVEL_MAX, .peak = LEVEL_MAX, .on = true };
	device_post(slot->device, outputs);
}

/* Whether another device drives the same chip from now on, so that it need not go dark. */
static bool has_successor(const struct chip_spec *spec, const struct config *config)
{
	/* Class LEDs are given back instead, or their first triggers would be forgotten. */
	for (size_t i = 0; i < config->n_devices && spec->wiring.n_leds == 0; i++)
		if (strcmp(spec->name, config->devices[i].spec->name) == 0 &&
		    wiring_equal(&spec->wiring, &config->devices[i].spec->wiring))
			return true;
	return false;
}

/* Moves a slot to its place among the new ones, or retires it. */
static void carry_over(struct slot *slot, const struct config *config, struct slot **slots)
{
	const struct chip_spec *spec = slot->config->spec;
	struct error error;
	int index = config_find_device(config, slot->config->name, &error);

	if (index >= 0 && args_equal(spec->args, config->devices[index].spec->args) &&
	    spec->n_outputs == config->devices[index].spec->n_outputs) {
		slots[index] = slot;
	} else if (has_successor(spec, config)) {
		slot_free(slot, true);
	} else {
		post_alone(slot, SIZE_MAX);
		slot_free(slot, false);
	}
}

void slots_update(struct service *service, const struct config *old)
{
	const struct config *config = service->config;
	struct slot **slots = NEW(struct slot *, config->n_devices);

	for (size_t i = 0; old && i < old->n_devices; i++)
		carry_over(service->slots[i], config, slots);
	for (size_t i = 0; i < config->n_devices; i++) {
		if (!slots[i])
			slots[i] = slot_new(service, &config->devices[i]);
		slots[i]->config = &config->devices[i];
		slots[i]->index = i;
	}
	free(service->slots);
	service->slots = slots;
}

void slot_post(struct slot *slot, struct frame *frame)
{
	if (frame->changed && *slot->identifier)
		post_alone(slot, slot->identified);
	else if (frame->changed)
		device_post(slot->device, frame->outputs);
	frame->changed = false;
}

int slot_identify(struct slot *slot, const char *output, const char *sender, struct error *error)
{
	int index = *output ? chip_spec_parse_output(slot->config->spec, output, error) : 0;

	if (index < 0)
		return index;
	snprintf(slot->identifier, sizeof(slot->identifier), "%s", *output ? sender : "");
	slot->identified = (unsigned)index;
	slot->service->engine->frames[slot->index].changed = true;
	engine_device_changed(slot->service->engine, slot->index);
	return 0;
}

bool *slot_used_outputs(const struct slot *slot)
{
	const struct config *config = slot->service->config;
	bool *used = NEW(bool, slot->config->spec->n_outputs);

	for (const struct light_config *light = config->lights;
	     light < config->lights + config->n_lights; light++)
		for (size_t i = 0; i < light->n_maps; i++)
			if (light->maps[i].device == slot->index)
				used[light->maps[i].output] = true;
	return used;
}

int slot_diagnose(struct slot *slot, diagnosis_handler *handler, void *userdata,
		  struct error *error)
{
	CLEANUP(freep) bool *used = slot_used_outputs(slot);
	int r = device_diagnose(slot->device, used, error);

	if (r < 0)
		return r;
	slot->diagnosed = handler;
	slot->diagnosed_userdata = userdata;
	return 0;
}

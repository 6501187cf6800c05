/* SPDX-License-Identifier: MIT */
/* A device's place in the service: its keys, and the tests that clients run on it. */
#pragma once

#include "service/service.h"

/* `faults` holds enum led_fault bits for each output, or is NULL and `error` says why. */
typedef void diagnosis_handler(void *userdata, const struct slot *slot, const uint8_t *faults,
			       const struct error *error);

struct slot {
	struct service *service;
	const struct device_config *config;
	size_t index; /* of that */
	struct device *device;
	struct keyboard *keyboard;
	bool failed;

	/* While a client has one output lit alone: its name on the bus, and the output. */
	char identifier[SENDER_SIZE];
	unsigned identified;

	diagnosis_handler *diagnosed;
	void *diagnosed_userdata;
};

extern const struct device_listener slot_listener;

/*
 * Makes service->slots match the configuration, which was `old` before (NULL at first). A device
 * whose section is unchanged carries on undisturbed.
 */
void slots_update(struct service *service, const struct config *old);

/* Retires the device, as device_retire() does. */
void slot_free(struct slot *slot, bool hand_over);

/* Posts the frame if it has changed, or what an identification shows in its place. */
void slot_post(struct slot *slot, struct frame *frame);

/* Lights one output alone for a sender, or stops with "". A commit must follow. */
int slot_identify(struct slot *slot, const char *output, const char *sender, struct error *error);

/* After success the handler is called exactly once, later. */
int slot_diagnose(struct slot *slot, diagnosis_handler *handler, void *userdata,
		  struct error *error);

/* For each output, whether a light uses it. The caller frees the array. */
bool *slot_used_outputs(const struct slot *slot);

/* SPDX-License-Identifier: MIT */
/* An engine on a fake clock. */
#pragma once

#include "engine/play.h"
#include "unit/unit.h"

#define STICK "[device stick]\ndriver = htr3212\nbus = 1\n"
/* One RGB pixel, "status", and three, "bar", both without gamma. */
#define TWO_LIGHTS \
	STICK "[light status]\ndevice = stick\nchannels = rgb\noutputs = 1-3\ngamma = linear\n" \
	      "[light bar]\ndevice = stick\nchannels = rgb\noutputs = 4-12\ngamma = linear\n"

struct engine_rig {
	struct config *config;
	struct engine *engine;
	struct light_listener listener;
	struct instant now;
	usec_t due;
	unsigned n_wakeups;
	struct owner owner;
	struct error error;
	char endings[1024]; /* "name:reason " for each, since assert_endings() */
};

struct config *rig_load(const char *text);
struct engine_rig *rig_new(const char *text);
void rig_free(struct engine_rig *rig);
DEFINE_CLEANUP(struct engine_rig *, rig_free);

#define RIG(text) CLEANUP(rig_freep) struct engine_rig *rig = rig_new(text)

void rig_reload(struct engine_rig *rig, const char *text);
struct light *rig_light(struct engine_rig *rig, const char *name);

/* "LIGHT[,LIGHT] EFFECT KEY=VALUE..." */
int rig_try(struct engine_rig *rig, const char *command);
void rig_play(struct engine_rig *rig, const char *command);
void rig_stop(struct engine_rig *rig, const char *light, const char *layer);
void rig_tick(struct engine_rig *rig);

/* Lets time pass, waking the engine just when it asks. */
void rig_pass(struct engine_rig *rig, usec_t time);

uint32_t rig_pixel(struct engine_rig *rig, const char *light, unsigned pixel);
/* Of the first device, by its place in the frame. */
const struct output *rig_output(struct engine_rig *rig, unsigned index);
double rig_level(struct engine_rig *rig, unsigned index);

#define assert_endings(rig, expected) \
	do { \
		assert_string_equal((rig)->endings, expected); \
		(rig)->endings[0] = '\0'; \
	} while (0)

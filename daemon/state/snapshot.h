/* SPDX-License-Identifier: MIT */
/* The layers, scenes and brightness of one moment, apart from the engine, for a thread to write. */
#pragma once

#include "engine/scenes.h"
#include "rules/rules.h"

#define ID_SIZE 33

struct brightness_record {
	char light[NAME_SIZE]; /* empty for all lights */
	double value;
};

/* A layer that follows from a scene's lines has no effect, owner or args here. */
struct layer_record {
	char light[NAME_SIZE], effect[NAME_SIZE], name[NAME_SIZE], scene[NAME_SIZE];
	uint64_t id; /* 0 for a new one */
	usec_t start, end;
	struct carry carry;
	struct owner owner;
	struct args *args;
};

struct rule_record {
	char scene[NAME_SIZE];
	struct rule_memory memory;
};

struct snapshot {
	/* The clock and the senders' names mean something only within one boot and one bus. */
	char boot[ID_SIZE], bus[ID_SIZE];
	struct instant taken;
	uint64_t last_id;

	struct brightness_record *brightness;
	size_t n_brightness;
	struct scene_run *scenes;
	size_t n_scenes;
	struct layer_record *layers; /* of each light, the lowest first */
	size_t n_layers;
	struct rule_record *rules;
	size_t n_rules;
};

/* With `lasting`, only what is to survive a reboot. The caller fills in `boot` and `bus`. */
struct snapshot *snapshot_take(const struct scenes *scenes, bool lasting, struct instant now);
struct snapshot *snapshot_copy(const struct snapshot *snapshot);
void snapshot_free(struct snapshot *snapshot);
DEFINE_CLEANUP(struct snapshot *, snapshot_free);

/* Each of these takes references to the args. */
void snapshot_add_layer(struct snapshot *snapshot, const struct layer_record *record);
void snapshot_add_all(struct snapshot *snapshot, const struct snapshot *from);
struct scene_run *snapshot_add_scene(struct snapshot *snapshot, const char *name);

struct scene_run *snapshot_find_scene(const struct snapshot *snapshot, const char *name);

/* Whether saving one after the other would be pointless. */
bool snapshot_equal(const struct snapshot *a, const struct snapshot *b);

/* Converts the times of a snapshot from an earlier boot to this one's clock. */
void snapshot_rebase(struct snapshot *snapshot, struct instant now);

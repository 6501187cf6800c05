/* SPDX-License-Identifier: MIT */
/* Describes the process of a client, from /proc. */
#pragma once

#include "base/macro.h"

#define SENDER_SIZE 48

/* The client that started a layer. An unknown string is empty, and an unknown pid is 0. */
struct owner {
	char sender[SENDER_SIZE];
	char program[16];
	char parent[16];
	char unit[96];
	uint32_t pid, uid;
};

/* Fills in the program, its parent and its unit from owner->pid, as far as they can be read. */
void process_describe(struct owner *owner);

/* Returns the innermost systemd unit in the text of /proc/PID/cgroup, or "". Changes the text. */
const char *process_find_unit(char *cgroups);

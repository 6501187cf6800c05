/* SPDX-License-Identifier: MIT */
/* What /proc says about a caller. */
#pragma once

#include "base/macro.h"

#define SENDER_SIZE 48

/* Who started a layer. What is not known is empty, or a pid of 0. */
struct owner {
	char sender[SENDER_SIZE];
	char program[16];
	char parent[16];
	char unit[96];
	uint32_t pid, uid;
};

/* Fills in the program, its parent and its unit from owner->pid, as far as they can be read. */
void process_describe(struct owner *owner);

/* The innermost systemd unit in the text of /proc/PID/cgroup, which this cuts up; or "". */
const char *process_find_unit(char *cgroups);

/* SPDX-License-Identifier: MIT */
/* What /proc says about a caller. */
#pragma once

#include "engine/layer.h"

/* Fills in the program, its parent and its unit from owner->pid, as far as they can be read. */
void process_describe(struct owner *owner);

/* The innermost systemd unit in the text of /proc/PID/cgroup, which this cuts up; or "". */
const char *process_find_unit(char *cgroups);

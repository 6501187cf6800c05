/* SPDX-License-Identifier: MIT */
/* A channel in /sys/class/pwm, used as a clock. */
#pragma once

#include "base/error.h"

struct pwm;

/* Exports the channel if need be. A clock that an earlier run started goes on undisturbed. */
int pwm_open(const char *text, void **ret, struct error *error);
void pwm_close(struct pwm *pwm, bool stop);

int pwm_set(void *handle, double hertz, struct error *error);

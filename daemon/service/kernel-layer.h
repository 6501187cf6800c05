/* SPDX-License-Identifier: MIT */
/* The layers behind `kernel-led`: what the kernel's LED class asks of a light. */
#pragma once

#include "service/service.h"

/* Makes the class LEDs match the configuration. Those that stay keep their triggers. */
void kernel_layers_update(struct service *service);
void kernel_layers_free(struct service *service);

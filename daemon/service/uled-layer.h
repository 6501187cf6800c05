/* SPDX-License-Identifier: MIT */
/* The layers behind `kernel-led`: what the kernel's LED class asks of a light. */
#pragma once

#include "engine/play.h"
#include "service/service.h"

/* A list of them, which is NULL at first. */
struct uled_layer;

/* Makes the class LEDs match the configuration. Those that stay keep their triggers. */
void uled_layers_update(struct service *service);
void uled_layers_free(struct uled_layer *layers);

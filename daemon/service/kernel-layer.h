/* SPDX-License-Identifier: MIT */
/* The layers behind `kernel-led`: what the kernel's LED class asks of a light. */
#pragma once

#include "engine/play.h"
#include "service/loop.h"

/* A list of them, which is NULL at first. */
struct kernel_layer;

/* Makes the class LEDs match the configuration. Those that stay keep their triggers. */
void kernel_layers_update(struct kernel_layer **layers, struct engine *engine, struct loop *loop);
void kernel_layers_free(struct kernel_layer *layers);

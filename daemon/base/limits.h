/* SPDX-License-Identifier: MIT */
/* The limit of everything that a file or a client can make grow. Passing one gives -E2BIG. */
#pragma once

#include "base/usec.h"

#define LIMIT_NAME 32
#define LIMIT_CONFIG_BYTES (1U << 20)
#define LIMIT_DEVICES 1024
#define LIMIT_LIGHTS 1024
#define LIMIT_PIXELS 8192 /* of one light */
#define LIMIT_PATTERNS 256
#define LIMIT_PATTERN_STEPS 1024
#define LIMIT_SCENES 1024
#define LIMIT_SCENE_LINES 256
#define LIMIT_ALL_SCENE_LAYERS 16384
#define LIMIT_ALL_SCENE_BYTES (2U << 20) /* of options, counted for each layer */
#define LIMIT_GAMMA_LEVELS 1024
#define LIMIT_GROUPS 256
#define LIMIT_SENSORS 256
#define LIMIT_VARIABLES 256
#define LIMIT_CHOICES 256	    /* of one variable */
#define LIMIT_SENSOR_FILE_BYTES 256 /* also of a variable's value */
#define LIMIT_CONDITION_BYTES 1024
#define LIMIT_CONDITION_TERMS 32

#define LIMIT_OPTIONS 64 /* of one call */
#define LIMIT_LAYERS 64	 /* of one light */
#define LIMIT_HOLDS 1024 /* previews of variables */
#define LIMIT_STREAMS 32
#define LIMIT_BOUND_CLIENTS 256
#define LIMIT_TEXT_BYTES 4096
#define LIMIT_FRAMES 16384	     /* of one layer */
#define LIMIT_LAYER_BYTES (4U << 20) /* the options of one layer, frame data included */
#define LIMIT_ALL_LAYER_BYTES (16U << 20)
#define LIMIT_DURATION (SEC * 3600 * 24 * 366)

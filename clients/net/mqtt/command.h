/* SPDX-License-Identifier: MIT */
/* Reads the payloads that Home Assistant sends. Each is checked whole before any of it is used. */
#pragma once

#include "base/name.h"
#include "base/usec.h"

#define COMMAND_MAX_SIZE 2048
#define COMMAND_MAX_SECONDS (24 * 3600)

/* Only what is to change is given. */
struct light_command {
	bool on;
	bool has_color;
	uint32_t color;		/* 0xRRGGBB */
	unsigned brightness;	/* 1 to 255, or 0 if it is not given */
	char effect[NAME_SIZE]; /* a valid name, or "" */
	usec_t transition, flash;
};

/* Checks that a payload, which has a NUL after its end, is one line of UTF-8 of a fair size. */
int command_check_text(const char *payload, size_t size, struct error *error);
int command_read_light(const char *payload, size_t size, struct light_command *ret,
		       struct error *error);
/* ON or OFF. */
int command_read_switch(const char *payload, size_t size, bool *ret, struct error *error);

/* SPDX-License-Identifier: MIT */
/* Configurations in a scratch folder, which is the working directory while the tests run. */
#pragma once

#include "base/memory.h"
#include "config/config.h"
#include "unit/unit.h"

/* Three lines each. */
#define STICK "[device stick]\ndriver = htr3212\nbus = 1\n"
#define GRID "[device grid]\ndriver = htr3229\nbus = 2\n"
/* Five lines. */
#define FRONT "[device front]\ndriver = et6224r\nstb-gpio = A\nclk-gpio = B\ndio-gpio = C\n"

#define CONFIG_TEST(name) cmocka_unit_test_setup_teardown(name, enter_folder, leave_folder)
int enter_folder(void **state);
int leave_folder(void **state);

void write_file(const char *path, const void *data, size_t size);
void write_drop_in(const char *name, const char *text);

/* Writes ledd.conf, unless `text` is NULL, and loads it. The result lasts until the next load. */
const struct config *load(const char *text);

/* Expects the load to fail with `code`, and a message that starts with "PLACE: ". */
void check_failure(const char *text, int code, const char *place, const char *cause);
#define refuses(text, line, cause) check_failure(text, -EINVAL, "ledd.conf:" #line, cause)

/* A light's outputs as "PIXEL[COLOUR]=OUTPUT ...", the device named if it is not the first. */
void check_maps(const struct config *config, size_t light, const char *expected);

/* `head`, then each number below `count` between two texts. It lasts until the next call. */
const char *repeat(const char *head, const char *before, unsigned count, const char *after);

/* SPDX-License-Identifier: MIT */
/* One address on an I2C bus, through i2c-dev. */
#pragma once

#include "io/location.h"

struct i2c;

/* The node of a bus in any spelling. Only a name is looked up in /sys. */
int i2c_find_bus(const char *text, struct hardware_location *ret, struct error *error);

/* Fails if a kernel driver or another `struct i2c` has the address. `bus` must outlive it. */
int i2c_open(const char *bus, unsigned address, void **ret, struct error *error);
void i2c_close(struct i2c *i2c);

/* Closes the node but keeps the address, since the kernel cannot remove an adapter that is open. */
void i2c_rest(struct i2c *i2c);
/* Opens it again if need be. Fails if a kernel driver has taken the address since. */
int i2c_check(struct i2c *i2c, struct error *error);

/* As in struct io_backend. */
int i2c_dev_write(void *handle, uint8_t reg, const uint8_t *data, size_t size);
int i2c_dev_read(void *handle, uint8_t reg, uint8_t *data, size_t size);

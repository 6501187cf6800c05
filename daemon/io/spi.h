/* SPDX-License-Identifier: MIT */
/* One device on an SPI bus, through spidev. It is only written to. */
#pragma once

#include "io/location.h"
#include "io/wiring.h"

struct spi;

/* The node of a device in any spelling. */
int spi_find_node(const char *text, struct hardware_location *ret, struct error *error);

/* Fails if spidev is known to be too small for a frame that may not be split. */
int spi_open(const struct spi_wiring *wiring, void **ret, struct error *error);
void spi_close(struct spi *spi);

/* As in struct io_backend. */
int spi_write(void *handle, const uint8_t *data, size_t size, struct error *error);

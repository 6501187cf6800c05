/* SPDX-License-Identifier: MIT */
/*
 * Between the shim inside a test build of ledd and the fake kernel's process. Each open device or
 * attribute is a connection, so whatever ends a descriptor releases what it held. Each packet is
 * answered by itself, changed as the kernel would change the call's arguments.
 */
#pragma once

#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>

/* Beside the ioctl numbers. */
enum {
	CALL_OPEN = 1,
	CALL_WRITE = 2,
	CALL_SPI_DATA = 3, /* a part of what the next SPI_IOC_MESSAGE sends */
};

#define PACKET_MESSAGES 2

struct message {
	uint16_t address, flags, length;
	uint8_t bytes[260];
};

struct packet {
	uint32_t call;
	int result; /* or a negative errno */
	/* The caller, and its time outside of these calls: the fake hardware is infinitely fast. */
	int thread;
	uint64_t clock;
	size_t length; /* of the text of CALL_WRITE, which may hold NULs */
	union {
		char text[512];
		unsigned long number;
		struct {
			unsigned n_messages;
			struct message messages[PACKET_MESSAGES];
		};
		struct {
			uint8_t direction, reg;
			uint32_t kind;
			union i2c_smbus_data data;
		} smbus;
		struct {
			size_t size;
			uint8_t bytes[512];
		} spi_data;
		struct spi_ioc_transfer spi_transfer;
		struct gpiochip_info chip;
		struct gpioline_info info_v1;
		struct gpiohandle_request request_v1;
		struct gpiohandle_config config_v1;
		struct gpiohandle_data values_v1;
		struct gpio_v2_line_info info_v2;
		struct gpio_v2_line_request request_v2;
		struct gpio_v2_line_config config_v2;
		struct gpio_v2_line_values values_v2;
	};
};

static inline struct sockaddr_un kernel_address(const char *root)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/socket", root);
	return address;
}

static inline uint64_t nanoseconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

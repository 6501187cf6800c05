/* SPDX-License-Identifier: MIT */
/* Writes to one device on an SPI bus, through spidev. */
#include <linux/ioctl.h> /* which the spidev.h of Linux 4.9 needs, and does not include */
#include <linux/spi/spidev.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/internal.h"

#define ADVICE_MISSING \
	"enable the bus and its spidev in the device tree (on a Raspberry Pi, dtparam=spi=on in " \
	"config.txt)"
#define WORD_BITS 8
/* SPI_MOSI_IDLE_LOW and SPI_MOSI_IDLE_HIGH, which older kernel headers lack. */
#define MOSI_IDLE_LOW (1U << 17)
#define MOSI_IDLE_HIGH (1U << 18)
/* spidev rounds a transfer up before it compares it with bufsiz: on arm64, to this. */
#define ALIGNMENT 128
/* What some controllers can count to. */
#define LONG_TRANSFER 65535

struct spi {
	struct hardware_location node;
	uint32_t hertz;
	int fd;
};

int spi_find_node(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = location_parse_spi(text, ret, error);

	if (r == 0)
		location_follow_links(ret);
	return r;
}

static int fail_too_long(const struct spi *spi, size_t size, struct error *error)
{
	return error_set(error, -EMSGSIZE,
			 "a frame of %zu bytes is too long for %s, and cannot be split; add "
			 "spidev.bufsiz=%zu to the kernel command line and reboot",
			 size, spi->node.text, roundup(size, ALIGNMENT));
}

/* An i.MX holds MOSI high between bytes unless asked. Most controllers refuse the request. */
static int set_mode(const struct spi *spi, const struct spi_wiring *wiring)
{
	uint32_t with_rest = SPI_MODE_0 | (wiring->inverted ? MOSI_IDLE_HIGH : MOSI_IDLE_LOW);
	uint8_t plain = SPI_MODE_0;

	if (wiring->rests_low && ioctl(spi->fd, SPI_IOC_WR_MODE32, &with_rest) == 0)
		return 0;
	return ioctl(spi->fd, SPI_IOC_WR_MODE, &plain);
}

/* Whoever had the node before may have left any mode behind. */
static int set_format(const struct spi *spi, const struct spi_wiring *wiring, struct error *error)
{
	uint8_t bits = WORD_BITS;
	uint32_t hertz = spi->hertz;

	if (set_mode(spi, wiring) < 0 || ioctl(spi->fd, SPI_IOC_WR_BITS_PER_WORD, &bits) < 0 ||
	    ioctl(spi->fd, SPI_IOC_WR_MAX_SPEED_HZ, &hertz) < 0)
		return error_set(error, -errno, "cannot set %s to SPI mode 0 at %u Hz: %s",
				 spi->node.text, spi->hertz, strerror(errno));
	return 0;
}

/* The first transfer would tell too, but by then the chain has been given power. */
static int check_size(const struct spi *spi, size_t size, struct error *error)
{
	struct error ignored;
	unsigned limit;

	if (size > 0 &&
	    sysfs_read_number("/sys/module/spidev/parameters", "bufsiz", &limit, &ignored) == 0 &&
	    size > limit)
		return fail_too_long(spi, size, error);
	return 0;
}

int spi_open(const struct spi_wiring *wiring, void **ret, struct error *error)
{
	struct spi *spi = NEW(struct spi, 1);
	int r;

	*spi = (struct spi){ .hertz = wiring->hertz, .fd = -1 };
	r = spi_find_node(wiring->node, &spi->node, error);
	if (r == 0)
		r = location_open(&spi->node, ADVICE_MISSING, &spi->fd, error);
	if (r == 0)
		r = set_format(spi, wiring, error);
	if (r == 0)
		r = check_size(spi, wiring->whole_size, error);
	if (r < 0)
		spi_close(spi);
	else
		*ret = spi;
	return r;
}

void spi_close(struct spi *spi)
{
	if (spi && spi->fd >= 0)
		close(spi->fd);
	free(spi);
}

int spi_write(void *handle, const uint8_t *data, size_t size, struct error *error)
{
	const struct spi *spi = handle;
	/* The speed is given each time, since any other user of the node can change its default. */
	struct spi_ioc_transfer transfer = {
		.tx_buf = (uintptr_t)data,
		.len = size,
		.speed_hz = spi->hertz,
		.bits_per_word = WORD_BITS,
	};
	int r;

	if (ioctl(spi->fd, SPI_IOC_MESSAGE(1), &transfer) >= 0)
		return 0;
	if (errno == EMSGSIZE)
		return fail_too_long(spi, size, error);
	r = error_set(error, -errno, "cannot write to %s: %s", spi->node.text, strerror(errno));
	if (r == -EINVAL && size > LONG_TRANSFER)
		error_append(error, "; a frame of %zu bytes may be too long for its controller",
			     size);
	return r;
}

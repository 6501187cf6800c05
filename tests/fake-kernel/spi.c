/* SPDX-License-Identifier: MIT */
/* spidev, with a chain of pixels or of MAX7219 on each node. Every transfer is a line in spi.log.
 */
#include <err.h>
#include <string.h>

#include "io/backend.h"
#include "kernel.h"

#define ALIGNMENT 128 /* as on arm64 */
#define MAX_TRANSFER (1 << 18)

struct fake_strip {
	struct fake_chip chip;
	int n_pixels, bufsiz, unbound;
	int idle_modes; /* the bits of the mode for an idle MOSI that the controller takes */
	/* As the last user of the node left them. */
	unsigned mode, bits, hertz;
	size_t size;
	uint8_t data[MAX_TRANSFER];
};

static struct fake_strip **strips;
static size_t n_strips;

static struct fake_strip *find_strip(const char *path)
{
	for (size_t i = 0; i < n_strips; i++)
		if (strcmp(strips[i]->chip.name, path) == 0)
			return strips[i];
	return NULL;
}

static void log_transfer(const struct fake_strip *strip, size_t size)
{
	static FILE *log;

	if (!log)
		log = fopen("spi.log", "a");
	if (!log)
		err(1, "spi.log");
	fprintf(log, "%s %u ", strip->chip.name, strip->chip.wiring.spi.hertz);
	for (size_t i = 0; i < size; i++)
		fprintf(log, "%02x", strip->data[i]);
	fputc('\n', log);
	fflush(log);
}

static int transfer(struct fake_strip *strip, const struct spi_ioc_transfer *request)
{
	struct error ignored;
	int r;

	strip->size = 0;
	if (roundup(request->len, ALIGNMENT) > (unsigned)strip->bufsiz)
		return -EMSGSIZE;
	if ((strip->mode & ~strip->idle_modes) != SPI_MODE_0 ||
	    (request->bits_per_word ? request->bits_per_word : strip->bits) != 8)
		errx(1, "a transfer on %s in the wrong mode", strip->chip.name);
	strip->chip.wiring.spi.hertz = request->speed_hz ? request->speed_hz : strip->hertz;
	r = io_sim.spi_write(strip->chip.sim, strip->data, request->len, &ignored);
	if (r == 0)
		log_transfer(strip, request->len);
	return r < 0 ? r : (int)request->len;
}

int spi_call(struct file *file)
{
	struct fake_strip *strip = find_strip(file->path);
	const struct packet *packet = &file->packet;

	if (!strip || strip->unbound)
		return -ESHUTDOWN;
	switch (packet->call) {
	case SPI_IOC_WR_MODE32:
	case SPI_IOC_WR_MODE:
		if (packet->number & ~(0xffU | strip->idle_modes))
			return -EINVAL;
		strip->mode = packet->number;
		return 0;
	case SPI_IOC_WR_BITS_PER_WORD:
		strip->bits = packet->number;
		return 0;
	case SPI_IOC_WR_MAX_SPEED_HZ:
		strip->hertz = packet->number;
		strip->size = 0;
		return 0;
	case CALL_SPI_DATA:
		if (strip->size + packet->spi_data.size > MAX_TRANSFER)
			return -ENOMEM;
		memcpy(strip->data + strip->size, packet->spi_data.bytes, packet->spi_data.size);
		strip->size += packet->spi_data.size;
		return 0;
	case SPI_IOC_MESSAGE(1):
		return transfer(strip, &packet->spi_transfer);
	default:
		errx(1, "call %#x on %s, which ledd must never make", packet->call, file->path);
	}
}

/* It is also one of the chips, by the name of its node, which wires up its enable line. */
static struct fake_strip *add_strip(const struct command *command)
{
	struct fake_strip *strip = *APPEND(strips, n_strips) = NEW(struct fake_strip, 1);
	const char *enable = command_text(command, "enable-gpio");
	struct fake_chip *chip = *APPEND(chips, n_chips) = &strip->chip;
	const char *order = command_text(command, "order");

	command_number(command, "pixels", &strip->n_pixels);
	command_number(command, "grid-width", &chip->grid_width);
	strip->mode = SPI_MODE_3;
	strip->bits = 16;
	strip->hertz = 500000;
	chip->name = xstrdup(command->words[1]);
	chip->wiring.enable = enable ? xstrdup(enable) : NULL;
	chip->wiring.spi.node = chip->name;
	chip->wiring.spi.inverted = command_text(command, "inverter");
	chip->wiring.enable_is_power = true;
	chip->wiring.chain.order = xstrdup(order ? order : "");
	chip->n_outputs =
		order ? strip->n_pixels * (int)strlen(order) : GRID_ROWS * chip->grid_width;
	chip->sim = sim_new(command_text(command, "driver"), &chip->wiring, chip->n_outputs);
	if (!chip->sim)
		errx(1, "no model for %s", command_text(command, "driver"));
	return strip;
}

void strip_command(const struct command *command)
{
	struct fake_strip *strip = find_strip(command->words[1]);
	size_t n_colors;

	if (!strip)
		strip = add_strip(command);
	command_number(command, "bufsiz", &strip->bufsiz);
	command_number(command, "idle-modes", &strip->idle_modes);
	command_number(command, "unbound", &strip->unbound);

	n_colors = strlen(strip->chip.wiring.chain.order);
	printf("{\"mode\": %u, \"pixels\": [", strip->mode);
	for (int row = 1; row <= strip->n_pixels; row++)
		for (size_t column = 1; column <= n_colors; column++)
			printf("%s%s%.9g%s", row > 1 || column > 1 ? ", " : "",
			       column == 1 ? "[" : "",
			       255 * sim_level(strip->chip.sim, (struct output_id){ row, column }),
			       column == n_colors ? "]" : "");
	printf("]}");
}

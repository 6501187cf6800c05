/* SPDX-License-Identifier: MIT */
/* i2c-dev, on adapters with quirks and faults. Every transfer is a line in transfers.log. */
#include <err.h>
#include <inttypes.h>
#include <string.h>

#include "io/backend.h"
#include "kernel.h"
#include "sim/internal.h"

#define FOREVER (-1)

struct fake_adapter {
	char *path;
	int functions, max_length, max_messages;
	int too_long; /* the errno for a message that is */
	int absent;
	int held;	/* the address that a kernel driver has */
	int lose_every; /* nth transfer */
	int block;	/* each transfer for this many milliseconds, or FOREVER */
	int time_out;	/* and then fail it */
	unsigned n_transfers, n_arrived;
};

static struct fake_adapter *adapters;
static size_t n_adapters;

static struct fake_adapter *get_adapter(const char *path)
{
	struct fake_adapter *adapter;

	for (size_t i = 0; i < n_adapters; i++)
		if (strcmp(adapters[i].path, path) == 0)
			return &adapters[i];
	adapter = APPEND(adapters, n_adapters);
	adapter->path = xstrdup(path);
	return adapter;
}

/* A chip without an address gets what no other chip takes, and its model picks its own. */
static struct fake_chip *find_chip(const struct fake_adapter *adapter, unsigned address)
{
	for (size_t i = 0; i < n_chips; i++)
		if (chips[i]->wiring.bus && strcmp(chips[i]->wiring.bus, adapter->path) == 0 &&
		    chips[i]->wiring.address == address)
			return chips[i];
	return address ? find_chip(adapter, 0) : NULL;
}

static void log_message(const struct fake_adapter *adapter, const struct message *message, int r)
{
	static FILE *log;

	if (!log)
		log = fopen("transfers.log", "a");
	if (!log)
		err(1, "transfers.log");
	fprintf(log, "%" PRIu64 " %s %d %d %d ", nanoseconds_now(), adapter->path, message->address,
		message->flags & I2C_M_RD, -r);
	for (unsigned i = 0; i < message->length; i++)
		fprintf(log, "%02x", message->bytes[i]);
	fputc('\n', log);
	fflush(log);
}

static int deliver(struct fake_chip *chip, struct message *message)
{
	bool reading = message->flags & I2C_M_RD;

	if (!chip->wiring.address && message->length > 1)
		sim_chip_breach(&chip->sim->chip, "a transfer has more than one byte");
	if (reading && chip->wiring.address)
		return io_sim.i2c_read(chip->sim, chip->pointer, message->bytes, message->length);
	chip->pointer = message->bytes[0];
	if (message->length == 1 && chip->sim->model->lone_byte)
		return io_sim.i2c_lone_byte(chip->sim, message->address, reading, message->bytes);
	return io_sim.i2c_write(chip->sim, chip->pointer, message->bytes + 1, message->length - 1);
}

static int transfer(struct fake_adapter *adapter, const struct packet *packet,
		    struct message *messages, unsigned count)
{
	struct fake_chip *chip = find_chip(adapter, messages[0].address);
	int r = 0;

	for (unsigned i = 0; i < count; i++)
		if (messages[i].length == 0 || messages[i].length > adapter->max_length)
			return adapter->too_long ? -adapter->too_long : -EOPNOTSUPP;
	if (chip)
		chip_catch_up(chip, packet);
	if (chip && adapter->lose_every > 0 && ++adapter->n_transfers % adapter->lose_every == 0)
		sim_lose_transfers(chip->sim, 0, 1);
	for (unsigned i = 0; r == 0 && i < count; i++) {
		if (adapter->time_out)
			r = -ETIMEDOUT;
		else
			r = chip ? deliver(chip, &messages[i]) : -ENXIO;
		log_message(adapter, &messages[i], r);
	}
	return r;
}

static int call_rdwr(struct fake_adapter *adapter, struct packet *packet)
{
	int count = packet->n_messages, r;

	if (!(adapter->functions & I2C_FUNC_I2C) || count > adapter->max_messages)
		return -EOPNOTSUPP;
	r = transfer(adapter, packet, packet->messages, count);
	return r < 0 ? r : count;
}

static int call_smbus_byte(struct fake_adapter *adapter, struct packet *packet, unsigned address)
{
	bool reading = packet->smbus.direction == I2C_SMBUS_READ;
	struct message message = { address, reading ? I2C_M_RD : 0, 1, { packet->smbus.reg } };
	int r;

	if (!(adapter->functions &
	      (reading ? I2C_FUNC_SMBUS_READ_BYTE : I2C_FUNC_SMBUS_WRITE_BYTE)))
		return -EOPNOTSUPP;
	r = transfer(adapter, packet, &message, 1);
	packet->smbus.data.byte = message.bytes[0];
	return r;
}

static int call_smbus(struct fake_adapter *adapter, struct packet *packet, unsigned address)
{
	bool reading = packet->smbus.direction == I2C_SMBUS_READ;
	bool block = packet->smbus.kind == I2C_SMBUS_I2C_BLOCK_DATA;
	int needed = (block ? I2C_FUNC_SMBUS_I2C_BLOCK : I2C_FUNC_SMBUS_BYTE_DATA) &
		     (reading ? I2C_FUNC_SMBUS_READ_I2C_BLOCK | I2C_FUNC_SMBUS_READ_BYTE_DATA
			      : I2C_FUNC_SMBUS_WRITE_I2C_BLOCK | I2C_FUNC_SMBUS_WRITE_BYTE_DATA);
	uint8_t *data = packet->smbus.data.block + block;
	unsigned size = block ? packet->smbus.data.block[0] : 1;
	struct message messages[] = {
		{ address, 0, reading ? 1 : 1 + size, { packet->smbus.reg } },
		{ address, I2C_M_RD, size },
	};
	int r;

	if (size > I2C_SMBUS_BLOCK_MAX)
		return -EINVAL;
	if ((!block && packet->smbus.kind != I2C_SMBUS_BYTE_DATA) || !(adapter->functions & needed))
		return -EOPNOTSUPP;
	memcpy(messages[0].bytes + 1, data, size);
	r = transfer(adapter, packet, messages, reading ? 2 : 1);
	if (reading)
		memcpy(data, messages[1].bytes, size);
	return r;
}

uint64_t i2c_due(struct file *file)
{
	struct fake_adapter *adapter = get_adapter(file->path);

	if (!adapter->block || (file->packet.call != I2C_RDWR && file->packet.call != I2C_SMBUS))
		return 0;
	/* The result is not yet needed, and marks the packet as counted. */
	adapter->n_arrived += !file->packet.result;
	file->packet.result = 1;
	if (adapter->block == FOREVER)
		return UINT64_MAX;
	return file->held_since + adapter->block * UINT64_C(1000000);
}

int i2c_call(struct file *file)
{
	struct fake_adapter *adapter = get_adapter(file->path);
	struct packet *packet = &file->packet;

	if (adapter->absent)
		return -ENODEV;
	switch (packet->call) {
	case I2C_FUNCS:
		packet->number = adapter->functions;
		return 0;
	case I2C_SLAVE:
		if (packet->number == (unsigned long)adapter->held)
			return -EBUSY;
		file->address = packet->number;
		return 0;
	case I2C_RDWR:
		return call_rdwr(adapter, packet);
	case I2C_SMBUS:
		if (packet->smbus.kind == I2C_SMBUS_BYTE)
			return call_smbus_byte(adapter, packet, file->address);
		return call_smbus(adapter, packet, file->address);
	default:
		errx(1, "call %#x on %s, which ledd must never make", packet->call, file->path);
	}
}

void i2c_command(const struct command *command)
{
	struct fake_adapter *adapter = get_adapter(command->words[1]);

	command_number(command, "functions", &adapter->functions);
	command_number(command, "max-length", &adapter->max_length);
	command_number(command, "max-messages", &adapter->max_messages);
	command_number(command, "too-long", &adapter->too_long);
	command_number(command, "absent", &adapter->absent);
	command_number(command, "held", &adapter->held);
	command_number(command, "lose-every", &adapter->lose_every);
	command_number(command, "block", &adapter->block);
	command_number(command, "time-out", &adapter->time_out);
	if (command_text(command, "block"))
		adapter->n_arrived = 0;
	printf("{\"blocked\": %u, \"open\": %u}", adapter->n_arrived, files_count(adapter->path));
}

/* SPDX-License-Identifier: MIT */
#include "io/i2c.h"

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"

#define ADVICE_MISSING \
	"enable the bus in the device tree and run 'modprobe i2c-dev' ('i2cdetect -l' lists the " \
	"buses)"
#define MAX_RUN 256
#define WRITE_FUNCTIONS \
	(I2C_FUNC_I2C | I2C_FUNC_SMBUS_WRITE_I2C_BLOCK | I2C_FUNC_SMBUS_WRITE_BYTE_DATA)

/* Whether the adapter joins a write and a read with a repeated START. Only trying tells. */
enum joining {
	JOINING_UNKNOWN,
	JOINING_WORKS,
	JOINING_REFUSED,
};

struct i2c {
	struct i2c *next;
	const char *name; /* of the bus, whose number may change while it rests */
	struct hardware_location bus;
	uint16_t address;
	int fd;
	unsigned long functions;
	enum joining joining;
};

/* The kernel does not keep two users of i2c-dev apart, even within one process. */
static pthread_mutex_t claims_lock = PTHREAD_MUTEX_INITIALIZER;
static struct i2c *claims;

static struct i2c **find_claim(const struct i2c *i2c)
{
	struct i2c **link = &claims;

	while (*link &&
	       !((*link)->address == i2c->address && location_equal(&(*link)->bus, &i2c->bus)))
		link = &(*link)->next;
	return link;
}

static int claim(struct i2c *i2c, struct error *error)
{
	struct i2c **link;
	bool taken;

	pthread_mutex_lock(&claims_lock);
	link = find_claim(i2c);
	taken = *link;
	if (!taken)
		*link = i2c;
	pthread_mutex_unlock(&claims_lock);
	if (taken)
		return error_set(error, -EADDRINUSE,
				 "address 0x%02x on %s is already used by another device in the "
				 "configuration",
				 i2c->address, i2c->bus.text);
	return 0;
}

static int select_address(struct i2c *i2c, struct error *error)
{
	const char *path = i2c->bus.text;

	if (ioctl(i2c->fd, I2C_FUNCS, &i2c->functions) < 0)
		return error_set(error, -errno, "%s is not an I2C bus: %s", path, strerror(errno));
	if (!(i2c->functions & WRITE_FUNCTIONS))
		return error_set(error, -EOPNOTSUPP, "the adapter of %s cannot write a register",
				 path);
	/* I2C_RDWR would talk to the chip regardless of who has it. */
	if (ioctl(i2c->fd, I2C_SLAVE, (unsigned long)i2c->address) == 0)
		return 0;
	if (errno == EBUSY)
		return error_set(
			error, -EBUSY,
			"a kernel driver has address 0x%02x on %s; unbind it in "
			"/sys/bus/i2c/drivers or take it out of the device tree, or use its "
			"LEDs with 'driver = sysfs'",
			i2c->address, path);
	return error_set(error, -errno, "cannot select address 0x%02x on %s: %s", i2c->address,
			 path, strerror(errno));
}

static void unclaim(struct i2c *i2c)
{
	struct i2c **link;

	pthread_mutex_lock(&claims_lock);
	link = find_claim(i2c);
	if (*link == i2c)
		*link = TAKE(i2c->next);
	pthread_mutex_unlock(&claims_lock);
}

static int open_bus(struct i2c *i2c, struct error *error)
{
	struct hardware_location bus;
	int r = i2c_find_bus(i2c->name, &bus, error);
	bool moved = r == 0 && !location_equal(&bus, &i2c->bus);

	if (moved) {
		unclaim(i2c);
		i2c->bus = bus;
		i2c->joining = JOINING_UNKNOWN;
		r = claim(i2c, error);
	}
	return r != 0 ? r : location_open(&i2c->bus, ADVICE_MISSING, &i2c->fd, error);
}

int i2c_check(struct i2c *i2c, struct error *error)
{
	int r = i2c->fd < 0 ? open_bus(i2c, error) : 0;

	return r < 0 ? r : select_address(i2c, error);
}

int i2c_open(const char *bus, unsigned address, void **ret, struct error *error)
{
	struct i2c *i2c = NEW(struct i2c, 1);
	int r;

	*i2c = (struct i2c){ .name = bus, .address = address, .fd = -1 };
	r = i2c_check(i2c, error);
	if (r < 0)
		i2c_close(i2c);
	else
		*ret = i2c;
	return r;
}

void i2c_rest(struct i2c *i2c)
{
	if (i2c->fd >= 0)
		close(i2c->fd);
	i2c->fd = -1;
}

void i2c_close(struct i2c *i2c)
{
	if (!i2c)
		return;
	unclaim(i2c);
	i2c_rest(i2c);
	free(i2c);
}

/* Some adapters, such as the CP2112, call a transfer that is too long invalid. */
static int transfer_error(void)
{
	return errno == EINVAL ? -EOPNOTSUPP : -errno;
}

static int send_messages(const struct i2c *i2c, struct i2c_msg *messages, int count)
{
	int done = ioctl(i2c->fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ messages, count });

	if (done < 0)
		return transfer_error();
	return done == count ? 0 : -EIO;
}

static int smbus_transfer(const struct i2c *i2c, uint8_t direction, uint8_t reg, uint8_t *data,
			  size_t size)
{
	bool reading = direction == I2C_SMBUS_READ;
	unsigned long byte =
		reading ? I2C_FUNC_SMBUS_READ_BYTE_DATA : I2C_FUNC_SMBUS_WRITE_BYTE_DATA;
	unsigned long block =
		reading ? I2C_FUNC_SMBUS_READ_I2C_BLOCK : I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;
	union i2c_smbus_data buffer = { .block = { size } };
	struct i2c_smbus_ioctl_data request = { direction, reg, I2C_SMBUS_I2C_BLOCK_DATA, &buffer };
	uint8_t *payload = &buffer.block[1];

	if (size == 1 && (i2c->functions & byte)) {
		request.size = I2C_SMBUS_BYTE_DATA;
		payload = &buffer.byte;
	} else if (size > I2C_SMBUS_BLOCK_MAX || !(i2c->functions & block)) {
		return -EOPNOTSUPP;
	}
	if (!reading)
		memcpy(payload, data, size);
	if (ioctl(i2c->fd, I2C_SMBUS, &request) < 0)
		return transfer_error();
	if (reading)
		memcpy(data, payload, size);
	return 0;
}

int i2c_dev_write(void *handle, uint8_t reg, const uint8_t *data, size_t size)
{
	struct i2c *i2c = handle;
	uint8_t bytes[1 + MAX_RUN];

	if (size > MAX_RUN)
		return -EOPNOTSUPP;
	bytes[0] = reg;
	memcpy(bytes + 1, data, size);
	if (!(i2c->functions & I2C_FUNC_I2C))
		return smbus_transfer(i2c, I2C_SMBUS_WRITE, reg, bytes + 1, size);
	return send_messages(i2c, &(struct i2c_msg){ i2c->address, 0, 1 + size, bytes }, 1);
}

static int read_messages(struct i2c *i2c, uint8_t reg, uint8_t *data, size_t size)
{
	struct i2c_msg messages[] = {
		{ i2c->address, 0, 1, &reg },
		{ i2c->address, I2C_M_RD, size, data },
	};
	int r;

	if (i2c->joining != JOINING_REFUSED)
		return send_messages(i2c, messages, 2);
	r = send_messages(i2c, &messages[0], 1);
	return r < 0 ? r : send_messages(i2c, &messages[1], 1);
}

int i2c_dev_read(void *handle, uint8_t reg, uint8_t *data, size_t size)
{
	struct i2c *i2c = handle;
	int r;

	if (!(i2c->functions & I2C_FUNC_I2C))
		return smbus_transfer(i2c, I2C_SMBUS_READ, reg, data, size);
	r = read_messages(i2c, reg, data, size);
	if (r != -EOPNOTSUPP || i2c->joining != JOINING_UNKNOWN)
		return r;

	/* Too long, or too many messages? One byte is never too long. */
	r = read_messages(i2c, reg, data, 1);
	if (r < 0 && r != -EOPNOTSUPP)
		return r;
	i2c->joining = r == 0 ? JOINING_WORKS : JOINING_REFUSED;
	return read_messages(i2c, reg, data, size);
}

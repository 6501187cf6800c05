/* SPDX-License-Identifier: MIT */
/* One chip on an I2C bus, through i2c-dev; and finding a bus by its name. */
#include <libgen.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/internal.h"

#define ADVICE_MISSING \
	"enable the bus in the device tree and run 'modprobe i2c-dev' ('i2cdetect -l' lists the " \
	"buses)"
#define CLASS "/sys/class/i2c-dev"
#define MAX_RUN 256
#define WRITE_FUNCTIONS \
	(I2C_FUNC_I2C | I2C_FUNC_SMBUS_WRITE_I2C_BLOCK | I2C_FUNC_SMBUS_WRITE_BYTE_DATA | \
	 I2C_FUNC_SMBUS_WRITE_BYTE)

/* Whether the adapter joins a write and a read with a repeated START. Only trying tells. */
enum joining {
	JOINING_UNKNOWN,
	JOINING_WORKS,
	JOINING_REFUSED,
};

struct i2c {
	struct i2c *next;
	const struct wiring *wiring;
	struct hardware_location bus; /* its number may change while the bus rests */
	uint16_t address;
	unsigned selected; /* the address for SMBus calls */
	int fd;
	unsigned long functions;
	enum joining joining;
};

/* The kernel does not keep two users of i2c-dev apart, even within one process. */
static pthread_mutex_t claims_lock = PTHREAD_MUTEX_INITIALIZER;
static struct i2c *claims;

/* The addresses that the chip has to itself, for n from 0 to wiring->n_claims. Some may repeat. */
static unsigned nth_address(const struct wiring *wiring, unsigned n)
{
	const struct claim *claim = n < wiring->n_claims ? &wiring->claims[n] : NULL;

	return claim && claim->kind == &claim_address && !claim->shared ? claim->address
									: wiring->address;
}

/* An address that both chips have, or 0. */
static unsigned find_clash(const struct i2c *a, const struct i2c *b)
{
	for (unsigned i = 0; location_equal(&a->bus, &b->bus) && i <= a->wiring->n_claims; i++)
		for (unsigned n = 0; n <= b->wiring->n_claims; n++)
			if (nth_address(a->wiring, i) == nth_address(b->wiring, n))
				return nth_address(a->wiring, i);
	return 0;
}

static int claim(struct i2c *i2c, struct error *error)
{
	unsigned taken = 0;

	pthread_mutex_lock(&claims_lock);
	for (const struct i2c *other = claims; other && !taken; other = other->next)
		taken = find_clash(i2c, other);
	if (!taken) {
		i2c->next = claims;
		claims = i2c;
	}
	pthread_mutex_unlock(&claims_lock);
	if (taken)
		return error_set(error, -EADDRINUSE,
				 "address 0x%02x on %s is already used by another device in the "
				 "configuration",
				 taken, i2c->bus.text);
	return 0;
}

static void unclaim(struct i2c *i2c)
{
	struct i2c **link = &claims;

	pthread_mutex_lock(&claims_lock);
	while (*link && *link != i2c)
		link = &(*link)->next;
	if (*link)
		*link = TAKE(i2c->next);
	pthread_mutex_unlock(&claims_lock);
}

static int select_address(struct i2c *i2c, unsigned address)
{
	if (ioctl(i2c->fd, I2C_SLAVE, (unsigned long)address) < 0)
		return -errno;
	i2c->selected = address;
	return 0;
}

/* I2C_RDWR would talk to the chip regardless of who has it. The chip's own address comes last. */
static int check_addresses(struct i2c *i2c, struct error *error)
{
	const char *path = i2c->bus.text;

	if (ioctl(i2c->fd, I2C_FUNCS, &i2c->functions) < 0)
		return error_set(error, -errno, "%s is not an I2C bus: %s", path, strerror(errno));
	if (!(i2c->functions & WRITE_FUNCTIONS))
		return error_set(error, -EOPNOTSUPP, "the adapter of %s cannot write a register",
				 path);
	for (unsigned n = 0; n <= i2c->wiring->n_claims; n++) {
		unsigned address = nth_address(i2c->wiring, n);
		int r = select_address(i2c, address);

		if (r == -EBUSY)
			return error_set(error, r,
					 "a kernel driver has address 0x%02x on %s; unbind it in "
					 "/sys/bus/i2c/drivers or take it out of the device tree, "
					 "or use its "
					 "LEDs with 'driver = sysfs'",
					 address, path);
		if (r < 0)
			return error_set(error, r, "cannot select address 0x%02x on %s: %s",
					 address, path, strerror(-r));
	}
	return 0;
}

static int open_bus(struct i2c *i2c, struct error *error)
{
	struct hardware_location bus;
	int r = i2c_find_bus(i2c->wiring->bus, &bus, error);
	bool moved = r == 0 && !location_equal(&bus, &i2c->bus);

	if (moved) {
		unclaim(i2c);
		i2c->bus = bus;
		i2c->joining = JOINING_UNKNOWN;
		r = claim(i2c, error);
	}
	return r != 0 ? r : location_open(&i2c->bus, ADVICE_MISSING, &i2c->fd, error);
}

int i2c_check(void *handle, struct error *error)
{
	struct i2c *i2c = handle;
	int r = i2c->fd < 0 ? open_bus(i2c, error) : 0;

	return r < 0 ? r : check_addresses(i2c, error);
}

int i2c_open(const struct wiring *wiring, void **ret, struct error *error)
{
	struct i2c *i2c = NEW(struct i2c, 1);
	int r;

	*i2c = (struct i2c){ .wiring = wiring, .address = wiring->address, .fd = -1 };
	r = i2c_check(i2c, error);
	if (r < 0)
		i2c_close(i2c);
	else
		*ret = i2c;
	return r;
}

void i2c_rest(void *handle)
{
	struct i2c *i2c = handle;

	if (i2c->fd >= 0)
		close(i2c->fd);
	i2c->fd = -1;
}

void i2c_close(void *i2c)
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

static int call_smbus(struct i2c *i2c, unsigned address, struct i2c_smbus_ioctl_data *request)
{
	int r = address == i2c->selected ? 0 : select_address(i2c, address);

	if (r < 0)
		return r;
	return ioctl(i2c->fd, I2C_SMBUS, request) < 0 ? transfer_error() : 0;
}

static int smbus_transfer(struct i2c *i2c, uint8_t direction, uint8_t reg, uint8_t *data,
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
	int r;

	if (size == 1 && (i2c->functions & byte)) {
		request.size = I2C_SMBUS_BYTE_DATA;
		payload = &buffer.byte;
	} else if (size > I2C_SMBUS_BLOCK_MAX || !(i2c->functions & block)) {
		return -EOPNOTSUPP;
	}
	if (!reading)
		memcpy(payload, data, size);
	r = call_smbus(i2c, i2c->address, &request);
	if (r == 0 && reading)
		memcpy(data, payload, size);
	return r;
}

int i2c_dev_lone_byte(void *handle, unsigned address, bool reading, uint8_t *byte)
{
	struct i2c *i2c = handle;
	union i2c_smbus_data buffer = { 0 };
	struct i2c_smbus_ioctl_data request = { reading ? I2C_SMBUS_READ : I2C_SMBUS_WRITE,
						reading ? 0 : *byte, I2C_SMBUS_BYTE, &buffer };
	int r;

	if (i2c->functions & I2C_FUNC_I2C)
		return send_messages(
			i2c, &(struct i2c_msg){ address, reading ? I2C_M_RD : 0, 1, byte }, 1);
	if (!(i2c->functions & (reading ? I2C_FUNC_SMBUS_READ_BYTE : I2C_FUNC_SMBUS_WRITE_BYTE)))
		return -EOPNOTSUPP;
	r = call_smbus(i2c, address, &request);
	if (reading)
		*byte = buffer.byte;
	return r;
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

struct adapter {
	char name[LOCATION_SIZE];
	char controller[LOCATION_SIZE];
};

static struct adapter read_adapter(const char *node)
{
	CLEANUP(freep) char *folder = xasprintf(CLASS "/%s", node);
	CLEANUP(freep) char *link = xasprintf("%s/device", folder);
	CLEANUP(freep) char *device = realpath(link, NULL);
	struct adapter adapter = { 0 };
	struct error ignored;

	sysfs_read(folder, "name", adapter.name, sizeof(adapter.name), &ignored);
	if (device)
		snprintf(adapter.controller, sizeof(adapter.controller), "%s",
			 basename(dirname(device)));
	return adapter;
}

static bool is_called(const struct adapter *adapter, const char *name)
{
	return strcmp(adapter->name, name) == 0 || strcmp(adapter->controller, name) == 0;
}

/* Lists the buses that are called `name`, or all buses if that is NULL. */
static void append_buses(struct error *error, const struct listing *nodes, const char *name)
{
	const char *separator = " ";

	for (size_t i = 0; i < nodes->n_names; i++) {
		struct adapter adapter = read_adapter(nodes->names[i]);

		if (name && !is_called(&adapter, name))
			continue;
		error_append(error, "%s/dev/%s ('%s'%s%s)", separator, nodes->names[i],
			     adapter.name, *adapter.controller ? " on " : "", adapter.controller);
		separator = ", ";
	}
}

static int find_by_name(const char *name, struct hardware_location *ret, struct error *error)
{
	CLEANUP(listing_finish) struct listing nodes = listing_read(CLASS, "i2c-");
	const char *match = NULL;

	for (size_t i = 0; i < nodes.n_names; i++) {
		struct adapter adapter = read_adapter(nodes.names[i]);

		if (!is_called(&adapter, name))
			continue;
		if (match) {
			error_format(error, NULL, "the I2C bus name '%s' is ambiguous; choose from",
				     name);
			append_buses(error, &nodes, name);
			return -ENOTUNIQ;
		}
		match = nodes.names[i];
	}
	if (match)
		return location_parse_bus(match, ret, error);

	error_format(error, NULL, "no I2C bus is called '%s'; %s", name,
		     nodes.n_names > 0 ? "choose from"
				       : "there is none at all, so run 'modprobe i2c-dev'");
	append_buses(error, &nodes, NULL);
	return -ENOENT;
}

int i2c_find_bus(const char *text, struct hardware_location *ret, struct error *error)
{
	int r = location_parse_bus(text, ret, error);

	if (r < 0)
		return r;
	if (ret->kind == LOCATION_NAME)
		return find_by_name(text, ret, error);
	location_follow_links(ret);
	return 0;
}

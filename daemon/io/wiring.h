/* SPDX-License-Identifier: MIT */
/* How a device is connected, how its buses and lines are spelled, and which hardware it claims. */
#pragma once

#include "base/error.h"

#define WIRING_MAX_PINS 64
#define LOCATION_SIZE 128

enum pin_mode {
	PIN_OUTPUT,
	PIN_OPEN_DRAIN, /* high means released; the level on the wire can be read */
	PIN_INPUT,
};

struct pin {
	const char *key;  /* the configuration key that names the line, such as "clk-gpio" */
	const char *line; /* "gpiochip0:17", "/dev/gpiochip0:17", "LABEL:17" or a line's name */
	enum pin_mode mode;
	bool active_low;
	bool initial; /* the level that the request itself drives */
};

/* A device on an SPI bus, in mode 0. */
struct spi_wiring {
	const char *node; /* "0.0" or "/dev/spidev0.0" */
	uint32_t hertz;
	size_t whole_size;   /* of a frame that must be one transfer; 0 if frames may be split */
	bool no_chip_select; /* the device also hears what is sent to the others on its bus */
	bool rests_low;	     /* the device's data input should be low between bytes */
	bool inverted;	     /* a level shifter inverts MOSI; the driver inverts the bytes */
};

/* Pixels or chips that pass their data on from one to the next. */
struct chain_wiring {
	unsigned length;
	const char *order; /* a pixel's colours on the wire, such as "grb"; NULL for chips */
};

/* A driver fills this in from its keys, and io opens what it names. Unused parts are zero. */
struct wiring {
	const char *bus; /* I2C: "1", "/dev/i2c-1", or the name of an adapter or its controller */
	unsigned address;
	const char *enable; /* a line, spelled as in struct pin, that devices may share */
	const struct pin *pins;
	unsigned n_pins;
	const char *pwm, *pwm_key; /* "pwmchip0:0", and the configuration key that names it */
	struct spi_wiring spi;
	struct chain_wiring chain;
	bool wakes_at_once;   /* the chip needs no time after its enable line has risen */
	bool enable_is_power; /* the enable line switches the supply, and cannot be shared */

	const struct io_extension *extension;
	const struct ledclass_led *leds; /* for the extension in ledclass/ */
	unsigned n_leds;
	const struct claim *claims; /* what the device uses beside its buses and lines */
	unsigned n_claims;
};

/* Hardware that io does not know. io only opens and closes it with the rest; see io_extension(). */
struct io_extension {
	int (*open)(const struct wiring *wiring, void **ret, struct error *error);
	void (*close)(void *handle, bool restore);
};

enum location_kind {
	LOCATION_PATH,	/* `text` is a device node or a directory in /sys */
	LOCATION_LABEL, /* `text` is a GPIO controller's label */
	LOCATION_NAME,	/* `text` is the name of the bus or line itself, and `offset` is 0 */
};

/* A bus, line or channel in a normal form, so that "1" and "/dev/i2c-1" compare as equal. */
struct hardware_location {
	enum location_kind kind;
	char text[LOCATION_SIZE];
	unsigned offset;
};

typedef int locator(const char *text, struct hardware_location *ret, struct error *error);
/* These only check the spelling. They do not ask the kernel. */
locator location_parse_bus, location_parse_spi, location_parse_line, location_parse_pwm;
bool location_equal(const struct hardware_location *a, const struct hardware_location *b);

struct claim_kind {
	const char *what; /* for messages */
	locator *parse;
	locator *resolve; /* optional: asks the kernel what a name or a link stands for */
	bool by_name;	  /* claims are compared by their text, and the location is their bus */
};

extern const struct claim_kind claim_address; /* on the I2C bus that the claim's text names */

/* One piece of hardware that a device uses. */
struct claim {
	const struct claim_kind *kind;
	const char *key, *text; /* as in the configuration */
	bool shared;		/* other devices may make the same claim, if they share it too */
	unsigned address;
	const char *why; /* optional: explains a claim that the configuration does not show */
	struct hardware_location location; /* claims_read() fills this in */
};

struct claims {
	struct claim *items;
	size_t count;
};

/*
 * Fills a zeroed list, which needs claims_finish() even after a failure. Checks every spelling, and
 * that nothing is named twice. Touches no hardware. A failure names its key in error->key.
 */
int claims_read(struct claims *claims, const struct wiring *wiring, struct error *error);
void claims_finish(struct claims *claims);
/* Asks the kernel what each name and link stands for. An unknown name is left as it is. */
void claims_resolve(struct claims *claims);

/* Fails if `claims` has any hardware that the device `other_name` needs for itself. */
int claims_check_apart(const struct claims *claims, const struct claims *other,
		       const char *other_name, struct error *error);
bool claims_share_bus(const struct claims *a, const struct claims *b);
bool claims_equal(const struct claims *a, const struct claims *b);

/* SPDX-License-Identifier: MIT */
/* One driver on its chip's model, with a tap on the wires between them. */
#pragma once

#include "drivers/core/chip.h"
#include "io/backend.h"
#include "sim-control.h"
#include "unit/unit.h"

#define RIG_OUTPUTS 256

/* Keys are "key=value", divided by ';'. These are the fewest that each driver takes. */
#define ON_I2C ";bus=1;"
#define ON_THREE_WIRES ";stb-gpio=gpiochip0:1;clk-gpio=gpiochip0:2;dio-gpio=gpiochip0:3;"
#define ON_SHIFT_PINS ";sdi-gpio=gpiochip0:1;dclk-gpio=gpiochip0:2;le-gpio=gpiochip0:3;"
#define HTR3212 "driver=htr3212" ON_I2C
#define HTR3229 "driver=htr3229" ON_I2C
#define ET6224R "driver=et6224r" ON_THREE_WIRES
#define HX5042 "driver=hx5042" ON_SHIFT_PINS
#define ON_TWO_WIRES ";clk-gpio=gpiochip0:2;dio-gpio=gpiochip0:3;"
#define PCA9685 "driver=pca9685" ON_I2C
#define IS31FL3731 "driver=is31fl3731" ON_I2C
#define HT16K33 "driver=ht16k33" ON_I2C
#define MAX7219 "driver=max7219;spi=0.0;"
#define TM1637 "driver=tm1637" ON_TWO_WIRES
#define TM1650 "driver=tm1650" ON_I2C
#define FD650 "driver=fd650" ON_TWO_WIRES
#define WITH_SDB "enable-gpio=gpiochip0:9;"

extern struct driver_rig {
	struct chip_spec *spec;
	struct sim *sim;
	struct io *io;
	struct chip *chip;
	struct error error;
	struct output frame[RIG_OUTPUTS];

	struct io_backend backend; /* a test may put in calls of its own */
	unsigned pin_calls;
	uint64_t delayed; /* nanoseconds; both count from rig_forget() */
	unsigned excused; /* breaches that the test itself has caused */
} rig;

#define assert_ok(call) \
	do { \
		if ((call) < 0) \
			fail_msg("%s: %s", #call, rig.error.message); \
	} while (0)

#define RIG_TEST(function) cmocka_unit_test_teardown(function, rig_teardown)

/* Yields the error of chip_spec_new(), or leaves rig.spec. */
int rig_configure(const char *keys);
/* A chip as after power-up, and a dark frame. Ends the rig before, and fails if it saw a breach. */
void rig_open(const char *keys);
/* The same, set up. */
void rig_start(const char *keys);
/* A new driver that knows nothing, on the chip as it is. The frame stays. */
void rig_restart(const char *keys);
/* The same, but it takes over from the driver before it, as in a reload. */
void rig_reload(const char *keys);
int rig_teardown(void **state);

/* Still outputs, where 1 is LEVEL_MAX. */
void rig_set(unsigned output, double level);
void rig_fill(double level);
/* The index of "3.7". */
unsigned rig_output(const char *name);

void rig_setup(void);
/* Yields the bytes that the frame took. */
unsigned rig_show(void);
unsigned rig_refresh(void);

/* At the model. */
double rig_level(unsigned output);
double rig_total(void);

/*
 * Compares and forgets what has been sent. On I2C that is "0D FF, 25 00", with "A0?1" for a read
 * and "SDB=1" for the enable line; on three wires, "C0 01, 8F"; on a shift register, each LE pulse
 * as "WORD/CLOCKS UNDER LE". A run of one value is written "00*12". One byte alone on I2C follows
 * its address, as "70:21" or "27:?". Two wires are written as three are, and SPI as "0A0F 0A0F".
 */
void assert_sent(const char *expected);
void rig_forget(void);

/*
 * From here to rig_unwatch(), notes each output's extremes after every byte or edge. That fails if
 * the power limit or max-current was passed meanwhile.
 */
void rig_watch(void);
void rig_unwatch(void);
/* Each also ends the watch. */
void assert_no_flash(void);
void assert_unseen(void);

/* For rig.backend.i2c_read. */
int rig_refuse_read(void *link, uint8_t reg, uint8_t *data, size_t size);

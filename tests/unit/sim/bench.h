/* SPDX-License-Identifier: MIT */
/* One model behind an open io, for tests that play the driver themselves. */
#pragma once

#include "sim-control.h"
#include "unit/unit.h"

#define EXACT 1e-9

static struct {
	struct wiring wiring;
	struct sim *sim;
	struct io *io;
	struct error error;
	unsigned breaches; /* those that were expected */
} bench;

static inline void bench_close(void)
{
	io_free(TAKE(bench.io));
	sim_free(TAKE(bench.sim));
}

static inline void bench_open(const char *chip, struct wiring wiring, unsigned n_outputs)
{
	bench_close();
	bench.wiring = wiring;
	bench.breaches = 0;
	bench.sim = sim_new(chip, &bench.wiring, n_outputs);
	assert_non_null(bench.sim);
	bench.io = io_new(&bench.wiring, &io_sim, bench.sim);
	assert_int_equal(io_open(bench.io, &bench.error), 0);
	assert_int_equal(io_enable(bench.io, true, &bench.error), 0);
}

static inline void assert_no_breach(void)
{
	if (sim_breaches(bench.sim, &bench.error) != bench.breaches)
		fail_msg("breach: %s", bench.error.message);
}

/* There has been a breach since the last look, and the latest mentions `part`. */
static inline void assert_breach(const char *part)
{
	unsigned before = bench.breaches;

	bench.breaches = sim_breaches(bench.sim, &bench.error);
	assert_true(bench.breaches > before);
	assert_contains(bench.error.message, part);
}

/* Every test ends without a breach that it did not ask for. */
static inline int bench_teardown(void **state)
{
	if (bench.sim)
		assert_no_breach();
	bench_close();
	return 0;
}

#define BENCH_TEST(test) cmocka_unit_test_teardown(test, bench_teardown)

static inline double level(unsigned row, unsigned column)
{
	return sim_level(bench.sim, (struct output_id){ row, column });
}

static inline double peak(unsigned row, unsigned column)
{
	return sim_peak(bench.sim, (struct output_id){ row, column });
}

#define WRITE(reg, ...) \
	assert_int_equal(io_i2c_write(bench.io, reg, (const uint8_t[]){ __VA_ARGS__ }, \
				      sizeof((const uint8_t[]){ __VA_ARGS__ }), &bench.error), \
			 0)

/* Sets one pin, and lets some nanoseconds pass. */
static inline void set_pin(unsigned pin, bool high, uint64_t then_wait)
{
	uint64_t bit = UINT64_C(1) << pin;

	assert_int_equal(io_set_pins(bench.io, bit, high ? bit : 0, &bench.error), 0);
	io_delay(bench.io, then_wait);
}

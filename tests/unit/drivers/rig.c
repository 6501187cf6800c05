/* SPDX-License-Identifier: MIT */
#include "rig.h"

#include <math.h>

#include "base/memory.h"

#define EXACT 1e-9

struct driver_rig rig;

/* The model keeps the wiring of the first spec. */
static struct chip_spec *first_spec;

static struct {
	char text[4096];
	uint8_t bytes[16];
	uint64_t word;
	unsigned n_bits, n_strobed;
} tap;

static struct {
	double before[RIG_OUTPUTS], least[RIG_OUTPUTS], most[RIG_OUTPUTS];
	double total_before, peak_before, total, peak;
} watch;

PRINTF(1, 2) static void note(const char *format, ...)
{
	size_t used = strlen(tap.text);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(tap.text + used, sizeof(tap.text) - used, format, arguments);
	va_end(arguments);
}

static void note_bytes(uint8_t head, const uint8_t *data, size_t size)
{
	note(", %02X", head);
	for (size_t i = 0, run; i < size; i += run) {
		for (run = 1; i + run < size && data[i + run] == data[i];)
			run++;
		note(" %02X", data[i]);
		if (run > 2)
			note("*%zu", run);
		else
			run = 1;
	}
}

static int tap_write(void *link, uint8_t reg, const uint8_t *data, size_t size)
{
	note_bytes(reg, data, size);
	return io_sim.i2c_write(link, reg, data, size);
}

static int tap_read(void *link, uint8_t reg, uint8_t *data, size_t size)
{
	note(", %02X?%zu", reg, size);
	return io_sim.i2c_read(link, reg, data, size);
}

static int tap_lone_byte(void *link, unsigned address, bool reading, uint8_t *byte)
{
	note(reading ? ", %02X:?" : ", %02X:%02X", address, *byte * !reading);
	return io_sim.i2c_lone_byte(link, address, reading, byte);
}

static int tap_spi(void *link, const uint8_t *data, size_t size, struct error *error)
{
	for (size_t i = 0; i < size; i++)
		note(i == 0 ? ", %02X" : i % 2 ? "%02X" : " %02X", data[i]);
	return io_sim.spi_write(link, data, size, error);
}

static int tap_enable(void *line, bool high, struct error *error)
{
	note(", SDB=%d", high);
	return io_sim.set_enable(line, high, error);
}

static bool pin(uint64_t levels, const char *key)
{
	for (unsigned i = 0; i < rig.spec->wiring.n_pins; i++)
		if (strcmp(rig.spec->wiring.pins[i].key, key) == 0)
			return levels >> i & 1;
	return false;
}

static void decode_three_wires(uint64_t levels, uint64_t rose)
{
	if (pin(rose, "clk-gpio")) {
		uint8_t *byte = &tap.bytes[tap.n_bits++ / 8 % sizeof(tap.bytes)];

		*byte = *byte >> 1 | pin(levels, "dio-gpio") << 7;
	}
	if (pin(rose, "stb-gpio") && tap.n_bits >= 8) {
		note_bytes(tap.bytes[0], tap.bytes + 1, tap.n_bits / 8 - 1);
		tap.n_bits = 0;
	}
}

/* The ninth bit of a byte is its acknowledge. A byte that the chip sends reads as FFh. */
static void decode_two_wires(uint64_t levels, uint64_t rose, uint64_t fell)
{
	bool low_bit_first = strcmp(rig.spec->name, "tm1637") == 0;

	if (pin(rose, "clk-gpio") && tap.n_bits++ % 9 < 8) {
		uint8_t *byte = &tap.bytes[tap.n_bits / 9 % sizeof(tap.bytes)];
		bool bit = pin(levels, "dio-gpio");

		*byte = low_bit_first ? *byte >> 1 | bit << 7 : *byte << 1 | bit;
	}
	if (pin(levels, "clk-gpio") && pin(fell, "dio-gpio"))
		tap.n_bits = 0;
	if (pin(levels, "clk-gpio") && pin(rose, "dio-gpio") && tap.n_bits >= 9)
		note_bytes(tap.bytes[0], tap.bytes + 1, tap.n_bits / 9 - 1);
}

static void decode_shift_pins(uint64_t levels, uint64_t rose, uint64_t fell)
{
	if (pin(fell, "le-gpio")) {
		note(", %0*llX/%u", (int)MIN(tap.n_bits / 4, 16U), (unsigned long long)tap.word,
		     tap.n_strobed);
		tap.word = tap.n_bits = tap.n_strobed = 0;
	}
	if (pin(rose, "dclk-gpio")) {
		tap.word = tap.word << 1 | pin(levels, "sdi-gpio");
		tap.n_bits++;
		tap.n_strobed += pin(levels, "le-gpio");
	}
}

static int tap_pins(void *link, uint64_t changed, uint64_t levels, struct error *error)
{
	if (rig.spec->wiring.n_pins == 2)
		decode_two_wires(levels, changed & levels, changed & ~levels);
	else
		decode_three_wires(levels, changed & levels);
	decode_shift_pins(levels, changed & levels, changed & ~levels);
	rig.pin_calls++;
	return io_sim.set_pins(link, changed, levels, error);
}

static void tap_delay(void *link, uint64_t nanoseconds)
{
	rig.delayed += nanoseconds;
	io_sim.delay(link, nanoseconds);
}

int rig_refuse_read(void *link, uint8_t reg, uint8_t *data, size_t size)
{
	return -EOPNOTSUPP;
}

void rig_forget(void)
{
	memset(&tap, 0, sizeof(tap));
	rig.pin_calls = 0;
	rig.delayed = 0;
}

void assert_sent(const char *expected)
{
	assert_string_equal(tap.text + (tap.text[0] ? 2 : 0), expected);
	rig_forget();
}

static void stop_driver(void)
{
	chip_free(TAKE(rig.chip));
	io_free(TAKE(rig.io));
	chip_spec_unref(TAKE(rig.spec));
}

int rig_configure(const char *keys)
{
	CLEANUP(freep) char *copy = xstrdup(keys);
	CLEANUP(args_unrefp) struct args *args = args_new();

	stop_driver();
	for (char *rest = copy; rest;) {
		char *value = strsep(&rest, ";"), *key = strsep(&value, "=");

		if (value)
			args_set(args, key, TEXT_VALUE(value));
	}
	return chip_spec_new(args, &rig.spec, &rig.error);
}

void rig_restart(const char *keys)
{
	assert_ok(rig_configure(keys));
	if (!rig.sim) {
		first_spec = chip_spec_ref(rig.spec);
		rig.sim = sim_new(rig.spec->name, &rig.spec->wiring, rig.spec->n_outputs);
	}
	rig.backend = io_sim;
	rig.backend.i2c_write = tap_write;
	rig.backend.i2c_read = tap_read;
	rig.backend.i2c_lone_byte = tap_lone_byte;
	rig.backend.spi_write = tap_spi;
	rig.backend.set_enable = tap_enable;
	rig.backend.set_pins = tap_pins;
	rig.backend.delay = tap_delay;
	rig.io = io_new(&rig.spec->wiring, &rig.backend, rig.sim);
	rig.chip = chip_new(rig.spec, rig.io);
	assert_ok(chip_open(rig.chip, rig.frame, &rig.error));
	rig_forget();
}

void rig_reload(const char *keys)
{
	struct chip_spec *spec = chip_spec_ref(rig.spec);
	struct chip *chip = TAKE(rig.chip);

	rig_restart(keys);
	chip_inherit(rig.chip, chip);
	chip_free(chip);
	chip_spec_unref(spec);
}

int rig_teardown(void **state)
{
	struct error breach;
	unsigned breaches = rig.sim ? sim_breaches(rig.sim, &breach) - rig.excused : 0;

	rig.excused = 0;
	if (rig.sim)
		sim_watch(rig.sim, NULL, NULL);
	stop_driver();
	if (rig.sim)
		sim_free(TAKE(rig.sim));
	chip_spec_unref(TAKE(first_spec));
	if (breaches > 0)
		print_error("the datasheet was breached: %s\n", breach.message);
	return breaches > 0 ? -1 : 0;
}

void rig_open(const char *keys)
{
	assert_int_equal(rig_teardown(NULL), 0);
	memset(rig.frame, 0, sizeof(rig.frame));
	rig_restart(keys);
}

void rig_start(const char *keys)
{
	rig_open(keys);
	rig_setup();
	rig_forget();
}

void rig_set(unsigned output, double level)
{
	uint32_t value = (uint32_t)ceil(level * LEVEL_MAX);

	rig.frame[output] = (struct output){ value, value, .on = level >= 0.5 };
}

void rig_fill(double level)
{
	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		rig_set(i, level);
}

unsigned rig_output(const char *name)
{
	int index = chip_spec_parse_output(rig.spec, name, &rig.error);

	assert_ok(index);
	return index;
}

void rig_setup(void)
{
	assert_ok(chip_setup(rig.chip, rig.frame, &rig.error));
}

unsigned rig_show(void)
{
	uint64_t before = io_statistics(rig.io)->bytes;

	rig_forget();
	assert_ok(chip_show(rig.chip, rig.frame, &rig.error));
	return io_statistics(rig.io)->bytes - before;
}

unsigned rig_refresh(void)
{
	uint64_t before = io_statistics(rig.io)->bytes;

	rig_forget();
	assert_ok(chip_refresh(rig.chip, &rig.error));
	return io_statistics(rig.io)->bytes - before;
}

double rig_level(unsigned output)
{
	return sim_level(rig.sim, rig.spec->outputs[output]);
}

double rig_total(void)
{
	double total = 0;

	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		total += rig_level(i);
	return total;
}

static void look(void *userdata)
{
	double total = 0;

	for (unsigned i = 0; i < rig.spec->n_outputs; i++) {
		double level = rig_level(i), peak = sim_peak(rig.sim, rig.spec->outputs[i]);

		watch.least[i] = MIN(watch.least[i], level);
		watch.most[i] = MAX(watch.most[i], level);
		watch.peak = MAX(watch.peak, peak);
		total += level;
	}
	watch.total = MAX(watch.total, total);
}

void rig_watch(void)
{
	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		watch.before[i] = watch.least[i] = watch.most[i] = rig_level(i);
	watch.total = watch.peak = 0;
	look(NULL);
	watch.total_before = watch.total;
	watch.peak_before = watch.peak;
	sim_watch(rig.sim, look, NULL);
}

/* What the chip was found with is not the driver's doing, but it must not get worse. */
void rig_unwatch(void)
{
	const struct chip_spec *spec = rig.spec;

	sim_watch(rig.sim, NULL, NULL);
	if (watch.peak > MAX(spec->power.full_level, watch.peak_before) + EXACT)
		fail_msg("a peak of %g passed the cap of %g", watch.peak, spec->power.full_level);
	if (spec->power.limit > 0 &&
	    watch.total > MAX(spec->power.limit * (1 + 1e-6), watch.total_before))
		fail_msg("a total of %g passed the limit of %g", watch.total, spec->power.limit);
}

void assert_no_flash(void)
{
	rig_unwatch();
	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		if (watch.most[i] > MAX(watch.before[i], rig_level(i)) + EXACT)
			fail_msg("output %s went from %g to %g by way of %g",
				 output_name(rig.spec->outputs[i]).text, watch.before[i],
				 rig_level(i), watch.most[i]);
}

void assert_unseen(void)
{
	rig_unwatch();
	for (unsigned i = 0; i < rig.spec->n_outputs; i++)
		if (watch.most[i] - watch.least[i] > EXACT)
			fail_msg("output %s moved between %g and %g",
				 output_name(rig.spec->outputs[i]).text, watch.least[i],
				 watch.most[i]);
}

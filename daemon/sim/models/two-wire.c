/* SPDX-License-Identifier: MIT */
#include "sim/models/two-wire.h"

#define SETUP_TIME 100 /* in nanoseconds, and also the hold time */

static uint8_t nth_bit(const struct two_wire_protocol *protocol, unsigned n)
{
	return protocol->msb_first ? 0x80 >> n : 1 << n;
}

/* The chip acknowledges from the eighth falling edge to the ninth. */
static void clock_falls(struct sim_chip *chip, const struct two_wire_protocol *protocol,
			struct two_wire_port *port)
{
	if (port->n_clocks == 8) {
		port->pulling = !port->answering || protocol->acknowledges_answer;
		port->answer = port->answering ? TWO_WIRE_NO_ANSWER
					       : protocol->take(chip, port->n_bytes++, port->byte);
		return;
	}
	if (port->n_clocks == 9) {
		port->n_clocks = port->byte = 0;
		port->answering = port->answer != TWO_WIRE_NO_ANSWER;
	}
	port->pulling = port->answering && !(port->answer & nth_bit(protocol, port->n_clocks));
}

static void clock_rises(struct sim_chip *chip, const struct two_wire_protocol *protocol,
			struct two_wire_port *port)
{
	bool high = chip->pins & BIT(DIO);

	sim_chip_require_time(chip, chip->changed_at[DIO], SETUP_TIME, "the setup time of DIO");
	if (!high && (port->answering || port->n_clocks == 8))
		sim_chip_breach(chip, "the host holds DIO low while the chip has the turn");
	if (high && port->n_clocks < 8)
		port->byte |= nth_bit(protocol, port->n_clocks);
	port->n_clocks++;
}

/* The clock before a STOP counts as the first of another byte. */
static void start_or_stop(struct sim_chip *chip, struct two_wire_port *port)
{
	bool start = !(chip->pins & BIT(DIO));

	if (port->started && (start || port->n_clocks != 1) && !chip->cut_off)
		sim_chip_breach(chip, "DIO changes within a transfer while CLK is high");
	chip->cut_off &= !start;
	*port = (struct two_wire_port){ .started = start };
}

void two_wire_edges(struct sim_chip *chip, const struct two_wire_protocol *protocol,
		    struct two_wire_port *port, uint64_t changed)
{
	bool clock_high = chip->pins & BIT(CLK);

	if (changed == (BIT(CLK) | BIT(DIO)))
		sim_chip_breach(chip, "CLK and DIO change in one call");
	if (changed == BIT(DIO) && clock_high && !port->pulling)
		start_or_stop(chip, port);
	else if (changed == BIT(DIO) && !clock_high)
		sim_chip_require_time(chip, chip->changed_at[CLK], SETUP_TIME,
				      "the hold time of DIO");
	if (!port->started || !(changed & BIT(CLK)))
		return;

	sim_chip_require_time(chip, chip->changed_at[CLK],
			      port->answering ? protocol->answer_pulse_time : protocol->pulse_time,
			      "a CLK pulse");
	(clock_high ? clock_rises : clock_falls)(chip, protocol, port);
	if (port->pulling && sim_chip_is_pushed_high(chip, DIO))
		sim_chip_breach(chip, "the host drives DIO high while the chip pulls it low");
}

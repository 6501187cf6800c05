/* SPDX-License-Identifier: MIT */
/*
 * One chip under its driver, on an open io. The caller decides when to retry, to refresh, and to
 * shut down a dark chip. After any failure the chip's state is unknown, and only chip_setup(),
 * chip_shutdown() and chip_reset() may follow.
 *
 * Two results are not such failures. -ENOMSG means that everything was sent, but the chip did not
 * answer. -EINPROGRESS means that chip_setup() waits for the enable line; see io_enable().
 */
#pragma once

#include "drivers/core/spec.h"
#include "io/io.h"

struct chip;

/* Touches no hardware. Both arguments must outlive the chip. */
struct chip *chip_new(const struct chip_spec *spec, struct io *io);
void chip_free(struct chip *chip);
/* Before the first use of `chip`: takes over the hardware in the state that `earlier` left. */
void chip_inherit(struct chip *chip, const struct chip *earlier);

/* Opens the io. A GPIO line that drives an LED directly starts at its level in `frame`. */
int chip_open(struct chip *chip, const struct output *frame, struct error *error);

/* From any state, shut down or unknown: sets every register and shows the frame. */
int chip_setup(struct chip *chip, const struct output *frame, struct error *error);

/* Sends only what differs from the frame before, within the power limit at every step. */
int chip_show(struct chip *chip, const struct output *frame, struct error *error);

/* Repairs a running chip that has lost its registers. A healthy chip shows no change. */
int chip_refresh(struct chip *chip, struct error *error);
int chip_show_and_refresh(struct chip *chip, const struct output *frame, struct error *error);

/* From any state to dark, at the lowest power. Keys still work; chip_setup() wakes it. */
int chip_shutdown(struct chip *chip, struct error *error);
/* While a chip is parked nobody reads its keys, so chip_shutdown() may stop their scan. */
void chip_set_parked(struct chip *chip, bool parked);

/* The datasheet's reset, or the nearest that the chip has. chip_setup() must follow. */
int chip_reset(struct chip *chip, struct error *error);

/*
 * Tests the outputs marked in `used` on a running chip, leaves enum led_fault bits for each in
 * `faults`, and puts the picture back. Only where spec->diagnosis.available.
 */
int chip_diagnose(struct chip *chip, const bool *used, uint8_t *faults, struct error *error);

/* Call every spec->keys.interval: updates `down`, a debounced bit for each key. */
int chip_poll_keys(struct chip *chip, uint64_t *down, struct error *error);

/* What each output shows, where 1 is the top PWM value at the current that the resistor sets. */
const float *chip_levels(const struct chip *chip);

/* Whether the driver leaves an output in this state to the kernel, and does not keep it dark. */
bool chip_gives_back(const struct chip *chip, const struct output *output);

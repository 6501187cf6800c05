/* SPDX-License-Identifier: MIT */
/*
 * One chip under its driver, on an open io. When to call what (retries, refresh, shutting down a
 * dark chip) is the caller's business. After any failure nothing is known of the chip, and only
 * chip_setup(), chip_shutdown() and chip_reset() may follow.
 *
 * Two results are not such failures. With -ENOMSG all was done, but a chip that should have
 * answered did not. With -EINPROGRESS, chip_setup() waits for its enable line; see io_enable().
 */
#pragma once

#include "drivers/core/spec.h"
#include "io/io.h"

struct chip;

/* Touches no hardware. Both arguments must outlive the chip. */
struct chip *chip_new(const struct chip_spec *spec, struct io *io);
void chip_free(struct chip *chip);
/* Before its first use: it takes over the silicon just as `earlier` has left it. */
void chip_inherit(struct chip *chip, const struct chip *earlier);

/* Opens the io, with any line that is an output itself already as the frame has it. */
int chip_open(struct chip *chip, const struct output *frame, struct error *error);

/* From any state, shut down or unknown: sets every register and shows the frame. */
int chip_setup(struct chip *chip, const struct output *frame, struct error *error);

/* Sends only what differs from the frame before, within the power limit at every step. */
int chip_show(struct chip *chip, const struct output *frame, struct error *error);

/* Puts right a running chip that has forgotten anything. On a healthy one it cannot be seen. */
int chip_refresh(struct chip *chip, struct error *error);
int chip_show_and_refresh(struct chip *chip, const struct output *frame, struct error *error);

/* From any state to dark, at the lowest power. Keys still work; chip_setup() wakes it. */
int chip_shutdown(struct chip *chip, struct error *error);

/* The datasheet's reset, or the nearest that the chip has. chip_setup() must follow. */
int chip_reset(struct chip *chip, struct error *error);

/*
 * Tests the outputs marked in `used` on a running chip, leaves enum led_fault bits for each in
 * `faults`, and puts the picture back. Only where spec->can_diagnose.
 */
int chip_diagnose(struct chip *chip, const bool *used, uint8_t *faults, struct error *error);

/* Call every spec->key_interval: updates `down`, a bit for each of spec->keys, debounced. */
int chip_poll_keys(struct chip *chip, uint32_t *down, struct error *error);

/* What each output shows, where 1 is the top PWM value at the current that the resistor sets. */
const float *chip_levels(const struct chip *chip);

/* SPDX-License-Identifier: MIT */
/* What the engine asks of one output of a device. A frame is one of these for each output. */
#pragma once

#include <stdio.h>

#include "base/macro.h"

#define LEVEL_MAX UINT32_MAX

struct output {
	/* Linear light; LEVEL_MAX is the most that the device's settings allow. Only 0 is off. */
	uint32_t level;
	/* The highest `level` while the present layers play; for a still output, `level`. */
	uint32_t peak;
	/* The highest `level` among the outputs of its pixel. */
	uint32_t lead;
	/*
	 * The output belongs to an effect that dims all its pixels together, so a current control
	 * may follow `level`. A control shared with any other lit output is held for the peaks.
	 */
	bool fading;
	/* For an output that cannot dim: the value is half or more, and the brightness not 0. */
	bool on;
	/*
	 * For outputs that share one level: before any dimming, this output has less than half the
	 * light of the brightest output of its light.
	 */
	bool faint;
	/* A layer other than `dim` plays or fades out on this output's pixel. */
	bool covered;
};

/* An output as printed on the chip: "row.column", or just "column" on a chip without rows. */
struct output_id {
	uint16_t row, column;
	bool has_row; /* needed only in row 0, which otherwise stands for none */
};

struct output_name {
	char text[12];
};

static inline struct output_name output_name(struct output_id id)
{
	struct output_name name;

	if (id.row > 0 || id.has_row)
		snprintf(name.text, sizeof(name.text), "%u.%u", id.row, id.column);
	else
		snprintf(name.text, sizeof(name.text), "%u", id.column);
	return name;
}

/* Bits of a diagnosis. */
enum led_fault {
	LED_OPEN = 1,
	LED_SHORT = 2,
};

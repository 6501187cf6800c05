/* SPDX-License-Identifier: MIT */
/* One animation on one canvas, for the tests to look at. */
#pragma once

#include "effects/animation.h"
#include "unit/unit.h"

#define FIXTURE_PIXELS 1024
#define YEAR (SEC * 3600 * 24 * 365)

/* clang-format off */
#define SINGLE ((struct canvas){ SHAPE_SINGLE, 1, 1, 1 })
#define STRIP(n) ((struct canvas){ SHAPE_STRIP, n, 1, n })
#define RING(n) ((struct canvas){ SHAPE_RING, n, 1, n })
#define MATRIX(w, h) ((struct canvas){ SHAPE_MATRIX, w, h, (w) * (h) })
#define DIGITS(n, colon, points) \
	((struct canvas){ SHAPE_DIGITS, n, 1, (n) * DIGIT_PIXELS + (colon), true, points })
/* clang-format on */

struct fixture {
	struct canvas canvas;
	struct animation *animation;
	struct error error;
	struct color pixels[FIXTURE_PIXELS];
};

extern struct fixture fixture;

const struct effect *effect_named(const char *name);

/* From "key=value|key=value". */
struct args *options(const char *text);

/* Replaces the animation in the fixture, and drops the caller's reference to the args. */
int try_args(struct canvas canvas, const struct effect *effect, struct args *args);

void play(struct canvas canvas, const char *effect, const char *text);
void refuse(struct canvas canvas, const char *effect, const char *text, const char *message);

/* Each renders into fixture.pixels, and returns the time of the next change. */
usec_t render_moment(struct moment moment);
usec_t render(usec_t elapsed);

uint32_t rgb(unsigned pixel);

/* Checks the first pixel and the time of the next change. */
#define assert_shows(elapsed, color, next) \
	do { \
		assert_int_equal(render(elapsed), next); \
		assert_int_equal(rgb(0), color); \
	} while (0)

int clear_fixture(void **state);

/* SPDX-License-Identifier: MIT */
#include "device/keeper.h"

#include "base/memory.h"

#define DARK_TIME (2 * SEC)
/* While frames flow, a check rides on one of them; a little early, so that 2 s is never passed. */
#define FLOWING_CHECK (1900 * MSEC)
#define FIRST_BACKOFF (50 * MSEC)
#define LAST_BACKOFF SEC
/* A chip's supply may still be coming up when the system resumes. */
#define RESUME_CHECK SEC

void keeper_init(struct keeper *keeper, const struct chip_spec *spec, struct io *io)
{
	*keeper = (struct keeper){
		.spec = spec,
		.io = io,
		.chip = chip_new(spec, io),
		.frame = NEW(struct output, spec->n_outputs),
		.check_at = NEVER,
		.poll_at = spec->key_interval ? 0 : NEVER,
	};
}

void keeper_finish(struct keeper *keeper)
{
	chip_free(keeper->chip);
	free(keeper->frame);
}

static bool frame_is_lit(const struct keeper *keeper)
{
	for (unsigned i = 0; i < keeper->spec->n_outputs; i++)
		if (keeper->frame[i].level > 0)
			return true;
	return false;
}

/* At start-up, a frame may be dark only because a blink or a breath is at its low. */
static bool is_dark_phase(const struct keeper *keeper)
{
	for (unsigned i = 0; keeper->n_frames == 0 && i < keeper->spec->n_outputs; i++)
		if (keeper->frame[i].peak > 0)
			return true;
	return false;
}

void keeper_new_frame(struct keeper *keeper, usec_t now)
{
	/* With refresh off, one frame after a still picture is not yet a flow. */
	bool flowing = keeper->spec->refresh || now - keeper->last_frame <= DARK_TIME;
	bool was_lit = keeper->lit;

	keeper->fresh = true;
	keeper->last_frame = now;
	keeper->lit = frame_is_lit(keeper);
	if (keeper->lit)
		keeper->shutdown_at = NEVER;
	else if (was_lit || is_dark_phase(keeper))
		keeper->shutdown_at = now + DARK_TIME;
	if (flowing && now - keeper->last_check >= FLOWING_CHECK)
		keeper->check_at = now;
}

static usec_t next_check(const struct keeper *keeper)
{
	if (keeper->lit && keeper->spec->refresh)
		return MIN(keeper->check_at, keeper->last_check + keeper->spec->refresh);
	return keeper->check_at;
}

static void note_check(struct keeper *keeper, usec_t now)
{
	keeper->last_check = now;
	if (keeper->check_at <= now)
		keeper->check_at = NEVER;
}

static int power_up(struct keeper *keeper, usec_t now, struct error *error)
{
	keeper->power = POWER_UP;
	note_check(keeper, now);
	return chip_setup(keeper->chip, keeper->frame, error);
}

static int update(struct keeper *keeper, usec_t now, struct error *error)
{
	const struct io_statistics *statistics = io_statistics(keeper->io);
	uint64_t errors = statistics->errors;

	if (keeper->fresh) {
		int r = chip_show(keeper->chip, keeper->frame, error);

		if (r < 0)
			return r;
	}

	/* A transfer that needed a retry may have met a chip that was just restarting. */
	if (statistics->errors == errors && now < next_check(keeper))
		return 0;
	note_check(keeper, now);
	return chip_refresh(keeper->chip, error);
}

static int step(struct keeper *keeper, usec_t now, struct error *error)
{
	int r = 0;

	if (keeper->power == POWER_CLOSED) {
		r = chip_open(keeper->chip, keeper->frame, error);
		keeper->power = POWER_UNKNOWN;
	}
	if (r >= 0 && keeper->wants_reset) {
		r = chip_reset(keeper->chip, error);
		keeper->wants_reset = false;
		keeper->power = POWER_UNKNOWN;
	}
	if (r < 0)
		return r;

	if (keeper->power == POWER_UP)
		r = update(keeper, now, error);
	else if (keeper->power == POWER_UNKNOWN || keeper->lit)
		r = power_up(keeper, now, error);

	if (r >= 0 && keeper->power == POWER_UP && now >= keeper->shutdown_at) {
		r = chip_shutdown(keeper->chip, error);
		keeper->power = POWER_DOWN;
	}
	if (r >= 0 && now >= keeper->poll_at) {
		r = chip_poll_keys(keeper->chip, &keeper->keys, error);
		keeper->poll_at = now + keeper->spec->key_interval;
	}
	return r;
}

static void fail(struct keeper *keeper, const struct error *error, usec_t now)
{
	/* An open descriptor would keep an adapter that was unplugged from going away. */
	io_close(keeper->io, false);
	keeper->power = POWER_CLOSED;
	keeper->backoff = CLAMP(2 * keeper->backoff, FIRST_BACKOFF, LAST_BACKOFF);
	keeper->retry_at = now + keeper->backoff;
	keeper->failed = true;
	keeper->error = *error;
	keeper->keys = 0;
}

void keeper_run(struct keeper *keeper, usec_t now)
{
	bool was_working = keeper->power == POWER_UP || keeper->power == POWER_DOWN;
	struct error error;
	int r;

	if (keeper->parked || now < keeper->retry_at)
		return;

	r = step(keeper, now, &error);
	if (r < 0 && r != -ETIMEDOUT && was_working) {
		keeper->power = POWER_UNKNOWN;
		r = step(keeper, now, &error);
	}
	if (r < 0) {
		fail(keeper, &error, now);
		return;
	}

	keeper->n_frames += keeper->fresh;
	keeper->fresh = keeper->failed = false;
	keeper->backoff = 0;
}

usec_t keeper_due(const struct keeper *keeper)
{
	if (keeper->parked)
		return NEVER;

	switch (keeper->power) {
	case POWER_UP:
		return MIN(keeper->poll_at, MIN(keeper->shutdown_at, next_check(keeper)));
	case POWER_DOWN:
		return keeper->poll_at;
	case POWER_CLOSED:
	case POWER_UNKNOWN:
		break;
	}
	return keeper->retry_at;
}

void keeper_reset(struct keeper *keeper)
{
	keeper->wants_reset = true;
	keeper->retry_at = 0;
}

void keeper_resume(struct keeper *keeper, usec_t now)
{
	if (keeper->power != POWER_CLOSED)
		keeper->power = POWER_UNKNOWN;
	keeper->parked = false;
	keeper->retry_at = keeper->backoff = 0;
	keeper->check_at = now + RESUME_CHECK;
}

void keeper_park(struct keeper *keeper, usec_t now)
{
	struct error error;

	keeper->parked = false;
	keeper->retry_at = 0;
	if (!keeper->lit) {
		keeper->shutdown_at = 0;
		/* Straight there: time is short, and a slow bus may have room for one transfer. */
		if (keeper->power == POWER_UP)
			keeper->power = chip_shutdown(keeper->chip, &error) < 0 ? POWER_UNKNOWN
										: POWER_DOWN;
	}
	keeper_run(keeper, now);
	keeper->parked = true;
	keeper->keys = 0;
}

int keeper_diagnose(struct keeper *keeper, const bool *used, uint8_t *faults, usec_t now,
		    struct error *error)
{
	int r = 0;

	if (keeper->parked)
		return error_set(error, -EAGAIN, "the system is going to sleep");
	keeper->retry_at = 0;
	keeper_run(keeper, now);
	if (keeper->failed)
		return error_set(error, -EIO, "%s", keeper->error.message);

	if (keeper->power == POWER_DOWN)
		r = power_up(keeper, now, error);
	if (r >= 0)
		r = chip_diagnose(keeper->chip, used, faults, error);
	if (r < 0)
		keeper->power = POWER_UNKNOWN;
	keeper_run(keeper, now);
	return r;
}

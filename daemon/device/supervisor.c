/* SPDX-License-Identifier: MIT */
#include "device/supervisor.h"

#include "base/memory.h"

#define DARK_TIME (2 * SEC)
/* While frames flow, a check rides on one of them; a little early, so that 2 s is never passed. */
#define FLOWING_CHECK (1900 * MSEC)
#define FIRST_BACKOFF (50 * MSEC)
#define LAST_BACKOFF SEC
/* A chip's supply may still be coming up when the system resumes. */
#define RESUME_CHECK SEC

void supervisor_init(struct supervisor *supervisor, const struct chip_spec *spec, struct io *io)
{
	*supervisor = (struct supervisor){
		.spec = spec,
		.io = io,
		.chip = chip_new(spec, io),
		.frame = NEW(struct output, spec->n_outputs),
		.check_at = NEVER,
		.poll_at = spec->key_interval ? 0 : NEVER,
	};
}

void supervisor_finish(struct supervisor *supervisor)
{
	chip_free(supervisor->chip);
	free(supervisor->frame);
}

static bool frame_is_lit(const struct supervisor *supervisor)
{
	for (unsigned i = 0; i < supervisor->spec->n_outputs; i++)
		if (supervisor->frame[i].level > 0)
			return true;
	return false;
}

/* At start-up, a frame may be dark only because a blink or a breath is at its low. */
static bool is_dark_phase(const struct supervisor *supervisor)
{
	for (unsigned i = 0; supervisor->n_frames == 0 && i < supervisor->spec->n_outputs; i++)
		if (supervisor->frame[i].peak > 0)
			return true;
	return false;
}

void supervisor_new_frame(struct supervisor *supervisor, usec_t now)
{
	/* With refresh off, one frame after a still picture is not yet a flow. */
	bool flowing = supervisor->spec->refresh || now - supervisor->last_frame <= DARK_TIME;
	bool was_lit = supervisor->lit;

	supervisor->fresh = true;
	supervisor->last_frame = now;
	supervisor->lit = frame_is_lit(supervisor);
	if (supervisor->lit)
		supervisor->shutdown_at = NEVER;
	else if (was_lit || is_dark_phase(supervisor))
		supervisor->shutdown_at = now + DARK_TIME;
	if (flowing && now - supervisor->last_check >= FLOWING_CHECK)
		supervisor->check_at = now;
}

static usec_t next_check(const struct supervisor *supervisor)
{
	if (supervisor->lit && supervisor->spec->refresh)
		return MIN(supervisor->check_at,
			   supervisor->last_check + supervisor->spec->refresh);
	return supervisor->check_at;
}

static void note_check(struct supervisor *supervisor, usec_t now)
{
	supervisor->last_check = now;
	if (supervisor->check_at <= now)
		supervisor->check_at = NEVER;
}

static int power_up(struct supervisor *supervisor, usec_t now, struct error *error)
{
	supervisor->power = POWER_UP;
	note_check(supervisor, now);
	return chip_setup(supervisor->chip, supervisor->frame, error);
}

static int update(struct supervisor *supervisor, usec_t now, struct error *error)
{
	const struct io_statistics *statistics = io_statistics(supervisor->io);
	uint64_t errors = statistics->errors;

	if (supervisor->fresh) {
		int r = chip_show(supervisor->chip, supervisor->frame, error);

		if (r < 0)
			return r;
	}

	/* A transfer that needed a retry may have met a chip that was just restarting. */
	if (statistics->errors == errors && now < next_check(supervisor))
		return 0;
	note_check(supervisor, now);
	return chip_refresh(supervisor->chip, error);
}

static int step(struct supervisor *supervisor, usec_t now, struct error *error)
{
	int r = 0;

	if (supervisor->power == POWER_CLOSED) {
		r = chip_open(supervisor->chip, supervisor->frame, error);
		supervisor->power = POWER_UNKNOWN;
	}
	if (r >= 0 && supervisor->wants_reset) {
		r = chip_reset(supervisor->chip, error);
		supervisor->wants_reset = false;
		supervisor->power = POWER_UNKNOWN;
	}
	if (r < 0)
		return r;

	if (supervisor->power == POWER_UP)
		r = update(supervisor, now, error);
	else if (supervisor->power == POWER_UNKNOWN || supervisor->lit)
		r = power_up(supervisor, now, error);

	if (r >= 0 && supervisor->power == POWER_UP && now >= supervisor->shutdown_at) {
		r = chip_shutdown(supervisor->chip, error);
		supervisor->power = POWER_DOWN;
	}
	if (r >= 0 && now >= supervisor->poll_at) {
		r = chip_poll_keys(supervisor->chip, &supervisor->keys, error);
		supervisor->poll_at = now + supervisor->spec->key_interval;
	}
	return r;
}

static void fail(struct supervisor *supervisor, const struct error *error, usec_t now)
{
	/* An open descriptor would keep an adapter that was unplugged from going away. */
	io_close(supervisor->io, false);
	supervisor->power = POWER_CLOSED;
	supervisor->backoff = CLAMP(2 * supervisor->backoff, FIRST_BACKOFF, LAST_BACKOFF);
	supervisor->retry_at = now + supervisor->backoff;
	supervisor->failed = true;
	supervisor->error = *error;
	supervisor->keys = 0;
}

void supervisor_run(struct supervisor *supervisor, usec_t now)
{
	bool was_working = supervisor->power == POWER_UP || supervisor->power == POWER_DOWN;
	struct error error;
	int r;

	if (supervisor->parked || now < supervisor->retry_at)
		return;

	r = step(supervisor, now, &error);
	if (r < 0 && r != -ETIMEDOUT && was_working) {
		supervisor->power = POWER_UNKNOWN;
		r = step(supervisor, now, &error);
	}
	if (r < 0) {
		fail(supervisor, &error, now);
		return;
	}

	supervisor->n_frames += supervisor->fresh;
	supervisor->fresh = supervisor->failed = false;
	supervisor->backoff = 0;
}

usec_t supervisor_due(const struct supervisor *supervisor)
{
	if (supervisor->parked)
		return NEVER;

	switch (supervisor->power) {
	case POWER_UP:
		return MIN(supervisor->poll_at,
			   MIN(supervisor->shutdown_at, next_check(supervisor)));
	case POWER_DOWN:
		return supervisor->poll_at;
	case POWER_CLOSED:
	case POWER_UNKNOWN:
		break;
	}
	return supervisor->retry_at;
}

void supervisor_reset(struct supervisor *supervisor)
{
	supervisor->wants_reset = true;
	supervisor->retry_at = 0;
}

void supervisor_resume(struct supervisor *supervisor, usec_t now)
{
	if (supervisor->power != POWER_CLOSED)
		supervisor->power = POWER_UNKNOWN;
	supervisor->parked = false;
	supervisor->retry_at = supervisor->backoff = 0;
	supervisor->check_at = now + RESUME_CHECK;
}

void supervisor_park(struct supervisor *supervisor, usec_t now)
{
	struct error error;

	supervisor->parked = false;
	supervisor->retry_at = 0;
	if (!supervisor->lit) {
		supervisor->shutdown_at = 0;
		/* Straight there: time is short, and a slow bus may have room for one transfer. */
		if (supervisor->power == POWER_UP)
			supervisor->power = chip_shutdown(supervisor->chip, &error) < 0
						    ? POWER_UNKNOWN
						    : POWER_DOWN;
	}
	supervisor_run(supervisor, now);
	supervisor->parked = true;
	supervisor->keys = 0;
}

int supervisor_diagnose(struct supervisor *supervisor, const bool *used, uint8_t *faults,
			usec_t now, struct error *error)
{
	int r = 0;

	if (supervisor->parked)
		return error_set(error, -EAGAIN, "the system is going to sleep");
	supervisor->retry_at = 0;
	supervisor_run(supervisor, now);
	if (supervisor->failed)
		return error_set(error, -EIO, "%s", supervisor->error.message);

	if (supervisor->power == POWER_DOWN)
		r = power_up(supervisor, now, error);
	if (r >= 0)
		r = chip_diagnose(supervisor->chip, used, faults, error);
	if (r < 0)
		supervisor->power = POWER_UNKNOWN;
	supervisor_run(supervisor, now);
	return r;
}

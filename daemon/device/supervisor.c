/* SPDX-License-Identifier: MIT */
#include "device/supervisor.h"

#include "base/memory.h"

#define DARK_TIME (2 * SEC)
/* While frames flow, the chip is checked with a frame. This is early enough never to pass 2 s. */
#define FLOWING_CHECK (1900 * MSEC)
/* The start waits for the second reading of the keys, however long their interval is. */
#define SECOND_POLL (20 * MSEC)
#define FIRST_BACKOFF (50 * MSEC)
#define LAST_BACKOFF SEC
/* The retries of the last frame before a sleep or a stop: three, in 350 ms. */
#define LAST_PARKING_BACKOFF (200 * MSEC)
/* A chip's supply may still be coming up when the system resumes. */
#define RESUME_CHECK SEC
/* How long a shared enable line waits for the other chips: the usual timeout of an I2C adapter. */
#define RISE_WAIT SEC

void supervisor_init(struct supervisor *supervisor, const struct chip_spec *spec, struct io *io)
{
	*supervisor = (struct supervisor){
		.spec = spec,
		.io = io,
		.chip = chip_new(spec, io),
		.frame = NEW(struct output, spec->n_outputs),
		.check_at = NEVER,
		.rise_at = NEVER,
		.poll_at = spec->keys.interval ? 0 : NEVER,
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
	if (flowing && supervisor->power == POWER_UP &&
	    now - supervisor->last_check >= FLOWING_CHECK)
		supervisor->check_at = now;
}

/* Whether two dark frames can differ, by which of their outputs the kernel gets back. */
static bool borrows(const struct supervisor *supervisor)
{
	return chip_gives_back(supervisor->chip, &(struct output){ 0 });
}

static bool may_light_by_itself(const struct supervisor *supervisor)
{
	const struct chip_spec *spec = supervisor->spec;

	for (unsigned i = 0; spec->refresh_dark && i < spec->n_outputs; i++)
		if (!chip_gives_back(supervisor->chip, &supervisor->frame[i]))
			return true;
	return false;
}

static usec_t next_check(const struct supervisor *supervisor)
{
	usec_t refresh = supervisor->spec->refresh;

	if (!supervisor->lit && !may_light_by_itself(supervisor))
		return supervisor->power == POWER_UP ? supervisor->check_at : NEVER;
	return MIN(supervisor->check_at, refresh ? supervisor->last_check + refresh : NEVER);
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

static int power_down(struct supervisor *supervisor, usec_t now, struct error *error)
{
	int r = borrows(supervisor) ? power_up(supervisor, now, error) : 0;

	supervisor->power = POWER_DOWN;
	note_check(supervisor, now);
	chip_set_parked(supervisor->chip, supervisor->parking);
	return r < 0 ? r : chip_shutdown(supervisor->chip, error);
}

static int update(struct supervisor *supervisor, usec_t now, struct error *error)
{
	const struct io_statistics *statistics = io_statistics(supervisor->io);
	uint64_t errors = statistics->errors;

	if (now < next_check(supervisor)) {
		int r = supervisor->fresh ? chip_show(supervisor->chip, supervisor->frame, error)
					  : 0;

		/* A transfer that needed a retry may have met a chip that was just restarting. */
		if (r < 0 || statistics->errors == errors)
			return r;
	} else if (supervisor->fresh) {
		note_check(supervisor, now);
		return chip_show_and_refresh(supervisor->chip, supervisor->frame, error);
	}
	note_check(supervisor, now);
	return chip_refresh(supervisor->chip, error);
}

static int follow_frame(struct supervisor *supervisor, usec_t now, struct error *error)
{
	bool wanted = supervisor->lit || supervisor->testing;

	if (supervisor->power == POWER_DOWN && !wanted) {
		if (now < next_check(supervisor) && !(supervisor->fresh && borrows(supervisor)))
			return 0;
	} else if (wanted || now < supervisor->shutdown_at) {
		return supervisor->power == POWER_UP ? update(supervisor, now, error)
						     : power_up(supervisor, now, error);
	}
	return power_down(supervisor, now, error);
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
	if (r >= 0 || r == -ENOMSG)
		r = follow_frame(supervisor, now, error);
	if (r >= 0 && now >= supervisor->poll_at && !supervisor->parking) {
		r = chip_poll_keys(supervisor->chip, &supervisor->keys, error);
		supervisor->polls += r >= 0 && supervisor->polls < POLLS_TO_KNOW;
		supervisor->poll_at = now + MIN(supervisor->spec->keys.interval,
						supervisor->polls == 1 ? SECOND_POLL : NEVER);
	}
	return r;
}

static void note_failure(struct supervisor *supervisor, const struct error *error, usec_t now)
{
	supervisor->backoff = CLAMP(2 * supervisor->backoff, FIRST_BACKOFF, LAST_BACKOFF);
	supervisor->retry_at = now + supervisor->backoff;
	supervisor->failed = true;
	supervisor->error = *error;
	supervisor->keys = 0;
	if (supervisor->spec->keys.interval)
		supervisor->poll_at = supervisor->retry_at;
}

/*
 * The enable line is the last means to darken a chip that cannot be written. A picture that is out
 * of date gets the quick retries first, so that a short fault does not blink. Where the line stays
 * high or there is none, a sleep or a stop waits for a few retries, since no more will follow.
 */
static void fail(struct supervisor *supervisor, int r, const struct error *error, usec_t now)
{
	bool stale;

	note_failure(supervisor, error, now);
	stale = supervisor->fresh && (supervisor->backoff == LAST_BACKOFF || supervisor->parking);
	io_fail(supervisor->io, r, supervisor->lit && !stale);
	supervisor->power = POWER_CLOSED;
	if (!supervisor->lit)
		supervisor->shutdown_at = 0;
	supervisor->parks_again = supervisor->parking && !supervisor->parked && r != -ETIMEDOUT &&
				  supervisor->backoff <= LAST_PARKING_BACKOFF &&
				  io_is_enabled(supervisor->io);
}

static int step_and_recover(struct supervisor *supervisor, usec_t now, struct error *error)
{
	bool was_working = supervisor->power == POWER_UP || supervisor->power == POWER_DOWN;
	int r = step(supervisor, now, error);

	if (r >= 0 || !was_working || r == -ETIMEDOUT || r == -ENOMSG || r == -EINPROGRESS)
		return r;
	supervisor->power = POWER_UNKNOWN;
	return step(supervisor, now, error);
}

void supervisor_run(struct supervisor *supervisor, usec_t now)
{
	bool asked = io_is_asked(supervisor->io);
	bool retry = supervisor->failed && (asked || now >= supervisor->retry_at);
	struct error error;
	int r;

	if (supervisor->parked && !asked)
		return;
	if (supervisor->failed && supervisor->power == POWER_CLOSED) {
		if (!supervisor->lit && !asked)
			io_give_up(supervisor->io);
		if (!retry)
			return;
	}
	if ((asked || retry) && supervisor->power != POWER_CLOSED)
		supervisor->power = POWER_UNKNOWN;
	if (retry && supervisor->spec->keys.interval)
		supervisor->poll_at = now;
	if (now >= supervisor->rise_at)
		io_stop_waiting(supervisor->io);

	r = step_and_recover(supervisor, now, &error);
	if (r == -EINPROGRESS) {
		supervisor->power = POWER_UNKNOWN;
		supervisor->retry_at = 0;
		if (now >= supervisor->rise_at || supervisor->rise_at == NEVER)
			supervisor->rise_at = now + RISE_WAIT;
		return;
	}
	supervisor->rise_at = NEVER;
	if (r < 0 && r != -ENOMSG) {
		fail(supervisor, r, &error, now);
		return;
	}

	supervisor->n_frames += supervisor->fresh;
	supervisor->fresh = false;
	if (r == -ENOMSG) {
		note_failure(supervisor, &error, now);
	} else if (retry) {
		supervisor->failed = false;
		supervisor->backoff = 0;
	}
}

bool supervisor_is_waiting(const struct supervisor *supervisor)
{
	return supervisor->rise_at != NEVER || supervisor->parks_again;
}

usec_t supervisor_due(const struct supervisor *supervisor)
{
	usec_t due = MIN(supervisor->poll_at, supervisor->failed ? supervisor->retry_at : NEVER);

	if (supervisor->parked)
		return NEVER;

	switch (supervisor->power) {
	case POWER_UP:
		return MIN(due, MIN(supervisor->shutdown_at, next_check(supervisor)));
	case POWER_DOWN:
		return MIN(due, next_check(supervisor));
	case POWER_CLOSED:
	case POWER_UNKNOWN:
		break;
	}
	return supervisor->rise_at != NEVER ? supervisor->rise_at : supervisor->retry_at;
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
	supervisor->parked = supervisor->parking = supervisor->parks_again = false;
	supervisor->retry_at = supervisor->backoff = 0;
	supervisor->check_at = now + RESUME_CHECK;
}

/* A dark chip goes straight to shutdown: a slow bus may have time for only one transfer. */
void supervisor_park(struct supervisor *supervisor, usec_t now)
{
	supervisor->parked = supervisor->parks_again = supervisor->testing = false;
	supervisor->parking = true;
	supervisor->retry_at = 0;
	/* No refresh will follow, and another device may yet raise the enable line. */
	if (supervisor->power == POWER_DOWN &&
	    (supervisor->spec->wiring.enable || may_light_by_itself(supervisor)))
		supervisor->power = POWER_UNKNOWN;
	if (!supervisor->lit)
		supervisor->shutdown_at = 0;
	supervisor_run(supervisor, now);
	supervisor->parked = !supervisor_is_waiting(supervisor);
	supervisor->keys = 0;
}

void supervisor_close(struct supervisor *supervisor, bool hand_over)
{
	/* The device that takes over holds the enable line already. */
	if (hand_over)
		io_give_up(supervisor->io);
	io_close(supervisor->io, !supervisor->lit && !hand_over);
}

int supervisor_diagnose(struct supervisor *supervisor, const bool *used, uint8_t *faults,
			usec_t now, struct error *error)
{
	int r;

	if (supervisor->parking)
		return error_set(error, -EAGAIN, "the system is going to sleep");
	supervisor->retry_at = 0;
	supervisor->testing = true;
	supervisor_run(supervisor, now);
	if (supervisor_is_waiting(supervisor))
		return error_set(error, -EINPROGRESS, "the chip is not enabled yet");
	supervisor->testing = false;
	if (supervisor->failed)
		return error_set(error, -EIO, "%s", supervisor->error.message);

	r = chip_diagnose(supervisor->chip, used, faults, error);
	if (r < 0)
		supervisor->power = POWER_UNKNOWN;
	supervisor_run(supervisor, now);
	return r;
}

/* SPDX-License-Identifier: MIT */
/*
 * An enable line, which devices on any thread may share. It is high while one of them needs it.
 *
 * A chip behind a low line may hold any picture, and shows it as soon as the line rises. So the
 * device that needs the line first asks all others to write their chips, each on its own thread.
 * The line is not even requested until then, so whatever the boot loader lit stays lit, and
 * whatever it left behind a low line stays dark.
 *
 * A rising edge also resets the I2C logic of every chip on the line, so it waits for their
 * transfers to end, and holds new ones back meanwhile. It does not wait for a bus that is stuck:
 * the line then rises regardless, and that transfer is reported as spoiled.
 */
#include "base/memory.h"
#include "base/thread.h"
#include "io/internal.h"

/* No datasheet gives a wake-up time. The chips' public drivers allow this much. */
#define WAKE_TIME (10 * MSEC)
/* More than the longest frame takes on a bus as slow as 10 kHz. */
#define STUCK_TIME (150 * MSEC)

enum line_level {
	LINE_UNKNOWN,
	LINE_LOW,
	LINE_HIGH,
};

struct enable_line {
	struct enable_line *next;
	const struct io_backend *backend;
	struct hardware_location location;

	pthread_mutex_t lock; /* guards the rest */
	pthread_cond_t changed;
	struct enable *members;
	void *handle; /* NULL until a device has claimed it */
	enum line_level level;
	bool unsure; /* a device has failed, perhaps because the controller was unplugged */
	bool kept;   /* a device has gone and left its chip lit, so the line stays high */
	bool asking, rising;
	unsigned transfers, rises;
	usec_t awake_at;
};

/* Guards the list, and which line each device is on. Take this lock before a line's own. */
static pthread_mutex_t lines_lock = PTHREAD_MUTEX_INITIALIZER;
static struct enable_line *lines;

static void lock_when_steady(struct enable_line *line)
{
	pthread_mutex_lock(&line->lock);
	while (line->rising)
		pthread_cond_wait(&line->changed, &line->lock);
}

static void wake(const struct enable *member)
{
	if (member->wake)
		member->wake(member->userdata);
}

static bool is_anyone_awaited(const struct enable_line *line)
{
	for (struct enable *member = line->members; member; member = member->next)
		if (member->asked && !member->stuck)
			return true;
	return false;
}

static int drive(struct enable_line *line, enum line_level level, struct error *error)
{
	int r = line->backend->set_enable(line->handle, level == LINE_HIGH, error);

	line->level = r < 0 ? LINE_UNKNOWN : level;
	line->unsure = false;
	return r;
}

static int raise_line(struct enable_line *line, struct error *error)
{
	usec_t deadline = usec_now(CLOCK_MONOTONIC) + STUCK_TIME;
	int r;

	line->rising = true;
	while (line->transfers > 0 && usec_now(CLOCK_MONOTONIC) < deadline)
		thread_wait(&line->changed, &line->lock, deadline);
	r = drive(line, LINE_HIGH, error);
	line->rises++;
	line->awake_at = usec_now(CLOCK_MONOTONIC) + WAKE_TIME;
	line->rising = false;
	pthread_cond_broadcast(&line->changed);
	return r;
}

static void wake_needers(const struct enable_line *line, const struct enable *except)
{
	for (struct enable *member = line->members; member; member = member->next)
		if (member->needed && member != except)
			wake(member);
}

static int ask_and_raise(struct enable *enable, struct error *error)
{
	struct enable_line *line = enable->line;

	if (line->level == LINE_HIGH)
		return line->unsure ? drive(line, LINE_HIGH, error) : 0;
	for (struct enable *member = line->members; member; member = member->next)
		if (!line->asking && member != enable) {
			member->asked = true;
			wake(member);
		}
	line->asking = is_anyone_awaited(line);
	if (line->asking)
		return error_set(error, -EINPROGRESS, "the enable line waits for other chips");
	wake_needers(line, enable);
	return raise_line(line, error);
}

/* After a device has answered, given up its need or left. */
static int settle(struct enable_line *line, struct error *error)
{
	bool needed = false, held = line->kept;

	for (struct enable *member = line->members; member; member = member->next) {
		needed |= member->needed;
		held |= member->undecided;
	}
	if (needed && line->asking && !is_anyone_awaited(line))
		wake_needers(line, NULL);
	if (needed)
		return 0;
	line->asking = false;
	if (held || !line->handle || (line->level == LINE_LOW && !line->unsure))
		return 0;
	return drive(line, LINE_LOW, error);
}

static struct enable_line *get_line(const struct io_backend *backend,
				    const struct hardware_location *location)
{
	struct enable_line *line = lines;

	while (line && !(line->backend == backend && location_equal(&line->location, location)))
		line = line->next;
	if (!line) {
		line = NEW(struct enable_line, 1);
		*line = (struct enable_line){ lines, backend, *location };
		thread_init_lock(&line->lock, &line->changed);
		lines = line;
	}
	return line;
}

static void free_line(struct enable_line *line)
{
	struct enable_line **link = &lines;

	while (*link != line)
		link = &(*link)->next;
	*link = line->next;
	if (line->handle)
		line->backend->release_enable(line->handle);
	pthread_cond_destroy(&line->changed);
	pthread_mutex_destroy(&line->lock);
	free(line);
}

int enable_join(struct enable *enable, const struct io_backend *backend, const char *text,
		struct error *error)
{
	struct hardware_location location;
	struct enable_line *line;
	int r = backend->find_line(text, &location, error);

	if (r < 0 || (enable->line && location_equal(&enable->line->location, &location)))
		return r;
	enable_leave(enable, false);

	pthread_mutex_lock(&lines_lock);
	line = enable->line = get_line(backend, &location);
	pthread_mutex_lock(&line->lock);
	enable->undecided = true;
	enable->asked = line->asking;
	enable->next = line->members;
	line->members = enable;
	pthread_mutex_unlock(&line->lock);
	pthread_mutex_unlock(&lines_lock);
	return 0;
}

int enable_claim(struct enable *enable, struct error *error)
{
	struct enable_line *line = enable->line;
	int r = 0;

	pthread_mutex_lock(&line->lock);
	if (!line->handle)
		r = line->backend->claim_enable(&line->location, &line->handle, error);
	pthread_mutex_unlock(&line->lock);
	return r;
}

static void drop_need(struct enable *enable, bool keep)
{
	struct enable_line *line = enable->line;
	struct error ignored;

	lock_when_steady(line);
	line->kept |= keep && (enable->needed || enable->undecided);
	enable->needed = enable->undecided = false;
	enable->asked = false;
	settle(line, &ignored);
	pthread_mutex_unlock(&line->lock);
}

void enable_leave(struct enable *enable, bool keep)
{
	struct enable_line *line = enable->line;
	struct enable **link;
	bool last;

	if (!line)
		return;
	drop_need(enable, keep);

	pthread_mutex_lock(&lines_lock);
	lock_when_steady(line);
	for (link = &line->members; *link != enable;)
		link = &(*link)->next;
	*link = enable->next;
	last = !line->members;
	/* The device may have been asked since drop_need(). */
	if (enable->asked && !is_anyone_awaited(line))
		wake_needers(line, NULL);
	enable->asked = false;
	pthread_mutex_unlock(&line->lock);
	if (last)
		free_line(line);
	enable->line = NULL;
	pthread_mutex_unlock(&lines_lock);
}

void io_give_up(struct io *io)
{
	pthread_mutex_lock(&lines_lock);
	if (io->enable.line)
		drop_need(&io->enable, false);
	pthread_mutex_unlock(&lines_lock);
}

bool io_is_asked(const struct io *io)
{
	return io->enable.asked;
}

void io_set_waker(struct io *io, io_waker *waker, void *userdata)
{
	struct enable *enable = &io->enable;

	if (enable->line)
		pthread_mutex_lock(&enable->line->lock);
	enable->wake = waker;
	enable->userdata = userdata;
	if (enable->line)
		pthread_mutex_unlock(&enable->line->lock);
}

int enable_set(struct enable *enable, bool needed, struct error *error)
{
	struct enable_line *line = enable->line;
	int r;

	if (!line)
		return 0;
	lock_when_steady(line);
	enable->needed = needed;
	enable->undecided = enable->stuck = false;
	enable->asked = false;
	r = needed ? ask_and_raise(enable, error) : settle(line, error);
	pthread_mutex_unlock(&line->lock);
	return r;
}

void io_stop_waiting(struct io *io)
{
	struct enable_line *line = io->enable.line;

	if (!line)
		return;
	pthread_mutex_lock(&line->lock);
	for (struct enable *member = line->members; member; member = member->next)
		member->stuck |= member->asked;
	pthread_mutex_unlock(&line->lock);
}

void enable_fail(struct enable *enable, bool keep, bool stuck)
{
	struct enable_line *line = enable->line;
	struct error ignored;

	if (!line)
		return;
	lock_when_steady(line);
	/* A failed device may keep the line high, but never has it raised. */
	enable->undecided =
		keep && line->level != LINE_LOW && (enable->needed || enable->undecided);
	enable->needed = false;
	enable->asked = false;
	enable->stuck = stuck;
	line->unsure = true;
	settle(line, &ignored);
	pthread_mutex_unlock(&line->lock);
}

bool io_is_enabled(const struct io *io)
{
	struct enable_line *line = io->enable.line;
	bool high;

	if (!line)
		return true;
	pthread_mutex_lock(&line->lock);
	high = line->level == LINE_HIGH;
	pthread_mutex_unlock(&line->lock);
	return high;
}

usec_t enable_wake_time(const struct enable *enable)
{
	struct enable_line *line = enable->line;
	usec_t now, awake_at;

	if (!line)
		return 0;
	pthread_mutex_lock(&line->lock);
	awake_at = line->awake_at;
	pthread_mutex_unlock(&line->lock);
	now = usec_now(CLOCK_MONOTONIC);
	return awake_at > now ? awake_at - now : 0;
}

void enable_begin_transfer(struct enable *enable)
{
	struct enable_line *line = enable->line;

	if (!line)
		return;
	lock_when_steady(line);
	line->transfers++;
	enable->rises = line->rises;
	pthread_mutex_unlock(&line->lock);
}

bool enable_end_transfer(struct enable *enable)
{
	struct enable_line *line = enable->line;
	bool rose;

	if (!line)
		return false;
	pthread_mutex_lock(&line->lock);
	line->transfers--;
	rose = enable->rises != line->rises;
	pthread_cond_broadcast(&line->changed);
	pthread_mutex_unlock(&line->lock);
	return rose;
}

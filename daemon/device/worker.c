/* SPDX-License-Identifier: MIT */
#include "device/worker.h"

#include <string.h>
#include <sys/eventfd.h>

#include "base/memory.h"
#include "base/thread.h"

/* A shared worker does not wait longer than this for one bus before it serves the others. */
#define STALL_TIME (10 * MSEC)

struct worker {
	pthread_mutex_t lock; /* guards the rest */
	pthread_cond_t wake;  /* for the thread that takes orders */
	pthread_cond_t watch; /* for the watcher, and for worker_free() */
	int news_fd;
	struct mailbox **mailboxes;
	size_t n_mailboxes, turn;
	struct mailbox *in_service; /* a list, with at most one mailbox for each thread */
	unsigned n_threads;
	bool quit;

	/* Only the newest thread takes orders. An older one ends when its bus lets it go. */
	unsigned generation;
	usec_t stalls_at; /* NEVER while the newest thread is not on a bus */
	bool watcher_rests;
};

static usec_t mailbox_due(const struct mailbox *mailbox)
{
	if (mailbox->orders & ~mailbox->postponed)
		return 0;
	if (!mailbox->started)
		return NEVER;
	return mailbox->woken ? 0 : supervisor_due(&mailbox->supervisor);
}

static bool is_bus_in_use(const struct worker *worker, unsigned bus)
{
	for (const struct mailbox *other = worker->in_service; other; other = other->next)
		if (other->bus == bus)
			return true;
	return false;
}

/* Returns the next mailbox in turn that is due. If there is none, `next` is when one will be. */
static struct mailbox *choose(struct worker *worker, usec_t now, usec_t *next)
{
	*next = NEVER;
	for (size_t i = 0; i < worker->n_mailboxes; i++) {
		struct mailbox *mailbox;
		usec_t due;

		if (worker->turn >= worker->n_mailboxes)
			worker->turn = 0;
		mailbox = worker->mailboxes[worker->turn++];
		due = is_bus_in_use(worker, mailbox->bus) ? NEVER : mailbox_due(mailbox);
		if (due <= now)
			return mailbox;
		*next = MIN(*next, due);
	}
	return NULL;
}

static void take_orders(struct mailbox *mailbox)
{
	mailbox->busy = mailbox->orders;
	mailbox->orders = mailbox->postponed = 0;
	mailbox->woken = false;
	if (mailbox->busy & ORDER_FRAME) {
		struct output *spare = mailbox->supervisor.frame;

		mailbox->statistics.dropped += mailbox->supervisor.fresh;
		mailbox->supervisor.frame = mailbox->frame;
		mailbox->frame = spare;
		mailbox->started = true;
	}
}

/* Returns the orders that are not yet done; see supervisor_is_waiting(). */
static unsigned carry_out(struct mailbox *mailbox, unsigned orders, usec_t now)
{
	struct supervisor *supervisor = &mailbox->supervisor;

	if (orders & ORDER_FRAME)
		supervisor_new_frame(supervisor, now);
	if (orders & ORDER_RESUME)
		supervisor_resume(supervisor, now);
	if (orders & ORDER_RESET)
		supervisor_reset(supervisor);
	if (orders & ORDER_DIAGNOSE)
		mailbox->diagnosis = supervisor_diagnose(supervisor, mailbox->used, mailbox->faults,
							 now, &mailbox->diagnosis_error);

	if (orders & ORDER_HAND_OVER) {
		supervisor_close(supervisor, true);
		return 0;
	}
	if (!(orders & (ORDER_PARK | ORDER_RETIRE)))
		supervisor_run(supervisor, now);
	else
		supervisor_park(supervisor, now);
	if (supervisor_is_waiting(supervisor))
		return orders & (ORDER_PARK | ORDER_RETIRE | ORDER_DIAGNOSE);
	if (orders & ORDER_RETIRE)
		supervisor_close(supervisor, false);
	return 0;
}

static enum device_state state_of(const struct supervisor *supervisor)
{
	if (supervisor->failed)
		return DEVICE_FAILED;
	if (supervisor->parked)
		return DEVICE_SUSPENDED;
	return supervisor->power == POWER_UP ? DEVICE_ACTIVE : DEVICE_IDLE;
}

/* Returns whether to wake the main thread. An ordinary frame is no reason to. */
static bool write_report(struct mailbox *mailbox, uint64_t earlier_keys)
{
	const struct supervisor *supervisor = &mailbox->supervisor;
	struct report *report = &mailbox->report;
	size_t size = supervisor->spec->n_outputs * sizeof(*mailbox->levels);
	bool news = (mailbox->busy & ~ORDER_FRAME) || report->state != state_of(supervisor);

	report->state = state_of(supervisor);
	if (supervisor->failed) {
		news |= strcmp(report->error.message, supervisor->error.message) != 0;
		report->error = supervisor->error;
	}
	if (supervisor->keys != earlier_keys) {
		report->n_key_changes = MIN(report->n_key_changes + 1, KEY_QUEUE);
		report->keys[report->n_key_changes - 1] = supervisor->keys;
		news = true;
	}
	news |= !report->keys_known && supervisor->polls == POLLS_TO_KNOW;
	report->keys_known = supervisor->polls == POLLS_TO_KNOW;
	mailbox->statistics.wire = *io_statistics(supervisor->io);
	mailbox->statistics.frames = supervisor->n_frames;
	if (supervisor->power == POWER_UP)
		memcpy(mailbox->levels, chip_levels(supervisor->chip), size);
	else
		memset(mailbox->levels, 0, size);
	report->diagnosed |= (mailbox->busy & ORDER_DIAGNOSE) != 0;
	report->retired = (mailbox->busy & ORDER_RETIRE) != 0;
	report->unread |= news;
	mailbox->busy = 0;
	return news;
}

static void end_service(struct worker *worker, struct mailbox *mailbox)
{
	struct mailbox **link = &worker->in_service;

	while (*link != mailbox)
		link = &(*link)->next;
	*link = mailbox->next;
	for (size_t i = 0; mailbox->report.retired && i < worker->n_mailboxes; i++)
		if (worker->mailboxes[i] == mailbox)
			worker->mailboxes[i] = worker->mailboxes[--worker->n_mailboxes];
}

static void serve(struct worker *worker, struct mailbox *mailbox, usec_t now)
{
	uint64_t keys = mailbox->supervisor.keys;
	unsigned unfinished;

	mailbox->next = worker->in_service;
	worker->in_service = mailbox;
	take_orders(mailbox);
	worker_unlock(worker);
	unfinished = carry_out(mailbox, mailbox->busy, now);
	if (mailbox->after_run)
		mailbox->after_run(mailbox);
	worker_lock(worker);

	mailbox->busy &= ~unfinished;
	mailbox->postponed = unfinished & ~(mailbox->orders & ORDER_RESUME ? ORDER_PARK : 0);
	mailbox->orders |= mailbox->postponed;
	if (write_report(mailbox, keys))
		eventfd_write(worker->news_fd, 1);
	end_service(worker, mailbox);
}

static void start_thread(struct worker *worker, const char *name, void *(*run)(void *worker))
{
	worker->n_threads++;
	pthread_detach(thread_start(name, run, worker));
}

static void *end_thread(struct worker *worker)
{
	worker->n_threads--;
	pthread_cond_signal(&worker->wake);
	pthread_cond_broadcast(&worker->watch);
	worker_unlock(worker);
	return NULL;
}

static void *take_turns(void *userdata)
{
	struct worker *worker = userdata;
	unsigned generation;

	worker_lock(worker);
	generation = worker->generation;
	while (!worker->quit) {
		usec_t now = usec_now(CLOCK_MONOTONIC), next;
		struct mailbox *mailbox = choose(worker, now, &next);

		if (!mailbox) {
			thread_wait(&worker->wake, &worker->lock, next);
			continue;
		}
		worker->stalls_at = now + STALL_TIME;
		if (worker->watcher_rests)
			pthread_cond_broadcast(&worker->watch);
		serve(worker, mailbox, now);
		if (generation != worker->generation)
			break;
		worker->stalls_at = NEVER;
	}
	return end_thread(worker);
}

/* Replaces the thread of a shared worker whenever one bus holds that thread up. */
static void *watch_for_stalls(void *userdata)
{
	struct worker *worker = userdata;

	worker_lock(worker);
	while (!worker->quit) {
		if (usec_now(CLOCK_MONOTONIC) >= worker->stalls_at) {
			worker->generation++;
			worker->stalls_at = NEVER;
			start_thread(worker, "ledd-bus", take_turns);
		}
		worker->watcher_rests = worker->stalls_at == NEVER;
		thread_wait(&worker->watch, &worker->lock, worker->stalls_at);
	}
	return end_thread(worker);
}

struct worker *worker_new(int news_fd, bool shared)
{
	struct worker *worker = NEW(struct worker, 1);

	worker->news_fd = news_fd;
	worker->stalls_at = NEVER;
	thread_init_lock(&worker->lock, &worker->wake);
	thread_init_lock(NULL, &worker->watch);
	worker_lock(worker);
	start_thread(worker, "ledd-bus", take_turns);
	if (shared)
		start_thread(worker, "ledd-watch", watch_for_stalls);
	worker_unlock(worker);
	return worker;
}

void worker_free(struct worker *worker)
{
	worker_lock(worker);
	worker->quit = true;
	pthread_cond_signal(&worker->wake);
	pthread_cond_broadcast(&worker->watch);
	while (worker->n_threads > 0)
		thread_wait(&worker->watch, &worker->lock, NEVER);
	worker_unlock(worker);

	pthread_cond_destroy(&worker->watch);
	pthread_cond_destroy(&worker->wake);
	pthread_mutex_destroy(&worker->lock);
	free(worker->mailboxes);
	free(worker);
}

static void wake_mailbox(void *userdata)
{
	struct mailbox *mailbox = userdata;

	worker_lock(mailbox->worker);
	mailbox->woken = true;
	worker_unlock(mailbox->worker);
	worker_wake(mailbox->worker);
}

void worker_add(struct worker *worker, struct mailbox *mailbox)
{
	mailbox->worker = worker;
	io_set_waker(mailbox->supervisor.io, wake_mailbox, mailbox);
	worker_lock(worker);
	*APPEND(worker->mailboxes, worker->n_mailboxes) = mailbox;
	worker_unlock(worker);
	worker_wake(worker);
}

void worker_lock(struct worker *worker)
{
	if (worker)
		pthread_mutex_lock(&worker->lock);
}

void worker_unlock(struct worker *worker)
{
	if (worker)
		pthread_mutex_unlock(&worker->lock);
}

void worker_wake(struct worker *worker)
{
	pthread_cond_signal(&worker->wake);
}

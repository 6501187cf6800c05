/* SPDX-License-Identifier: MIT */
#include "device/worker.h"

#include <string.h>
#include <sys/eventfd.h>

#include "base/memory.h"
#include "base/thread.h"

struct worker {
	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t wake;
	int news_fd;
	struct mailbox *mailboxes; /* the one that has waited longest is first */
	bool quit;
};

/* The link that points to a mailbox; for NULL, the end of the list. */
static struct mailbox **link_to(struct worker *worker, const struct mailbox *mailbox)
{
	struct mailbox **link = &worker->mailboxes;

	while (*link != mailbox)
		link = &(*link)->next;
	return link;
}

static usec_t mailbox_due(const struct mailbox *mailbox)
{
	if (mailbox->orders & ~mailbox->postponed)
		return 0;
	if (!mailbox->started)
		return NEVER;
	return mailbox->woken ? 0 : supervisor_due(&mailbox->supervisor);
}

/* Returns the mailbox to serve now, or NULL. `next` is when the earliest mailbox is due. */
static struct mailbox *choose(struct worker *worker, usec_t now, usec_t *next)
{
	struct mailbox *chosen = NULL;

	*next = NEVER;
	for (struct mailbox *mailbox = worker->mailboxes; mailbox; mailbox = mailbox->next) {
		usec_t due = mailbox_due(mailbox);

		if (!chosen && due <= now)
			chosen = mailbox;
		*next = MIN(*next, due);
	}
	return chosen;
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
static bool write_report(struct mailbox *mailbox, uint32_t earlier_keys)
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

static void serve(struct worker *worker, struct mailbox *mailbox, usec_t now)
{
	uint32_t keys = mailbox->supervisor.keys;
	unsigned unfinished;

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
	*link_to(worker, mailbox) = TAKE(mailbox->next);
	if (!mailbox->report.retired)
		*link_to(worker, NULL) = mailbox;
}

static void *run(void *userdata)
{
	struct worker *worker = userdata;

	worker_lock(worker);
	while (!worker->quit) {
		usec_t now = usec_now(CLOCK_MONOTONIC), next;
		struct mailbox *mailbox = choose(worker, now, &next);

		if (mailbox)
			serve(worker, mailbox, now);
		else
			thread_wait(&worker->wake, &worker->lock, next);
	}
	worker_unlock(worker);
	return NULL;
}

struct worker *worker_new(int news_fd)
{
	struct worker *worker = NEW(struct worker, 1);

	worker->news_fd = news_fd;
	thread_init_lock(&worker->lock, &worker->wake);
	worker->thread = thread_start("ledd-bus", run, worker);
	return worker;
}

void worker_free(struct worker *worker)
{
	worker_lock(worker);
	worker->quit = true;
	worker_unlock(worker);
	worker_wake(worker);

	pthread_join(worker->thread, NULL);
	pthread_cond_destroy(&worker->wake);
	pthread_mutex_destroy(&worker->lock);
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
	*link_to(worker, NULL) = mailbox;
	worker_unlock(worker);
	worker_wake(worker);
}

void worker_lock(struct worker *worker)
{
	pthread_mutex_lock(&worker->lock);
}

void worker_unlock(struct worker *worker)
{
	pthread_mutex_unlock(&worker->lock);
}

void worker_wake(struct worker *worker)
{
	pthread_cond_signal(&worker->wake);
}

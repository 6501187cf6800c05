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
	struct post *posts; /* whoever has waited longest first */
	bool quit;
};

static void link_last(struct worker *worker, struct post *post)
{
	struct post **link = &worker->posts;

	while (*link)
		link = &(*link)->next;
	*link = post;
	post->next = NULL;
}

static void unlink_post(struct worker *worker, struct post *post)
{
	struct post **link = &worker->posts;

	while (*link != post)
		link = &(*link)->next;
	*link = post->next;
}

/* The post to serve now; or NULL, and when to look again. */
static struct post *choose(struct worker *worker, usec_t now, usec_t *next)
{
	struct post *chosen = NULL;

	*next = NEVER;
	for (struct post *post = worker->posts; post; post = post->next) {
		usec_t due = post->orders ? 0 : post->started ? keeper_due(&post->keeper) : NEVER;

		/* First, since its successor may be waiting for the same chip. */
		if (post->orders & ORDER_RETIRE)
			return post;
		if (!chosen && due <= now)
			chosen = post;
		*next = MIN(*next, due);
	}
	return chosen;
}

static void take_orders(struct post *post)
{
	post->busy = post->orders;
	post->orders = 0;
	if (post->busy & ORDER_FRAME) {
		struct output *spare = post->keeper.frame;

		post->n_dropped += post->keeper.fresh;
		post->keeper.frame = post->frame;
		post->frame = spare;
		post->started = true;
	}
}

static void carry_out(struct post *post, unsigned orders, usec_t now)
{
	struct keeper *keeper = &post->keeper;

	if (orders & ORDER_FRAME)
		keeper_new_frame(keeper, now);
	if (orders & ORDER_RESUME)
		keeper_resume(keeper, now);
	if (orders & ORDER_RESET)
		keeper_reset(keeper);
	if (orders & ORDER_DIAGNOSE)
		post->diagnosis = keeper_diagnose(keeper, post->used, post->faults, now,
						  &post->diagnosis_error);

	if (orders & ORDER_HAND_OVER)
		io_hand_over(keeper->io);
	else if (orders & (ORDER_PARK | ORDER_RETIRE))
		keeper_park(keeper, now);
	else
		keeper_run(keeper, now);

	if (orders & ORDER_RETIRE)
		io_close(keeper->io, !keeper->lit);
	if (post->after_run)
		post->after_run(post);
}

static enum device_state state_of(const struct keeper *keeper)
{
	if (keeper->failed)
		return DEVICE_FAILED;
	if (keeper->parked)
		return DEVICE_SUSPENDED;
	return keeper->power == POWER_UP ? DEVICE_ACTIVE : DEVICE_IDLE;
}

/* Returns whether the main thread must hear of it: an ordinary frame does not wake it. */
static bool report(struct post *post)
{
	const struct keeper *keeper = &post->keeper;
	size_t size = keeper->spec->n_outputs * sizeof(*post->levels);
	bool news = (post->busy & ~ORDER_FRAME) || post->state != state_of(keeper);

	post->state = state_of(keeper);
	if (keeper->failed) {
		news |= strcmp(post->error.message, keeper->error.message) != 0;
		post->error = keeper->error;
	}
	if (keeper->keys != post->keys) {
		post->n_key_changes = MIN(post->n_key_changes + 1, KEY_QUEUE);
		post->keys = post->key_queue[post->n_key_changes - 1] = keeper->keys;
		news = true;
	}

	post->statistics = *io_statistics(keeper->io);
	post->n_frames = keeper->n_frames;
	if (keeper->power == POWER_UP)
		memcpy(post->levels, chip_levels(keeper->chip), size);
	else
		memset(post->levels, 0, size);

	post->diagnosed |= (post->busy & ORDER_DIAGNOSE) != 0;
	post->retired = (post->busy & ORDER_RETIRE) != 0;
	post->busy = 0;
	post->news |= news;
	return news;
}

static void serve(struct worker *worker, struct post *post, usec_t now)
{
	take_orders(post);
	worker_unlock(worker);
	carry_out(post, post->busy, now);
	worker_lock(worker);

	if (report(post))
		eventfd_write(worker->news_fd, 1);
	unlink_post(worker, post);
	if (!post->retired)
		link_last(worker, post);
}

static void *run(void *userdata)
{
	struct worker *worker = userdata;

	worker_lock(worker);
	while (!worker->quit) {
		usec_t now = usec_now(CLOCK_MONOTONIC), next;
		struct post *post = choose(worker, now, &next);

		if (post)
			serve(worker, post, now);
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

void worker_add(struct worker *worker, struct post *post)
{
	worker_lock(worker);
	link_last(worker, post);
	worker_unlock(worker);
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

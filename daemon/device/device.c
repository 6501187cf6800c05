/* SPDX-License-Identifier: MIT */
#include "device/device.h"

#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "sim/sim.h"

#define MAX_BREACHES_LOGGED 10

struct pool {
	const struct device_listener *listener;
	bool simulate;
	int news_fd;
	sd_event_source *news;
	struct device *devices; /* those that are still retiring too */
};

struct device {
	struct mailbox mailbox; /* first, for log_breaches() */
	struct pool *pool;
	struct device *next;
	struct worker *worker;
	char name[NAME_SIZE];
	struct chip_spec *spec;
	struct io *io;
	struct sim *sim;
	unsigned n_breaches; /* the worker's */
	void *userdata;

	/* What the main loop has been told. */
	enum device_state state;
	char *error;
	uint32_t keys;
	bool unflushed, diagnosing, parking, parked, retiring;
};

static void log_breaches(struct mailbox *mailbox)
{
	struct device *device = (struct device *)mailbox;
	struct error breach;
	unsigned count = sim_breaches(device->sim, &breach);

	if (count > device->n_breaches && device->n_breaches < MAX_BREACHES_LOGGED)
		log_warning("%s: datasheet breach: %s", device->name, breach.message);
	device->n_breaches = count;
}

static struct sim *make_model(const struct chip_spec *spec)
{
	struct sim *sim = sim_new(spec->name, &spec->wiring, spec->n_outputs);

	for (unsigned i = 0; spec->broken && i < spec->n_outputs; i++)
		if (spec->broken[i])
			sim_break_led(sim, spec->outputs[i], spec->broken[i]);
	return sim;
}

/* The worker of the same bus; or that of a predecessor, which so lets go of its lines first. */
static struct worker *find_worker(struct pool *pool, const struct wiring *wiring)
{
	struct error error;

	for (struct device *other = pool->devices; other; other = other->next)
		if (wiring_same_bus(wiring, &other->spec->wiring))
			return other->worker;
	for (struct device *other = pool->devices; other; other = other->next)
		if (other->retiring &&
		    wiring_check_apart(wiring, &other->spec->wiring, "", &error) < 0)
			return other->worker;
	return worker_new(pool->news_fd);
}

struct device *device_new(struct pool *pool, const struct device_config *config, void *userdata)
{
	struct device *device = NEW(struct device, 1);
	struct chip_spec *spec = chip_spec_ref(config->spec);

	name_copy(device->name, config->name);
	device->pool = pool;
	device->spec = spec;
	device->userdata = userdata;
	if (pool->simulate) {
		device->sim = make_model(spec);
		device->mailbox.after_run = log_breaches;
	}
	device->io = io_new(&spec->wiring, device->sim ? &io_sim : &io_kernel, device->sim);
	device->mailbox.frame = NEW(struct output, spec->n_outputs);
	device->mailbox.levels = NEW(float, spec->n_outputs);
	supervisor_init(&device->mailbox.supervisor, spec, device->io);

	device->worker = find_worker(pool, &spec->wiring);
	worker_add(device->worker, &device->mailbox);
	device->next = pool->devices;
	pool->devices = device;
	return device;
}

/* For a device that has retired and is no longer in the pool's list. */
static void device_free(struct device *device)
{
	struct device *other = device->pool->devices;

	while (other && other->worker != device->worker)
		other = other->next;
	if (!other)
		worker_free(device->worker);

	supervisor_finish(&device->mailbox.supervisor);
	io_free(device->io);
	if (device->sim)
		sim_free(device->sim);
	chip_spec_unref(device->spec);
	free(device->mailbox.frame);
	free(device->mailbox.levels);
	free(device->mailbox.used);
	free(device->mailbox.faults);
	free(device->error);
	free(device);
}

void device_post(struct device *device, const struct output *frame)
{
	struct mailbox *mailbox = &device->mailbox;

	worker_lock(device->worker);
	mailbox->n_dropped += (mailbox->orders & ORDER_FRAME) != 0;
	mailbox->orders |= ORDER_FRAME;
	memcpy(mailbox->frame, frame, device->spec->n_outputs * sizeof(*frame));
	worker_unlock(device->worker);
	device->unflushed = true;
}

void device_flush(struct device *device)
{
	if (device->unflushed)
		worker_wake(device->worker);
	device->unflushed = false;
}

static void order(struct device *device, unsigned orders, unsigned withdrawn)
{
	worker_lock(device->worker);
	device->mailbox.orders = (device->mailbox.orders & ~withdrawn) | orders;
	worker_unlock(device->worker);
	worker_wake(device->worker);
}

void device_retire(struct device *device, bool hand_over)
{
	device->retiring = true;
	order(device, ORDER_RETIRE | (hand_over ? ORDER_HAND_OVER : 0),
	      ORDER_DIAGNOSE | ORDER_RESET);
}

void device_reset(struct device *device)
{
	order(device, ORDER_RESET, 0);
}

void device_park(struct device *device)
{
	device->parking = true;
	device->parked = false;
	order(device, ORDER_PARK, 0);
}

bool device_is_parked(const struct device *device)
{
	return device->parked;
}

void device_resume(struct device *device)
{
	device->parking = device->parked = false;
	order(device, ORDER_RESUME, ORDER_PARK);
}

int device_diagnose(struct device *device, const bool *used, struct error *error)
{
	const struct chip_spec *spec = device->spec;

	if (!spec->can_diagnose)
		return error_set(error, -EOPNOTSUPP,
				 "%s: the %s has no open and short test that ledd can run",
				 device->name, spec->name);
	if (device->diagnosing)
		return error_set(error, -EBUSY, "%s is being diagnosed already", device->name);

	device->diagnosing = true;
	device->mailbox.used = xmemdup(used, spec->n_outputs * sizeof(*used));
	device->mailbox.faults = NEW(uint8_t, spec->n_outputs);
	order(device, ORDER_DIAGNOSE, 0);
	return 0;
}

enum device_state device_state(const struct device *device)
{
	return device->state;
}

const char *device_state_name(enum device_state state)
{
	static const char names[][10] = {
		[DEVICE_IDLE] = "idle",
		[DEVICE_ACTIVE] = "active",
		[DEVICE_FAILED] = "failed",
		[DEVICE_SUSPENDED] = "suspended",
	};

	return names[state];
}

const char *device_error(const struct device *device)
{
	return device->error ? device->error : "";
}

struct device_statistics device_statistics(const struct device *device)
{
	const struct mailbox *mailbox = &device->mailbox;
	struct device_statistics statistics;

	worker_lock(device->worker);
	statistics = (struct device_statistics){
		.frames = mailbox->n_frames,
		.transfers = mailbox->statistics.transfers,
		.bytes = mailbox->statistics.bytes,
		.errors = mailbox->statistics.errors,
		.dropped = mailbox->n_dropped,
	};
	worker_unlock(device->worker);
	return statistics;
}

void device_levels(const struct device *device, double *levels)
{
	const struct chip_spec *spec = device->spec;

	worker_lock(device->worker);
	for (unsigned i = 0; i < spec->n_outputs; i++)
		levels[i] = device->mailbox.levels[i];
	worker_unlock(device->worker);

	for (unsigned i = 0; i < spec->n_outputs; i++) {
		if (device->sim)
			levels[i] = sim_level(device->sim, spec->outputs[i]);
		/* A gain can take a chip past what its resistor sets. */
		levels[i] = MIN(levels[i] / MAX(spec->full_level, 1), 1);
	}
}

double device_current(const struct device *device)
{
	double sum = 0;

	if (device->spec->unit_current == 0)
		return -1;
	worker_lock(device->worker);
	for (unsigned i = 0; i < device->spec->n_outputs; i++)
		sum += device->mailbox.levels[i];
	worker_unlock(device->worker);
	return sum * device->spec->unit_current;
}

static void tell_state(struct device *device, enum device_state state, const char *error)
{
	if (state != DEVICE_FAILED)
		error = "";
	if (state == device->state && strcmp(error, device_error(device)) == 0)
		return;

	if (state == DEVICE_FAILED && device->state != DEVICE_FAILED)
		log_error("%s: %s", device->name, error);
	else if (state != DEVICE_FAILED && device->state == DEVICE_FAILED)
		log_info("%s: recovered", device->name);
	else
		log_debug("%s: %s", device->name, *error ? error : device_state_name(state));

	device->state = state;
	free(device->error);
	device->error = *error ? xstrdup(error) : NULL;
	device->pool->listener->state_changed(device->userdata);
}

static void tell_keys(struct device *device, uint32_t keys)
{
	for (unsigned key = 0; key < SPEC_MAX_KEYS; key++)
		if ((keys ^ device->keys) >> key & 1)
			device->pool->listener->key(device->userdata, key, keys >> key & 1);
	device->keys = keys;
}

static void tell_diagnosis(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;

	if (mailbox->diagnosis < 0)
		error_prepend(&mailbox->diagnosis_error, "%s", device->name);
	device->pool->listener->diagnosed(device->userdata,
					  mailbox->diagnosis < 0 ? NULL : mailbox->faults,
					  &mailbox->diagnosis_error);
	free(TAKE(mailbox->used));
	free(TAKE(mailbox->faults));
	device->diagnosing = false;
}

/* Passes on the worker's news. Returns whether the device has retired. */
static bool collect(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;
	uint32_t keys[KEY_QUEUE];

	worker_lock(device->worker);
	const bool news = mailbox->news, retired = mailbox->retired, diagnosed = mailbox->diagnosed;
	const bool parked = device->parking && !((mailbox->orders | mailbox->busy) & ORDER_PARK);
	const enum device_state state = mailbox->state;
	const struct error error = mailbox->error;
	const unsigned n_key_changes = mailbox->n_key_changes;

	memcpy(keys, mailbox->key_queue, sizeof(keys));
	mailbox->news = mailbox->diagnosed = false;
	mailbox->n_key_changes = 0;
	worker_unlock(device->worker);

	if (!news || device->retiring)
		return retired;

	tell_state(device, state, error.message);
	for (unsigned i = 0; i < n_key_changes; i++)
		tell_keys(device, keys[i]);
	if (diagnosed)
		tell_diagnosis(device);
	if (parked) {
		device->parking = false;
		device->parked = true;
		device->pool->listener->parked(device->userdata);
	}
	return false;
}

static int on_news(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct pool *pool = userdata;
	eventfd_t count;

	eventfd_read(fd, &count);
	for (struct device **link = &pool->devices; *link;) {
		struct device *device = *link;

		if (collect(device)) {
			*link = device->next;
			device_free(device);
		} else {
			link = &device->next;
		}
	}
	return 0;
}

int pool_new(sd_event *event, bool simulate, const struct device_listener *listener,
	     struct pool **ret, struct error *error)
{
	CLEANUP(freep) struct pool *pool = NEW(struct pool, 1);
	int r;

	pool->listener = listener;
	pool->simulate = simulate;
	pool->news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (pool->news_fd < 0)
		return error_set(error, -errno, "cannot create an eventfd: %s", strerror(errno));

	r = sd_event_add_io(event, &pool->news, pool->news_fd, EPOLLIN, on_news, pool);
	if (r < 0) {
		close(pool->news_fd);
		return error_set(error, r, "cannot listen to the workers: %s", strerror(-r));
	}
	*ret = TAKE(pool);
	return 0;
}

bool pool_drain(struct pool *pool, usec_t deadline)
{
	struct pollfd news = { .fd = pool->news_fd, .events = POLLIN };

	pool->news = sd_event_source_unref(pool->news);
	while (pool->devices) {
		usec_t now = usec_now(CLOCK_MONOTONIC);

		if (now >= deadline) {
			for (struct device *device = pool->devices; device; device = device->next)
				log_warning("%s: the bus is too slow; leaving the chip as it is",
					    device->name);
			return false;
		}
		poll(&news, 1, (int)((deadline - now) / MSEC) + 1);
		on_news(NULL, pool->news_fd, EPOLLIN, pool);
	}
	close(pool->news_fd);
	free(pool);
	return true;
}

/* SPDX-License-Identifier: MIT */
#include "device/devices.h"

#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"

/* So many buses get a thread each. All further buses share one worker. */
#define MAX_OWN_WORKERS 16

static bool must_wait(const struct devices *devices, size_t position)
{
	const struct claims *claims = &devices->all[position]->claims;
	struct error ignored;

	for (size_t i = 0; i < position; i++)
		if (devices->all[i]->successor == devices->all[position] ||
		    (devices->all[i]->retiring &&
		     claims_check_apart(claims, &devices->all[i]->claims, "", &ignored) < 0))
			return true;
	return false;
}

/* Starts each device whose hardware is free. Until then its orders wait, even ORDER_RETIRE. */
static void start_waiting(struct devices *devices)
{
	for (size_t i = 0; i < devices->n_all; i++) {
		struct device *device = devices->all[i];

		if (device->waiting && !must_wait(devices, i)) {
			device->waiting = false;
			worker_add(device->worker, &device->mailbox);
		}
	}
}

static void check_parked(const struct devices *devices)
{
	for (size_t i = 0; i < devices->n_all; i++)
		if (!devices->all[i]->parked || devices->all[i]->retiring)
			return;
	if (devices->asleep)
		devices->listener->all_parked(devices->listener->userdata);
}

static void drop(struct devices *devices, size_t position)
{
	struct device *device = devices->all[position];
	bool worker_is_used = !device->worker;

	memmove(&devices->all[position], &devices->all[position + 1],
		(--devices->n_all - position) * sizeof(*devices->all));
	for (size_t i = 0; i < devices->n_all; i++)
		worker_is_used |= devices->all[i]->worker == device->worker;
	if (!worker_is_used) {
		if (device->worker == devices->shared_worker)
			devices->shared_worker = NULL;
		else
			devices->n_own_workers--;
		worker_free(device->worker);
	}
	if (device->successor)
		chip_inherit(device->successor->mailbox.supervisor.chip,
			     device->mailbox.supervisor.chip);
	device_free(device);
}

static void on_news(void *userdata, int fd, uint32_t events)
{
	struct devices *devices = userdata;
	eventfd_t count;

	eventfd_read(fd, &count);
	for (size_t i = 0; i < devices->n_all;) {
		if (device_read_report(devices->all[i]))
			drop(devices, i);
		else
			i++;
	}
	start_waiting(devices);
	check_parked(devices);
}

int devices_new(struct loop *loop, bool simulate, const struct device_listener *listener,
		struct devices **ret, struct error *error)
{
	CLEANUP(freep) struct devices *devices = NEW(struct devices, 1);
	int r;

	devices->loop = loop;
	devices->listener = listener;
	devices->simulate = simulate;
	devices->news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	r = loop_io_new(loop, devices->news_fd, on_news, devices, &devices->news);
	if (r < 0)
		return error_set(error, r, "cannot listen to the workers: %s", strerror(-r));
	*ret = TAKE(devices);
	return 0;
}

/* Takes the device for this section out of devices->configured, if the section is unchanged. */
static struct device *take_unchanged(struct devices *devices, const struct device_config *config)
{
	for (size_t i = 0; i < devices->n_configured; i++) {
		const struct device *device = devices->configured[i];

		if (device && name_equal(device->name, config->name) &&
		    args_equal(device->spec->args, config->spec->args) &&
		    device->spec->n_outputs == config->spec->n_outputs)
			return TAKE(devices->configured[i]);
	}
	return NULL;
}

/* Whether `device` takes over the chip of `earlier`, which then need not go dark in between. */
static bool succeeds(const struct device *device, const struct device *earlier)
{
	const struct wiring *new = &device->spec->wiring, *old = &earlier->spec->wiring;

	/* The part of a chain that is no longer counted would stay lit. */
	if (new->chain.length != old->chain.length ||
	    (new->chain.order &&
	     old->chain.order &&strcmp(new->chain.order, old->chain.order) != 0))
		return false;
	/* An extension restores its hardware instead, such as the triggers of the kernel's LEDs. */
	return !new->extension &&
	       device->spec->variant ==
		       earlier->spec->variant &&claims_equal(&device->claims, &earlier->claims);
}

static void assign_worker(struct devices *devices, struct device *device)
{
	FOREACH(other, devices->all, devices->n_all) {
		if ((*other)->worker && claims_share_bus(&(*other)->claims, &device->claims)) {
			device->worker = (*other)->worker;
			device->mailbox.bus = (*other)->mailbox.bus;
			return;
		}
	}
	device->mailbox.bus = ++devices->last_bus;
	if (devices->n_own_workers < MAX_OWN_WORKERS) {
		devices->n_own_workers++;
		device->worker = worker_new(devices->news_fd, false);
		return;
	}
	if (!devices->shared_worker)
		devices->shared_worker = worker_new(devices->news_fd, true);
	device->worker = devices->shared_worker;
}

/* Gives a new device its worker or reader, and retires the device whose chip it takes over. */
static void settle_in(struct devices *devices, struct device *device)
{
	struct device *earlier = NULL;

	if (device->spec->external) {
		device->reader =
			reader_new(devices->loop, &device->mailbox, device->name, devices->news_fd);
		device->waiting = false;
		return;
	}
	for (size_t i = 0; i < devices->n_configured && !earlier; i++)
		if (devices->configured[i] && succeeds(device, devices->configured[i]))
			earlier = TAKE(devices->configured[i]);
	assign_worker(devices, device);
	device_open_keys(device, earlier);
	if (earlier) {
		earlier->successor = device;
		device_retire(earlier, true);
	}
}

void devices_update(struct devices *devices, const struct config *config)
{
	struct device **configured = NEW(struct device *, config->n_devices);
	size_t first_new = devices->n_all;

	/* All new devices hold their enable lines before the first old device lets go. */
	for (size_t i = 0; i < config->n_devices; i++) {
		configured[i] = take_unchanged(devices, &config->devices[i]);
		if (!configured[i])
			*APPEND(devices->all, devices->n_all) = configured[i] = device_new(
				&config->devices[i], devices->simulate, devices->listener);
		name_copy(configured[i]->name, config->devices[i].name);
		configured[i]->index = i;
		configured[i]->discovered = config->devices[i].discovered;
	}
	/* Old devices too, since a name that was unknown may be known by now. */
	for (size_t i = 0; !devices->simulate && first_new < devices->n_all && i < devices->n_all;
	     i++)
		claims_resolve(&devices->all[i]->claims);
	for (size_t i = first_new; i < devices->n_all; i++)
		settle_in(devices, devices->all[i]);
	for (size_t i = 0; i < devices->n_configured; i++) {
		if (devices->configured[i]) {
			device_send(devices->configured[i], NULL);
			device_retire(devices->configured[i], false);
		}
	}
	free(devices->configured);
	devices->configured = configured;
	devices->n_configured = config->n_devices;
	start_waiting(devices);
}

static void set_asleep(struct devices *devices, bool asleep)
{
	devices->asleep = asleep;
	for (size_t i = 0; i < devices->n_configured; i++) {
		devices->configured[i]->parking = asleep;
		devices->configured[i]->parked = false;
		device_order(devices->configured[i], asleep ? ORDER_PARK : ORDER_RESUME,
			     ORDER_PARK);
	}
	check_parked(devices);
}

void devices_park(struct devices *devices)
{
	set_asleep(devices, true);
}

void devices_resume(struct devices *devices)
{
	set_asleep(devices, false);
}

bool devices_wait(struct devices *devices, usec_t until)
{
	usec_t now = usec_now(CLOCK_MONOTONIC);

	if (now >= until)
		return false;
	poll(&(struct pollfd){ devices->news_fd, POLLIN }, 1, (int)((until - now) / MSEC) + 1);
	on_news(devices, devices->news_fd, EPOLLIN);
	return true;
}

bool devices_close(struct devices *devices, usec_t deadline)
{
	loop_io_release(TAKE(devices->news));
	for (size_t i = 0; i < devices->n_configured; i++)
		device_retire(devices->configured[i], false);
	while (devices->n_all > 0 && devices_wait(devices, deadline))
		;
	for (size_t i = 0; i < devices->n_all; i++) {
		log_warning("%s: the bus is too slow; giving up on the chip",
			    devices->all[i]->name);
		device_give_up(devices->all[i]);
	}
	if (devices->n_all > 0)
		return false;
	close(devices->news_fd);
	free(devices->configured);
	free(devices->all);
	free(devices);
	return true;
}

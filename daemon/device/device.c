/* SPDX-License-Identifier: MIT */
#include "device/device.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "ledclass/ledclass.h"
#include "sim/sim.h"
#include "system/keyboard.h"

#define MAX_BREACHES_LOGGED 10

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

	for (unsigned i = 0; sim && spec->diagnosis.simulated_faults && i < spec->n_outputs; i++)
		if (spec->diagnosis.simulated_faults[i])
			sim_break_led(sim, spec->outputs[i], spec->diagnosis.simulated_faults[i]);
	return sim;
}

struct device *device_new(const struct device_config *config, bool simulate,
			  const struct device_listener *listener)
{
	struct device *device = NEW(struct device, 1);
	struct chip_spec *spec = device->spec = chip_spec_ref(config->spec);
	const struct io_backend *backend = &io_kernel;

	name_copy(device->name, config->name);
	device->listener = listener;
	device->error = xstrdup("");
	device->claims = spec->claims;
	device->claims.items =
		xmemdup(spec->claims.items, spec->claims.count * sizeof(struct claim));
	device->waiting = true;
	if (simulate) {
		device->sim = make_model(spec);
		device->mailbox.after_run = device->sim ? log_breaches : NULL;
		backend = device->sim ? &io_sim : NULL;
	}
	device->mailbox.frame = NEW(struct output, spec->n_outputs);
	device->mailbox.levels = NEW(float, spec->n_outputs);
	supervisor_init(&device->mailbox.supervisor, spec,
			io_new(&spec->wiring, backend, device->sim));
	return device;
}

void device_free(struct device *device)
{
	reader_free(device->reader);
	supervisor_finish(&device->mailbox.supervisor);
	io_free(device->mailbox.supervisor.io);
	sim_free(device->sim);
	claims_finish(&device->claims);
	chip_spec_unref(device->spec);
	free(device->mailbox.frame);
	free(device->mailbox.levels);
	free(device->mailbox.used);
	free(device->mailbox.faults);
	free(device->error);
	free(device);
}

static bool has_same_keys(const struct device *a, const struct device *b)
{
	for (unsigned i = 0; i < SPEC_MAX_KEYS; i++)
		if (strcmp(a->spec->keys.names[i] ? a->spec->keys.names[i] : "",
			   b->spec->keys.names[i] ? b->spec->keys.names[i] : "") != 0)
			return false;
	return strcmp(a->name, b->name) == 0;
}

void device_open_keys(struct device *device, struct device *earlier)
{
	struct error error;

	if (earlier && has_same_keys(device, earlier)) {
		device->keyboard = TAKE(earlier->keyboard);
		device->keys = device->mailbox.supervisor.keys = earlier->keys;
		device->keys_known = earlier->keys_known;
		earlier->keys = 0;
	}
	/* A simulated key must not reach the system, where it could be the power button. */
	if (!device->keyboard && !device->sim &&
	    keyboard_new(device->name, device->spec->keys.names, SPEC_MAX_KEYS, &device->keyboard,
			 &error) < 0)
		log_warning("%s: the keys arrive only on D-Bus: %s", device->name, error.message);
}

/* A NULL frame is dark. If `lit` is the index of an output, that output is set to full. */
static void put_frame(struct device *device, const struct output *frame, size_t lit)
{
	struct mailbox *mailbox = &device->mailbox;
	size_t n_outputs = device->spec->n_outputs;

	worker_lock(device->worker);
	mailbox->statistics.dropped += (mailbox->orders & ORDER_FRAME) != 0;
	mailbox->orders |= ORDER_FRAME;
	if (frame)
		memcpy(mailbox->frame, frame, n_outputs * sizeof(*frame));
	else
		memset(mailbox->frame, 0, n_outputs * sizeof(*frame));
	if (lit < n_outputs)
		mailbox->frame[lit] =
			(struct output){ .level = LEVEL_MAX, .peak = LEVEL_MAX, .on = true };
	worker_unlock(device->worker);
	device->unflushed = true;
}

void device_send(struct device *device, const struct output *frame)
{
	put_frame(device, frame, SIZE_MAX);
}

void device_show(struct device *device, const struct output *frame)
{
	if (*device->identifier)
		put_frame(device, NULL, device->identified);
	else
		device_send(device, frame);
}

static void wake(struct device *device)
{
	if (device->reader)
		reader_serve(device->reader);
	else
		worker_wake(device->worker);
}

void device_flush(struct device *device)
{
	if (device->unflushed)
		wake(device);
	device->unflushed = false;
}

void device_order(struct device *device, unsigned orders, unsigned withdrawn)
{
	worker_lock(device->worker);
	device->mailbox.orders = (device->mailbox.orders & ~withdrawn) | orders;
	worker_unlock(device->worker);
	wake(device);
}

int device_identify(struct device *device, const char *output, const char *sender,
		    struct error *error)
{
	int index = *output ? chip_spec_parse_output(device->spec, output, error) : 0;

	if (index < 0)
		return index;
	snprintf(device->identifier, sizeof(device->identifier), "%s", *output ? sender : "");
	device->identified = (unsigned)index;
	return 0;
}

int device_open_frames(struct device *device, const struct owner *owner, struct error *error)
{
	int fd;

	if (!device->reader)
		return error_set(error, -EOPNOTSUPP,
				 "ledd drives %s itself; only a device with 'driver = external' "
				 "hands out frames",
				 device->name);
	fd = reader_open(device->reader, owner, error);
	/* The caller may ask for the state next, and must not hear that the device has failed. */
	device_read_report(device);
	return fd;
}

int device_diagnose(struct device *device, const bool *used, diagnosis_handler *handler,
		    void *userdata, struct error *error)
{
	const struct chip_spec *spec = device->spec;

	if (!spec->diagnosis.available)
		return error_set(error, -EOPNOTSUPP,
				 "%s: the %s has no open and short test that ledd can run",
				 device->name, spec->name);
	if (device->diagnosed)
		return error_set(error, -EBUSY, "%s is being diagnosed already", device->name);

	device->diagnosed = handler;
	device->diagnosed_userdata = userdata;
	device->mailbox.used = xmemdup(used, spec->n_outputs * sizeof(*used));
	device->mailbox.faults = NEW(uint8_t, spec->n_outputs);
	device_order(device, ORDER_DIAGNOSE, 0);
	return 0;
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

struct device_statistics device_statistics(const struct device *device)
{
	struct device_statistics statistics;

	worker_lock(device->worker);
	statistics = device->mailbox.statistics;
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
		levels[i] = MIN(levels[i] / MAX(spec->power.full_level, 1), 1);
	}
}

double device_current(const struct device *device)
{
	bool unpowered = device->spec->wiring.enable && device->state != DEVICE_ACTIVE;
	double sum = 0;

	if (device->spec->power.unit_current == 0)
		return -1;
	worker_lock(device->worker);
	for (unsigned i = 0; i < device->spec->n_outputs; i++)
		sum += device->mailbox.levels[i];
	worker_unlock(device->worker);
	return sum * device->spec->power.unit_current +
	       (unpowered && sum == 0 ? 0 : device->spec->power.idle_current);
}

static void tell_state(struct device *device, enum device_state state, const char *error)
{
	bool failed = state == DEVICE_FAILED, had_failed = device->state == DEVICE_FAILED;

	if (!failed)
		error = "";
	if (state == device->state && strcmp(error, device->error) == 0)
		return;
	/* A discovered LED that has been unplugged is no error: its device is about to be removed.
	 */
	if (failed && !had_failed &&
	    !(device->discovered && ledclass_misses_led(&device->spec->wiring)))
		log_error("%s: %s", device->name, error);
	else if (had_failed && !failed)
		log_info("%s: recovered", device->name);
	else
		log_debug("%s: %s", device->name, failed ? error : device_state_name(state));
	device->state = state;
	free(device->error);
	device->error = xstrdup(error);
	device->listener->changed(device->listener->userdata, device, failed || had_failed);
}

static void tell_keys(struct device *device, uint64_t keys)
{
	for (unsigned key = 0; key < SPEC_MAX_KEYS; key++) {
		if (!((keys ^ device->keys) >> key & 1))
			continue;
		device->keys ^= UINT64_C(1) << key;
		keyboard_send(device->keyboard, key, keys >> key & 1);
		device->listener->key(device->listener->userdata, device,
				      device->spec->keys.names[key], keys >> key & 1);
	}
}

static void tell_diagnosis(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;

	if (mailbox->diagnosis < 0)
		error_prepend(&mailbox->diagnosis_error, "%s", device->name);
	TAKE(device->diagnosed)
	(device->diagnosed_userdata, device, mailbox->diagnosis < 0 ? NULL : mailbox->faults,
	 &mailbox->diagnosis_error);
	free(TAKE(mailbox->used));
	free(TAKE(mailbox->faults));
}

bool device_read_report(struct device *device)
{
	struct mailbox *mailbox = &device->mailbox;
	struct report report;

	worker_lock(device->worker);
	report = mailbox->report;
	mailbox->report.unread = mailbox->report.diagnosed = false;
	mailbox->report.n_key_changes = 0;
	device->parked = device->parking && !((mailbox->orders | mailbox->busy) & ORDER_PARK);
	worker_unlock(device->worker);

	if (!report.unread || device->retiring)
		return report.retired;
	tell_state(device, report.state, report.error.message);
	for (unsigned i = 0; i < report.n_key_changes; i++)
		tell_keys(device, report.keys[i]);
	if (report.keys_known && !device->keys_known) {
		device->keys_known = true;
		device->listener->key(device->listener->userdata, device, NULL, false);
	}
	if (report.diagnosed)
		tell_diagnosis(device);
	return false;
}

void device_retire(struct device *device, bool hand_over)
{
	struct error error;

	if (device->diagnosed) {
		error_format(&error, NULL, "%s was removed during the test", device->name);
		TAKE(device->diagnosed)(device->diagnosed_userdata, device, NULL, &error);
	}
	device->retiring = true;
	tell_keys(device, 0);
	keyboard_free(TAKE(device->keyboard));
	device_order(device, ORDER_RETIRE | (hand_over ? ORDER_HAND_OVER : 0),
		     ORDER_DIAGNOSE | ORDER_RESET);
}

void device_give_up(struct device *device)
{
	const struct mailbox *mailbox = &device->mailbox;
	const struct output *frame;
	bool lit = false;

	worker_lock(device->worker);
	frame = mailbox->orders & ORDER_FRAME ? mailbox->frame : mailbox->supervisor.frame;
	for (unsigned i = 0; i < device->spec->n_outputs; i++)
		lit |= frame[i].level > 0;
	worker_unlock(device->worker);
	if (!lit || device->successor)
		io_give_up(mailbox->supervisor.io);
}

/* SPDX-License-Identifier: MIT */
#include "system/sleep.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/usec.h"

#define LOGIND "org.freedesktop.login1"
#define LOGIND_PATH "/org/freedesktop/login1"
#define LOGIND_MANAGER LOGIND ".Manager"

/* Well within logind's own 5 s, so that a stuck bus is not what the user waits for. */
#define LONGEST_DELAY (3 * SEC)

struct sleep_watch {
	sd_bus *bus;
	void (*changed)(bool asleep, void *userdata);
	void *userdata;
	sd_bus_slot *sleep_match, *owner_match, *call;
	struct loop_timer timer;
	int lock;
	bool asleep;
};

void sleep_watch_release(struct sleep_watch *watch)
{
	watch->call = sd_bus_slot_unref(watch->call);
	loop_timer_set(&watch->timer, NEVER);
	if (watch->lock >= 0)
		close(watch->lock);
	watch->lock = -1;
}

static int on_lock(sd_bus_message *reply, void *userdata, sd_bus_error *unused)
{
	struct sleep_watch *watch = userdata;
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);
	int fd;

	if (sd_bus_error_has_name(refusal, SD_BUS_ERROR_ACCESS_DENIED))
		log_warning("logind refuses to delay sleep, which may now come before the LEDs are "
			    "ready; it grants that to users other than root only through polkit");
	else if (refusal)
		log_debug("no delay lock for sleep: %s", refusal->name);
	else if (sd_bus_message_read(reply, "h", &fd) > 0)
		watch->lock = fcntl(fd, F_DUPFD_CLOEXEC, 3);
	return 0;
}

static void take_lock(struct sleep_watch *watch)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

	sleep_watch_release(watch);
	/* ledd starts early, and must not pull logind in; it asks again when logind appears. */
	if (sd_bus_message_new_method_call(watch->bus, &call, LOGIND, LOGIND_PATH, LOGIND_MANAGER,
					   "Inhibit") >= 0 &&
	    sd_bus_message_set_auto_start(call, false) >= 0 &&
	    sd_bus_message_append(call, "ssss", "sleep", "ledd", "Preparing the LEDs for sleep",
				  "delay") >= 0)
		sd_bus_call_async(watch->bus, &watch->call, call, on_lock, watch, 0);
}

static void on_delay_over(void *userdata)
{
	sleep_watch_release(userdata);
}

static void set_asleep(struct sleep_watch *watch, bool asleep)
{
	if (!asleep)
		take_lock(watch);
	else if (!watch->timer.pending)
		loop_timer_set_after(&watch->timer, LONGEST_DELAY);
	watch->asleep = asleep;
	watch->changed(asleep, watch->userdata);
}

static int on_prepare(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	int asleep;

	if (bus_is_broadcast(signal) && sd_bus_message_read(signal, "b", &asleep) > 0)
		set_asleep(userdata, asleep);
	return 0;
}

static int on_owner_changed(sd_bus_message *signal, void *userdata, sd_bus_error *unused)
{
	struct sleep_watch *watch = userdata;
	const char *owner;

	if (!bus_is_broadcast(signal) ||
	    sd_bus_message_read(signal, "sss", NULL, NULL, &owner) <= 0)
		return 0;
	/* A logind that went away while preparing will never announce the resume. */
	if (watch->asleep)
		set_asleep(watch, false);
	else if (*owner)
		take_lock(watch);
	return 0;
}

struct sleep_watch *sleep_watch_new(struct loop *loop, sd_bus *bus,
				    void (*changed)(bool asleep, void *userdata), void *userdata)
{
	struct sleep_watch *watch = NEW(struct sleep_watch, 1);
	int r;

	*watch = (struct sleep_watch){ bus, changed, userdata, .lock = -1 };
	watch->timer = (struct loop_timer){ loop, on_delay_over, watch };
	r = sd_bus_match_signal_async(bus, &watch->sleep_match, LOGIND, LOGIND_PATH, LOGIND_MANAGER,
				      "PrepareForSleep", on_prepare, NULL, watch);
	if (r >= 0)
		r = sd_bus_add_match_async(bus, &watch->owner_match,
					   "type='signal',sender='org.freedesktop.DBus',"
					   "member='NameOwnerChanged',arg0='" LOGIND "'",
					   on_owner_changed, NULL, watch);
	if (r < 0)
		log_warning("cannot listen to logind: %s", strerror(-r));

	take_lock(watch);
	return watch;
}

void sleep_watch_free(struct sleep_watch *watch)
{
	if (!watch)
		return;
	sleep_watch_release(watch);
	sd_bus_slot_unref(watch->sleep_match);
	sd_bus_slot_unref(watch->owner_match);
	free(watch);
}

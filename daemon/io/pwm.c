/* SPDX-License-Identifier: MIT */
/* A channel in /sys/class/pwm, used as a clock. */
#include "base/memory.h"
#include "io/internal.h"

/* udev hands a new channel over some time after its export. */
#define HANDOVER_TIME (2 * SEC)
#define HANDOVER_STEP (10 * MSEC)

static int export_channel(const struct hardware_location *channel, const char *text,
			  struct error *error)
{
	int r = sysfs_write_number(channel->text, "export", channel->offset, error);

	/* A channel that is merely exported has a directory, and does not get here. */
	if (r == -EBUSY)
		return error_set(error, r,
				 "a kernel driver has PWM channel %s; unbind it or take it out of "
				 "the device tree",
				 text);
	if (r == -ENODEV)
		return error_set(error, r, "there is no PWM channel %s; %s/npwm has their number",
				 text, channel->text);
	if (r == -ENOENT)
		return error_set(error, r,
				 "there is no %s; enable the PWM controller in the device tree",
				 channel->text);
	return r;
}

static int check_writable(const char *folder, struct error *error)
{
	int r = sysfs_check_writable(folder, "period", error);

	if (r == 0)
		r = sysfs_check_writable(folder, "duty_cycle", error);
	return r < 0 ? r : sysfs_check_writable(folder, "enable", error);
}

static int await_handover(const char *folder, struct error *error)
{
	struct timespec step = usec_to_timespec(HANDOVER_STEP);

	for (usec_t waited = 0;; waited += HANDOVER_STEP) {
		int r = check_writable(folder, error);

		if ((r != -EACCES && r != -ENOENT) || waited >= HANDOVER_TIME)
			return r;
		nanosleep(&step, NULL);
	}
}

int pwm_open(const char *text, void **ret, struct error *error)
{
	CLEANUP(freep) char *folder = NULL;
	struct hardware_location channel;
	int r = location_parse_pwm(text, &channel, error);

	if (r < 0)
		return r;
	folder = xasprintf("%s/pwm%u", channel.text, channel.offset);
	r = check_writable(folder, error);
	if (r == -ENOENT) {
		r = export_channel(&channel, text, error);
		if (r == 0)
			r = await_handover(folder, error);
	}
	if (r < 0)
		return r;
	*ret = TAKE(folder);
	return 0;
}

void pwm_close(void *folder, bool stop)
{
	struct error ignored;

	if (folder && stop)
		pwm_set(folder, 0, &ignored);
	free(folder);
}

static int update(const char *folder, const char *name, unsigned value, struct error *error)
{
	unsigned old;
	int r = sysfs_read_number(folder, name, &old, error);

	return r < 0 || old == value ? r : sysfs_write_number(folder, name, value, error);
}

/* Each write applies the whole state, so the duty must never pass the period on the way. */
static int start(const char *folder, unsigned period, struct error *error)
{
	unsigned old_duty;
	int r = sysfs_read_number(folder, "duty_cycle", &old_duty, error);

	if (r == 0 && old_duty > period)
		r = update(folder, "duty_cycle", period / 2, error);
	if (r == 0)
		r = update(folder, "period", period, error);
	if (r == 0)
		r = update(folder, "duty_cycle", period / 2, error);
	if (r == 0)
		r = update(folder, "enable", 1, error);
	if (r == -EINVAL || r == -ERANGE)
		error_append(error, "; the controller may not reach a period of %u ns", period);
	return r;
}

/* Something else may have changed the channel, so its state is read each time. */
int pwm_set(void *folder, double hertz, struct error *error)
{
	/* A disabled channel may rest at either level, which is all the same to a clock input. */
	if (hertz == 0)
		return update(folder, "enable", 0, error);
	return start(folder, (unsigned)MIN(1e9 / hertz + 0.5, INT32_MAX), error);
}

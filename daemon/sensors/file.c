/* SPDX-License-Identifier: MIT */
/* A [sensor] section: the first line of a file, read at an interval and whenever it is written. */
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/words.h"
#include "sensors/internal.h"
#include "values/quantity.h"

/* A shell empties a file before it writes the new value. */
#define REWRITE_TIME (20 * MSEC)

/*
 * The main thread listens to this descriptor, but each read adds its own watch: looking a path up
 * can block like reading it, and a folder may appear later.
 */
static int inotify_fd = -1;
static pthread_mutex_t inotify_lock = PTHREAD_MUTEX_INITIALIZER;

static void set_inotify(int fd)
{
	pthread_mutex_lock(&inotify_lock);
	inotify_fd = fd;
	pthread_mutex_unlock(&inotify_lock);
}

/* Watches the folder that the first `length` bytes of the path name. */
static bool watch(int fd, const char *path, size_t length)
{
	CLEANUP(freep) char *folder = xstrndup(path, length);

	return inotify_add_watch(fd, folder,
				 IN_CLOSE_WRITE | IN_CREATE | IN_DELETE | IN_MOVE | IN_MOVE_SELF) >=
	       0;
}

static void watch_folder_of(const char *path)
{
	const char *slash = strrchr(path, '/');
	int fd;

	pthread_mutex_lock(&inotify_lock);
	fd = fcntl(inotify_fd, F_DUPFD_CLOEXEC, 3);
	pthread_mutex_unlock(&inotify_lock);
	if (fd < 0)
		return;
	/* Up to the first folder that is there, and down again for those made meanwhile. */
	while (!watch(fd, path, (size_t)(slash + 1 - path)) && slash > path)
		slash = memrchr(path, '/', (size_t)(slash - path));
	while ((slash = strchr(slash + 1, '/')) && watch(fd, path, (size_t)(slash + 1 - path)))
		;
	close(fd);
}

static void convert(const struct sensor_spec *spec, struct reading *reading)
{
	/* By way of its text, so that 3 times 0.1 equals the 0.3 of a condition. */
	if (spec->scale != 0)
		*reading = reading_from_number(
			READING_NUMBER,
			strtod(format_decimal(reading->number * spec->scale).text, NULL));
	if (spec->max > 0)
		*reading = reading_from_number(READING_FRACTION,
					       CLAMP(reading->number / spec->max, 0, 1));
	if (spec->has_decimals)
		reading_set_decimals(reading, spec->decimals);
}

static int read_file(const struct sensor_spec *spec, struct sensor_history *history,
		     struct reading *ret, struct error *error)
{
	const struct timespec pause = usec_to_timespec(REWRITE_TIME);
	const char *path = spec->argument;
	char text[LIMIT_SENSOR_FILE_BYTES + 1];
	ssize_t length;

	watch_folder_of(path);
	length = file_read(path, text, sizeof(text));
	if (length == 0 && history->has_last && nanosleep(&pause, NULL) == 0)
		length = file_read(path, text, sizeof(text));
	history->has_last = length > 0;
	if (length < 0)
		return error_set(error, (int)length, "cannot read %s: %s", path,
				 strerror((int)-length));
	if (length > LIMIT_SENSOR_FILE_BYTES)
		return error_set(error, -E2BIG, "%s is over the limit of %d bytes", path,
				 LIMIT_SENSOR_FILE_BYTES);

	text[length] = '\0';
	text[strcspn(text, "\r\n")] = '\0';
	if (reading_parse(READING_ANY, trim(text), ret, error) < 0)
		return error_set(error, -ENODATA, "%s is empty", path);
	if (ret->type != READING_NUMBER)
		return spec->max == 0 && spec->scale == 0
			       ? 0
			       : error_set(error, -EBADMSG, "%s holds no number", path);
	convert(spec, ret);
	return 0;
}

/* An event without a name means that events were lost, or that a folder has gone. */
static bool concerns(const struct inotify_event *event, const char *path)
{
	if (event->len == 0)
		return true;
	if (event->mask & IN_ISDIR)
		return strstr(path, event->name) != NULL;
	/* A new file is not read before its writer is done. */
	return !(event->mask & IN_CREATE) && strcmp(strrchr(path, '/') + 1, event->name) == 0;
}

static void read_named(struct sensors *sensors, const struct inotify_event *event)
{
	for (size_t i = 0; i < SENSOR_LIST_SIZE; i++) {
		const struct sensor_spec *spec = sensors_served(sensors, i, file_sensor.events);

		if (spec && concerns(event, spec->argument))
			sensors_read_one(sensors, i);
	}
}

static void on_event(void *sensors, int fd, uint32_t events)
{
	_Alignas(struct inotify_event) char buffer[4096];
	ssize_t size = read(fd, buffer, sizeof(buffer));

	for (ssize_t at = 0; at < size;) {
		const struct inotify_event *event = (const void *)(buffer + at);

		read_named(sensors, event);
		at += (ssize_t)(sizeof(*event) + event->len);
	}
}

static void *open_events(struct loop *loop, struct sensors *sensors)
{
	int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	struct loop_io *io = NULL;

	if (loop_io_new(loop, fd, on_event, sensors, &io) >= 0)
		set_inotify(fd);
	return io;
}

static void close_events(void *io)
{
	set_inotify(-1);
	loop_io_free(io);
}

const struct sensor_kind file_sensor = {
	"file",
	.type = READING_ANY,
	.read = read_file,
	.pace = PACE_INTERVAL, /* what the kernel itself changes in /sys sends no event */
	.events = &(const struct sensor_events){ open_events, close_events },
};

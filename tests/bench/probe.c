/* SPDX-License-Identifier: MIT */
/*
 * Times what is too quick for a script, and prints nanoseconds.
 *
 *   probe call N            N lines: a Ping's round trip, and from a Play to its first byte
 *   probe frame N           the same, to the frame at the reader of an external device
 *   probe start COMMAND...  from starting the command to its first stamp
 *   probe run COMMAND...    from starting the command to its exit
 */
#include <inttypes.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <systemd/sd-bus.h>

#include "stamps.h"

#define NAME "org.ledd.Ledd1"
#define DEVICE_PATH "/org/ledd/Ledd1/device/status"
#define PATH "/org/ledd/Ledd1/light/status"
/* Longer than a frame, so that no call is part of a burst. */
#define PAUSE_USEC 25000

static void check(bool ok, const char *what)
{
	if (!ok) {
		fprintf(stderr, "probe: %s failed\n", what);
		exit(EXIT_FAILURE);
	}
}

/* Sleeps rather than spins, to leave the processors to what is being measured. */
static uint64_t await_stamp(const struct stamps *stamps, uint64_t index)
{
	for (unsigned i = 0; stamps->count <= index; i++) {
		check(i < 400, "waiting for the bus");
		usleep(PAUSE_USEC);
	}
	return stamps->times[index % N_STAMPS];
}

/* Leaves a pause before and after, for whatever is timed next. */
static uint64_t time_ping(sd_bus *bus)
{
	uint64_t start, time;

	usleep(PAUSE_USEC);
	start = nanoseconds();
	check(sd_bus_call_method(bus, NAME, PATH, "org.freedesktop.DBus.Peer", "Ping", NULL, NULL,
				 "") >= 0,
	      "Ping");
	time = nanoseconds() - start;
	usleep(PAUSE_USEC);
	return time;
}

static void time_calls(const struct stamps *stamps, long count)
{
	sd_bus *bus;

	check(sd_bus_open_user(&bus) >= 0, "connecting");
	for (long i = 0; i < count; i++) {
		uint64_t ping = time_ping(bus), index = stamps->count, start = nanoseconds();

		check(sd_bus_call_method(bus, NAME, PATH, NAME ".Light", "Play", NULL, NULL,
					 "sa{sv}", "solid", 1, "color", "s",
					 i % 2 ? "red" : "blue") >= 0,
		      "Play");
		printf("%" PRIu64 " %" PRIu64 "\n", ping, await_stamp(stamps, index) - start);
	}
}

static int ignore_reply(sd_bus_message *reply, void *userdata, sd_bus_error *error)
{
	return 0;
}

static void time_frames(long count)
{
	sd_bus_message *reply;
	uint8_t frame[3];
	sd_bus *bus;
	int fd;

	check(sd_bus_open_user(&bus) >= 0, "connecting");
	check(sd_bus_call_method(bus, NAME, DEVICE_PATH, NAME ".Device", "OpenFrames", NULL, &reply,
				 "") >= 0 &&
		      sd_bus_message_read(reply, "h", &fd) > 0 &&
		      recv(fd, frame, sizeof(frame), 0) > 0,
	      "OpenFrames");
	for (long i = 0; i < count; i++) {
		uint64_t ping = time_ping(bus), start = nanoseconds();

		check(sd_bus_call_method_async(bus, NULL, NAME, PATH, NAME ".Light", "Play",
					       ignore_reply, NULL, "sa{sv}", "solid", 1, "color",
					       "s", i % 2 ? "red" : "blue") >= 0,
		      "Play");
		check(recv(fd, frame, sizeof(frame), 0) > 0 && frame[i % 2 ? 0 : 2] == UINT8_MAX,
		      "reading the frame");
		printf("%" PRIu64 " %" PRIu64 "\n", ping, nanoseconds() - start);
		usleep(PAUSE_USEC);
		while (sd_bus_process(bus, NULL) > 0)
			;
	}
}

static void time_command(const struct stamps *stamps, char **command)
{
	uint64_t index = stamps ? stamps->count : 0, start = nanoseconds(), end = 0;
	int status;
	pid_t pid;

	check(posix_spawnp(&pid, command[0], NULL, NULL, command, environ) == 0, command[0]);
	if (stamps) {
		end = await_stamp(stamps, index);
		kill(pid, SIGKILL);
	}
	waitpid(pid, &status, 0);
	check(stamps || status == 0, command[0]);
	printf("%" PRIu64 "\n", (stamps ? end : nanoseconds()) - start);
}

int main(int argc, char **argv)
{
	struct stamps *stamps = stamps_open();

	check(argc >= 3 && stamps, "reading the arguments");
	if (strcmp(argv[1], "call") == 0)
		time_calls(stamps, strtol(argv[2], NULL, 10));
	else if (strcmp(argv[1], "frame") == 0)
		time_frames(strtol(argv[2], NULL, 10));
	else
		time_command(strcmp(argv[1], "start") == 0 ? stamps : NULL, argv + 2);
	return EXIT_SUCCESS;
}

/* SPDX-License-Identifier: MIT */
/* Layers whose frames a client writes to a socket, one frame in each packet. */
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "service/internal.h"

/*
 * A writer that never pauses is read in short bursts with a rest between them. So the writer
 * never waits for long, and cannot keep the main loop to itself.
 */
#define PACKETS_A_TURN 256
#define TURNS_A_BURST 8
#define BURST_INTERVAL (4 * MSEC)

struct stream {
	struct stream *next;
	struct service *service;
	struct layer *layer;
	struct loop_io *io;
	struct loop_timer rest; /* pending while the socket is not read */
	struct loop_timer idle; /* due at `idle_at` or earlier */
	usec_t idle_at;
	usec_t burst_end;
	unsigned turns; /* in this burst */
	size_t frame_size;
	uint8_t *frame, *spare;
	bool warned;
};

static void stream_free(struct stream *stream)
{
	loop_io_free(stream->io);
	loop_timer_set(&stream->rest, NEVER);
	loop_timer_set(&stream->idle, NEVER);
	free(stream->frame);
	free(stream->spare);
	free(stream);
}

DEFINE_CLEANUP(struct stream *, stream_free);

void stream_layer_ended(struct stream **streams, const struct layer *layer)
{
	for (struct stream **link = streams; *link; link = &(*link)->next) {
		struct stream *stream = *link;

		if (stream->layer == layer) {
			*link = stream->next;
			stream_free(stream);
			return;
		}
	}
}

void streams_free(struct stream **streams)
{
	while (*streams)
		stream_layer_ended(streams, (*streams)->layer);
}

static void warn_of_length(struct stream *stream, ssize_t length)
{
	if (!stream->warned)
		log_warning("%s: ignoring packets of the wrong length in the stream '%s': "
			    "got %zd bytes, expected %zu",
			    stream->layer->light->config->name, stream->layer->name, length,
			    stream->frame_size);
	stream->warned = true;
}

/* Reads what has come, keeping the newest frame. Returns whether the writer has gone. */
static bool drain(struct stream *stream, int fd, bool hung_up, bool *ret_fed)
{
	for (unsigned i = 0; i < PACKETS_A_TURN; i++) {
		ssize_t length =
			recv(fd, stream->spare, stream->frame_size, MSG_DONTWAIT | MSG_TRUNC);

		if (length < 0)
			return errno != EAGAIN && errno != EINTR;
		/* An empty packet reads just like the end. */
		if (length == 0)
			return hung_up;

		if ((size_t)length == stream->frame_size) {
			uint8_t *frame = stream->spare;

			stream->spare = stream->frame;
			stream->frame = frame;
			*ret_fed = true;
		} else {
			warn_of_length(stream, length);
		}
	}
	return false;
}

static void listen_again(void *userdata)
{
	const struct stream *stream = userdata;

	loop_io_set_events(stream->io, EPOLLIN | EPOLLRDHUP);
}

static void count_turn(struct stream *stream, usec_t now)
{
	if (now >= stream->burst_end) {
		stream->burst_end = now + BURST_INTERVAL;
		stream->turns = 0;
	}
	if (++stream->turns == TURNS_A_BURST) {
		loop_io_set_events(stream->io, 0);
		loop_timer_set(&stream->rest, stream->burst_end);
	}
}

static void on_idle(void *userdata)
{
	struct stream *stream = userdata;
	const struct instant now = loop_now();

	if (now.clock < stream->idle_at) {
		loop_timer_set(&stream->idle, stream->idle_at);
		return;
	}
	engine_set_idle(stream->layer, now);
	service_commit_soon(stream->service);
}

/* A pending timer is left as it is, which saves setting it again for each frame. */
static void feed(struct stream *stream, struct instant now)
{
	usec_t idle = stream->layer->animation->plan.idle;

	engine_feed(stream->layer, stream->frame, now);
	stream->idle_at = now.clock + idle;
	if (idle > 0 && !stream->idle.pending)
		loop_timer_set(&stream->idle, stream->idle_at);
}

static void on_readable(void *userdata, int fd, uint32_t events)
{
	struct stream *stream = userdata;
	bool fed = false, gone = drain(stream, fd, events & (EPOLLRDHUP | EPOLLHUP), &fed);
	const struct instant now = loop_now();

	count_turn(stream, now.clock);
	if (fed || gone)
		service_commit_soon(stream->service);
	if (fed)
		feed(stream, now);
	if (gone)
		light_end(stream->layer->light, stream->layer, END_DISCONNECTED, now);
}

/* Returns the client's end. */
static int open_socket(struct stream *stream, struct error *error)
{
	int ends[2], r;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
		return error_set(error, -errno, "cannot create a socket: %s", strerror(errno));

	r = loop_io_new(stream->service->loop, ends[0], on_readable, stream, &stream->io);
	if (r < 0) {
		close(ends[1]);
		return error_set(error, r, "cannot listen to a socket: %s", strerror(-r));
	}
	stream->rest = (struct loop_timer){ stream->service->loop, listen_again, stream };
	listen_again(stream);
	return ends[1];
}

int service_open_stream(struct service *service, struct light *light, struct args *args,
			const struct owner *owner, struct error *error)
{
	CLEANUP(stream_freep) struct stream *stream = NEW(struct stream, 1);
	struct play play = { light, &stream_effect, args };
	unsigned count = 0;
	int fd, r;

	for (const struct stream *other = service->streams; other; other = other->next)
		count++;
	if (count >= LIMIT_STREAMS)
		return error_set(error, -E2BIG, "the limit of %d open streams is reached",
				 LIMIT_STREAMS);

	stream->service = service;
	stream->idle = (struct loop_timer){ service->loop, on_idle, stream };
	fd = open_socket(stream, error);
	if (fd < 0)
		return fd;
	r = engine_play(service->engine, &(struct play_request){ &play, 1, owner }, loop_now(),
			error);
	if (r < 0) {
		close(fd);
		return r;
	}

	stream->layer = play.layer;
	stream->frame_size = stream_frame_size(play.layer->animation->parameters,
					       &play.layer->animation->canvas);
	stream->frame = NEW(uint8_t, stream->frame_size);
	stream->spare = NEW(uint8_t, stream->frame_size);
	stream->next = service->streams;
	service->streams = TAKE(stream);
	service_commit(service);
	return fd;
}

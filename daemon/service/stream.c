/* SPDX-License-Identifier: MIT */
#include "service/stream.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"

/*
 * A writer that never pauses is read in short bursts with a rest between them. It is not held up
 * for long, and it cannot keep the main loop to itself.
 */
#define PACKETS_A_TURN 256
#define TURNS_A_BURST 8
#define BURST_INTERVAL (4 * MSEC)

struct stream {
	struct stream *next;
	struct loop *loop;
	struct layer *layer;
	sd_event_source *source; /* owns the socket */
	size_t frame_size;
	uint8_t *frame, *spare;
	bool warned;
};

static void stream_free(struct stream *stream)
{
	sd_event_source_disable_unref(stream->source);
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

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct stream *stream = userdata;
	struct loop *loop = stream->loop;
	bool fed = false, gone = drain(stream, fd, events & (EPOLLRDHUP | EPOLLHUP), &fed);

	if (fed)
		engine_feed(stream->layer, stream->frame, loop_now());
	if (gone)
		light_end(stream->layer->light, stream->layer, END_DISCONNECTED, loop_now());
	if (fed || gone)
		loop_wake(loop);
	return 0;
}

/* Returns the client's end. */
static int open_socket(struct stream *stream, struct error *error)
{
	int ends[2], r;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
		return error_set(error, -errno, "cannot create a socket: %s", strerror(errno));

	r = sd_event_add_io(loop_event(stream->loop), &stream->source, ends[0],
			    EPOLLIN | EPOLLRDHUP, on_readable, stream);
	if (r < 0) {
		close(ends[0]);
		close(ends[1]);
		return error_set(error, r, "cannot listen to a socket: %s", strerror(-r));
	}
	sd_event_source_set_io_fd_own(stream->source, true);
	sd_event_source_set_ratelimit(stream->source, BURST_INTERVAL, TURNS_A_BURST);
	return ends[1];
}

int stream_open(struct stream **streams, struct engine *engine, struct loop *loop,
		struct light *light, struct args *args, const struct owner *owner,
		struct error *error)
{
	CLEANUP(stream_freep) struct stream *stream = NEW(struct stream, 1);
	struct play play = { light, &stream_effect, args };
	unsigned count = 0;
	int fd, r;

	for (const struct stream *other = *streams; other; other = other->next)
		count++;
	if (count >= LIMIT_STREAMS)
		return error_set(error, -E2BIG, "the limit of %d open streams is reached",
				 LIMIT_STREAMS);

	stream->loop = loop;
	fd = open_socket(stream, error);
	if (fd < 0)
		return fd;
	r = engine_play(engine, &(struct play_request){ &play, 1, owner }, loop_now(), error);
	if (r < 0) {
		close(fd);
		return r;
	}

	stream->layer = play.layer;
	stream->frame_size = stream_frame_size(play.layer->animation->parameters,
					       &play.layer->animation->canvas);
	stream->frame = NEW(uint8_t, stream->frame_size);
	stream->spare = NEW(uint8_t, stream->frame_size);
	stream->next = *streams;
	*streams = TAKE(stream);
	return fd;
}

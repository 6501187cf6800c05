/* SPDX-License-Identifier: MIT */
/*
 * A frame is sent only while the socket polls as writable. Linux says so while at most a quarter of
 * the send buffer is in use, so with the smallest buffer no more than two frames wait there. A
 * newer frame waits here, and replaces any frame that waited before.
 */
#include "device/reader.h"

#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/memory.h"

/* Enough for the largest frame behind those that wait. */
#define LAST_FRAME_BUFFER (128 * 1024)

struct reader {
	struct loop *loop;
	struct mailbox *mailbox;
	const char *name;
	int news_fd;

	struct loop_io *io; /* NULL while no program has the frames */
	int fd;
	struct owner owner;

	size_t size;
	uint8_t *frame, *sent;
	bool unsent; /* the program has yet to get `frame` */
	bool lit;    /* some output is lit, or will be while the present layers play */
	bool parked;
};

struct reader *reader_new(struct loop *loop, struct mailbox *mailbox, const char *name, int news_fd)
{
	size_t size = mailbox->supervisor.spec->n_outputs;
	struct reader *reader = NEW(struct reader, 1);

	*reader = (struct reader){ loop, mailbox, name, news_fd, .size = size };
	reader->frame = NEW(uint8_t, size);
	reader->sent = NEW(uint8_t, size);
	return reader;
}

void reader_free(struct reader *reader)
{
	if (!reader)
		return;
	loop_io_free(reader->io);
	free(reader->frame);
	free(reader->sent);
	free(reader);
}

static void set_buffer(const struct reader *reader, int size)
{
	setsockopt(reader->fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
}

static short poll_socket(const struct reader *reader)
{
	struct pollfd watch = { reader->fd, POLLOUT };

	poll(&watch, 1, 0);
	return watch.revents;
}

/* The `last` frame before a sleep or a stop is queued even if the program is behind. */
static void send_frame(struct reader *reader, bool last)
{
	struct device_statistics *statistics = &reader->mailbox->statistics;

	if (last)
		set_buffer(reader, LAST_FRAME_BUFFER);
	if (reader->unsent && (last || (poll_socket(reader) & POLLOUT))) {
		if (send(reader->fd, reader->frame, reader->size, MSG_DONTWAIT | MSG_NOSIGNAL) >
		    0) {
			memcpy(reader->sent, reader->frame, reader->size);
			reader->unsent = false;
			statistics->frames++;
			statistics->wire.transfers++;
			statistics->wire.bytes += reader->size;
		} else {
			statistics->wire.errors++;
			shutdown(reader->fd, SHUT_RDWR);
		}
	}
	if (last)
		set_buffer(reader, (int)reader->size);
	loop_io_set_events(reader->io, reader->unsent ? EPOLLOUT : 0);
}

static void take_frame(struct reader *reader)
{
	struct mailbox *mailbox = reader->mailbox;
	const struct chip_spec *spec = mailbox->supervisor.spec;

	reader->lit = false;
	for (unsigned i = 0; i < spec->n_outputs; i++) {
		reader->frame[i] = spec->output_step(spec, i, &mailbox->frame[i]);
		reader->lit |= mailbox->frame[i].level > 0 || mailbox->frame[i].peak > 0;
	}
	mailbox->statistics.dropped += reader->io && reader->unsent;
	reader->unsent = memcmp(reader->frame, reader->sent, reader->size) != 0;
}

static enum device_state state_of(const struct reader *reader)
{
	if (!reader->io)
		return DEVICE_FAILED;
	if (reader->parked)
		return DEVICE_SUSPENDED;
	return reader->lit ? DEVICE_ACTIVE : DEVICE_IDLE;
}

static void write_report(struct reader *reader, bool news)
{
	struct mailbox *mailbox = reader->mailbox;
	struct report *report = &mailbox->report;

	for (size_t i = 0; i < reader->size; i++)
		mailbox->levels[i] = reader->io ? (float)reader->frame[i] / UINT8_MAX : 0;
	if (!news && report->state == state_of(reader))
		return;
	report->state = state_of(reader);
	error_format(&report->error, NULL,
		     "no program reads the frames; run 'ledc drive %s | PROGRAM'", reader->name);
	report->unread = true;
	eventfd_write(reader->news_fd, 1);
}

void reader_serve(struct reader *reader)
{
	struct mailbox *mailbox = reader->mailbox;
	unsigned orders = mailbox->orders;

	mailbox->orders = 0;
	if (orders & ORDER_FRAME)
		take_frame(reader);
	reader->unsent |= (orders & ORDER_RESET) != 0;
	reader->parked = (orders & ORDER_PARK) || (reader->parked && !(orders & ORDER_RESUME));
	if (reader->io)
		send_frame(reader, orders & (ORDER_PARK | ORDER_RETIRE));
	mailbox->report.retired |= (orders & ORDER_RETIRE) != 0;
	write_report(reader, orders & ~ORDER_FRAME);
}

static void on_socket(void *userdata, int fd, uint32_t events)
{
	struct reader *reader = userdata;

	if (events & (EPOLLHUP | EPOLLERR))
		loop_io_free(TAKE(reader->io));
	reader_serve(reader);
}

static int fail_taken(const struct reader *reader, struct error *error)
{
	const struct owner *owner = &reader->owner;

	error_format(error, NULL, "the frames of %s already go to %s", reader->name,
		     *owner->program ? owner->program : owner->sender);
	if (owner->pid)
		error_append(error, " (pid %u%s%s)", owner->pid, *owner->unit ? ", unit " : "",
			     owner->unit);
	error_append(error, "; only one program at a time can read them");
	return -EBUSY;
}

int reader_open(struct reader *reader, const struct owner *owner, struct error *error)
{
	int ends[2], r;

	/* The main loop may not have seen yet that the last program has gone. */
	if (reader->io && !(poll_socket(reader) & POLLHUP))
		return fail_taken(reader, error);
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
		return error_set(error, -errno, "cannot create a socket: %s", strerror(errno));
	loop_io_free(TAKE(reader->io));
	r = loop_io_new(reader->loop, ends[0], on_socket, reader, &reader->io);
	if (r < 0) {
		close(ends[1]);
		reader_serve(reader);
		return error_set(error, r, "cannot watch a socket: %s", strerror(-r));
	}
	reader->fd = ends[0];
	reader->owner = *owner;
	/* Unread packets at this end would make the close an error that hides the last frame. */
	shutdown(reader->fd, SHUT_RD);
	set_buffer(reader, (int)reader->size);
	reader->unsent = true;
	reader_serve(reader);
	return ends[1];
}

void reader_describe_owner(struct reader *reader, const struct owner *owner)
{
	if (reader && !reader->owner.pid && strcmp(reader->owner.sender, owner->sender) == 0)
		reader->owner = *owner;
}

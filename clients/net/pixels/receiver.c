/* SPDX-License-Identifier: MIT */
/*
 * The streams are open only while a sender is heard, so nothing happens between senders. The lights
 * are looked up each time that the streams open, which is how a reload of ledd is followed.
 */
#include "net/pixels/receiver.h"

#include "base/memory.h"

/* However fast packets come, ledd gets no more than this. Its highest frame rate is 240. */
#define SEND_INTERVAL (4 * MSEC)
#define OPEN_INTERVAL (100 * MSEC)
#define RETRY_WHEN_BUSY (20 * MSEC)
#define RETRY_WHEN_REFUSED SEC

static usec_t clock_now(void)
{
	return usec_now(CLOCK_BOOTTIME);
}

static void resize(struct receiver *receiver, size_t n_pixels)
{
	uint8_t *frame = n_pixels > 0 ? NEW(uint8_t, n_pixels * FRAME_PIXEL_SIZE) : NULL;

	if (frame && receiver->frame)
		memcpy(frame, receiver->frame,
		       MIN(n_pixels, receiver->n_pixels) * FRAME_PIXEL_SIZE);
	free(receiver->frame);
	receiver->frame = frame;
	receiver->n_pixels = n_pixels;
	if (receiver->config->protocol == PROTOCOL_DDP)
		ddp_resize(&receiver->ddp, n_pixels);
	else
		e131_resize(&receiver->e131, n_pixels);
	loop_timer_set(&receiver->deadline, NEVER);
}

static void report(struct receiver *receiver, int code, const struct error *error)
{
	if (link_is_loss(code) || strcmp(error->message, receiver->problem.message) == 0)
		return;
	receiver->problem = *error;
	log_limited(&receiver->log_limit, LOG_WARNING, "[%s]: %s", receiver->config->title,
		    error->message);
}

static int find_lights(struct receiver *receiver, struct error *error)
{
	int r = screen_find_lights(&receiver->screen, error);

	if (r == 0 && receiver->screen.n_pixels != receiver->n_pixels) {
		resize(receiver, receiver->screen.n_pixels);
		if (receiver->on_resize)
			receiver->on_resize(receiver->userdata);
		log_debug("[%s]: %zu pixels", receiver->config->title, receiver->n_pixels);
	}
	return r;
}

static bool may_open(const struct receiver *receiver, usec_t now)
{
	return !receiver->screen.open && receiver->screen.link->present &&
	       now >= receiver->next_open;
}

static void open_streams(struct receiver *receiver)
{
	struct error error;
	int r = find_lights(receiver, &error);

	if (r == 0)
		r = screen_open(&receiver->screen, &error);
	if (r < 0)
		report(receiver, r, &error);
	else
		receiver->problem.message[0] = '\0';
	receiver->next_open = clock_now() + (r < 0 ? RETRY_WHEN_REFUSED : OPEN_INTERVAL);
}

static void end_picture(struct receiver *receiver)
{
	screen_close(&receiver->screen);
	receiver->has_frame = receiver->unsent = false;
	ddp_resize(&receiver->ddp, receiver->ddp.n_pixels);
	e131_clear(&receiver->e131);
	loop_timer_set(&receiver->silence, NEVER);
	loop_timer_set(&receiver->deadline, NEVER);
	loop_timer_set(&receiver->send, NEVER);
}

/* The timer is not moved for each packet. It is set again here if it has come too early. */
static void on_silence(void *userdata)
{
	struct receiver *receiver = userdata;
	usec_t due = receiver->last_heard + receiver->config->timeout;

	if (clock_now() < due) {
		loop_timer_set(&receiver->silence, due);
		return;
	}
	log_debug("[%s]: the sender is silent", receiver->config->title);
	end_picture(receiver);
}

static void hear(struct receiver *receiver, usec_t now)
{
	receiver->last_heard = now;
	if (receiver->config->timeout > 0 && !receiver->silence.pending)
		loop_timer_set(&receiver->silence, now + receiver->config->timeout);
}

/* Comes before the packet is stored, so that the packet is laid on the lights as they are now. */
static void open_for(struct receiver *receiver, const struct in6_addr *sender, usec_t now)
{
	if (!may_open(receiver, now))
		return;
	open_streams(receiver);
	hear(receiver, now);
	if (receiver->screen.open)
		log_debug("[%s]: receiving from %s", receiver->config->title,
			  address_format(sender).text);
}

static enum packet_verdict take_ddp(struct receiver *receiver, const uint8_t *bytes, size_t size,
				    const struct in6_addr *sender, usec_t now)
{
	struct ddp_packet packet;
	enum packet_verdict verdict = ddp_parse(bytes, size, &packet);
	bool ours;

	if (verdict != PACKET_VALID)
		return verdict;
	ours = ddp_has_channels(&receiver->ddp, &packet);
	if (ours || receiver->n_pixels == 0)
		open_for(receiver, sender, now);
	if (ddp_receive(&receiver->ddp, &packet, now, receiver->frame))
		receiver->has_frame = receiver->unsent = true;
	if (receiver->ddp.has_data && (ours || packet.push))
		hear(receiver, now);
	return verdict;
}

static enum packet_verdict take_e131(struct receiver *receiver, const uint8_t *bytes, size_t size,
				     const struct in6_addr *sender, usec_t now)
{
	struct e131_packet packet;
	enum packet_verdict verdict = e131_parse(bytes, size, &packet);

	if (verdict != PACKET_VALID)
		return verdict;
	if (!packet.terminated &&
	    (e131_has_universe(&receiver->e131, packet.universe) || receiver->n_pixels == 0))
		open_for(receiver, sender, now);

	switch (e131_receive(&receiver->e131, &packet, sender, now, receiver->frame)) {
	case E131_FRAME:
		receiver->has_frame = receiver->unsent = true;
		hear(receiver, now);
		break;
	case E131_STORED:
		hear(receiver, now);
		break;
	case E131_ENDED:
		end_picture(receiver);
		break;
	case E131_DROPPED:
		break;
	}
	return verdict;
}

enum packet_verdict receiver_take(struct receiver *receiver, const uint8_t *bytes, size_t size,
				  const struct in6_addr *sender, usec_t now)
{
	if (receiver->config->protocol == PROTOCOL_DDP)
		return take_ddp(receiver, bytes, size, sender, now);
	return take_e131(receiver, bytes, size, sender, now);
}

static void send_frame(struct receiver *receiver, usec_t now)
{
	int r = screen_send(&receiver->screen, receiver->frame);

	receiver->unsent = r < 0;
	receiver->next_send = now + (r == -EAGAIN ? RETRY_WHEN_BUSY : SEND_INTERVAL);
	if (r == -EPIPE)
		screen_close(&receiver->screen);
}

void receiver_flush(struct receiver *receiver)
{
	usec_t now = clock_now(), due = NEVER;

	if (receiver->unsent && may_open(receiver, now)) {
		open_streams(receiver);
		/* After a refusal only the next frame tries again, or this would poll for ever. */
		receiver->unsent = receiver->screen.open;
	}
	if (receiver->unsent && receiver->screen.open && now >= receiver->next_send)
		send_frame(receiver, now);

	if (receiver->unsent && receiver->screen.link->present)
		due = MAX(receiver->next_send, receiver->screen.open ? 0 : receiver->next_open);
	loop_timer_set(&receiver->send, due);
	loop_timer_set(&receiver->deadline, receiver->e131.deadline);
}

static void on_send(void *userdata)
{
	receiver_flush(userdata);
}

static void on_deadline(void *userdata)
{
	struct receiver *receiver = userdata;

	e131_finish_frame(&receiver->e131, clock_now(), receiver->frame);
	receiver->has_frame = receiver->unsent = true;
	receiver_flush(receiver);
}

void receiver_follow_link(struct receiver *receiver)
{
	struct error error;

	screen_close(&receiver->screen);
	if (receiver->screen.link->present) {
		int r = find_lights(receiver, &error);

		if (r < 0)
			report(receiver, r, &error);
	}
	receiver->next_open = 0;
	receiver->unsent = receiver->has_frame;
	receiver_flush(receiver);
}

bool receiver_allows(const struct receiver *receiver, const struct in6_addr *sender)
{
	const struct receiver_config *config = receiver->config;

	FOREACH(network, config->allow, config->n_allow)
		if (network_contains(network, sender))
			return true;
	return config->n_allow == 0;
}

void receiver_init(struct receiver *receiver, const struct receiver_config *config,
		   struct link *link, struct loop *loop)
{
	*receiver = (struct receiver){
		.config = config,
		.screen = { config, link },
		.ddp = { config->first_channel - 1,
			 config->timeout > 0 ? config->timeout : DDP_USUAL_TIMEOUT },
		.e131 = { config->universe, config->universe_size, config->first_channel - 1 },
		.silence = { loop, on_silence, receiver },
		.deadline = { loop, on_deadline, receiver },
		.send = { loop, on_send, receiver },
		.log_limit = { 3 },
	};
	e131_clear(&receiver->e131);
}

void receiver_finish(struct receiver *receiver)
{
	end_picture(receiver);
	resize(receiver, 0);
	screen_finish(&receiver->screen);
}

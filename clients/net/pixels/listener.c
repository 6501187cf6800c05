/* SPDX-License-Identifier: MIT */
#include "net/pixels/listener.h"

#include <unistd.h>

#include "base/memory.h"

#define MAX_PACKET 9000 /* a jumbo frame */
#define PACKETS_A_CALL 8
#define CALLS_A_TURN 32

#ifndef IPV6_MULTICAST_ALL
#define IPV6_MULTICAST_ALL 29
#endif

struct listener {
	struct loop_io *io;
	int fd;
	struct in6_addr address;
	struct receiver **receivers;
	size_t n_receivers;
};

static const char *describe_fault(enum packet_verdict verdict)
{
	switch (verdict) {
	case PACKET_SHORT:
		return "is too short";
	case PACKET_HUGE:
		return "is too long";
	case PACKET_MALFORMED:
		return "is malformed";
	case PACKET_VALID:
	case PACKET_IGNORED:
		break;
	}
	return NULL;
}

static void take_packet(const struct listener *listener, const uint8_t *bytes, size_t size,
			const struct in6_addr *sender, usec_t now)
{
	static struct log_limit strangers = { 2 }, faults = { 3 };
	const char *title = listener->receivers[0]->config->title, *fault = NULL;
	bool allowed = false;

	for (size_t i = 0; i < listener->n_receivers; i++) {
		struct receiver *receiver = listener->receivers[i];

		if (!receiver_allows(receiver, sender))
			continue;
		allowed = true;
		fault = describe_fault(size > MAX_PACKET
					       ? PACKET_HUGE
					       : receiver_take(receiver, bytes, size, sender, now));
	}
	if (!allowed)
		log_limited(&strangers, LOG_WARNING,
			    "[%s]: dropped a packet from %s, which is not in 'allow'", title,
			    address_format(sender).text);
	else if (fault)
		log_limited(&faults, LOG_WARNING,
			    "[%s]: dropped a packet of %zu bytes from %s that %s", title, size,
			    address_format(sender).text, fault);
}

/* Returns whether more packets may be waiting. */
static bool read_packets(const struct listener *listener)
{
	static uint8_t buffers[PACKETS_A_CALL][MAX_PACKET];
	union socket_address senders[PACKETS_A_CALL];
	struct mmsghdr messages[PACKETS_A_CALL];
	struct iovec parts[PACKETS_A_CALL];
	usec_t now = usec_now(CLOCK_BOOTTIME);
	int count;

	for (size_t i = 0; i < PACKETS_A_CALL; i++) {
		parts[i] = (struct iovec){ buffers[i], MAX_PACKET };
		messages[i] = (struct mmsghdr){ .msg_hdr = { .msg_name = &senders[i],
							     .msg_namelen = sizeof(senders[i]),
							     .msg_iov = &parts[i],
							     .msg_iovlen = 1 } };
	}
	count = recvmmsg(listener->fd, messages, PACKETS_A_CALL, MSG_TRUNC, NULL);
	for (int i = 0; i < count; i++) {
		const struct in6_addr sender = address_from_socket(&senders[i].any);

		take_packet(listener, buffers[i], messages[i].msg_len, &sender, now);
	}
	return count == PACKETS_A_CALL;
}

/* All that has come is read first, so that only the newest frame goes to ledd. */
static void on_readable(void *userdata, int fd, uint32_t events)
{
	const struct listener *listener = userdata;

	for (unsigned i = 0; i < CALLS_A_TURN && read_packets(listener); i++)
		;
	for (size_t i = 0; i < listener->n_receivers; i++)
		receiver_flush(listener->receivers[i]);
}

static void set_option(int fd, int level, int option, int value)
{
	setsockopt(fd, level, option, &value, sizeof(value));
}

static void set_options(int fd, bool ipv6, bool multicast)
{
	/* The address need not exist yet, as when the network comes up after the service. */
	set_option(fd, IPPROTO_IP, IP_FREEBIND, true);
	/* By default a socket also gets the groups that other programs have joined. */
	set_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, false);
	set_option(fd, SOL_SOCKET, SO_REUSEADDR, multicast);
	if (ipv6) {
		set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_ALL, false);
		set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, false);
	}
}

static int open_socket(const struct receiver_config *config, const struct in6_addr *address)
{
	union socket_address local;
	socklen_t size = address_to_socket(address, config->port, &local);
	int fd = socket(local.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), r;

	if (fd < 0)
		return -errno;
	set_options(fd, local.any.sa_family == AF_INET6, config->multicast);
	if (bind(fd, &local.any, size) == 0)
		return fd;
	r = -errno;
	close(fd);
	return r;
}

int listener_new(struct loop *loop, struct receiver *receiver, const struct in6_addr *address,
		 struct listener **ret, struct error *error)
{
	const struct receiver_config *config = receiver->config;
	CLEANUP(freep) struct listener *listener = NEW(struct listener, 1);
	int r = listener->fd = open_socket(config, address);

	if (r >= 0)
		r = loop_io_new(loop, listener->fd, on_readable, listener, &listener->io);
	if (r < 0)
		return error_set(error, r, "[%s]: cannot listen on %s port %u: %s", config->title,
				 address_format(address).text, config->port, strerror(-r));
	listener->address = *address;
	*APPEND(listener->receivers, listener->n_receivers) = receiver;
	*ret = TAKE(listener);
	return 0;
}

void listener_free(struct listener *listener)
{
	loop_io_free(listener->io);
	free(listener->receivers);
	free(listener);
}

bool listener_share(struct listener *listener, struct receiver *receiver)
{
	const struct receiver_config *config = receiver->config;

	if (config->port != listener->receivers[0]->config->port ||
	    !address_equal(&config->listen, &listener->address))
		return false;
	/* The sockets of the groups will have this port too. */
	if (config->multicast)
		set_option(listener->fd, SOL_SOCKET, SO_REUSEADDR, true);
	*APPEND(listener->receivers, listener->n_receivers) = receiver;
	return true;
}

int listener_join(struct listener *listener, unsigned interface)
{
	union socket_address group;
	int r;

	address_to_socket(&listener->address, 0, &group);
	if (group.any.sa_family == AF_INET) {
		const struct ip_mreqn request = { group.v4.sin_addr,
						  .imr_ifindex = (int)interface };

		r = setsockopt(listener->fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request,
			       sizeof(request));
	} else {
		const struct ipv6_mreq request = { group.v6.sin6_addr, interface };

		r = setsockopt(listener->fd, IPPROTO_IPV6, IPV6_JOIN_GROUP, &request,
			       sizeof(request));
	}
	return r < 0 && errno != EADDRINUSE ? -errno : 0;
}

/* SPDX-License-Identifier: MIT */
/*
 * Each group has a socket of its own. One that is bound to `listen` gets no multicast unless that
 * is 0.0.0.0, and Linux lets a socket join only 20 times.
 *
 * A group is joined on each interface that has an address which `listen` covers. The kernel tells
 * of new addresses, so a network that comes up later is joined then.
 */
#include "net/pixels/multicast.h"

#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>

#include "base/memory.h"

struct multicast {
	struct loop *loop;
	struct receiver *receiver;
	struct loop_io *addresses;
	struct group {
		struct listener *listener;
		bool ipv4;
	} * groups;
	size_t n_groups;
	size_t n_universes;
	struct log_limit log_limit;
};

/* 239.255.HIGH.LOW, or ff18::8300:HHLL. */
static struct in6_addr group_address(unsigned universe, bool ipv4)
{
	if (ipv4)
		return address_from_ipv4((struct in_addr){ htonl(0xefff0000 | universe) });
	return (struct in6_addr){ .s6_addr = { 0xff, 0x18, [12] = 0x83, 0, (uint8_t)(universe >> 8),
					       (uint8_t)universe } };
}

static void join_on(struct multicast *multicast, const struct ifaddrs *interface)
{
	const struct receiver_config *config = multicast->receiver->config;
	const struct in6_addr address = address_from_socket(interface->ifa_addr);
	unsigned index = if_nametoindex(interface->ifa_name);
	int r = 0;

	if (index == 0 || !address_covers(&config->listen, &address))
		return;
	FOREACH(group, multicast->groups, multicast->n_groups)
		if (r == 0 && group->ipv4 == address_is_ipv4(&address))
			r = listener_join(group->listener, index);
	if (r < 0)
		log_limited(&multicast->log_limit, LOG_WARNING,
			    "[%s]: cannot join the multicast groups on %s: %s", config->title,
			    interface->ifa_name, strerror(-r));
}

static void join(struct multicast *multicast)
{
	struct ifaddrs *all;

	if (getifaddrs(&all) < 0) {
		log_limited(&multicast->log_limit, LOG_WARNING,
			    "cannot list the network interfaces: %s", strerror(errno));
		return;
	}
	for (const struct ifaddrs *one = all; one; one = one->ifa_next)
		if (one->ifa_addr && one->ifa_flags & (IFF_MULTICAST | IFF_LOOPBACK) &&
		    (one->ifa_addr->sa_family == AF_INET || one->ifa_addr->sa_family == AF_INET6))
			join_on(multicast, one);
	freeifaddrs(all);
}

static void on_address(void *userdata, int fd, uint32_t events)
{
	char ignored;

	while (recv(fd, &ignored, sizeof(ignored), 0) >= 0)
		;
	join(userdata);
}

static bool uses_family(const struct receiver_config *config, bool ipv4)
{
	return ipv4 == address_is_ipv4(&config->listen) || IN6_IS_ADDR_UNSPECIFIED(&config->listen);
}

static int add_group(struct multicast *multicast, unsigned universe, bool ipv4, struct error *error)
{
	const struct in6_addr address = group_address(universe, ipv4);
	struct listener *listener;
	int r;

	if (!uses_family(multicast->receiver->config, ipv4))
		return 0;
	r = listener_new(multicast->loop, multicast->receiver, &address, &listener, error);
	if (r == 0)
		*APPEND(multicast->groups, multicast->n_groups) = (struct group){ listener, ipv4 };
	return r;
}

/*
 * The first universe is joined even while the lights are not known, since its packets make the
 * receiver look for them again. No group is left, as this may run for one of its packets.
 */
static int add_groups(struct multicast *multicast, struct error *error)
{
	const struct e131 *e131 = &multicast->receiver->e131;
	int r = 0;

	while (r == 0 && multicast->n_universes < MAX(e131->n_universes, 1)) {
		unsigned universe = e131->first_universe + (unsigned)multicast->n_universes++;

		r = add_group(multicast, universe, true, error);
		if (r == 0)
			r = add_group(multicast, universe, false, error);
	}
	join(multicast);
	return r;
}

static void on_resize(void *userdata)
{
	struct multicast *multicast = userdata;
	struct error error;

	if (add_groups(multicast, &error) < 0)
		log_limited(&multicast->log_limit, LOG_WARNING, "%s", error.message);
}

static int watch_addresses(struct multicast *multicast, struct error *error)
{
	const struct receiver_config *config = multicast->receiver->config;
	const struct sockaddr_nl local = {
		.nl_family = AF_NETLINK,
		.nl_groups = (uses_family(config, true) ? RTMGRP_IPV4_IFADDR : 0) |
			     (uses_family(config, false) ? RTMGRP_IPV6_IFADDR : 0),
	};
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE);
	int r = loop_io_new(multicast->loop, fd, on_address, multicast, &multicast->addresses);

	if (r == 0 && bind(fd, (const struct sockaddr *)&local, sizeof(local)) < 0)
		r = -errno;
	return r < 0 ? error_set(error, r, "cannot follow the network: %s", strerror(-r)) : 0;
}

int multicast_new(struct loop *loop, struct receiver *receiver, struct multicast **ret,
		  struct error *error)
{
	struct multicast *multicast = NEW(struct multicast, 1);
	int r;

	*multicast = (struct multicast){ loop, receiver, .log_limit = { 3 } };
	r = watch_addresses(multicast, error);
	if (r == 0)
		r = add_groups(multicast, error);
	if (r < 0) {
		multicast_free(multicast);
		return r;
	}
	receiver->on_resize = on_resize;
	receiver->userdata = multicast;
	*ret = multicast;
	return 0;
}

void multicast_free(struct multicast *multicast)
{
	if (!multicast)
		return;
	FOREACH(group, multicast->groups, multicast->n_groups)
		listener_free(group->listener);
	free(multicast->groups);
	loop_io_free(multicast->addresses);
	free(multicast);
}

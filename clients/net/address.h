/* SPDX-License-Identifier: MIT */
/* IP addresses and networks. An IPv4 address is kept in its IPv6 form, ::ffff:A.B.C.D. */
#pragma once

#include <arpa/inet.h>

#include "base/error.h"

struct network {
	struct in6_addr address;
	unsigned prefix; /* in bits, of 128 */
};

union socket_address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

/* Returned by value, so that `address_format(a).text` can be an argument of printf(). */
struct address_text {
	char text[INET6_ADDRSTRLEN + sizeof("/128")];
};

int address_parse(const char *text, struct in6_addr *ret, struct error *error);
struct address_text address_format(const struct in6_addr *address);
struct in6_addr address_from_ipv4(struct in_addr address);
struct in6_addr address_from_socket(const struct sockaddr *address);
/* Returns the size to give to bind(). */
socklen_t address_to_socket(const struct in6_addr *address, unsigned port,
			    union socket_address *ret);

bool address_equal(const struct in6_addr *a, const struct in6_addr *b);
bool address_is_ipv4(const struct in6_addr *address);
bool address_is_loopback(const struct in6_addr *address);
/* Whether the address is 0.0.0.0 or ::. */
bool address_is_any(const struct in6_addr *address);
/* Whether a socket that listens on `listen` gets what is sent to `address`. */
bool address_covers(const struct in6_addr *listen, const struct in6_addr *address);

/* Reads ADDRESS or ADDRESS/PREFIX. */
int network_parse(const char *text, struct network *ret, struct error *error);
struct address_text network_format(const struct network *network);
bool network_contains(const struct network *network, const struct in6_addr *address);

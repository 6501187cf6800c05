/* SPDX-License-Identifier: MIT */
#include "net/address.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"

#define IPV4_OFFSET 12
#define IPV4_PREFIX (8 * IPV4_OFFSET)

struct in6_addr address_from_ipv4(struct in_addr address)
{
	struct in6_addr mapped = { .s6_addr = { [10] = 0xff, 0xff } };

	memcpy(mapped.s6_addr + IPV4_OFFSET, &address, sizeof(address));
	return mapped;
}

int address_parse(const char *text, struct in6_addr *ret, struct error *error)
{
	struct in_addr ipv4;

	if (inet_pton(AF_INET, text, &ipv4) == 1)
		*ret = address_from_ipv4(ipv4);
	else if (inet_pton(AF_INET6, text, ret) != 1)
		return error_set(error, -EINVAL,
				 "'%.64s' is not an IP address, such as 192.168.1.20", text);
	return 0;
}

struct address_text address_format(const struct in6_addr *address)
{
	struct address_text out;

	if (address_is_ipv4(address))
		inet_ntop(AF_INET, address->s6_addr + IPV4_OFFSET, out.text, sizeof(out.text));
	else
		inet_ntop(AF_INET6, address, out.text, sizeof(out.text));
	return out;
}

struct in6_addr address_from_socket(const struct sockaddr *address)
{
	if (address->sa_family == AF_INET)
		return address_from_ipv4(((const struct sockaddr_in *)address)->sin_addr);
	return ((const struct sockaddr_in6 *)address)->sin6_addr;
}

socklen_t address_to_socket(const struct in6_addr *address, unsigned port,
			    union socket_address *ret)
{
	if (!address_is_ipv4(address)) {
		ret->v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6,
						 .sin6_port = htons((uint16_t)port),
						 .sin6_addr = *address };
		return sizeof(ret->v6);
	}
	ret->v4 = (struct sockaddr_in){ .sin_family = AF_INET, .sin_port = htons((uint16_t)port) };
	memcpy(&ret->v4.sin_addr, address->s6_addr + IPV4_OFFSET, sizeof(ret->v4.sin_addr));
	return sizeof(ret->v4);
}

bool address_equal(const struct in6_addr *a, const struct in6_addr *b)
{
	return memcmp(a, b, sizeof(*a)) == 0;
}

bool address_is_ipv4(const struct in6_addr *address)
{
	return IN6_IS_ADDR_V4MAPPED(address);
}

bool address_is_loopback(const struct in6_addr *address)
{
	return address_is_ipv4(address) ? address->s6_addr[IPV4_OFFSET] == 127
					: IN6_IS_ADDR_LOOPBACK(address);
}

bool address_is_any(const struct in6_addr *address)
{
	const struct in6_addr any_ipv4 = address_from_ipv4((struct in_addr){ 0 });

	return address_equal(address, &any_ipv4) || IN6_IS_ADDR_UNSPECIFIED(address);
}

bool address_covers(const struct in6_addr *listen, const struct in6_addr *address)
{
	if (address_is_any(listen))
		return !address_is_ipv4(listen) || address_is_ipv4(address);
	return address_equal(listen, address);
}

int network_parse(const char *text, struct network *ret, struct error *error)
{
	const char *slash = text + strcspn(text, "/");
	CLEANUP(freep) char *address = xstrndup(text, (size_t)(slash - text));
	unsigned long bits = strchr(address, ':') ? 128 : 32, prefix = bits;
	int r = address_parse(address, &ret->address, error);

	if (r < 0)
		return r;
	if (*slash) {
		size_t digits = strspn(slash + 1, "0123456789");

		prefix = strtoul(slash + 1, NULL, 10);
		if (digits == 0 || slash[1 + digits] || prefix > bits)
			return error_set(error, -EINVAL,
					 "'%.64s' is not a network: after the slash, use 0 to %lu",
					 text, bits);
	}
	ret->prefix = (unsigned)(128 - bits + prefix);
	return 0;
}

struct address_text network_format(const struct network *network)
{
	struct address_text out = address_format(&network->address);
	size_t length = strlen(out.text);
	bool ipv4 = address_is_ipv4(&network->address) && network->prefix >= IPV4_PREFIX;

	if (network->prefix < 128)
		snprintf(out.text + length, sizeof(out.text) - length, "/%u",
			 network->prefix - (ipv4 ? IPV4_PREFIX : 0));
	return out;
}

bool network_contains(const struct network *network, const struct in6_addr *address)
{
	const uint8_t *a = network->address.s6_addr, *b = address->s6_addr;
	unsigned bytes = network->prefix / 8, bits = network->prefix % 8;

	return memcmp(a, b, bytes) == 0 && (bits == 0 || (a[bytes] ^ b[bytes]) >> (8 - bits) == 0);
}

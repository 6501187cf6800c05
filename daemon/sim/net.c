/* SPDX-License-Identifier: MIT */
#include "sim/net.h"

#include <pthread.h>

#include "base/memory.h"

struct net {
	struct net *next;
	struct place line;
	unsigned references;
	bool high;
	struct net_pin *pins;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct net *nets;

static struct net **find(const struct place *line)
{
	struct net **link = &nets;

	while (*link && !place_equal(&(*link)->line, line))
		link = &(*link)->next;
	return link;
}

struct net *net_get(const struct place *line, struct net_pin *pin)
{
	struct net **link, *net;

	pthread_mutex_lock(&lock);
	link = find(line);
	if (!*link) {
		*link = NEW(struct net, 1);
		(*link)->line = *line;
	}
	net = *link;
	net->references++;
	if (pin) {
		pin->next = net->pins;
		net->pins = pin;
		pin->changed(pin->userdata, net->high);
	}
	pthread_mutex_unlock(&lock);
	return net;
}

void net_put(struct net *net, struct net_pin *pin)
{
	pthread_mutex_lock(&lock);
	for (struct net_pin **link = &net->pins; *link; link = &(*link)->next)
		if (*link == pin) {
			*link = pin->next;
			break;
		}
	if (--net->references == 0) {
		*find(&net->line) = net->next;
		free(net);
	}
	pthread_mutex_unlock(&lock);
}

void net_set(struct net *net, bool high)
{
	pthread_mutex_lock(&lock);
	if (net->high != high)
		for (struct net_pin *pin = net->pins; pin; pin = pin->next)
			pin->changed(pin->userdata, high);
	net->high = high;
	pthread_mutex_unlock(&lock);
}

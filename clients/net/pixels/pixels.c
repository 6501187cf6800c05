/* SPDX-License-Identifier: MIT */
/* `ledd-net pixels`: sets up a receiver for each section, with the sockets that feed it. */
#include "base/memory.h"
#include "net/pixels/multicast.h"
#include "net/services.h"

struct pixels {
	struct link link;
	struct pixels_section {
		struct receiver receiver;
		struct listener *listener; /* NULL if it shares that of an earlier section */
		struct multicast *multicast;
	} * sections;
	size_t n_sections;
};

static void on_presence(void *userdata)
{
	struct pixels *pixels = userdata;

	FOREACH(section, pixels->sections, pixels->n_sections)
		receiver_follow_link(&section->receiver);
}

static int add_section(struct pixels *pixels, const struct receiver_config *config,
		       struct loop *loop, struct error *error)
{
	struct pixels_section *section = &pixels->sections[pixels->n_sections++];
	struct receiver *receiver = &section->receiver;
	bool shared = false;
	int r = 0;

	receiver_init(receiver, config, &pixels->link, loop);
	for (struct pixels_section *other = pixels->sections; !shared && other < section; other++)
		shared = other->listener && listener_share(other->listener, receiver);
	if (!shared)
		r = listener_new(loop, receiver, &config->listen, &section->listener, error);
	if (r == 0 && config->multicast)
		r = multicast_new(loop, receiver, &section->multicast, error);
	if (r == 0)
		log_info("[%s]: listening on %s port %u", config->title,
			 address_format(&config->listen).text, config->port);
	return r;
}

int pixels_run(const struct net_config *config, struct loop *loop, enum ledd_bus bus,
	       struct error *error)
{
	struct pixels pixels = {
		.link = { bus, on_presence, NULL, &pixels },
		.sections = NEW(struct pixels_section, config->n_receivers),
	};
	int r = 0;

	link_start(&pixels.link, loop);
	for (size_t i = 0; r == 0 && i < config->n_receivers; i++)
		r = add_section(&pixels, &config->receivers[i], loop, error);
	if (r == 0 && (r = loop_run(loop)) < 0)
		error_format(error, NULL, "the main loop has failed: %s", strerror(-r));

	FOREACH(section, pixels.sections, pixels.n_sections) {
		multicast_free(section->multicast);
		if (section->listener)
			listener_free(section->listener);
		receiver_finish(&section->receiver);
	}
	free(pixels.sections);
	link_finish(&pixels.link);
	return r;
}

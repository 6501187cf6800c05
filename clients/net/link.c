/* SPDX-License-Identifier: MIT */
#include "net/link.h"

#include "base/log.h"
#include "base/memory.h"

#define RETRY_INTERVAL SEC

static void found(struct link *link)
{
	if (link->loss_logged)
		log_info("ledd is back");
	link->loss_logged = false;
	link->present = true;
	link->on_presence(link->userdata);
}

static void lost(struct link *link, const char *reason)
{
	if (!link->loss_logged)
		log_warning("waiting for ledd: %s", reason);
	link->loss_logged = true;
	if (link->present) {
		link->present = false;
		link->on_presence(link->userdata);
	}
}

static void disconnect(struct link *link)
{
	loop_io_release(TAKE(link->io));
	ledd_free(TAKE(link->ledd));
}

static void lose_bus(struct link *link, const char *reason)
{
	lost(link, reason);
	disconnect(link);
	loop_timer_set_after(&link->retry, RETRY_INTERVAL);
}

static void on_event(const struct ledd_event *event, void *userdata)
{
	struct link *link = userdata;

	if (ledd_event_get_type(event) == LEDD_EVENT_DAEMON_APPEARED)
		found(link);
	else if (ledd_event_get_type(event) == LEDD_EVENT_DAEMON_LEFT)
		lost(link, "it has left the bus");
	else if (link->on_event)
		link->on_event(event, link->userdata);
}

static void on_readable(void *userdata, int fd, uint32_t events)
{
	struct link *link = userdata;

	if (ledd_dispatch(link->ledd, 0) < 0)
		lose_bus(link, ledd_error(link->ledd));
}

static int subscribe(struct link *link)
{
	int r;

	if (link->on_event)
		return ledd_subscribe(link->ledd, on_event, link);
	r = ledd_subscribe_to_ends(link->ledd, on_event, link);
	return r < 0 ? r : ledd_narrow_to_layers(link->ledd, NULL, 0);
}

static void connect_to_bus(void *userdata)
{
	struct link *link = userdata;
	double brightness;
	int r;

	link->ledd = ledd_new(link->bus);
	r = subscribe(link);
	if (r >= 0)
		r = ledd_get_fd(link->ledd);
	if (r < 0) {
		lose_bus(link, ledd_error(link->ledd));
		return;
	}
	if (loop_io_new(link->retry.loop, r, on_readable, link, &link->io) < 0) {
		lose_bus(link, "cannot watch the bus");
		return;
	}

	/* No event tells of a ledd that is already running, so ask it something. */
	r = ledd_get_brightness(link->ledd, NULL, &brightness);
	if (r == 0)
		found(link);
	else if (r == -ECONNREFUSED)
		lost(link, ledd_error(link->ledd));
	else
		lose_bus(link, ledd_error(link->ledd));
}

void link_start(struct link *link, struct loop *loop)
{
	link->retry = (struct loop_timer){ loop, connect_to_bus, link };
	loop_timer_set(&link->retry, 0);
}

void link_finish(struct link *link)
{
	loop_timer_set(&link->retry, NEVER);
	disconnect(link);
}

static void add_light(struct light_list *list, const struct ledd_light *light, bool mirrored)
{
	FOREACH(item, list->items, list->count)
		if (item->light == light)
			return;
	if (light)
		*APPEND(list->items, list->count) = (struct listed_light){ light, mirrored };
}

static int add_name(struct light_list *list, const struct ledd_state *state, const char *name,
		    struct error *error)
{
	const struct ledd_list *lights = ledd_state_get_lights(state);
	const struct ledd_list *groups = ledd_state_get_groups(state);
	const struct ledd_light *light = ledd_state_find_light(state, name);
	const struct ledd_group *group = ledd_state_find_group(state, name);
	struct spelling spelling = { .word = name };
	const char *member;

	if (light) {
		add_light(list, light, false);
	} else if (group) {
		for (size_t i = 0; (member = ledd_group_get_light(group, i)); i++)
			add_light(list, ledd_state_find_light(state, member),
				  ledd_group_get_mirrored(group, i));
	} else if (name_equal(name, "all")) {
		for (size_t i = 0; i < ledd_list_size(lights); i++)
			add_light(list, ledd_list_get_light(lights, i), false);
	} else {
		for (size_t i = 0; i < ledd_list_size(lights); i++)
			spelling_offer(&spelling,
				       ledd_light_get_name(ledd_list_get_light(lights, i)));
		for (size_t i = 0; i < ledd_list_size(groups); i++)
			spelling_offer(&spelling,
				       ledd_group_get_name(ledd_list_get_group(groups, i)));
		return spelling_fail(&spelling, "light", error);
	}
	return 0;
}

int light_list_find(struct light_list *list, const struct ledd_state *state,
		    const struct names *names, struct error *error)
{
	int r = 0;

	*list = (struct light_list){ 0 };
	for (size_t i = 0; i < names->count; i++)
		if (add_name(list, state, names->items[i], error) < 0)
			r = -ENOENT;
	return r;
}

/* SPDX-License-Identifier: MIT */
/*
 * Calls that go to one light, or to each light of a group. A group has no object on the bus, so the
 * name is first tried as a light. Only if that fails are the group's lights looked up.
 */
#include <string.h>

#include "request.h"
#include "state.h"

struct light_call {
	int (*send)(struct ledd *ledd, const char *light, struct light_call *call);
	const char *layer;
	double amount;
	double highest; /* the highest brightness among the answers so far */
};

static int send_to_group(struct ledd *ledd, const char *name, struct light_call *call)
{
	char unknown[sizeof(ledd->error)];
	struct node groups = { 0 };
	struct request request;
	const void *group;
	int r = 0;

	memcpy(unknown, ledd->error, sizeof(unknown));
	request_init_property(&request, ledd, NULL, "Get", "Groups");
	group = request_send(&request, "v", &groups) == 0 ? groups_find(&groups, name) : NULL;
	if (!group)
		r = fail(ledd, -ENOENT, "%s", unknown);
	for (size_t i = 0; r == 0 && ledd_group_get_light(group, i); i++)
		r = call->send(ledd, ledd_group_get_light(group, i), call);
	node_clear(&groups);
	return r;
}

static int send_to(struct ledd *ledd, const char *name, struct light_call call, double *ret)
{
	int r = call.send(ledd, name, &call);

	if (r == -ENOENT && name)
		r = send_to_group(ledd, name, &call);
	if (r == 0 && ret)
		*ret = call.highest;
	return r;
}

static int send_for_level(struct request *request, const char *signature, struct light_call *call)
{
	struct node level = { 0 };
	int r = request_send(request, signature, &level);

	if (node_double(&level) > call->highest)
		call->highest = node_double(&level);
	node_clear(&level);
	return r;
}

static int send_stop(struct ledd *ledd, const char *light, struct light_call *call)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_LIGHT, light, NULL, "Stop");
	request_add_string(&request, "the layer", call->layer ? call->layer : "");
	return request_send(&request, "", NULL);
}

int ledd_stop(struct ledd *ledd, const char *light, const char *layer)
{
	return send_to(ledd, light, (struct light_call){ send_stop, .layer = layer }, NULL);
}

static int send_set(struct ledd *ledd, const char *light, struct light_call *call)
{
	struct request request;

	request_init_property(&request, ledd, light, "Set", "Brightness");
	request_open(&request, DBUS_TYPE_VARIANT, "d");
	request_add_double(&request, call->amount);
	return request_send(&request, "", NULL);
}

int ledd_set_brightness(struct ledd *ledd, const char *light, double brightness)
{
	return send_to(ledd, light, (struct light_call){ send_set, .amount = brightness }, NULL);
}

static int send_get(struct ledd *ledd, const char *light, struct light_call *call)
{
	struct request request;

	request_init_property(&request, ledd, light, "Get", "Brightness");
	return send_for_level(&request, "v", call);
}

int ledd_get_brightness(struct ledd *ledd, const char *light, double *ret)
{
	return send_to(ledd, light, (struct light_call){ send_get }, ret);
}

static int send_step(struct ledd *ledd, const char *light, struct light_call *call)
{
	struct request request;

	request_init_object(&request, ledd, light ? OBJECT_LIGHT : OBJECT_MANAGER, light, NULL,
			    "StepBrightness");
	request_add_double(&request, call->amount);
	return send_for_level(&request, "d", call);
}

int ledd_step_brightness(struct ledd *ledd, const char *light, double by, double *ret)
{
	return send_to(ledd, light, (struct light_call){ send_step, .amount = by }, ret);
}

static int send_reset(struct ledd *ledd, const char *light, struct light_call *call)
{
	struct request request;

	request_init_object(&request, ledd, light ? OBJECT_LIGHT : OBJECT_MANAGER, light, NULL,
			    "ResetBrightness");
	return request_send(&request, "", NULL);
}

int ledd_reset_brightness(struct ledd *ledd, const char *light)
{
	return send_to(ledd, light, (struct light_call){ send_reset }, NULL);
}

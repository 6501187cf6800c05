/* SPDX-License-Identifier: MIT */
#include "dbus/call.h"

#include <math.h>

#include "base/quantity.h"
#include "dbus/message.h"

struct call_context call_context;

/* A bad value counts as no; it is refused when the layer's options are checked. */
static bool wants_binding(const struct args *args)
{
	const struct value *bind = args_get(args, "bind");
	struct error error;
	bool yes = false;

	if (bind && bind->type == VALUE_TEXT)
		parse_switch(bind->text, &yes, &error);
	else if (bind)
		yes = bind->type == VALUE_BOOL ? bind->boolean : bind->integer == 1;
	return yes;
}

int call_init(struct call *call, sd_bus_message *message)
{
	call->message = message;
	call->service = call_context.service;
	call->args = args_new();
	TRY(message_read_args(message, call->args, &call->error));
	return client_get(call_context.clients, message, wants_binding(call->args), &call->client,
			  &call->error);
}

void call_finish(struct call *call)
{
	args_unref(call->args);
}

int call_play(struct call *call, struct play *plays, size_t n_plays, const struct effect *effect)
{
	const struct play_request request = { plays, n_plays, client_owner(call->client) };
	const struct instant now = loop_now();
	int r;

	for (size_t i = 0; i < n_plays; i++) {
		plays[i].effect = effect;
		plays[i].args = call->args;
	}
	r = engine_play(call->service->engine, &request, now, &call->error);
	/* At the same instant, so that the shortest layer is still there to be answered with. */
	service_commit_at(call->service, now);
	return r;
}

int call_play_named(struct call *call, struct play *plays, size_t n_plays, const char *effect)
{
	const struct config *config = call->service->config;
	int index = config_find_effect(config, effect, &call->error);

	return index < 0 ? index : call_play(call, plays, n_plays, config->effects[index]);
}

int call_answer(struct call *call, int r, enum answer answer, const struct play *plays,
		size_t n_plays, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	if (r < 0)
		return message_fail(bus_error, r, &call->error);
	if (sd_bus_message_get_expect_reply(call->message) <= 0)
		return 1;

	TRY(sd_bus_message_new_method_return(call->message, &reply));
	if (answer == ANSWER_LAYERS)
		TRY(sd_bus_message_open_container(reply, 'a', "a{sv}"));
	for (size_t i = 0; answer != ANSWER_NOTHING && i < n_plays; i++)
		TRY(message_append_receipt(reply, call->service, plays[i].layer));
	if (answer == ANSWER_LAYERS)
		TRY(sd_bus_message_close_container(reply));
	return client_reply(call->client, reply);
}

int call_set_brightness(sd_bus_message *value, struct light *light, sd_bus_error *bus_error)
{
	double brightness;

	TRY(sd_bus_message_read_basic(value, 'd', &brightness));
	if (!(brightness >= 0 && brightness <= 1))
		return sd_bus_error_setf(bus_error, SD_BUS_ERROR_INVALID_ARGS,
					 "Brightness: %g is out of range: use 0 to 1", brightness);

	engine_set_brightness(call_context.service->engine, light, fabs(brightness)); /* not -0 */
	/* Also with no light at all, it is to be saved. */
	call_context.service->unsettled = true;
	service_commit(call_context.service);
	return sd_bus_emit_properties_changed(
		sd_bus_message_get_bus(value),
		light ? object_path(CONFIG_LIGHTS, light->config->name).text : ROOT_PATH,
		light ? LIGHT_INTERFACE : MANAGER_INTERFACE, "Brightness", NULL);
}

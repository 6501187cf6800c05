/* SPDX-License-Identifier: MIT */
#include "dbus/call.h"

#include <math.h>

#include "base/memory.h"
#include "dbus/layer.h"
#include "dbus/message.h"
#include "values/quantity.h"

struct call_context call_context;

int call_init(struct call *call, sd_bus_message *message)
{
	call->message = message;
	call->service = call_context.service;
	call->args = args_new();
	warnings_start(&call->warnings);
	TRY(message_read_args(message, call->args, &call->error));
	return client_get(call_context.clients, message, option_is_on(call->args, "bind"),
			  &call->client, &call->error);
}

void call_finish(struct call *call)
{
	if (call->args)
		warnings_finish(&call->warnings);
	args_unref(call->args);
}

int call_play(struct call *call, struct play *plays, size_t n_plays, const struct effect *effect)
{
	const struct play_request request = { plays, n_plays, client_owner(call->client) };
	const struct instant now = loop_now();
	int r;

	for (size_t i = 0; i < n_plays; i++) {
		plays[i].effect = effect;
		plays[i].args = plays[i].args ? plays[i].args : call->args;
	}
	r = engine_play(call->service->engine, &request, now, &call->error);
	/* At the same instant, so that the shortest layer is still there to be answered with. */
	service_commit_at(call->service, now);
	return r;
}

const struct effect *call_find_effect(struct call *call, const char *name)
{
	const struct config *config = call->service->config;
	int index = config_find_effect(config, name, &call->error);

	return index < 0 ? NULL : config->effects[index];
}

int call_answer(struct call *call, int r, enum answer answer, const struct play *plays,
		size_t n_plays, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	CLEANUP(freep) char *warning = warnings_join(&call->warnings);

	if (r < 0)
		return message_fail(bus_error, r, &call->error);
	if (sd_bus_message_get_expect_reply(call->message) <= 0)
		return 1;

	TRY(sd_bus_message_new_method_return(call->message, &reply));
	if (answer == ANSWER_LAYERS)
		TRY(sd_bus_message_open_container(reply, 'a', "a{sv}"));
	for (size_t i = 0; answer != ANSWER_NOTHING && i < n_plays; i++)
		TRY(message_append_receipt(reply, call->service, plays[i].layer, warning));
	if (answer == ANSWER_LAYERS)
		TRY(sd_bus_message_close_container(reply));
	return client_reply(call->client, reply);
}

static int set_brightness(sd_bus *bus, struct light *light, double brightness, bool by_client)
{
	engine_set_brightness(call_context.service->engine, light, fabs(brightness)); /* not -0 */
	if (light)
		light->brightness_set = by_client;
	/* Also with no light at all, it is to be saved. */
	call_context.service->unsettled = true;
	service_commit(call_context.service);
	return sd_bus_emit_properties_changed(
		bus, light ? object_path(CONFIG_LIGHTS, light->config->name).text : ROOT_PATH,
		light ? LIGHT_INTERFACE : MANAGER_INTERFACE, "Brightness", NULL);
}

int call_set_brightness(sd_bus_message *value, struct light *light, sd_bus_error *bus_error)
{
	double given, brightness;

	TRY(sd_bus_message_read_basic(value, 'd', &given));
	if (!fraction_from_real(given, &brightness))
		return sd_bus_error_setf(bus_error, SD_BUS_ERROR_INVALID_ARGS,
					 "Brightness: %g is out of range: use 0 to 1", given);
	return set_brightness(sd_bus_message_get_bus(value), light, brightness, true);
}

int call_step_brightness(sd_bus_message *call, struct light *light, sd_bus_error *bus_error)
{
	double by, sum = light ? light->brightness : call_context.service->engine->brightness;

	TRY(sd_bus_message_read_basic(call, 'd', &by));
	if (!isfinite(by))
		return sd_bus_error_setf(bus_error, SD_BUS_ERROR_INVALID_ARGS,
					 "StepBrightness: %g is no step: use -1 to 1", by);
	/* Rounded, so that ten steps of -0.1 end at 0 and not just above it. */
	sum = nearest(CLAMP(sum + by, 0, 1) * 1e9) / 1e9;
	TRY(set_brightness(sd_bus_message_get_bus(call), light, sum, true));
	TRY(sd_bus_reply_method_return(call, "d", sum));
	return 1;
}

int call_reset_brightness(sd_bus_message *call, struct light *light)
{
	TRY(set_brightness(sd_bus_message_get_bus(call), light,
			   light ? light->config->brightness : 1, false));
	return message_done(call);
}

/* SPDX-License-Identifier: MIT */
/* What the Manager and the Light interface have in common: starting layers, and brightness. */
#include <math.h>

#include "dbus/internal.h"
#include "values/quantity.h"

struct call_context call_context;

int call_init(struct call *call, sd_bus_message *message)
{
	call->message = message;
	call->service = call_context.service;
	call->args = args_new();
	warnings_start(&call->warnings);
	TRY(message_read_args(message, call->args, &call->error));
	return client_get(call_context.clients, message, layer_options_of(call->args).bind,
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

	for (size_t i = 0; i < n_plays; i++) {
		plays[i].effect = effect;
		plays[i].args = plays[i].args ? plays[i].args : call->args;
	}
	return service_play(call->service, &request, &call->error);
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

/* NULL for the Manager, whose brightness is that of all lights. */
static struct light *light_of(void *userdata)
{
	return userdata == call_context.service ? NULL : userdata;
}

static double brightness_of(const struct light *light)
{
	return light ? light->brightness : call_context.service->engine->brightness;
}

static int change_brightness(sd_bus_message *call, struct light *light, const double *brightness)
{
	service_set_brightness(call_context.service, light, brightness);
	return sd_bus_emit_properties_changed(
		sd_bus_message_get_bus(call),
		light ? object_path(CONFIG_LIGHTS, light->config->name).text : ROOT_PATH,
		light ? LIGHT_INTERFACE : MANAGER_INTERFACE, "Brightness", NULL);
}

int get_brightness(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "d", brightness_of(light_of(userdata)));
}

int set_brightness(PROPERTY_ARGUMENTS)
{
	double given, brightness;

	TRY(sd_bus_message_read_basic(message, 'd', &given));
	if (!fraction_from_real(given, &brightness))
		return sd_bus_error_setf(bus_error, SD_BUS_ERROR_INVALID_ARGS,
					 "Brightness: %g is out of range: use 0 to 1", given);
	return change_brightness(message, light_of(userdata), &brightness);
}

int method_step_brightness(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	double by, sum;

	TRY(sd_bus_message_read_basic(call, 'd', &by));
	if (!isfinite(by))
		return sd_bus_error_setf(bus_error, SD_BUS_ERROR_INVALID_ARGS,
					 "StepBrightness: %g is no step: use -1 to 1", by);
	/* Rounded, so that ten steps of -0.1 end at 0 and not just above it. */
	sum = nearest(CLAMP(brightness_of(light_of(userdata)) + by, 0, 1) * 1e9) / 1e9;
	TRY(change_brightness(call, light_of(userdata), &sum));
	TRY(sd_bus_reply_method_return(call, "d", sum));
	return 1;
}

int method_reset_brightness(sd_bus_message *call, void *userdata, sd_bus_error *bus_error)
{
	TRY(change_brightness(call, light_of(userdata), NULL));
	return message_done(call);
}

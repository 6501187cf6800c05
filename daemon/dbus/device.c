/* SPDX-License-Identifier: MIT */
/* org.ledd.Ledd1.Device */
#include <unistd.h>

#include "dbus/internal.h"

static int append_faults(sd_bus_message *reply, const struct device *device, unsigned output,
			 uint8_t faults)
{
	const struct config *config = call_context.service->config;
	struct output_name name = output_name(device->spec->outputs[output]);

	FOREACH(light, config->lights, config->n_lights) {
		FOREACH(map, light->maps, light->n_maps) {
			if (map->device != device->index || map->output != output)
				continue;
			if (faults & LED_OPEN)
				TRY(sd_bus_message_append(reply, "(sssu)", name.text, "open",
							  light->name, (uint32_t)map->pixel));
			if (faults & LED_SHORT)
				TRY(sd_bus_message_append(reply, "(sssu)", name.text, "short",
							  light->name, (uint32_t)map->pixel));
		}
	}
	return 0;
}

static int send_diagnosis(sd_bus_message *message, const struct device *device,
			  const uint8_t *faults)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	TRY(sd_bus_message_new_method_return(message, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "(sssu)"));
	for (unsigned i = 0; i < device->spec->n_outputs; i++)
		if (faults[i])
			TRY(append_faults(reply, device, i, faults[i]));
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_send(NULL, reply, NULL);
}

static void on_diagnosed(void *userdata, const struct device *device, const uint8_t *faults,
			 const struct error *error)
{
	sd_bus_message *message = userdata;
	int r = faults ? send_diagnosis(message, device, faults) : 0;

	if (r < 0)
		sd_bus_reply_method_errno(message, r, NULL);
	if (!faults)
		sd_bus_reply_method_errorf(message, SD_BUS_ERROR_FAILED, "%s", error->message);
	sd_bus_message_unref(message);
}

static int method_diagnose(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct device *device = userdata;
	CLEANUP(freep)
	bool *used = config_used_outputs(call_context.service->config, device->index);
	struct error error;
	int r = device_diagnose(device, used, on_diagnosed, message, &error);

	if (r < 0)
		return message_fail(bus_error, r, &error);
	sd_bus_message_ref(message);
	return 1;
}

static int method_reset(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	device_order(userdata, ORDER_RESET, 0);
	return message_done(message);
}

static int method_identify(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct client *client;
	struct error error;
	const char *output;
	int r;

	TRY(sd_bus_message_read_basic(message, 's', &output));
	r = client_get(call_context.clients, message, *output, &client, &error);
	if (r >= 0)
		r = service_identify(call_context.service, userdata, output,
				     client_owner(client)->sender, &error);
	return r < 0 ? message_fail(bus_error, r, &error) : message_done(message);
}

static int method_open_frames(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	struct client *client;
	struct error error;
	int fd, r;

	TRY(sd_bus_message_new_method_return(message, &reply));
	r = client_get(call_context.clients, message, false, &client, &error);
	fd = r < 0 ? r
		   : service_open_frames(call_context.service, userdata, client_owner(client),
					 &error);
	if (fd < 0)
		return message_fail(bus_error, fd, &error);
	r = sd_bus_message_append_basic(reply, 'h', &fd);
	close(fd);
	return r < 0 ? r : client_reply(client, reply);
}

static int method_get_outputs(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const struct device *device = userdata;
	const struct chip_spec *spec = device->spec;
	CLEANUP(freep) double *levels = NEW(double, spec->n_outputs);

	device_levels(device, levels);
	TRY(sd_bus_message_new_method_return(message, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "{sd}"));
	for (unsigned i = 0; i < spec->n_outputs; i++)
		TRY(sd_bus_message_append(reply, "{sd}", output_name(spec->outputs[i]).text,
					  levels[i]));
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_send(NULL, reply, NULL);
}

static const struct device *device_of(void *userdata)
{
	return userdata;
}

static int get_name(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', device_of(userdata)->name);
}

static int get_driver(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', device_of(userdata)->spec->name);
}

static int append_outputs(sd_bus_message *message, const struct chip_spec *spec, const bool *skip)
{
	TRY(sd_bus_message_open_container(message, 'a', "s"));
	for (unsigned i = 0; i < spec->n_outputs; i++)
		if (!skip || !skip[i])
			TRY(sd_bus_message_append_basic(message, 's',
							output_name(spec->outputs[i]).text));
	return sd_bus_message_close_container(message);
}

static int get_outputs(PROPERTY_ARGUMENTS)
{
	return append_outputs(message, device_of(userdata)->spec, NULL);
}

static int get_unused_outputs(PROPERTY_ARGUMENTS)
{
	CLEANUP(freep)
	bool *used = config_used_outputs(call_context.service->config, device_of(userdata)->index);

	return append_outputs(message, device_of(userdata)->spec, used);
}

static int get_current(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "d", device_current(device_of(userdata)));
}

static int get_state(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's',
					   device_state_name(device_of(userdata)->state));
}

static int get_error(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', device_of(userdata)->error);
}

static int get_statistics(PROPERTY_ARGUMENTS)
{
	struct device_statistics s = device_statistics(device_of(userdata));

	return sd_bus_message_append(message, "a{st}", 5, "frames", s.frames, "transfers",
				     s.wire.transfers, "bytes", s.wire.bytes, "errors",
				     s.wire.errors, "dropped", s.dropped);
}

static int get_keys(PROPERTY_ARGUMENTS)
{
	const struct device *device = userdata;

	TRY(sd_bus_message_open_container(message, 'a', "{sb}"));
	for (unsigned key = 0; key < SPEC_MAX_KEYS; key++)
		if (device->spec->keys.names[key])
			TRY(sd_bus_message_append(message, "{sb}", device->spec->keys.names[key],
						  (int)(device->keys >> key & 1)));
	return sd_bus_message_close_container(message);
}

const sd_bus_vtable device_vtable[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("Diagnose", "", "", "a(sssu)", "faults\0", method_diagnose),
	METHOD("Reset", "", "", "", "", method_reset),
	METHOD("Identify", "s", "output\0", "", "", method_identify),
	METHOD("OpenFrames", "", "", "h", "frames\0", method_open_frames),
	METHOD("GetOutputs", "", "", "a{sd}", "levels\0", method_get_outputs),
	PROPERTY("Keys", "a{sb}", get_keys),
	SD_BUS_SIGNAL_WITH_NAMES("Key", "sb", "name\0pressed\0", 0),
	PROPERTY("Name", "s", get_name),
	PROPERTY("Driver", "s", get_driver),
	PROPERTY("Outputs", "as", get_outputs),
	PROPERTY("UnusedOutputs", "as", get_unused_outputs),
	SD_BUS_PROPERTY("Current", "d", get_current, 0, 0),
	PROPERTY("State", "s", get_state),
	PROPERTY("Error", "s", get_error),
	SD_BUS_PROPERTY("Statistics", "a{st}", get_statistics, 0, 0),
	SD_BUS_VTABLE_END,
};

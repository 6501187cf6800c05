/* SPDX-License-Identifier: MIT */
/* org.ledd.Ledd1.Device */
#include "base/memory.h"
#include "dbus/call.h"
#include "dbus/message.h"
#include "service/slot.h"

static int append_faults(sd_bus_message *reply, const struct slot *slot, unsigned output,
			 uint8_t faults)
{
	const struct config *config = slot->service->config;
	struct output_name name = output_name(slot->config->spec->outputs[output]);

	for (const struct light_config *light = config->lights;
	     light < config->lights + config->n_lights; light++) {
		for (const struct channel_map *map = light->maps; map < light->maps + light->n_maps;
		     map++) {
			if (map->device != slot->index || map->output != output)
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

static int send_diagnosis(sd_bus_message *message, const struct slot *slot, const uint8_t *faults)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	TRY(sd_bus_message_new_method_return(message, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "(sssu)"));
	for (unsigned i = 0; i < slot->config->spec->n_outputs; i++)
		if (faults[i])
			TRY(append_faults(reply, slot, i, faults[i]));
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_message_send(reply);
}

static void on_diagnosed(void *userdata, const struct slot *slot, const uint8_t *faults,
			 const struct error *error)
{
	sd_bus_message *message = userdata;
	int r = faults ? send_diagnosis(message, slot, faults) : 0;

	if (r < 0)
		sd_bus_reply_method_errno(message, r, NULL);
	if (!faults)
		sd_bus_reply_method_errorf(message, SD_BUS_ERROR_FAILED, "%s", error->message);
	sd_bus_message_unref(message);
}

static int method_diagnose(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct error error;
	int r = slot_diagnose(userdata, on_diagnosed, message, &error);

	if (r < 0)
		return message_fail(bus_error, r, &error);
	sd_bus_message_ref(message);
	return 1;
}

static int method_reset(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	const struct slot *slot = userdata;

	device_reset(slot->device);
	return message_done(message);
}

static int method_identify(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct slot *slot = userdata;
	struct client *client;
	struct error error;
	const char *output;
	int r;

	TRY(sd_bus_message_read_basic(message, 's', &output));
	r = client_get(server_get(), message, *output, &client, &error);
	if (r >= 0)
		r = slot_identify(slot, output, client_owner(client)->sender, &error);
	if (r < 0)
		return message_fail(bus_error, r, &error);
	service_commit(slot->service);
	return message_done(message);
}

static int method_get_outputs(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const struct slot *slot = userdata;
	const struct chip_spec *spec = slot->config->spec;
	CLEANUP(freep) double *levels = NEW(double, spec->n_outputs);

	device_levels(slot->device, levels);
	TRY(sd_bus_message_new_method_return(message, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "{sd}"));
	for (unsigned i = 0; i < spec->n_outputs; i++)
		TRY(sd_bus_message_append(reply, "{sd}", output_name(spec->outputs[i]).text,
					  levels[i]));
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_message_send(reply);
}

static const struct device *device_of(void *userdata)
{
	return ((const struct slot *)userdata)->device;
}

static const struct device_config *config_of(void *userdata)
{
	return ((const struct slot *)userdata)->config;
}

static int get_name(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', config_of(userdata)->name);
}

static int get_driver(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', config_of(userdata)->spec->name);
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
	return append_outputs(message, config_of(userdata)->spec, NULL);
}

static int get_unused_outputs(PROPERTY_ARGUMENTS)
{
	CLEANUP(freep) bool *used = slot_used_outputs(userdata);

	return append_outputs(message, config_of(userdata)->spec, used);
}

static int get_current(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "d", device_current(device_of(userdata)));
}

static int get_state(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's',
					   device_state_name(device_state(device_of(userdata))));
}

static int get_error(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', device_error(device_of(userdata)));
}

static int get_statistics(PROPERTY_ARGUMENTS)
{
	struct device_statistics s = device_statistics(device_of(userdata));

	return sd_bus_message_append(message, "a{st}", 5, "frames", s.frames, "transfers",
				     s.transfers, "bytes", s.bytes, "errors", s.errors, "dropped",
				     s.dropped);
}

const sd_bus_vtable device_vtable[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("Diagnose", "", "", "a(sssu)", "faults\0", method_diagnose),
	METHOD("Reset", "", "", "", "", method_reset),
	METHOD("Identify", "s", "output\0", "", "", method_identify),
	METHOD("GetOutputs", "", "", "a{sd}", "levels\0", method_get_outputs),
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

/* SPDX-License-Identifier: MIT */
/* org.ledd.Ledd1.Manager */
#include <string.h>

#include "dbus/internal.h"

static int read_lights(sd_bus_message *message, const struct config *config,
		       struct selection *lights, struct error *error)
{
	const char *name;

	error_format(error, NULL, "there is no light to play on");
	TRY(sd_bus_message_enter_container(message, 'a', "s"));
	for (size_t count = 0; sd_bus_message_read_basic(message, 's', &name) > 0; count++) {
		if (count == LIMIT_LIGHTS)
			return error_set(error, -E2BIG, "a call has a limit of %d lights",
					 LIMIT_LIGHTS);
		TRY(config_select(config, name, lights, error));
	}
	return lights->count == 0 ? -EINVAL : sd_bus_message_exit_container(message);
}

static int play_on(struct call *call, const struct selection *lights, const char *name,
		   struct play *plays)
{
	const struct effect *effect = call_find_effect(call, name);
	CLEANUP(args_unrefp) struct args *mirrored = NULL;

	if (!effect)
		return -EINVAL;
	for (size_t i = 0; i < lights->count; i++) {
		plays[i] = (struct play){ call->service->engine->lights[lights->members[i].light],
					  effect };
		if (!lights->members[i].mirrored || !play_can_mirror(&plays[i]))
			continue;
		mirrored = mirrored ? mirrored : options_mirrored(call->args);
		plays[i].args = mirrored;
	}
	return call_play(call, plays, lights->count, effect);
}

static int play(sd_bus_message *message, struct service *service, enum answer answer,
		sd_bus_error *bus_error)
{
	CLEANUP(selection_finish) struct selection lights = { 0 };
	CLEANUP(call_finish) struct call call = { 0 };
	int r = read_lights(message, service->config, &lights, &call.error);
	CLEANUP(freep) struct play *plays = NEW(struct play, lights.count);
	const char *effect;

	if (r >= 0)
		r = sd_bus_message_read_basic(message, 's', &effect);
	if (r >= 0)
		r = call_init(&call, message);
	if (r >= 0)
		r = play_on(&call, &lights, effect, plays);
	return call_answer(&call, r, answer, plays, lights.count, bus_error);
}

static int method_play(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	return play(message, userdata, ANSWER_NOTHING, bus_error);
}

static int method_play_layers(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	return play(message, userdata, ANSWER_LAYERS, bus_error);
}

static int append_table(sd_bus_message *reply, const struct setting *table, const char *scope)
{
	for (const struct setting *setting = table; setting && setting->name; setting++) {
		TRY(sd_bus_message_open_container(reply, 'a', "{sv}"));
		TRY(message_append_text(reply, "name", setting->name));
		TRY(message_append_text(reply, "type", setting_type_name(setting->type)));
		TRY(message_append_text(reply, "default", setting->fallback));
		TRY(message_append_text(reply, "help", setting->help));
		TRY(message_append_text(reply, "scope", scope));
		if (setting->choices)
			TRY(message_append_texts(reply, "choices", setting->choices));
		TRY(sd_bus_message_close_container(reply));
	}
	return 0;
}

/* Reads a name and looks it up. */
static int read_index(sd_bus_message *message, const struct config *config, enum config_list list,
		      sd_bus_error *bus_error)
{
	struct error error;
	const char *name;
	int index;

	TRY(sd_bus_message_read_basic(message, 's', &name));
	index = config_find(config, list, name, &error);
	return index < 0 ? message_fail(bus_error, index, &error) : index;
}

static int method_describe_effect(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const struct service *service = userdata;
	int index = read_index(message, service->config, CONFIG_EFFECTS, bus_error);

	TRY(index);
	TRY(sd_bus_message_new_method_return(message, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "a{sv}"));
	TRY(append_table(reply, service->config->effects[index]->options, "effect"));
	TRY(append_table(reply, layer_settings, "layer"));
	TRY(sd_bus_message_close_container(reply));
	return sd_bus_send(NULL, reply, NULL);
}

static int method_activate(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(call_finish) struct call call = { 0 };
	struct service *service = userdata;
	int index = read_index(message, service->config, CONFIG_SCENES, bus_error), r;

	TRY(index);
	r = call_init(&call, message);
	if (r >= 0)
		r = service_activate(service, (size_t)index, call.args, client_owner(call.client),
				     &call.error);
	return call_answer(&call, r, ANSWER_NOTHING, NULL, 0, bus_error);
}

static int method_deactivate(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct service *service = userdata;
	int index = read_index(message, service->config, CONFIG_SCENES, bus_error);

	TRY(index);
	service_deactivate(service, (size_t)index, sd_bus_message_get_sender(message));
	return message_done(message);
}

static void on_reloaded(void *call, const struct error *error)
{
	if (error)
		sd_bus_reply_method_errorf(call, "org.freedesktop.DBus.Error.InvalidFileContent",
					   "%s", error->message);
	else
		message_done(call);
	sd_bus_message_unref(call);
}

static int method_resume_scene(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct service *service = userdata;
	int index = read_index(message, service->config, CONFIG_SCENES, bus_error), r;
	struct error error;

	TRY(index);
	r = service_resume_scene(service, (size_t)index, &error);
	return r < 0 ? message_fail(bus_error, r, &error) : message_done(message);
}

static int method_reload(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	service_reload(userdata, on_reloaded, sd_bus_message_ref(message));
	return 1;
}

static int get_version(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', LEDD_VERSION);
}

static int get_lights(PROPERTY_ARGUMENTS)
{
	const struct config *config = ((const struct service *)userdata)->config;

	TRY(sd_bus_message_open_container(message, 'a', "s"));
	FOREACH(light, config->lights, config->n_lights)
		TRY(sd_bus_message_append_basic(message, 's', light->name));
	return sd_bus_message_close_container(message);
}

static int get_effects(PROPERTY_ARGUMENTS)
{
	const struct config *config = ((const struct service *)userdata)->config;

	TRY(sd_bus_message_open_container(message, 'a', "s"));
	for (size_t i = 0; i < config->n_effects; i++)
		TRY(sd_bus_message_append_basic(message, 's', config->effects[i]->name));
	return sd_bus_message_close_container(message);
}

static int get_effect_help(PROPERTY_ARGUMENTS)
{
	const struct config *config = ((const struct service *)userdata)->config;

	TRY(sd_bus_message_open_container(message, 'a', "{ss}"));
	for (size_t i = 0; i < config->n_effects; i++)
		TRY(sd_bus_message_append(message, "{ss}", config->effects[i]->name,
					  config->effects[i]->help));
	return sd_bus_message_close_container(message);
}

static int append_scenes(sd_bus_message *message, const struct service *service,
			 bool (*wanted)(const struct scene *scene))
{
	TRY(sd_bus_message_open_container(message, 'a', "s"));
	FOREACH(scene, service->scenes.items, service->scenes.count)
		if (!wanted || wanted(scene))
			TRY(sd_bus_message_append_basic(message, 's', scene->name));
	return sd_bus_message_close_container(message);
}

static int get_scenes(PROPERTY_ARGUMENTS)
{
	return append_scenes(message, userdata, NULL);
}

static int get_active_scenes(PROPERTY_ARGUMENTS)
{
	return append_scenes(message, userdata, scene_is_running);
}

static bool is_stopped(const struct scene *scene)
{
	return rule_is_stopped(&scene->rule);
}

static int get_stopped_scenes(PROPERTY_ARGUMENTS)
{
	return append_scenes(message, userdata, is_stopped);
}

static int append_group(sd_bus_message *message, const struct config *config,
			const struct group_config *group)
{
	const struct member *members = group->lights.members;

	TRY(sd_bus_message_open_container(message, 'e', "sa(sb)"));
	TRY(sd_bus_message_append_basic(message, 's', group->name));
	TRY(sd_bus_message_open_container(message, 'a', "(sb)"));
	for (size_t i = 0; i < group->lights.count; i++)
		TRY(sd_bus_message_append(message, "(sb)", config->lights[members[i].light].name,
					  (int)members[i].mirrored));
	TRY(sd_bus_message_close_container(message));
	return sd_bus_message_close_container(message);
}

static int get_groups(PROPERTY_ARGUMENTS)
{
	const struct config *config = ((const struct service *)userdata)->config;

	TRY(sd_bus_message_open_container(message, 'a', "{sa(sb)}"));
	for (size_t i = 0; i < config->n_groups; i++)
		TRY(append_group(message, config, &config->groups[i]));
	return sd_bus_message_close_container(message);
}

const sd_bus_vtable manager_vtable[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("Play", "assa{sv}", "lights\0effect\0options\0", "", "", method_play),
	METHOD("PlayLayers", "assa{sv}", "lights\0effect\0options\0", "aa{sv}", "layers\0",
	       method_play_layers),
	METHOD("DescribeEffect", "s", "effect\0", "aa{sv}", "options\0", method_describe_effect),
	METHOD("Activate", "sa{sv}", "scene\0layer_options\0", "", "", method_activate),
	METHOD("Deactivate", "s", "scene\0", "", "", method_deactivate),
	METHOD("ResumeScene", "s", "scene\0", "", "", method_resume_scene),
	METHOD("StepBrightness", "d", "by\0", "d", "brightness\0", method_step_brightness),
	METHOD("ResetBrightness", "", "", "", "", method_reset_brightness),
	METHOD("OverrideSensor", "ss", "name\0value\0", "", "", manager_override_sensor),
	METHOD("SetVariable", "ss", "name\0value\0", "", "", manager_set_variable),
	METHOD("StepVariable", "s", "name\0", "s", "value\0", manager_step_variable),
	METHOD("ResetVariable", "s", "name\0", "", "", manager_set_variable),
	METHOD("HoldVariable", "ss", "name\0value\0", "", "", manager_hold_variable),
	METHOD("ReleaseVariable", "s", "name\0", "", "", manager_hold_variable),
	METHOD("Reload", "", "", "", "", method_reload),
	SD_BUS_PROPERTY("Version", "s", get_version, 0, SD_BUS_VTABLE_PROPERTY_CONST),
	WRITABLE_PROPERTY("Brightness", "d", get_brightness, set_brightness),
	PROPERTY("Effects", "as", get_effects),
	PROPERTY("EffectHelp", "a{ss}", get_effect_help),
	PROPERTY("Lights", "as", get_lights),
	PROPERTY("Groups", "a{sa(sb)}", get_groups),
	PROPERTY("Scenes", "as", get_scenes),
	PROPERTY("ActiveScenes", "as", get_active_scenes),
	PROPERTY("StoppedScenes", "as", get_stopped_scenes),
	SD_BUS_PROPERTY("Sensors", "aa{sv}", manager_get_sensors, 0, 0),
	PROPERTY("Variables", "aa{sv}", manager_get_variables),
	SD_BUS_VTABLE_END,
};

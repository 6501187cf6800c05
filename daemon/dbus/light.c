/* SPDX-License-Identifier: MIT */
/* org.ledd.Ledd1.Light */
#include <stdio.h>
#include <unistd.h>

#include "dbus/internal.h"

static int method_play(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(call_finish) struct call call = { 0 };
	struct play play = { .light = userdata };
	const struct effect *effect;
	const char *name;
	int r;

	TRY(sd_bus_message_read_basic(message, 's', &name));
	r = call_init(&call, message);
	if (r >= 0) {
		effect = call_find_effect(&call, name);
		r = effect ? call_play(&call, &play, 1, effect) : -EINVAL;
	}
	return call_answer(&call, r, ANSWER_LAYER, &play, 1, bus_error);
}

static int method_set_pixels(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(call_finish) struct call call = { 0 };
	struct play play = { .light = userdata };
	CLEANUP(freep) void *copy = NULL;
	struct value rgb;
	int r;

	TRY(message_read_array(message, 'y', &rgb, &copy));
	r = animation_check_size(rgb.size, &call.error);
	if (r >= 0)
		r = call_init(&call, message);
	if (r >= 0 && args_get(call.args, "data"))
		r = error_set(&call.error, -EINVAL,
			      "unknown option 'data'; the pixels are the first argument");
	if (r >= 0) {
		args_set(call.args, "data", rgb);
		r = call_play(&call, &play, 1, &pixels_effect);
	}
	return call_answer(&call, r, ANSWER_LAYER, &play, 1, bus_error);
}

static int method_stop(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	struct error error;
	const char *name;
	int r;

	TRY(sd_bus_message_read_basic(message, 's', &name));
	r = service_stop_layer(call_context.service, userdata, name, &error);
	return r < 0 ? message_fail(bus_error, r, &error) : message_done(message);
}

static int method_get_pixels(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	const struct light *light = userdata;
	const struct color *pixels =
		engine_get_pixels(call_context.service->engine, light, loop_now());
	size_t n_pixels = light->config->canvas.n_pixels;
	uint8_t *rgb;

	TRY(sd_bus_message_new_method_return(message, &reply));
	TRY(sd_bus_message_append_array_space(reply, 'y', 3 * n_pixels, (void **)&rgb));
	for (size_t i = 0; i < n_pixels; i++) {
		*rgb++ = component_to_byte(pixels[i].r);
		*rgb++ = component_to_byte(pixels[i].g);
		*rgb++ = component_to_byte(pixels[i].b);
	}
	return sd_bus_send(NULL, reply, NULL);
}

static int method_open_stream(sd_bus_message *message, void *userdata, sd_bus_error *bus_error)
{
	CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	CLEANUP(call_finish) struct call call = { 0 };
	int fd, r;

	TRY(sd_bus_message_new_method_return(message, &reply));
	r = call_init(&call, message);
	fd = r < 0 ? r
		   : service_open_stream(call.service, userdata, call.args,
					 client_owner(call.client), &call.error);
	if (fd < 0)
		return message_fail(bus_error, fd, &call.error);

	/* The reply holds a copy. If it never arrives, the stream ends as on any other close. */
	r = sd_bus_message_append_basic(reply, 'h', &fd);
	close(fd);
	return r < 0 ? r : client_reply(call.client, reply);
}

static const struct light_config *config_of(void *userdata)
{
	return ((const struct light *)userdata)->config;
}

static int get_name(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's', config_of(userdata)->name);
}

static int get_shape(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append_basic(message, 's',
					   shape_names[config_of(userdata)->canvas.shape]);
}

static int get_width(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "u", config_of(userdata)->canvas.width);
}

static int get_height(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "u", config_of(userdata)->canvas.height);
}

static int get_pixel_count(PROPERTY_ARGUMENTS)
{
	return sd_bus_message_append(message, "u", config_of(userdata)->canvas.n_pixels);
}

static int get_channels(PROPERTY_ARGUMENTS)
{
	const struct light_config *light = config_of(userdata);
	char colors[ARRAY_SIZE(light->lamp_colors) * sizeof(" #rrggbb")];
	int length = 0;

	for (unsigned i = 0; i < light->n_lamp_colors; i++)
		length += snprintf(colors + length, sizeof(colors) - (size_t)length, "%s#%06x",
				   i ? " " : "", color_to_rgb24(light->lamp_colors[i]));
	return sd_bus_message_append_basic(message, 's', length ? colors : light->channels);
}

static int get_effects(PROPERTY_ARGUMENTS)
{
	const struct config *config = call_context.service->config;

	TRY(sd_bus_message_open_container(message, 'a', "s"));
	FOREACH(effect, config->effects, config->n_effects)
		if (!(*effect)->suits || (*effect)->suits(&config_of(userdata)->canvas))
			TRY(sd_bus_message_append_basic(message, 's', (*effect)->name));
	return sd_bus_message_close_container(message);
}

static bool can_dim(const struct chip_spec *spec, unsigned index)
{
	const struct output full = { LEVEL_MAX, LEVEL_MAX, LEVEL_MAX, .on = true };
	const struct output dim = { LEVEL_MAX / 8, LEVEL_MAX / 8, LEVEL_MAX / 8, .on = true };

	return !spec->output_step ||
	       spec->output_step(spec, index, &full) != spec->output_step(spec, index, &dim);
}

static int get_dimmable(PROPERTY_ARGUMENTS)
{
	const struct device_config *devices = call_context.service->config->devices;
	const struct light_config *light = config_of(userdata);
	int dimmable = false;

	for (size_t i = 0; i < light->n_maps && !dimmable; i++)
		dimmable = can_dim(devices[light->maps[i].device].spec, light->maps[i].output);
	return sd_bus_message_append_basic(message, 'b', &dimmable);
}

static int get_colons(PROPERTY_ARGUMENTS)
{
	const struct canvas *canvas = &config_of(userdata)->canvas;

	TRY(sd_bus_message_open_container(message, 'a', "u"));
	for (unsigned i = 0; i < canvas_count_colons(canvas); i++)
		TRY(sd_bus_message_append(message, "u", canvas_colon_place(canvas, i)));
	return sd_bus_message_close_container(message);
}

static int get_devices(PROPERTY_ARGUMENTS)
{
	const struct light_config *light = config_of(userdata);
	const struct config *config = call_context.service->config;
	bool listed[LIMIT_DEVICES] = { false };

	TRY(sd_bus_message_open_container(message, 'a', "s"));
	for (size_t i = 0; i < light->n_maps; i++) {
		size_t device = light->maps[i].device;

		if (!listed[device])
			TRY(sd_bus_message_append_basic(message, 's',
							config->devices[device].name));
		listed[device] = true;
	}
	return sd_bus_message_close_container(message);
}

static int get_triggers(PROPERTY_ARGUMENTS)
{
	CLEANUP(args_unrefp)
	struct args *leds = service_kernel_leds(call_context.service, config_of(userdata), 1);
	/* Outside a call, the light is being announced. */
	const struct args *known = sd_bus_get_current_message(bus) ? call_context.triggers : NULL;

	if (!known)
		service_read_triggers(call_context.service, leds);
	TRY(sd_bus_message_open_container(message, 'a', "{ss}"));
	FOREACH(led, leds->items, leds->count) {
		const struct value *trigger = known ? args_get(known, led->key) : &led->value;

		if (trigger && *trigger->text)
			TRY(sd_bus_message_append(message, "{ss}", led->key, trigger->text));
	}
	return sd_bus_message_close_container(message);
}

static int append_layers(sd_bus_message *message, const struct light *light, bool playing)
{
	TRY(sd_bus_message_open_container(message, 'a', "a{sv}"));
	for (size_t i = light->n_layers; i-- > 0;)
		if ((light->layers[i]->stage == LAYER_PLAYING) == playing)
			TRY(message_append_layer(message, call_context.service, light->layers[i]));
	return sd_bus_message_close_container(message);
}

static int get_layers(PROPERTY_ARGUMENTS)
{
	return append_layers(message, userdata, true);
}

static int get_fading(PROPERTY_ARGUMENTS)
{
	return append_layers(message, userdata, false);
}

const sd_bus_vtable light_vtable[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("Play", "sa{sv}", "effect\0options\0", "a{sv}", "layer\0", method_play),
	METHOD("SetPixels", "aya{sv}", "rgb\0options\0", "a{sv}", "layer\0", method_set_pixels),
	METHOD("Stop", "s", "layer\0", "", "", method_stop),
	METHOD("GetPixels", "", "", "ay", "rgb\0", method_get_pixels),
	METHOD("OpenStream", "a{sv}", "options\0", "h", "socket\0", method_open_stream),
	METHOD("StepBrightness", "d", "by\0", "d", "brightness\0", method_step_brightness),
	METHOD("ResetBrightness", "", "", "", "", method_reset_brightness),
	SD_BUS_SIGNAL_WITH_NAMES("LayerEnded", "tss", "id\0name\0reason\0", 0),
	PROPERTY("Name", "s", get_name),
	PROPERTY("Shape", "s", get_shape),
	PROPERTY("Width", "u", get_width),
	PROPERTY("Height", "u", get_height),
	PROPERTY("PixelCount", "u", get_pixel_count),
	PROPERTY("Channels", "s", get_channels),
	PROPERTY("Dimmable", "b", get_dimmable),
	PROPERTY("Effects", "as", get_effects),
	PROPERTY("Colons", "au", get_colons),
	PROPERTY("Devices", "as", get_devices),
	SD_BUS_PROPERTY("Triggers", "a{ss}", get_triggers, 0, 0),
	WRITABLE_PROPERTY("Brightness", "d", get_brightness, set_brightness),
	PROPERTY("Layers", "aa{sv}", get_layers),
	PROPERTY("Fading", "aa{sv}", get_fading),
	SD_BUS_VTABLE_END,
};

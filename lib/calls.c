/* SPDX-License-Identifier: MIT */
/* The functions of ledd.h that make one D-Bus call each. */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "request.h"

static int hand_over(struct ledd *ledd, struct node *items, struct ledd_list **ret)
{
	struct node *list = malloc(sizeof(*list));

	if (!list) {
		node_clear(items);
		return fail_memory(ledd);
	}
	*list = *items;
	*ret = (struct ledd_list *)list;
	return 0;
}

static int send_for_list(struct request *request, const char *signature, struct ledd_list **ret)
{
	struct node items = { 0 };
	int r = request_send(request, signature, ret ? &items : NULL);

	return r < 0 || !ret ? r : hand_over(request->ledd, &items, ret);
}

static void init_play(struct request *request, struct ledd *ledd, const char *lights,
		      const char *effect, const char *const *options)
{
	request_init_object(request, ledd, OBJECT_MANAGER, NULL, NULL, "PlayLayers");
	request_add_lights(request, lights);
	request_add_string(request, "the effect", effect);
	request_open_options(request, options);
}

int ledd_set(struct ledd *ledd, const char *lights, const char *color, const char *const *options)
{
	struct request request;

	init_play(&request, ledd, lights, "solid", options);
	request_add_string_option(&request, "color", color);
	return send_for_list(&request, "aa{sv}", NULL);
}

int ledd_play(struct ledd *ledd, const char *lights, const char *effect, const char *const *options,
	      struct ledd_list **ret_layers)
{
	struct request request;

	init_play(&request, ledd, lights, effect, options);
	return send_for_list(&request, "aa{sv}", ret_layers);
}

int ledd_play_frames(struct ledd *ledd, const char *lights, const void *frames, size_t size,
		     const uint32_t *durations, size_t n_durations, const char *const *options,
		     struct ledd_list **ret_layers)
{
	struct request request;

	init_play(&request, ledd, lights, "frames", options);
	request_add_array_option(&request, "data", DBUS_TYPE_BYTE, frames, size);
	if (n_durations > 0)
		request_add_array_option(&request, "durations", DBUS_TYPE_UINT32, durations,
					 n_durations);
	return send_for_list(&request, "aa{sv}", ret_layers);
}

int ledd_set_pixels(struct ledd *ledd, const char *light, const void *frame, size_t size,
		    const char *const *options, struct ledd_list **ret_layers)
{
	struct node layer = { 0 }, layers = { 0 };
	struct request request;
	int r;

	request_init_object(&request, ledd, OBJECT_LIGHT, light, NULL, "SetPixels");
	request_add_array(&request, DBUS_TYPE_BYTE, frame, size);
	request_open_options(&request, options);
	r = request_send(&request, "a{sv}", ret_layers ? &layer : NULL);
	if (r < 0 || !ret_layers)
		return r;

	if (node_put_string(&layer, "light", light) && node_put(&layers, NULL, &layer))
		return hand_over(ledd, &layers, ret_layers);
	node_clear(&layer);
	return fail_memory(ledd);
}

static int send_for_socket(struct request *request)
{
	DBusMessage *reply;
	int fd = -1, r = request_send_raw(request, "h", &reply);

	if (r != 0)
		return r;
	dbus_message_get_args(reply, NULL, DBUS_TYPE_UNIX_FD, &fd, DBUS_TYPE_INVALID);
	dbus_message_unref(reply);
	return fd >= 0 ? fd : fail(request->ledd, -EIO, "cannot receive the socket");
}

int ledd_open_stream(struct ledd *ledd, const char *light, const char *const *options)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_LIGHT, light, NULL, "OpenStream");
	request_open_options(&request, options);
	return send_for_socket(&request);
}

int ledd_open_frames(struct ledd *ledd, const char *device)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_DEVICE, device, NULL, "OpenFrames");
	/* A driver calls this again when ledd stops, and that must not start ledd again. */
	if (request.message)
		dbus_message_set_auto_start(request.message, FALSE);
	return send_for_socket(&request);
}

int ledd_send_frame(struct ledd *ledd, int stream, const void *frame, size_t size)
{
	int code;

	/* The daemon could not tell an empty packet from the end of the stream. */
	if (!frame || size == 0)
		return fail(ledd, -EINVAL, "the frame is empty");
	do {
		if (send(stream, frame, size, MSG_NOSIGNAL) >= 0)
			return 0;
		code = errno;
	} while (code == EINTR);
	if (code == EPIPE || code == ECONNRESET)
		return fail(ledd, -EPIPE, "the stream's layer has ended");
	return fail(ledd, -code, "cannot send the frame: %m");
}

int ledd_activate(struct ledd *ledd, const char *scene, const char *const *options)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_MANAGER, NULL, NULL, "Activate");
	request_add_string(&request, "the scene", scene);
	request_open_options(&request, options);
	return request_send(&request, "", NULL);
}

int ledd_deactivate(struct ledd *ledd, const char *scene)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_MANAGER, NULL, NULL, "Deactivate");
	request_add_string(&request, "the scene", scene);
	return request_send(&request, "", NULL);
}

int ledd_resume_scene(struct ledd *ledd, const char *scene)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_MANAGER, NULL, NULL, "ResumeScene");
	request_add_string(&request, "the scene", scene);
	return request_send(&request, "", NULL);
}

int ledd_get_pixels(struct ledd *ledd, const char *light, uint8_t **ret_frame, size_t *ret_size)
{
	struct request request;
	DBusMessage *reply;
	const uint8_t *bytes = NULL;
	uint8_t *frame;
	int r, size = 0;

	if (!ret_frame || !ret_size)
		return fail(ledd, -EINVAL, "there is no place for the frame");
	request_init_object(&request, ledd, OBJECT_LIGHT, light, NULL, "GetPixels");
	r = request_send_raw(&request, "ay", &reply);
	if (r != 0)
		return r;

	dbus_message_get_args(reply, NULL, DBUS_TYPE_ARRAY, DBUS_TYPE_BYTE, &bytes, &size,
			      DBUS_TYPE_INVALID);
	frame = malloc((size_t)size + 1);
	if (frame && size > 0)
		memcpy(frame, bytes, (size_t)size);
	dbus_message_unref(reply);
	if (!frame)
		return fail_memory(ledd);
	*ret_frame = frame;
	*ret_size = (size_t)size;
	return 0;
}

int ledd_describe_effect(struct ledd *ledd, const char *effect, struct ledd_list **ret_options)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_MANAGER, NULL, NULL, "DescribeEffect");
	request_add_string(&request, "the effect", effect);
	return send_for_list(&request, "aa{sv}", ret_options);
}

int ledd_get_sensors(struct ledd *ledd, struct ledd_list **ret_sensors)
{
	struct request request;

	request_init_property(&request, ledd, NULL, "Get", "Sensors");
	return send_for_list(&request, "v", ret_sensors);
}

int ledd_override_sensor(struct ledd *ledd, const char *sensor, const char *reading)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_MANAGER, NULL, NULL, "OverrideSensor");
	request_add_string(&request, "the sensor", sensor);
	request_add_string(&request, "the reading", reading ? reading : "auto");
	return request_send(&request, "", NULL);
}

int ledd_get_variables(struct ledd *ledd, struct ledd_list **ret_variables)
{
	struct request request;

	request_init_property(&request, ledd, NULL, "Get", "Variables");
	return send_for_list(&request, "v", ret_variables);
}

static void init_variable(struct request *request, struct ledd *ledd, const char *member,
			  const char *name)
{
	request_init_object(request, ledd, OBJECT_MANAGER, NULL, NULL, member);
	request_add_string(request, "the variable", name);
}

int ledd_set_variable(struct ledd *ledd, const char *name, const char *value)
{
	struct request request;

	init_variable(&request, ledd, "SetVariable", name);
	request_add_string(&request, "the value", value);
	return request_send(&request, "", NULL);
}

int ledd_reset_variable(struct ledd *ledd, const char *name)
{
	struct request request;

	init_variable(&request, ledd, "ResetVariable", name);
	return request_send(&request, "", NULL);
}

int ledd_hold_variable(struct ledd *ledd, const char *name, const char *value)
{
	struct request request;

	init_variable(&request, ledd, "HoldVariable", name);
	request_add_string(&request, "the value", value);
	return request_send(&request, "", NULL);
}

int ledd_release_variable(struct ledd *ledd, const char *name)
{
	struct request request;

	init_variable(&request, ledd, "ReleaseVariable", name);
	return request_send(&request, "", NULL);
}

int ledd_step_variable(struct ledd *ledd, const char *name, char **ret_value)
{
	struct node value = { 0 };
	struct request request;
	int r;

	init_variable(&request, ledd, "StepVariable", name);
	r = request_send(&request, "s", ret_value ? &value : NULL);
	if (r == 0 && ret_value)
		*ret_value = value.string;
	return r;
}

int ledd_reload(struct ledd *ledd)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_MANAGER, NULL, NULL, "Reload");
	return request_send(&request, "", NULL);
}

int ledd_reset(struct ledd *ledd, const char *device)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_DEVICE, device, NULL, "Reset");
	return request_send(&request, "", NULL);
}

int ledd_identify(struct ledd *ledd, const char *device, const char *output)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_DEVICE, device, NULL, "Identify");
	request_add_string(&request, "the output", output ? output : "");
	return request_send(&request, "", NULL);
}

int ledd_diagnose(struct ledd *ledd, const char *device, struct ledd_list **ret_faults)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_DEVICE, device, NULL, "Diagnose");
	return send_for_list(&request, "a(sssu)", ret_faults);
}

int ledd_get_outputs(struct ledd *ledd, const char *device, struct ledd_list **ret_outputs)
{
	struct request request;

	request_init_object(&request, ledd, OBJECT_DEVICE, device, NULL, "GetOutputs");
	return send_for_list(&request, "a{sd}", ret_outputs);
}

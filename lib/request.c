/* SPDX-License-Identifier: MIT */
/* Checks and appends the arguments of a method call. */
#include "request.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Well above what the daemon accepts, and well below the system bus's limit on a message. */
#define MAX_BYTES ((size_t)16 << 20)
/* The most that D-Bus adds to a value for its length, type and alignment. */
#define OVERHEAD 16
#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"

#define refuse(request, code, ...) \
	do { \
		if ((request)->status == 0) \
			(request)->status = fail((request)->ledd, code, __VA_ARGS__); \
	} while (0)

static void check_memory(struct request *request, bool enough)
{
	if (!enough)
		refuse(request, -ENOMEM, "out of memory");
}

/* Counts `count` items of `size` bytes. False if they do not fit, or the request has failed. */
static bool reserve(struct request *request, size_t count, size_t size)
{
	if (request->bytes > MAX_BYTES || count > (MAX_BYTES - request->bytes) / size)
		refuse(request, -E2BIG, "a call cannot carry more than %zu MiB", MAX_BYTES >> 20);
	else
		request->bytes += count * size + OVERHEAD;
	return request->status == 0;
}

const char *object_interface(enum object object)
{
	if (object == OBJECT_MANAGER)
		return MANAGER_INTERFACE;
	return object == OBJECT_LIGHT ? LIGHT_INTERFACE : DEVICE_INTERFACE;
}

void request_init(struct request *request, struct ledd *ledd, const char *destination,
		  const char *path, const char *interface, const char *member)
{
	*request = (struct request){
		.ledd = ledd,
		.message = ledd ? dbus_message_new_method_call(destination, path, interface, member)
				: NULL,
	};
	check_memory(request, request->message);
	if (request->message)
		dbus_message_iter_init_append(request->message, &request->iters[0]);
}

static bool is_name(const char *name)
{
	size_t length = name ? strspn(name, NAME_CHARACTERS) : 0;

	return length > 0 && length <= MAX_NAME && !name[length];
}

static const char *object_kind(enum object object)
{
	return object == OBJECT_LIGHT ? "light" : "device";
}

struct request_path object_path(enum object object, const char *name)
{
	struct request_path path = { ROOT_PATH };

	if (object != OBJECT_MANAGER && is_name(name))
		snprintf(path.text, sizeof(path.text), ROOT_PATH "/%s/%s", object_kind(object),
			 name);
	for (char *dash = path.text; (dash = strchr(dash, '-'));)
		*dash = '_';
	return path;
}

void request_init_object(struct request *request, struct ledd *ledd, enum object object,
			 const char *name, const char *interface, const char *member)
{
	request_init(request, ledd, SERVICE, object_path(object, name).text,
		     interface ? interface : object_interface(object), member);
	if (object != OBJECT_MANAGER && !is_name(name))
		refuse(request, -ENOENT, "'%.64s' is not the name of a %s", name ? name : "",
		       object_kind(object));
}

void request_init_property(struct request *request, struct ledd *ledd, const char *light,
			   const char *member, const char *property)
{
	enum object object = light ? OBJECT_LIGHT : OBJECT_MANAGER;

	request_init_object(request, ledd, object, light, DBUS_INTERFACE_PROPERTIES, member);
	request_add_string(request, "the interface", object_interface(object));
	request_add_string(request, "the property", property);
}

static DBusMessageIter *top(struct request *request)
{
	return &request->iters[request->depth];
}

void request_open(struct request *request, int type, const char *contents)
{
	DBusMessageIter *iter = top(request);

	if (request->status == 0)
		check_memory(request,
			     dbus_message_iter_open_container(iter, type, contents, iter + 1));
	if (request->status == 0)
		request->depth++;
}

/* After a failure, containers stay open until the request is freed. */
static void request_close(struct request *request)
{
	DBusMessageIter *iter = top(request);

	if (request->status < 0)
		return;
	request->depth--;
	check_memory(request, dbus_message_iter_close_container(iter - 1, iter));
}

void request_add_double(struct request *request, double value)
{
	if (reserve(request, 1, sizeof(value)))
		check_memory(request, dbus_message_iter_append_basic(top(request), DBUS_TYPE_DOUBLE,
								     &value));
}

void request_add_string(struct request *request, const char *what, const char *string)
{
	if (!string)
		refuse(request, -EINVAL, "%.64s is missing", what);
	else if (!dbus_validate_utf8(string, NULL))
		refuse(request, -EINVAL, "%.64s is not valid UTF-8: '%.64s'", what, string);
	else if (reserve(request, strlen(string), 1))
		check_memory(request, dbus_message_iter_append_basic(top(request), DBUS_TYPE_STRING,
								     &string));
}

void request_add_lights(struct request *request, const char *lights)
{
	char *names = lights ? strdup(lights) : NULL;

	if (!lights)
		refuse(request, -EINVAL, "the light is missing");
	check_memory(request, names);

	request_open(request, DBUS_TYPE_ARRAY, "s");
	for (char *rest = names; rest;)
		request_add_string(request, "the light", strsep(&rest, ","));
	request_close(request);
	free(names);
}

void request_add_array(struct request *request, int type, const void *items, size_t count)
{
	if (!items && count > 0)
		refuse(request, -EINVAL, "the data is missing");
	request_open(request, DBUS_TYPE_ARRAY, (const char[]){ (char)type, '\0' });
	if (reserve(request, count, type == DBUS_TYPE_BYTE ? 1 : sizeof(uint32_t)) && count > 0)
		check_memory(request, dbus_message_iter_append_fixed_array(top(request), type,
									   &items, (int)count));
	request_close(request);
}

static void open_option(struct request *request, const char *key, const char *signature)
{
	request_open(request, DBUS_TYPE_DICT_ENTRY, NULL);
	request_add_string(request, "an option", key);
	request_open(request, DBUS_TYPE_VARIANT, signature);
}

static void close_option(struct request *request)
{
	request_close(request);
	request_close(request);
}

void request_add_string_option(struct request *request, const char *key, const char *value)
{
	open_option(request, key, "s");
	request_add_string(request, key, value);
	close_option(request);
}

void request_add_array_option(struct request *request, const char *key, int type, const void *items,
			      size_t count)
{
	open_option(request, key, (const char[]){ DBUS_TYPE_ARRAY, (char)type, '\0' });
	request_add_array(request, type, items, count);
	close_option(request);
}

void request_open_options(struct request *request, const char *const *options)
{
	request_open(request, DBUS_TYPE_ARRAY, "{sv}");
	for (; options && *options && request->status == 0; options++) {
		size_t length = strcspn(*options, "=");
		char *key = strndup(*options, length);

		check_memory(request, key);
		if (length == 0 || !(*options)[length])
			refuse(request, -EINVAL, "the option '%.64s' is not key=value", *options);
		else if (key)
			request_add_string_option(request, key, *options + length + 1);
		free(key);
	}
}

int request_send_raw(struct request *request, const char *signature, DBusMessage **ret_reply)
{
	while (request->depth > 0 && request->status == 0)
		request_close(request);
	for (; request->depth > 0; request->depth--)
		dbus_message_iter_abandon_container(top(request) - 1, top(request));

	if (request->status == 0)
		request->status =
			connection_call(request->ledd, request->message, signature, ret_reply);
	if (request->message)
		dbus_message_unref(request->message);
	return request->status;
}

int request_send(struct request *request, const char *signature, struct node *ret)
{
	struct node arguments = { 0 };
	DBusMessage *reply;
	int r = request_send_raw(request, signature, &reply);

	if (r != 0)
		return r;
	if (ret && !node_read_message(&arguments, reply))
		r = fail_memory(request->ledd);
	else if (ret && arguments.count > 0)
		node_remove(&arguments, arguments.items, ret);
	node_clear(&arguments);
	dbus_message_unref(reply);
	return r;
}

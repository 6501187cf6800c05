/* SPDX-License-Identifier: MIT */
/*
 * Builds a method call. libdbus aborts the program on a malformed string or path, and the bus
 * disconnects the sender of a huge message, so every argument is checked here. The request keeps
 * its first error and request_send() returns it, so callers need not check each argument they add.
 */
#pragma once

#include "connection.h"

enum object {
	OBJECT_MANAGER,
	OBJECT_LIGHT,
	OBJECT_DEVICE,
};

struct request {
	struct ledd *ledd;
	DBusMessage *message;
	DBusMessageIter iters[5]; /* the arguments, then each open container */
	size_t depth;
	size_t bytes;
	int status;
};

#define MAX_NAME 32

struct request_path {
	char text[sizeof(ROOT_PATH "/device/") + MAX_NAME];
};

const char *object_interface(enum object object);
/* Returns the manager's path if `name` is not a valid name. */
struct request_path object_path(enum object object, const char *name);

void request_init(struct request *request, struct ledd *ledd, const char *destination,
		  const char *path, const char *interface, const char *member);
/* `name` names the light or device. A NULL `interface` means the main interface of that object. */
void request_init_object(struct request *request, struct ledd *ledd, enum object object,
			 const char *name, const char *interface, const char *member);
/* A Get or Set call for a property of `light`, or of the manager if `light` is NULL. */
void request_init_property(struct request *request, struct ledd *ledd, const char *light,
			   const char *member, const char *property);

void request_open(struct request *request, int type, const char *contents);
void request_add_double(struct request *request, double value);
/* `what` names the string in an error. */
void request_add_string(struct request *request, const char *what, const char *string);
/* Adds a list such as "a,b" as an array of strings. */
void request_add_lights(struct request *request, const char *lights);
/* `type` is DBUS_TYPE_BYTE or DBUS_TYPE_UINT32. */
void request_add_array(struct request *request, int type, const void *items, size_t count);

/* Opens an a{sv} and adds the "key=value" strings. The caller may add more. */
void request_open_options(struct request *request, const char *const *options);
void request_add_string_option(struct request *request, const char *key, const char *value);
void request_add_array_option(struct request *request, const char *key, int type, const void *items,
			      size_t count);

/* Both close any open container, make the call, and free the request. */
int request_send_raw(struct request *request, const char *signature, DBusMessage **ret_reply);
/* `ret` may be NULL. It gets the reply's one argument, for node_clear(). */
int request_send(struct request *request, const char *signature, struct node *ret);

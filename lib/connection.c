/* SPDX-License-Identifier: MIT */
/* The handle, its connection to the bus, and the text of its errors. */
#include "connection.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct ledd *ledd_new(enum ledd_bus bus)
{
	struct ledd *ledd = dbus_threads_init_default() ? malloc(sizeof(*ledd)) : NULL;
	const char *wanted = secure_getenv("LEDD_BUS");

	if (bus == LEDD_BUS_DEFAULT && wanted && strcmp(wanted, "session") == 0)
		bus = LEDD_BUS_SESSION;
	if (ledd)
		*ledd = (struct ledd){ .bus = bus, .epoll_fd = -1, .queued_fd = -1 };
	return ledd;
}

static void disconnect(struct ledd *ledd)
{
	dbus_connection_close(ledd->connection);
	dbus_connection_unref(ledd->connection);
	ledd->connection = NULL;
}

void ledd_free(struct ledd *ledd)
{
	if (!ledd)
		return;
	if (ledd->connection)
		disconnect(ledd);
	if (ledd->epoll_fd >= 0) {
		close(ledd->epoll_fd);
		close(ledd->queued_fd);
	}
	node_clear(&ledd->state);
	node_clear(&ledd->matches);
	free(ledd->owner);
	free(ledd);
}

const char *ledd_error(const struct ledd *ledd)
{
	return ledd ? ledd->error : "out of memory";
}

/* An error may quote the caller's text, so control characters and bad UTF-8 become '?'. */
static void make_printable(char *text)
{
	bool valid = dbus_validate_utf8(text, NULL);

	for (unsigned char *p = (unsigned char *)text; *p; p++) {
		if (valid && p[0] == 0xc2 && p[1] < 0xa0)
			p[0] = p[1] = '?';
		else if (*p < ' ' || *p == 0x7f || (*p > 0x7f && !valid))
			*p = '?';
	}
}

void set_error(struct ledd *ledd, const char *format, ...)
{
	va_list arguments;

	if (!ledd)
		return;
	va_start(arguments, format);
	vsnprintf(ledd->error, sizeof(ledd->error), format, arguments);
	va_end(arguments);
	make_printable(ledd->error);
}

static const char *bus_name(const struct ledd *ledd)
{
	return ledd->bus == LEDD_BUS_SESSION ? "session" : "system";
}

static const char *bus_address(const struct ledd *ledd)
{
	bool session = ledd->bus == LEDD_BUS_SESSION;
	const char *address =
		secure_getenv(session ? "DBUS_SESSION_BUS_ADDRESS" : "DBUS_SYSTEM_BUS_ADDRESS");

	if (address && *address)
		return address;
	return session ? NULL : SYSTEM_BUS_ADDRESS;
}

static DBusConnection *open_user_bus(DBusError *error)
{
	const char *folder = secure_getenv("XDG_RUNTIME_DIR");
	DBusConnection *connection = NULL;
	char *escaped, *address;

	if (!folder) {
		dbus_set_error_const(error, DBUS_ERROR_BAD_ADDRESS,
				     "DBUS_SESSION_BUS_ADDRESS is not set");
		return NULL;
	}
	escaped = dbus_address_escape_value(folder);
	if (escaped && asprintf(&address, "unix:path=%s/bus", escaped) >= 0) {
		connection = dbus_connection_open_private(address, error);
		free(address);
	}
	dbus_free(escaped);
	return connection;
}

/*
 * Sends Hello now, because the bus drops a connection that has not done so after 30 s, and the
 * program may make no call for that long. The reply is not awaited, which saves a round trip.
 */
static bool say_hello(DBusConnection *connection)
{
	DBusMessage *hello = dbus_message_new_method_call(DBUS_SERVICE_DBUS, DBUS_PATH_DBUS,
							  DBUS_INTERFACE_DBUS, "Hello");
	bool sent = hello && dbus_connection_send(connection, hello, NULL);

	if (sent)
		dbus_connection_flush(connection);
	if (hello)
		dbus_message_unref(hello);
	return sent;
}

/* dbus_bus_get() is not used: it may launch a bus, and exits the program when the bus goes. */
static int connect_to_bus(struct ledd *ledd)
{
	const char *address = bus_address(ledd);
	DBusError error = DBUS_ERROR_INIT;

	ledd->connection =
		address ? dbus_connection_open_private(address, &error) : open_user_bus(&error);
	if (dbus_error_is_set(&error)) {
		set_error(ledd, "cannot reach ledd, as there is no %s bus: %s", bus_name(ledd),
			  error.message);
		dbus_error_free(&error);
		return -ECONNREFUSED;
	}
	if (ledd->connection && !say_hello(ledd->connection))
		disconnect(ledd);
	return ledd->connection ? 0 : fail_memory(ledd);
}

int connection_check(struct ledd *ledd)
{
	if (!ledd)
		return -ENOMEM;
	if (!ledd->connection)
		return connect_to_bus(ledd);
	if (!dbus_connection_get_is_connected(ledd->connection))
		return fail(ledd, -ECONNRESET, "the connection to the %s bus is lost",
			    bus_name(ledd));
	return 0;
}

static int code_of(const char *name)
{
	/* An entry matches every error name that starts with it. */
	static const struct {
		char name[52];
		int code;
	} codes[] = {
		{ DBUS_ERROR_INVALID_ARGS, EINVAL },
		{ DBUS_ERROR_UNKNOWN_OBJECT, ENOENT },
		{ DBUS_ERROR_LIMITS_EXCEEDED, E2BIG },
		{ DBUS_ERROR_NOT_SUPPORTED, EOPNOTSUPP },
		{ DBUS_ERROR_UNKNOWN_METHOD, EOPNOTSUPP },
		{ DBUS_ERROR_UNKNOWN_PROPERTY, EOPNOTSUPP },
		{ DBUS_ERROR_INVALID_FILE_CONTENT, EBADMSG },
		{ DBUS_ERROR_ACCESS_DENIED, EACCES },
		{ DBUS_ERROR_NO_MEMORY, ENOMEM },
		{ DBUS_ERROR_NO_REPLY, ETIMEDOUT },
		{ DBUS_ERROR_SERVICE_UNKNOWN, ESRCH },
		{ DBUS_ERROR_NAME_HAS_NO_OWNER, ESRCH },
		{ DBUS_ERROR_TIMED_OUT, ECONNREFUSED }, /* from here: activation failed */
		{ "org.freedesktop.DBus.Error.Spawn.", ECONNREFUSED },
		{ "org.freedesktop.systemd1.", ECONNREFUSED },
	};

	for (size_t i = 0; i < sizeof(codes) / sizeof(codes[0]); i++)
		if (strncmp(name, codes[i].name, strlen(codes[i].name)) == 0)
			return -codes[i].code;
	return -EIO;
}

/* Sets the handle's error. The daemon's messages are kept, and the bus's are reworded. */
static int explain(struct ledd *ledd, const DBusError *error)
{
	int code = code_of(error->name), r = connection_check(ledd);

	if (r < 0)
		return r;
	switch (code) {
	case -ESRCH:
		return fail(ledd, -ECONNREFUSED, "ledd is not running on the %s bus",
			    bus_name(ledd));
	case -ECONNREFUSED:
		return fail(ledd, code, "ledd is not running, and the %s bus cannot start it: %s",
			    bus_name(ledd), error->message);
	case -ETIMEDOUT:
		return fail(ledd, code, "ledd did not answer");
	case -EACCES:
		return fail(ledd, code,
			    "access denied: only root and the group 'leds' may change the lights");
	default:
		return fail(ledd, code, "%s", error->message);
	}
}

/*
 * A blocking call also reads the messages that arrive before its reply. Without a subscription they
 * are dropped here. Otherwise the descriptor of ledd_get_fd() is made readable.
 */
static void attend_to_queue(struct ledd *ledd)
{
	if (ledd->subscribed == SUBSCRIBED_TO_NOTHING)
		while (dbus_connection_dispatch(ledd->connection) == DBUS_DISPATCH_DATA_REMAINS)
			;
	if (ledd->queued_fd >= 0 &&
	    (dbus_connection_get_dispatch_status(ledd->connection) != DBUS_DISPATCH_COMPLETE ||
	     !dbus_connection_get_is_connected(ledd->connection)))
		eventfd_write(ledd->queued_fd, 1);
}

int connection_call(struct ledd *ledd, DBusMessage *message, const char *signature,
		    DBusMessage **ret_reply)
{
	DBusError error = DBUS_ERROR_INIT;
	DBusMessage *reply;
	int r = connection_check(ledd);

	if (r < 0)
		return r;
	reply = dbus_connection_send_with_reply_and_block(ledd->connection, message,
							  DBUS_TIMEOUT_USE_DEFAULT, &error);
	attend_to_queue(ledd);
	if (!reply) {
		r = explain(ledd, &error);
		dbus_error_free(&error);
		return r;
	}
	if (!dbus_message_has_signature(reply, signature)) {
		dbus_message_unref(reply);
		return fail(ledd, -EIO, "the answer to %s is not of the type '%s'",
			    dbus_message_get_member(message), signature);
	}
	*ret_reply = reply;
	return 0;
}

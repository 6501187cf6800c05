/* SPDX-License-Identifier: MIT */
/* Translates between D-Bus messages and ledd's own types. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"
#include "dbus/internal.h"

struct object_path object_path(enum config_list list, const char *name)
{
	struct object_path path;

	snprintf(path.text, sizeof(path.text), "%s/%s",
		 list == CONFIG_LIGHTS ? LIGHTS_PATH : DEVICES_PATH, name);
	for (char *dash = path.text; (dash = strchr(dash, '-'));)
		*dash = '_';
	return path;
}

int message_fail(sd_bus_error *bus_error, int code, const struct error *error)
{
	const char *name = code == -EINVAL	 ? SD_BUS_ERROR_INVALID_ARGS
			   : code == -E2BIG	 ? SD_BUS_ERROR_LIMITS_EXCEEDED
			   : code == -EOPNOTSUPP ? SD_BUS_ERROR_NOT_SUPPORTED
						 : SD_BUS_ERROR_FAILED;

	return sd_bus_error_set(bus_error, name, error->message);
}

static int read_number(sd_bus_message *message, char type, struct value *ret)
{
	union {
		uint8_t y;
		int16_t n;
		uint16_t q;
		int32_t i;
		uint32_t u;
		int64_t x;
		uint64_t t;
		double d;
	} number;

	TRY(sd_bus_message_read_basic(message, type, &number));
	if (type == 'd')
		*ret = (struct value){ VALUE_REAL,
				       .real = number.d == 0 ? 0 : number.d }; /* not -0 */
	else if (type == 'b')
		*ret = (struct value){ VALUE_BOOL, .boolean = number.i };
	else
		*ret = (struct value){ VALUE_INTEGER,
				       .integer = type == 'y'	? number.y
						  : type == 'n' ? number.n
						  : type == 'q' ? number.q
						  : type == 'i' ? number.i
						  : type == 'u' ? (int64_t)number.u
						  : type == 'x'
							  ? number.x
							  : (int64_t)MIN(number.t, INT64_MAX) };
	return 0;
}

/* Stops one item past what a layer can take, which is enough to have the value refused. */
static int copy_array(sd_bus_message *message, char type, struct value *ret, void **ret_copy)
{
	uint8_t *copy = *ret_copy = NEW(uint8_t, LIMIT_LAYER_BYTES + sizeof(uint32_t));
	size_t item = type == 'y' ? 1 : sizeof(uint32_t);

	ret->data = copy;
	ret->size = 0;
	TRY(sd_bus_message_enter_container(message, 'a', (char[]){ type, '\0' }));
	while (sd_bus_message_at_end(message, false) == 0) {
		struct value number;
		int64_t whole;

		TRY(read_number(message, type, &number));
		if (!value_get_whole(&number, &whole) || whole < 0 || whole > UINT32_MAX)
			return -ERANGE;
		if (type == 'y')
			copy[ret->size] = (uint8_t)whole;
		else
			memcpy(copy + ret->size, &(uint32_t){ (uint32_t)whole }, item);
		if ((ret->size += item) > LIMIT_LAYER_BYTES)
			return 0;
	}
	return sd_bus_message_exit_container(message);
}

int message_read_array(sd_bus_message *message, char type, struct value *ret, void **ret_copy)
{
	int r = type == 'y' || type == 'u'
			? sd_bus_message_read_array(message, type, &ret->data, &ret->size)
			: -EOPNOTSUPP;

	ret->type = type == 'y' ? VALUE_BYTES : VALUE_UINTS;
	/* sd-bus does not do this for a message in the other byte order, not even with bytes. */
	return r == -EOPNOTSUPP ? copy_array(message, type, ret, ret_copy) : r;
}

/* Reads the inside of a variant, as message_read_array() does. */
static int read_value(sd_bus_message *message, const char *type, struct value *ret, void **ret_copy)
{
	if (strcmp(type, "s") == 0) {
		ret->type = VALUE_TEXT;
		return sd_bus_message_read_basic(message, 's', &ret->text);
	}
	if (type[0] == 'a' && strchr("ynqiuxtd", type[1]))
		return message_read_array(message, type[1], ret, ret_copy);
	return strchr("ynqiuxtdb", type[0]) ? read_number(message, type[0], ret) : -EINVAL;
}

/* Copies the value, unless it is more than any layer could take. */
static int add_option(struct args *args, const char *key, struct value value, struct error *error)
{
	if (args->count >= LIMIT_OPTIONS)
		return error_set(error, -E2BIG, "a call has a limit of %d options", LIMIT_OPTIONS);
	if (strnlen(key, NAME_SIZE) > LIMIT_NAME)
		return error_set(error, -EINVAL, "unknown option '%.64s'", key);
	if (args_get(args, key))
		return error_set(error, -EINVAL, "the option '%s' is given twice", key);
	if (animation_check_size(args->bytes + value_size(&value), error) < 0)
		return error_wrap(error, -E2BIG, "%s", key);
	args_set(args, key, value);
	return 0;
}

static int read_entry(sd_bus_message *message, struct args *args, struct error *error)
{
	CLEANUP(freep) void *copy = NULL;
	const char *key, *type;
	struct value value;
	int r;

	TRY(sd_bus_message_read_basic(message, 's', &key));
	TRY(sd_bus_message_peek_type(message, NULL, &type));
	TRY(sd_bus_message_enter_container(message, 'v', type));
	r = read_value(message, type, &value, &copy);
	if (r == -ERANGE)
		return error_set(error, -EINVAL,
				 "%.64s: an array takes only whole numbers from 0 to %" PRIu32, key,
				 UINT32_MAX);
	if (r < 0)
		return error_set(error, -EINVAL,
				 "%.64s: no option takes the D-Bus type '%s'; use s, b, d, an "
				 "integer, or an array of numbers",
				 key, type);
	TRY(add_option(args, key, value, error));
	return sd_bus_message_exit_container(message);
}

int message_read_args(sd_bus_message *message, struct args *args, struct error *error)
{
	int r;

	/* sd-bus has checked the signature, so only a fault in sd-bus can leave this message. */
	strcpy(error->message, "cannot read the options");
	TRY(sd_bus_message_enter_container(message, 'a', "{sv}"));
	while ((r = sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
		TRY(read_entry(message, args, error));
		TRY(sd_bus_message_exit_container(message));
	}
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

int message_done(sd_bus_message *call)
{
	/* sd-bus returns 0 if no reply is wanted, but a handler's 0 means "unknown method". */
	TRY(sd_bus_reply_method_return(call, ""));
	return 1;
}

/* Step by step, which takes a quarter less time than sd_bus_message_append(). */
int message_append_entry(sd_bus_message *message, const char *key, char type, const void *value)
{
	TRY(sd_bus_message_open_container(message, 'e', "sv"));
	TRY(sd_bus_message_append_basic(message, 's', key));
	TRY(sd_bus_message_open_container(message, 'v', (char[]){ type, '\0' }));
	TRY(sd_bus_message_append_basic(message, type, value));
	TRY(sd_bus_message_close_container(message));
	return sd_bus_message_close_container(message);
}

int message_append_text(sd_bus_message *message, const char *key, const char *text)
{
	CLEANUP(freep) char *printable = NULL;
	const char *rest = text;

	if (!text || !*text)
		return 0;
	while (*rest >= ' ' && *rest <= '~')
		rest++;
	if (*rest) {
		printable = xstrdup(text);
		utf8_copy_printable(printable, strlen(text) + 1, text);
	}
	return message_append_entry(message, key, 's', printable ? printable : text);
}

int message_append_texts(sd_bus_message *message, const char *key, const char *const *texts)
{
	TRY(sd_bus_message_open_container(message, 'e', "sv"));
	TRY(sd_bus_message_append_basic(message, 's', key));
	TRY(sd_bus_message_open_container(message, 'v', "as"));
	TRY(sd_bus_message_append_strv(message, (char **)texts));
	TRY(sd_bus_message_close_container(message));
	return sd_bus_message_close_container(message);
}

/* SPDX-License-Identifier: MIT */
#include "dbus/message.h"

#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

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
	size_t item = type == 'y' ? 1 : sizeof(uint32_t);
	uint8_t *copy = *ret_copy = NEW(uint8_t, LIMIT_LAYER_BYTES + item);

	ret->data = copy;
	ret->size = 0;
	TRY(sd_bus_message_enter_container(message, 'a', type == 'y' ? "y" : "u"));
	while (sd_bus_message_read_basic(message, type, copy + ret->size) > 0)
		if ((ret->size += item) > LIMIT_LAYER_BYTES)
			return 0;
	return sd_bus_message_exit_container(message);
}

int message_read_array(sd_bus_message *message, char type, struct value *ret, void **ret_copy)
{
	int r = sd_bus_message_read_array(message, type, &ret->data, &ret->size);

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
	if (strcmp(type, "ay") == 0 || strcmp(type, "au") == 0)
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

	TRY(sd_bus_message_read_basic(message, 's', &key));
	TRY(sd_bus_message_peek_type(message, NULL, &type));
	TRY(sd_bus_message_enter_container(message, 'v', type));
	if (read_value(message, type, &value, &copy) < 0)
		return error_set(error, -EINVAL,
				 "%.64s: no option takes the D-Bus type '%s'; use s, b, d, an "
				 "integer, ay or au",
				 key, type);
	TRY(add_option(args, key, value, error));
	return sd_bus_message_exit_container(message);
}

int message_read_args(sd_bus_message *message, struct args *args, struct error *error)
{
	int r;

	/* For what only a fault in sd-bus could cause: it has checked the signature. */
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
	/* It gives 0 when no reply is wanted, which from a handler would mean "unknown method". */
	TRY(sd_bus_reply_method_return(call, ""));
	return 1;
}

int message_append_text(sd_bus_message *message, const char *key, const char *text)
{
	CLEANUP(freep) char *printable = NULL;

	if (!text || !*text)
		return 0;
	printable = xstrdup(text);
	utf8_copy_printable(printable, strlen(text) + 1, text);
	return sd_bus_message_append(message, "{sv}", key, "s", printable);
}

static int append_identity(sd_bus_message *message, const struct service *service,
			   const struct layer *layer)
{
	CLEANUP(freep) char *hidden = service_why_hidden(service, layer);

	TRY(sd_bus_message_append(message, "{sv}{sv}", "id", "t", layer->id, "name", "s",
				  layer->name));
	return message_append_text(message, "hidden", hidden);
}

int message_append_receipt(sd_bus_message *message, const struct service *service,
			   const struct layer *layer)
{
	TRY(sd_bus_message_open_container(message, 'a', "{sv}"));
	TRY(append_identity(message, service, layer));
	TRY(message_append_text(message, "light", layer->light->config->name));
	return sd_bus_message_close_container(message);
}

static int append_setting(sd_bus_message *message, const struct setting *setting,
			  const void *fields)
{
	const char *key = setting->name;
	struct value value;

	if (!setting_get(setting, fields, &value))
		return 0;
	if (value.type == VALUE_TEXT)
		return message_append_text(message, key, value.text);
	if (value.type == VALUE_BOOL)
		return sd_bus_message_append(message, "{sv}", key, "b", (int)value.boolean);
	if (value.type == VALUE_REAL)
		return sd_bus_message_append(message, "{sv}", key, "d", value.real);
	if (setting->type == SETTING_DURATION)
		return sd_bus_message_append(message, "{sv}", key, "t", (uint64_t)value.integer);
	return sd_bus_message_append(message, "{sv}", key, "u", (uint32_t)value.integer);
}

/* Adds " key=value" for a setting that was given. */
static void summarize(char **summary, const struct setting *setting, const void *fields,
		      const struct args *args)
{
	CLEANUP(freep) char *value = NULL, *before = NULL;
	const char *quote;

	if (args_get(args, setting->name) && strcmp(setting->name, "priority") != 0)
		value = setting_format(setting, fields);
	if (!value)
		return;
	quote = !*value || strchr(value, ' ') ? "\"" : "";
	before = *summary;
	*summary = xasprintf("%s%s%s=%s%s%s", before ? before : "", before ? " " : "",
			     setting->name, quote, value, quote);
}

static int append_options(sd_bus_message *message, const struct animation *animation)
{
	const struct setting *tables[] = { animation->effect->options, layer_settings };
	const void *fields[] = { animation->parameters, &animation->layer };
	CLEANUP(freep) char *summary = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct setting *setting = tables[i]; setting && setting->name;
		     setting++) {
			if (strcmp(setting->name, "name") == 0)
				continue;
			TRY(append_setting(message, setting, fields[i]));
			summarize(&summary, setting, fields[i], animation->args);
		}
	}
	return message_append_text(message, "summary", summary);
}

static int append_owner(sd_bus_message *message, const struct owner *owner)
{
	if (owner->pid)
		TRY(sd_bus_message_append(message, "{sv}{sv}", "pid", "u", owner->pid, "uid", "u",
					  owner->uid));
	TRY(message_append_text(message, "sender", owner->sender));
	TRY(message_append_text(message, "program", owner->program));
	TRY(message_append_text(message, "parent", owner->parent));
	return message_append_text(message, "unit", owner->unit);
}

int message_append_layer(sd_bus_message *message, const struct service *service,
			 const struct layer *layer)
{
	usec_t left = layer->end - MIN(loop_now().clock, layer->end);

	TRY(sd_bus_message_open_container(message, 'a', "{sv}"));
	TRY(append_identity(message, service, layer));
	TRY(message_append_text(message, "effect", layer->animation->effect->name));
	TRY(append_options(message, layer->animation));
	if (layer->end != NEVER)
		TRY(sd_bus_message_append(message, "{sv}", "remaining", "t",
					  (left + MSEC - 1) / MSEC));
	TRY(message_append_text(message, "scene", layer->scene));
	TRY(append_owner(message, &layer->owner));
	return sd_bus_message_close_container(message);
}

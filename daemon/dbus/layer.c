/* SPDX-License-Identifier: MIT */
/* Describes a layer as an a{sv}. */
#include <string.h>

#include "dbus/internal.h"
#include "values/quantity.h"

static int append_identity(sd_bus_message *message, const struct service *service,
			   const struct layer *layer)
{
	CLEANUP(freep) char *hidden = service_why_hidden(service, layer);

	TRY(message_append_entry(message, "id", 't', &layer->id));
	TRY(message_append_entry(message, "name", 's', layer->name));
	return message_append_text(message, "hidden", hidden);
}

int message_append_receipt(sd_bus_message *message, const struct service *service,
			   const struct layer *layer, const char *warning)
{
	TRY(sd_bus_message_open_container(message, 'a', "{sv}"));
	TRY(append_identity(message, service, layer));
	TRY(message_append_text(message, "warning", warning));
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
		return message_append_entry(message, key, 'b', &(int){ value.boolean });
	if (value.type == VALUE_REAL)
		return message_append_entry(message, key, 'd', &value.real);
	if (setting->type == SETTING_DURATION)
		return message_append_entry(message, key, 't', &value.integer);
	return message_append_entry(message, key, 'u', &(uint32_t){ (uint32_t)value.integer });
}

/* Adds " key=value" for a setting that was given. */
static void summarize(char **summary, const struct setting *setting, const void *fields)
{
	CLEANUP(freep) char *value = NULL, *before = NULL;
	const char *quote;

	if (strcmp(setting->name, "priority") != 0)
		value = setting_format(setting, fields);
	if (!value)
		return;
	/* The value also has its own key. With both, a light's layers could overfill a message. */
	if (strlen(value) > LIMIT_TEXT_BYTES)
		memcpy(value, "...", sizeof("..."));
	quote = !*value || strchr(value, ' ') ? "\"" : "";
	before = *summary;
	*summary = xasprintf("%s%s%s=%s%s%s", before ? before : "", before ? " " : "",
			     setting->name, quote, value, quote);
}

/* Activate and OpenStream return no dictionary, so clients read warnings from the layer. */
static void warn_of_mistakes(const struct setting *setting, const struct value *value)
{
	if (value->type != VALUE_TEXT)
		return;
	warn_if_curly(setting->name, value->text);
	if (setting->type == SETTING_DURATION && (setting->max == 0 || setting->max > SEC))
		warn_if_seconds(setting->name, value->text);
}

/* Each key costs time in every signal, so keys that few layers use are listed only if given. */
static bool is_listed(const struct setting *setting, const struct value *given)
{
	const size_t first = offsetof(struct layer_options, place);
	const size_t last = offsetof(struct layer_options, phase);

	return setting->offset != offsetof(struct layer_options, name) &&
	       (given || setting->offset < first || setting->offset > last);
}

/* An option that one line of a scene ignores may be meant for another. */
static void warn_if_unused(const struct service *service, const struct layer *layer,
			   const char *key)
{
	const struct animation *animation = layer->animation;
	const struct scene *scene;

	if (!effect_ignores(animation->effect, animation->args, key) ||
	    layer->stage != LAYER_PLAYING)
		return;
	scene = scenes_find(&service->scenes, layer->scene);
	if (!scene || !scene_uses_option(scene, key))
		warn_if_ignored(animation->effect, animation->args, key);
}

static int append_options(sd_bus_message *message, const struct service *service,
			  const struct layer *layer)
{
	const struct animation *animation = layer->animation;
	const struct setting *tables[] = { animation->effect->options, layer_settings };
	const void *fields[] = { animation->parameters, &animation->layer };
	CLEANUP(freep) char *summary = NULL, *warning = NULL;
	CLEANUP(warnings_finish) struct warnings warnings;

	warnings_start(&warnings);
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct setting *setting = tables[i]; setting && setting->name;
		     setting++) {
			const struct value *given = args_get(animation->args, setting->name);

			if (tables[i] == layer_settings && !is_listed(setting, given))
				continue;
			TRY(append_setting(message, setting, fields[i]));
			if (given) {
				summarize(&summary, setting, fields[i]);
				warn_of_mistakes(setting, given);
				warn_if_unused(service, layer, setting->name);
			}
		}
	}
	warning = warnings_join(&warnings);
	TRY(message_append_text(message, "warning", warning));
	return message_append_text(message, "summary", summary);
}

static int append_owner(sd_bus_message *message, const struct owner *owner)
{
	if (owner->pid) {
		TRY(message_append_entry(message, "pid", 'u', &owner->pid));
		TRY(message_append_entry(message, "uid", 'u', &owner->uid));
	}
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
	TRY(append_options(message, service, layer));
	if (layer->end != NEVER)
		TRY(message_append_entry(message, "remaining", 't',
					 &(uint64_t){ (left + MSEC - 1) / MSEC }));
	if (layer->stage != LAYER_PLAYING)
		TRY(message_append_entry(message, "fading", 'b', &(int){ true }));
	TRY(message_append_text(message, "scene", layer->scene));
	TRY(message_append_condition(message, service, layer));
	TRY(append_owner(message, &layer->owner));
	return sd_bus_message_close_container(message);
}

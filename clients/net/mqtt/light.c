/* SPDX-License-Identifier: MIT */
/* A light, in Home Assistant's JSON schema. */
#include <string.h>

#include "base/memory.h"
#include "net/mqtt/bridge.h"
#include "net/mqtt/light-layers.h"
#include "values/color.h"

/* Two effects that are not ledd's: a plain colour, and no colour, so that lower layers show. */
#define EFFECT_PLAIN "off"
#define EFFECT_AUTO "auto"

static bool has_colors(const struct ledd_light *light)
{
	const char *channels = ledd_light_get_channels(light);

	if (*channels == '#')
		return strchr(channels, ' ');
	return strcmp(channels, "mono") != 0 && strlen(channels) > 1;
}

static const char *color_mode(const struct ledd_light *light)
{
	return has_colors(light) ? "rgb" : ledd_light_get_dimmable(light) ? "brightness" : "onoff";
}

static bool has_brightness(const struct ledd_light *light)
{
	return strcmp(color_mode(light), "onoff") != 0;
}

/* Not those that show nothing without an option, nor a pattern with a name that is taken here. */
static bool is_offered(const char *effect)
{
	static const char *const left_out[] = { "solid", "dim",	       "frames",
						"text",	 "countdown",  "progress",
						"none",	 EFFECT_PLAIN, EFFECT_AUTO };

	for (size_t i = 0; i < ARRAY_SIZE(left_out); i++)
		if (name_equal(effect, left_out[i]))
			return false;
	return true;
}

static bool offers(const struct ledd_light *light, const char *effect)
{
	const char *name;

	for (size_t i = 0; (name = ledd_list_get_string(ledd_light_get_effects(light), i)); i++)
		if (name_equal(name, effect))
			return is_offered(effect);
	return false;
}

static cJSON *make_config(const struct ledd_light *light)
{
	cJSON *config = cJSON_CreateObject(), *effects;
	const char *name;

	cJSON_AddStringToObject(config, "schema", "json");
	json_append_string(cJSON_AddArrayToObject(config, "supported_color_modes"),
			   color_mode(light));
	if (has_brightness(light))
		cJSON_AddTrueToObject(config, "brightness");
	cJSON_AddBoolToObject(config, "transition", ledd_light_get_dimmable(light));
	cJSON_AddTrueToObject(config, "flash");
	cJSON_AddTrueToObject(config, "effect");
	effects = cJSON_AddArrayToObject(config, "effect_list");
	json_append_string(effects, EFFECT_PLAIN);
	json_append_string(effects, EFFECT_AUTO);
	for (size_t i = 0; (name = ledd_list_get_string(ledd_light_get_effects(light), i)); i++)
		if (is_offered(name))
			json_append_string(effects, name);
	return config;
}

static char *make_state(const struct ledd_light *light, const struct light_look *look,
			uint32_t color)
{
	CLEANUP(cJSON_Deletep) cJSON *state = cJSON_CreateObject();
	const char *effect = look->effect ? look->effect : EFFECT_AUTO;

	cJSON_AddStringToObject(state, "state", look->on ? "ON" : "OFF");
	cJSON_AddStringToObject(state, "color_mode", color_mode(light));
	if (has_brightness(light))
		cJSON_AddNumberToObject(state, "brightness", look->brightness);
	if (has_colors(light)) {
		cJSON *rgb = cJSON_AddObjectToObject(state, "color");

		cJSON_AddNumberToObject(rgb, "r", color >> 16 & 0xff);
		cJSON_AddNumberToObject(rgb, "g", color >> 8 & 0xff);
		cJSON_AddNumberToObject(rgb, "b", color & 0xff);
	}
	cJSON_AddStringToObject(state, "effect",
				name_equal(effect, "solid") ? EFFECT_PLAIN : effect);
	return cJSON_PrintUnformatted(state);
}

static void log_hidden(struct bridge *bridge, struct entity *entity, const struct light_look *look)
{
	const char *hidden = look->on ? look->hidden : NULL;

	/* The bridge's own flash, or its own fade from off, is no news. */
	if (hidden && strstr(hidden, "layer 'mqtt"))
		return;
	if (hidden && (!entity->hidden || strcmp(hidden, entity->hidden) != 0))
		log_limited(&bridge->state_log, LOG_INFO,
			    "%s: the colour from Home Assistant cannot be seen: %s", entity->name,
			    hidden);
	free(entity->hidden);
	entity->hidden = hidden ? xstrdup(hidden) : NULL;
}

static struct light_look read_look(const struct bridge *bridge, struct entity *entity,
				   const struct ledd_light *light)
{
	struct light_look look = light_look_read(light, bridge->config->priority);

	if (look.has_color)
		entity->color = look.color;
	return look;
}

static void update(struct bridge *bridge, const struct ledd_state *state)
{
	struct light_list list;

	light_list_find(&list, state, &bridge->config->lights, &(struct error){ 0 });
	FOREACH(item, list.items, list.count) {
		const char *name = ledd_light_get_name(item->light);
		struct entity *entity = entity_add(bridge, &light_kind, "light", name);
		const struct light_look look = read_look(bridge, entity, item->light);
		CLEANUP(freep) char *text = make_state(item->light, &look, entity->color);

		entity_publish(bridge, entity, name, make_config(item->light), text);
		log_hidden(bridge, entity, &look);
	}
	free(list.items);
}

/* Leaves out what the light cannot do, and puts ledd's name in the place of "no effect". */
static int fit_command(struct light_command *command, const struct ledd_light *light,
		       struct error *error)
{
	command->has_color &= has_colors(light);
	if (!has_brightness(light))
		command->brightness = 0;
	if (!ledd_light_get_dimmable(light))
		command->transition = 0;
	if (name_equal(command->effect, EFFECT_PLAIN) || name_equal(command->effect, "none"))
		name_copy(command->effect, "solid");
	else if (*command->effect && !name_equal(command->effect, EFFECT_AUTO) &&
		 !offers(light, command->effect))
		return error_set(error, -EINVAL, "'%s' is not among the light's effects",
				 command->effect);
	return 0;
}

/* What the colour layer is to play, or NULL to leave it as it is. */
static const char *choose_effect(const struct light_command *command, const struct light_look *look,
				 const struct ledd_light *light)
{
	if (*command->effect)
		return command->effect;
	if (!command->has_color && !look->color_too_high)
		return command->on && look->untouched ? "solid" : NULL;
	if (look->effect && offers(light, look->effect) &&
	    !(command->has_color && effect_has_own_colors(look->effect)))
		return look->effect;
	return "solid";
}

static int set_color(const struct light_layers *layers, const struct light_command *command,
		     const struct light_look *look, const char *effect, uint32_t color)
{
	if (!effect)
		return 0;
	if (name_equal(effect, EFFECT_AUTO))
		return look->effect ? light_layers_play_nothing(layers) : 0;
	return light_layers_play(layers, effect,
				 command->has_color || !effect_has_own_colors(effect) ? &color
										      : NULL,
				 look->effect && name_equal(effect, look->effect));
}

/* The brightness comes before the colour, and "on" comes last, so that nothing flares up. */
static int apply(const struct light_layers *layers, const struct light_command *command,
		 const struct light_look *look, const char *effect, uint32_t color)
{
	/* From here on the dim layer also records that the light had something to show. */
	bool dim = command->brightness > 0 || (command->on && !look->on) ||
		   (!look->dim_in_place && (effect || !look->untouched));
	bool covered = look->has_off_layer && !look->on;
	struct light_layers at_once = *layers;
	int r = command->on ? 0 : light_layers_switch(layers, false);

	/* What cannot be seen yet is set at once, and only the step that shows it fades. */
	at_once.transition = 0;
	if (r == 0 && dim)
		r = light_layers_dim(covered || look->untouched ? &at_once : layers,
				     command->brightness ? command->brightness : look->brightness);
	if (r == 0)
		r = set_color(covered ? &at_once : layers, command, look, effect, color);
	if (r == 0 && command->on && (look->has_off_layer || look->fading_in))
		r = light_layers_switch(layers, true);
	return r;
}

static int obey(struct bridge *bridge, struct entity *entity, const struct ledd_state *state,
		const struct message *message, struct error *error)
{
	const struct ledd_light *light = ledd_state_find_light(state, entity->name);
	const struct light_look look = read_look(bridge, entity, light);
	struct light_layers layers = { bridge->link.ledd, entity->name, bridge->config->priority };
	struct light_command command;
	uint32_t color;
	int r = command_read_light(message->payload, message->size, &command, error);

	if (r == 0)
		r = fit_command(&command, light, error);
	if (r < 0)
		return r;

	layers.transition = command.transition;
	color = command.has_color ? command.color : entity->color;
	r = apply(&layers, &command, &look, choose_effect(&command, &look, light), color);
	if (r == 0 && command.flash > 0) {
		unsigned brightness = command.brightness ? command.brightness : look.brightness;
		struct color flash = color_from_rgb24(color ? color : 0xffffff);

		/* The flash lies above the dim layers, so it has to bring its own brightness. */
		if (ledd_light_get_dimmable(light))
			flash = color_scale(flash, (uint16_t)(brightness * 257));
		r = light_layers_flash(&layers, color_to_rgb24(flash), command.flash);
	}
	/* The user has asked for something, so say again why it cannot be seen. */
	free(TAKE(entity->hidden));
	return bridge_check_call(bridge, r, error);
}

/* Home Assistant could never switch the light on again. */
static void release(struct bridge *bridge, const char *name)
{
	light_layers_stop_all(bridge->link.ledd, name);
}

const struct entity_kind light_kind = { "light", update, obey, release };

/* SPDX-License-Identifier: MIT */
#include "net/mqtt/light-layers.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "net/config.h"

#define COLOR_LAYER "mqtt"
#define DIM_LAYER "mqtt-dim"
#define OFF_LAYER "mqtt-off"
#define FLASH_LAYER "mqtt-flash"

/* `dim` scales the light, and Home Assistant's slider should look even. */
#define BRIGHTNESS_GAMMA 2.2

bool effect_has_own_colors(const char *effect)
{
	return name_equal(effect, "rainbow") || name_equal(effect, "candle");
}

static double dim_level(const struct ledd_layer *layer)
{
	return name_equal(ledd_layer_get_effect(layer), "dim")
		       ? ledd_layer_get_double(layer, "level")
		       : 1;
}

static void read_color_layer(struct light_look *look, const struct ledd_layer *layer)
{
	look->effect = ledd_layer_get_effect(layer);
	look->color = (uint32_t)ledd_layer_get_uint(layer, "color");
	look->has_color = ledd_layer_get_type(layer, "color") == LEDD_TYPE_UINT &&
			  (!effect_has_own_colors(look->effect) ||
			   strstr(ledd_layer_get_string(layer, "summary"), "color="));
	look->hidden = ledd_layer_get_hidden(layer);
}

struct light_look light_look_read(const struct ledd_light *light, unsigned priority)
{
	struct light_look look = { .untouched = !ledd_light_get_triggered_led(light, 0) };
	const struct ledd_layer *layer;
	double level = 1, off_level = 1;

	/* The top layer comes first. A dim layer beneath the colour does not dim the colour. */
	for (size_t i = 0; (layer = ledd_list_get_layer(ledd_light_get_layers(light), i)); i++) {
		const char *name = ledd_layer_get_name(layer);
		unsigned actual = ledd_layer_get_priority(layer), top = priority + MQTT_DIM_ABOVE;

		if (name_equal(name, OFF_LAYER)) {
			look.has_off_layer = true;
			off_level = look.effect ? 1 : dim_level(layer);
		} else if (name_equal(name, DIM_LAYER)) {
			look.dim_in_place = actual == top && !look.effect;
			look.untouched = false;
			level = look.effect ? 1 : dim_level(layer);
		} else if (name_equal(name, COLOR_LAYER)) {
			read_color_layer(&look, layer);
			look.color_too_high = actual >= top;
			look.untouched = false;
		} else if (actual <= top && !name_equal(name, FLASH_LAYER) &&
			   !name_equal(ledd_layer_get_effect(layer), "dim")) {
			look.untouched = false;
		}
	}
	for (size_t i = 0; (layer = ledd_list_get_layer(ledd_light_get_fading(light), i)); i++)
		look.fading_in |= name_equal(ledd_layer_get_name(layer), OFF_LAYER);
	look.on = !look.untouched && level > 0 && off_level > 0;
	level = (level > 0 ? level : 1) * (off_level > 0 ? off_level : 1);
	look.brightness = (unsigned)MAX(1, nearest(UINT8_MAX * pow(level, 1 / BRIGHTNESS_GAMMA)));
	return look;
}

/* `first` and `second` are more options. Either may be NULL, and then the list ends there. */
static int play(const struct light_layers *layers, const char *name, const char *effect,
		const char *first, const char *second)
{
	bool beneath = strcmp(name, COLOR_LAYER) == 0;
	CLEANUP(freep) char *named = xasprintf("name=%s", name);
	CLEANUP(freep)
	char *priority =
		xasprintf("priority=%u", layers->priority + (beneath ? 0 : MQTT_DIM_ABOVE));
	CLEANUP(freep)
	char *transition = xasprintf("transition=%" PRIu64 "ms", layers->transition / MSEC);
	const char *persist = strcmp(name, FLASH_LAYER) == 0 ? "persist=no" : "persist=yes";

	return ledd_play(layers->ledd, layers->light, effect,
			 LEDD_OPTIONS(named, priority, transition, persist, first, second), NULL);
}

/* A layer ends with the transition that it was played with, so it is first replaced by nothing. */
static int end(const struct light_layers *layers, const char *name)
{
	int r = play(layers, name, "dim", "level=100%", NULL);

	return r < 0 ? r : ledd_stop(layers->ledd, layers->light, name);
}

int light_layers_play(const struct light_layers *layers, const char *effect, const uint32_t *color,
		      bool keep_phase)
{
	CLEANUP(freep) char *option = color ? xasprintf("color=#%06" PRIx32, *color) : NULL;

	return play(layers, COLOR_LAYER, effect, keep_phase ? "phase=keep" : option,
		    keep_phase ? option : NULL);
}

int light_layers_play_nothing(const struct light_layers *layers)
{
	return end(layers, COLOR_LAYER);
}

int light_layers_dim(const struct light_layers *layers, unsigned brightness)
{
	CLEANUP(freep)
	char *level = xasprintf("level=%.6f%%",
				100 * pow((double)brightness / UINT8_MAX, BRIGHTNESS_GAMMA));

	return play(layers, DIM_LAYER, "dim", level, NULL);
}

int light_layers_switch(const struct light_layers *layers, bool on)
{
	return on ? end(layers, OFF_LAYER) : play(layers, OFF_LAYER, "dim", "level=0", NULL);
}

/* An earlier flash may lie beneath a newer layer of the same priority, so it is not replaced. */
int light_layers_flash(const struct light_layers *layers, uint32_t color, usec_t time)
{
	CLEANUP(freep) char *option = xasprintf("color=#%06" PRIx32, color);
	CLEANUP(freep) char *timeout = xasprintf("timeout=%" PRIu64 "ms", time / MSEC);
	struct light_layers at_once = *layers;
	int r = ledd_stop(layers->ledd, layers->light, FLASH_LAYER);

	at_once.transition = 0;
	return r < 0 ? r : play(&at_once, FLASH_LAYER, "blink", option, timeout);
}

void light_layers_stop_all(struct ledd *ledd, const char *light)
{
	static const char *const names[] = { COLOR_LAYER, FLASH_LAYER, DIM_LAYER, OFF_LAYER };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		ledd_stop(ledd, light, names[i]);
}

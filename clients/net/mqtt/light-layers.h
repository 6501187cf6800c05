/* SPDX-License-Identifier: MIT */
/*
 * What Home Assistant has set on a light. It is kept only in these layers, which ledd saves:
 *
 *   mqtt-flash   priority + 6   blink, until its timeout
 *   mqtt-off     priority + 6   dim to 0, while the light is off
 *   mqtt-dim     priority + 6   dim, for the brightness
 *   mqtt         priority       the colour or effect; absent for the effect `auto`
 */
#pragma once

#include "ledd.h"
#include "net/mqtt/command.h"

struct light_look {
	bool on;
	unsigned brightness; /* 1 to 255, also while off */
	const char *effect;  /* NULL without a colour layer; lives as long as the light's state */
	bool has_color;
	uint32_t color;
	const char *hidden; /* why the colour layer cannot be seen, or NULL */

	bool has_off_layer;
	/* `ledc`, or a run with another `priority`, can leave a layer at the wrong priority. */
	bool dim_in_place, color_too_high;
	bool fading_in; /* from off */
	bool untouched; /* Home Assistant has set nothing, and nothing plays that it could dim */
};

/* Whether the effect looks wrong in a colour that was chosen for something else. */
bool effect_has_own_colors(const char *effect);

struct light_look light_look_read(const struct ledd_light *light, unsigned priority);

struct light_layers {
	struct ledd *ledd;
	const char *light;
	unsigned priority;
	usec_t transition;
};

/* Each returns what libledd returns. A NULL `color` leaves the effect its own. */
int light_layers_play(const struct light_layers *layers, const char *effect, const uint32_t *color,
		      bool keep_phase);
int light_layers_play_nothing(const struct light_layers *layers);
int light_layers_dim(const struct light_layers *layers, unsigned brightness);
int light_layers_switch(const struct light_layers *layers, bool on);
int light_layers_flash(const struct light_layers *layers, uint32_t color, usec_t time);
void light_layers_stop_all(struct ledd *ledd, const char *light);

/* SPDX-License-Identifier: MIT */
/*
 * scene_sync() works in three steps: name the parts, build a layer for each, and put those layers
 * on the lights. Only the last step changes anything, so a start that is refused leaves no trace.
 */
#pragma once

#include "scenes/scenes.h"

struct sync {
	const struct engine *engine;
	struct scene *scene;
	enum sync_cause cause;
	struct instant now;
	usec_t start; /* of the layers that play, so that new ones join them in phase */

	struct scene next; /* holds the new parts: one for each line, then the unplugged */
	uint16_t *last_on_light, *earlier; /* chains of the parts on each light, as index + 1 */
	struct play *plays;		   /* for each line, the layer that was built, if any */
	size_t n_lines;
	bool has_surplus; /* a layer may have to end */
	bool retimed;	  /* a new configuration has changed the end of a line */
};

/* The canvas of the line's light, or NULL if the line has no light. */
static inline const struct canvas *canvas_of(const struct config *config,
					     const struct scene_layer *line)
{
	return line->light < config->n_lights ? &config->lights[line->light].canvas : NULL;
}

/* parts.c */

/* Fills sync->next with the parts that the scene is to have, and what is known of each. */
void sync_make_parts(struct sync *sync);
struct scene_part *sync_find_part(const struct sync *sync, size_t light, const char *name);
/* Gives the scene the new parts, and leaves the old ones to sync_finish(). */
void sync_swap_parts(struct sync *sync);
void sync_finish(struct sync *sync);

/* build.c */

/* Fills sync->plays with the layers that are new or may have changed, and sets each part's end. */
int sync_build(struct scenes *scenes, struct sync *sync, struct error *error);

/* SPDX-License-Identifier: MIT */
/* Which of a light's layers can be seen, and the picture that they make. */
#include <string.h>

#include "base/memory.h"
#include "engine/light.h"

/* A layer that fades out no longer hides all, but a client whose layer is beneath is told so. */
static bool obscures(const struct layer *layer, unsigned pixel)
{
	if (layer->stage != LAYER_FADING_OUT)
		return layer_hides(layer, pixel);
	return layer->animation->opaque && layer->fade_from &&
	       layer->fade_from[pixel].clear < COLOR_MAX / 2;
}

/* What the layers above have done to a pixel. */
struct pixel_above {
	const struct layer *cover;
	bool hidden;
};

static void find_visibility(struct layer *layer, struct pixel_above *above, unsigned n_pixels)
{
	const struct layer *cover = NULL;
	bool exposed = false;

	layer->visible = false;
	for (unsigned p = 0; p < n_pixels; p++) {
		layer->visible |= !above[p].hidden && layer_touches(layer, p);
		if (layer_covers(layer, p)) {
			cover = above[p].cover;
			exposed |= !cover;
		}
		if (!above[p].cover && obscures(layer, p))
			above[p].cover = layer;
		above[p].hidden |= layer_hides(layer, p);
	}
	layer->cover = exposed ? NULL : cover;
}

/* Beneath a top layer that hides all, as most do, no pixel need be looked at. */
void light_restack(struct light *light)
{
	unsigned n_pixels = light->config->canvas.n_pixels;
	size_t top = light->n_layers - 1;
	CLEANUP(freep)
	struct pixel_above *above = light->n_layers > 0 && !layer_hides_all(light->layers[top])
					    ? NEW(struct pixel_above, n_pixels)
					    : NULL;

	light_invalidate(light);
	light->next_event = NEVER;

	for (size_t i = light->n_layers; i-- > 0;) {
		struct layer *layer = light->layers[i];

		if (above) {
			find_visibility(layer, above, n_pixels);
		} else {
			layer->visible = i == top;
			layer->cover = i == top || layer->stage == LAYER_FADING_OUT
					       ? NULL
					       : light->layers[top];
		}
		light->next_event = MIN(light->next_event, layer->end);
		if (layer->fade_from)
			light->next_event = MIN(light->next_event, layer->fade_end);
	}
}

usec_t light_compose(const struct light *light, struct instant now, struct picture *picture)
{
	usec_t next = NEVER;

	picture->gamma = &light->gamma;
	picture->n_pixels = light->config->canvas.n_pixels;
	picture->has_levels = false;
	memset(picture->colors, 0, picture->n_pixels * sizeof(*picture->colors));

	for (size_t i = 0; i < light->n_layers; i++) {
		if (light->layers[i]->visible) {
			usec_t change = layer_draw(light->layers[i], now, picture);

			next = MIN(next, change);
		}
	}
	return next;
}

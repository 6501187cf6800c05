/* SPDX-License-Identifier: MIT */
/*
 * Builds a GIF palette. Colours are visited from the most to the least frequent, and a colour joins
 * the palette unless a near colour is there already. The distance that counts as near grows until
 * all colours fit. So flat areas keep their exact colour, and a small LED keeps its own.
 */
#include "ledc/picture/palette.h"

#include "base/memory.h"

/* A squared distance that the eye does not notice; merging it makes longer runs to compress. */
#define ALWAYS_NEAR 24

struct shade {
	uint32_t rgb;
	uint32_t count;
	uint8_t index;
};

/* The distinct colours, and a hash table of their places in that list, counted from 1. */
struct census {
	struct shade *shades;
	size_t n_shades;
	uint32_t *slots;
	size_t n_slots;
};

static struct shade *find_shade(struct census *census, uint32_t rgb)
{
	size_t slot = (size_t)((uint64_t)(rgb * 2654435761U) * census->n_slots >> 32);

	while (census->slots[slot] && census->shades[census->slots[slot] - 1].rgb != rgb)
		slot = (slot + 1) % census->n_slots;
	if (!census->slots[slot]) {
		APPEND(census->shades, census->n_shades)->rgb = rgb;
		census->slots[slot] = (uint32_t)census->n_shades;
	}
	return &census->shades[census->slots[slot] - 1];
}

static int commonest_first(const void *left, const void *right)
{
	const struct shade *a = *(struct shade *const *)left, *b = *(struct shade *const *)right;

	if (a->count != b->count)
		return a->count > b->count ? -1 : 1;
	return (int)a->rgb - (int)b->rgb;
}

static unsigned distance(uint32_t a, uint32_t b)
{
	unsigned sum = 0;

	for (unsigned shift = 0; shift < 24; shift += 8) {
		int difference = (int)(a >> shift & 0xff) - (int)(b >> shift & 0xff);

		sum += (unsigned)(difference * difference);
	}
	return sum;
}

static bool try_fit(struct palette *palette, struct shade **shades, size_t count, unsigned near)
{
	palette->count = 0;
	for (size_t i = 0; i < count; i++) {
		unsigned best = palette->count, least = near;

		for (unsigned j = 0; j < palette->count; j++) {
			unsigned apart = distance(shades[i]->rgb, palette->colors[j]);

			if (apart < least) {
				least = apart;
				best = j;
			}
		}
		if (best == PALETTE_MAX)
			return false;
		if (best == palette->count)
			palette->colors[palette->count++] = shades[i]->rgb;
		shades[i]->index = (uint8_t)best;
	}
	return true;
}

void palette_reduce(struct palette *palette, uint32_t *pixels, size_t n_pixels)
{
	struct census census = { .n_slots = 2 * n_pixels + 1 };
	CLEANUP(freep) struct shade **order = NULL;

	census.slots = NEW(uint32_t, census.n_slots);
	for (size_t i = 0; i < n_pixels; i++)
		find_shade(&census, pixels[i])->count++;

	order = NEW(struct shade *, census.n_shades);
	for (size_t i = 0; i < census.n_shades; i++)
		order[i] = &census.shades[i];
	qsort(order, census.n_shades, sizeof(*order), commonest_first);
	for (unsigned near = ALWAYS_NEAR; !try_fit(palette, order, census.n_shades, near);)
		near += near / 2;

	for (size_t i = 0; i < n_pixels; i++)
		pixels[i] = find_shade(&census, pixels[i])->index;
	free(census.slots);
	free(census.shades);
}

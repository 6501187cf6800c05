/* SPDX-License-Identifier: MIT */
#include "config/scene-options.h"

#include "base/limits.h"

_Static_assert(LIMIT_OPTIONS <= 64, "one bit for each option");

uint64_t scene_options_taken(const struct args *options, const struct effect *effect,
			     const struct canvas *canvas)
{
	uint64_t taken = 0;

	for (size_t i = 0; options && i < options->count; i++)
		taken |= (uint64_t)animation_takes(effect, canvas, options->items[i].key) << i;
	return taken;
}

struct args *scene_options_merge(struct args *base, const struct args *options, uint64_t chosen)
{
	struct args *merged;

	if (base && chosen == 0)
		return args_ref(base);
	merged = args_new();
	if (base)
		args_set_all(merged, base);
	for (size_t i = 0; i < options->count; i++)
		if (chosen >> i & 1)
			args_set(merged, options->items[i].key, options->items[i].value);
	return merged;
}

/* SPDX-License-Identifier: MIT */
/* Options that are given to a whole scene, and go to the lines that take them. */
#include "base/memory.h"
#include "base/warning.h"
#include "config/config.h"

_Static_assert(LIMIT_OPTIONS <= 64, "one bit for each option");

struct layer_options layer_options_of(const struct args *args)
{
	struct arg items[LIMIT_OPTIONS];
	struct args known = { items };
	struct layer_options options = { 0 };
	struct error error;

	FOREACH(arg, args->items, args->count)
		if (known.count < LIMIT_OPTIONS && settings_find(layer_settings, arg->key))
			items[known.count++] = *arg;
	if (known.count > 0 && settings_apply(&(struct setting_group){ layer_settings, &options },
					      1, &known, "option", &error) < 0)
		options = (struct layer_options){ 0 };
	options.place.pixels = options.place.area = NULL;
	return options;
}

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

void warn_if_ignored(const struct effect *effect, const struct args *args, const char *key)
{
	if (effect_ignores(effect, args, key))
		warn_key(key, "%s changes nothing, because %s does not use it here", key,
			 effect->name);
}

int scene_options_check(const struct effect *effect, struct args *args, const struct canvas *canvas,
			struct error *error)
{
	CLEANUP(animation_freep) struct animation *animation = NULL;
	CLEANUP(freep) void *parameters = xcalloc(1, effect->size);
	struct layer_options layer = { 0 };
	const struct setting_group groups[] = { { effect->options, parameters },
						{ layer_settings, &layer } };

	return canvas ? animation_new(effect, args, canvas, &animation, error)
		      : settings_apply(groups, ARRAY_SIZE(groups), args, "option", error);
}

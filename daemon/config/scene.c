/* SPDX-License-Identifier: MIT */
#include "config/scene.h"

#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "effects/animation.h"

/* What all scenes together may still have. */
struct budget {
	size_t layers, bytes;
};

/* One `play` line on its way. */
struct play_line {
	const struct config *config;
	struct scene_config *scene;
	struct budget *budget;
	const char *at; /* the word being read, in the entry's value */
	const struct effect *effect;
	struct args *args;
};

static int refuse_bind(const struct args *args, struct error *error)
{
	if (args_get(args, "bind"))
		return error_set_key(
			error, "bind",
			"'bind' ties a layer to a client, so it has no place in a scene");
	return 0;
}

/* A word ends at a blank that is neither in quotes nor in brackets, as in rgb(0, 0, 9). */
static const char *word_end(const char *word)
{
	const char *at = word;

	for (; *at && !is_blank(*at); at++) {
		const char *close = NULL;

		if (quote_opens(word, at))
			close = quote_close(at);
		else if (*at == '(')
			close = at + 1 + strspn(at + 1, BLANKS "0123456789.,%");
		if (close && (*at != '(' || *close == ')'))
			at = close;
	}
	return at;
}

/* The next word, for the caller to free; NULL at the end. */
static char *take_word(struct play_line *line, const char **rest)
{
	const char *start = *rest + strspn(*rest, BLANKS);
	char *word;

	if (!*start)
		return NULL;
	line->at = start;
	*rest = word_end(start);
	word = xstrndup(start, (size_t)(*rest - start));
	for (char *p = word; (p = strchr(p, '\n'));)
		*p = ' ';
	return word;
}

static int add_option(struct args *options, char *word, struct error *error)
{
	char *key = unquote(word), *value = strchr(key, '=');

	if (!value || value == key)
		return error_set(error, -EINVAL, "'%.64s' is not KEY=VALUE (%s)", key,
				 *key == '#' ? "a comment needs a blank after its #"
					     : "put a value that has blanks in quotes");
	*value++ = '\0';
	if (args_get(options, key))
		return error_set(error, -EINVAL, "'%.64s' is given twice", key);
	if (options->count == LIMIT_OPTIONS)
		return error_set(error, -E2BIG, "over the limit of %d options", LIMIT_OPTIONS);
	args_set(options, key, TEXT_VALUE(unquote(value)));
	return refuse_bind(options, error);
}

static int read_effect(struct play_line *line, const char *rest, struct error *error)
{
	CLEANUP(args_unrefp) struct args *options = args_new();
	CLEANUP(freep) char *name = take_word(line, &rest);
	char *word;
	int r;

	if (!name || strchr(name, '='))
		return error_set(error, -EINVAL,
				 "the effect is missing: write LIGHT EFFECT [KEY=VALUE...]");
	r = config_find_effect(line->config, name, error);
	if (r < 0)
		return r;
	line->effect = line->config->effects[r];

	while (r >= 0 && (word = take_word(line, &rest))) {
		r = add_option(options, word, error);
		free(word);
	}
	args_set_all(line->args, options);
	return MIN(r, 0);
}

/* With no light to try them on, the options can still be checked one by one. */
static int check_options_alone(const struct play_line *line, struct error *error)
{
	CLEANUP(freep) void *parameters = xcalloc(1, line->effect->size);
	struct layer_options layer = { 0 };
	const struct setting_group groups[] = {
		{ line->effect->options, parameters },
		{ layer_settings, &layer },
	};

	return settings_apply(groups, ARRAY_SIZE(groups), line->args, "option", error);
}

static int check_room(const struct scene_config *scene, size_t light, struct error *error)
{
	unsigned count = 0;

	for (size_t i = 0; i < scene->n_layers; i++)
		count += scene->layers[i].light == light;
	if (count == LIMIT_LAYERS)
		return error_set(error, -E2BIG, "over the limit of %d layers", LIMIT_LAYERS);
	return 0;
}

static int spend(struct budget *budget, size_t bytes, struct error *error)
{
	if (budget->layers == 0)
		return error_set(error, -E2BIG, "over the limit of %d layers in all scenes",
				 LIMIT_ALL_SCENE_LAYERS);
	if (budget->bytes < bytes)
		return error_set(error, -E2BIG,
				 "over the limit of %u KiB of options in the layers of all scenes",
				 LIMIT_ALL_SCENE_BYTES / 1024);
	budget->layers--;
	budget->bytes -= bytes;
	return 0;
}

static int add_layer(struct play_line *line, size_t index, struct error *error)
{
	const struct light_config *light = &line->config->lights[index];
	CLEANUP(animation_freep) struct animation *animation = NULL;
	int r = spend(line->budget, line->args->bytes, error);

	if (r < 0)
		return r;
	r = animation_new(line->effect, line->args, &light->canvas, &animation, error);
	if (r == 0)
		r = check_room(line->scene, index, error);
	if (r < 0)
		return error_wrap(error, r, "%s", light->name);
	*APPEND(line->scene->layers, line->scene->n_layers) =
		(struct scene_layer){ index, line->effect, args_ref(line->args) };
	return 0;
}

static int add_layers(struct play_line *line, const char *name, struct error *error)
{
	const struct config *config = line->config;
	int r = 0;

	if (!name_equal(name, "all")) {
		r = config_find_light(config, name, error);
		return r < 0 ? r : add_layer(line, (size_t)r, error);
	}
	if (config->n_lights == 0)
		return check_options_alone(line, error);
	for (size_t i = 0; r == 0 && i < config->n_lights; i++)
		r = add_layer(line, i, error);
	return r;
}

/* The lights end with the first word that no comma follows. */
static const char *skip_lights(const char *rest)
{
	struct word word;

	while (word_next(&rest, &word) && rest[strspn(rest, BLANKS)] == ',')
		;
	return rest;
}

static int load_line(struct play_line *line, const struct entry *entry, struct error *error)
{
	const char *lights = entry->value, *end = skip_lights(lights);
	struct word word;
	int r;

	line->at = lights;
	r = read_effect(line, end, error);
	while (r == 0 && lights < end && word_next(&lights, &word)) {
		line->at = word.at;
		r = add_layers(line, word.text, error);
	}
	return r < 0 ? entry_fail(entry, line->at, r, error) : 0;
}

static int check_shared_options(const struct section *section, const struct args *shared,
				struct error *error)
{
	static const struct setting play[] = { { "play", SETTING_TEXT }, { 0 } };
	struct layer_options layer = { 0 };
	const char *unused;
	const struct setting_group groups[] = { { play, &unused }, { layer_settings, &layer } };
	int r = refuse_bind(shared, error);

	if (r == 0)
		r = settings_apply(groups, ARRAY_SIZE(groups), shared, "key", error);
	if (r < 0)
		return r;
	for (size_t i = 0; i < section->n_entries; i++)
		if (section_is_play(section, &section->entries[i]))
			return 0;
	return error_set(error, -EINVAL, "'play' is missing: play = LIGHT EFFECT [KEY=VALUE...]");
}

static int load_scene(struct config *config, const struct section *section, struct budget *budget,
		      struct error *error)
{
	CLEANUP(args_unrefp) struct args *shared = section_args(section);
	struct scene_config *scene = &config->scenes[config->n_scenes++];
	int r = check_shared_options(section, shared, error);

	if (r < 0)
		return section_fail(section, r, error);
	name_copy(scene->name, section->name);
	for (size_t i = 0; r == 0 && i < section->n_entries; i++) {
		const struct entry *entry = &section->entries[i];
		struct play_line line = { config, scene, budget };

		if (!section_is_play(section, entry) || !*entry->value)
			continue;
		line.args = args_new();
		args_set_all(line.args, shared);
		r = load_line(&line, entry, error);
		args_unref(line.args);
	}
	return r;
}

int scenes_load(struct config *config, const struct document *document, struct error *error)
{
	size_t count = document->n_sections[SECTION_SCENE];
	struct budget budget = { LIMIT_ALL_SCENE_LAYERS, LIMIT_ALL_SCENE_BYTES };
	int r = 0;

	config->scenes = NEW(struct scene_config, count);
	for (size_t i = 0; r == 0 && i < count; i++)
		r = load_scene(config, &document->sections[SECTION_SCENE][i], &budget, error);
	return r;
}

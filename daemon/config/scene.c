/* SPDX-License-Identifier: MIT */
/* The [scene] sections. Each layer is tried against its light. */
#include "config/internal.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "config/template.h"
#include "values/color.h"

/* Each line that waits for a light has a copy of the section's keys, outside the budget. */
#define MOST_LIGHTLESS_BYTES ((size_t)2 * LIMIT_TEXT_BYTES)

/* How many more layers and bytes of options all scenes together may have. */
struct budget {
	size_t layers, bytes;
};

/* The state of one `play` line while it is being parsed. */
struct play_line {
	struct config *config;
	struct scene_config *scene;
	struct budget *budget;
	const struct args *shared; /* the section's keys */
	uint64_t shared_taken;	   /* bit n: a line has taken key n */
	uint64_t shared_used;	   /* bit n: key n makes a difference to a line */
	const char *at;		   /* the word being read, in the entry's value */
	const struct effect *effect;
	struct args *options; /* the line's own */
	bool lacks_light;     /* one of its names has given no layer */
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

	/* A colour may have blanks, as in "light blue" and "255, 0, 0". */
	if (strncasecmp(word, "colo", 4) == 0) {
		at += strcspn(word, BLANKS "=");
		at += *at == '=' && isalnum((unsigned char)at[1]) ? 1 + color_span(at + 1) : 0;
	}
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
		r = add_option(line->options, word, error);
		free(word);
	}
	return MIN(r, 0);
}

/* The section's keys that the effect takes, and the line's own options over them. */
static struct args *line_args(struct play_line *line, const struct canvas *canvas)
{
	uint64_t taken = scene_options_taken(line->shared, line->effect, canvas);
	struct args *args = scene_options_merge(NULL, line->shared, taken);

	line->shared_taken |= taken;
	args_set_all(args, line->options);
	for (size_t i = 0; i < line->shared->count; i++) {
		const char *key = line->shared->items[i].key;

		if (!args_get(line->options, key) && !effect_ignores(line->effect, args, key))
			line->shared_used |= taken & UINT64_C(1) << i;
	}
	FOREACH(own, line->options->items, line->options->count)
		warn_if_ignored(line->effect, args, own->key);
	return args;
}

/* The options as they can be checked before any sensor is read. */
static int args_to_check(struct play_line *line, struct args *args, struct args **ret,
			 struct error *error)
{
	return template_check(line->effect, args, line->scene->when, &line->config->sensors,
			      &line->scene->shown_sensors, ret, error);
}

static void append_layer(struct play_line *line, struct member member, struct args *args,
			 struct args *example)
{
	struct scene_config *scene = line->scene;
	const struct layer_options options = layer_options_of(example);
	size_t count = scene->n_layers + scene->n_lightless, place = scene->n_layers;
	const struct scene_layer *previous = place > 0 ? &scene->layers[place - 1] : NULL;
	struct scene_layer layer;

	/* Layers that share their options are cheaper to start. */
	if (previous && previous->effect == line->effect && args_equal(previous->args, args)) {
		args = previous->args;
		example = previous->example;
	} else if (args_equal(example, args)) {
		example = args;
	} else if (!value_equal(args_get(example, "timeout"), args_get(args, "timeout"))) {
		/* An example must not end a line that waits for the reading of its timeout. */
		args_set(example, "timeout", TEXT_VALUE("0"));
	}
	layer = (struct scene_layer){ member.light,	 line->effect,	  args_ref(args),
				      args_ref(example), member.mirrored, options.persist,
				      options.priority };
	scene->persists |= options.persist;

	*APPEND(scene->layers, count) = layer;
	if (member.light == line->config->n_lights) {
		scene->n_lightless++;
		return;
	}
	memmove(&scene->layers[place + 1], &scene->layers[place],
		scene->n_lightless * sizeof(layer));
	scene->layers[scene->n_layers++] = layer;
	scene->endless |= !options.timeout && !options.repeat;
}

/* With `keep`, the line also gets a layer with no light, which keeps the scene running. */
static int check_without_light(struct play_line *line, bool keep, struct error *error)
{
	CLEANUP(args_unrefp) struct args *args = line_args(line, NULL);
	CLEANUP(args_unrefp) struct args *example = NULL;
	int r = args_to_check(line, args, &example, error);

	if (r == 0)
		r = scene_options_check(line->effect, example, NULL, error);
	if (r == 0 && keep)
		append_layer(line, (struct member){ (uint16_t)line->config->n_lights }, args,
			     example);
	return r;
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

static int add_layer(struct play_line *line, struct member member, struct error *error)
{
	const struct light_config *light = &line->config->lights[member.light];
	CLEANUP(args_unrefp) struct args *args = line_args(line, &light->canvas);
	CLEANUP(args_unrefp) struct args *example = NULL;
	int r = spend(line->budget, args->bytes, error);

	if (r == 0)
		r = args_to_check(line, args, &example, error);
	if (r < 0)
		return r;
	r = scene_options_check(line->effect, example, &light->canvas, error);
	if (r == 0)
		r = check_room(line->scene, member.light, error);
	if (r < 0)
		return error_wrap(error, r, "%s", light->name);
	append_layer(line, member, args, example);
	return 0;
}

static bool is_discovered(const struct config *config, size_t light)
{
	return config->lights[light].n_maps > 0 &&
	       config->devices[config->lights[light].maps[0].device].discovered;
}

static int add_layers(struct play_line *line, const char *name, struct error *error)
{
	const struct config *config = line->config;
	CLEANUP(selection_finish) struct selection lights = { 0 };
	size_t before = line->scene->n_layers;
	int r = select_or_warn(config, name, &lights, error);

	for (size_t i = 0; r == 0 && i < lights.count; i++) {
		r = add_layer(line, lights.members[i], error);
		/* What somebody plugs in must not make the file wrong. */
		if (r < 0 && is_discovered(config, lights.members[i].light)) {
			warn_key(NULL, "left out on %s", error->message);
			r = 0;
		}
	}
	line->lacks_light |= line->scene->n_layers == before;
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
	line->lacks_light = false;
	r = read_effect(line, end, error);
	/* A discovered light that refuses the line is only left out, so it is no check. */
	if (r == 0 && line->config->discovers) {
		line->at = lights;
		r = check_without_light(line, false, error);
	}
	while (r == 0 && lights < end && word_next(&lights, &word)) {
		line->at = word.at;
		r = add_layers(line, word.text, error);
	}
	if (r == 0 && line->lacks_light)
		r = check_without_light(line, line->shared->bytes <= MOST_LIGHTLESS_BYTES, error);
	return r < 0 ? entry_fail(entry, line->at, r, error) : 0;
}

struct scene_keys {
	const char *play, *when, *exclusive;
	usec_t delay;
};

#define FIELD(name) offsetof(struct scene_keys, name)

static const struct setting scene_settings[] = {
	{ "play", SETTING_TEXT, FIELD(play) },
	{ "when", SETTING_TEXT, FIELD(when) },
	{ "exclusive", SETTING_NAME, FIELD(exclusive) },
	{ "delay", SETTING_DURATION, FIELD(delay) },
	{ 0 },
};

/* Reads those of the section's keys that the bits choose, as the scene's or as layer options. */
static int read_keys(struct scene_config *scene, const struct section *section,
		     const struct args *shared, uint64_t chosen, struct error *error)
{
	CLEANUP(args_unrefp) struct args *args = scene_options_merge(NULL, shared, chosen);
	struct layer_options layer = { 0 };
	struct scene_keys keys = { 0 };
	const struct setting_group groups[] = { { scene_settings, &keys },
						{ layer_settings, &layer } };
	int r = refuse_bind(args, error);

	if (r == 0)
		r = settings_apply(groups, ARRAY_SIZE(groups), args, "key", error);
	if (r == 0 && keys.delay && !scene->when)
		r = error_set_key(error, "delay",
				  "delay: it counts from when a condition becomes true, so the "
				  "scene needs 'when'");
	scene->delay = MAX(scene->delay, keys.delay);
	if (r == 0 && keys.exclusive)
		name_copy(scene->exclusive, keys.exclusive);
	return r < 0 ? section_fail(section, r, error) : 0;
}

static uint64_t keys_in(const struct args *shared, const struct setting *table)
{
	uint64_t found = 0;

	for (size_t i = 0; i < shared->count; i++)
		found |= (uint64_t)(settings_find(table, shared->items[i].key) != NULL) << i;
	return found;
}

/* The layer options that may name a sensor. They are checked with the lines that take them. */
static uint64_t keys_with_braces(const struct args *shared)
{
	uint64_t found = 0;

	for (size_t i = 0; i < shared->count; i++)
		found |= (uint64_t)(strchr(shared->items[i].value.text, '{') != NULL) << i;
	return found & keys_in(shared, layer_settings);
}

static int check_has_line(const struct section *section, struct error *error)
{
	for (size_t i = 0; i < section->n_entries; i++)
		if (section_repeats(section, &section->entries[i]))
			return 0;
	return error_set(error, -EINVAL, "'play' is missing: play = LIGHT EFFECT [KEY=VALUE...]");
}

/* A layer option, such as `rotate`, that none of the lights' shapes can take. */
static int check_all_taken(const struct play_line *line, struct error *error)
{
	uint64_t left = keys_in(line->shared, layer_settings) & ~line->shared_taken;
	const char *key = left ? line->shared->items[__builtin_ctzll(left)].key : NULL;

	if (key && line->scene->n_layers > 0)
		return error_set_key(error, key,
				     "%s: none of the scene's lights has a shape for it", key);
	return 0;
}

static void warn_of_unused(const struct play_line *line)
{
	for (size_t i = 0; i < line->shared->count; i++)
		if ((line->shared_taken & ~line->shared_used) >> i & 1)
			warn_key(line->shared->items[i].key,
				 "%s changes nothing, because each line that takes it ignores it "
				 "or has its own",
				 line->shared->items[i].key);
}

static int load_scene(struct config *config, const struct section *section, struct budget *budget,
		      struct error *error)
{
	CLEANUP(args_unrefp) struct args *shared = section_args(section);
	struct scene_config *scene = &config->scenes[config->n_scenes++];
	struct play_line line = { config, scene, budget, shared };
	uint64_t known = keys_in(shared, scene_settings) | keys_in(shared, layer_settings);
	int r = when_load(config, scene, section, error);

	if (r == 0)
		r = read_keys(scene, section, shared,
			      scene->when || config->sensors.n_variables
				      ? known & ~keys_with_braces(shared)
				      : known,
			      error);
	if (r < 0)
		return r;
	section_warn(section);
	name_copy(scene->name, section->name);
	for (size_t i = 0; i < section->n_entries; i++) {
		const struct entry *entry = &section->entries[i];

		if (!section_repeats(section, entry) || !*entry->value)
			continue;
		line.options = args_new();
		r = load_line(&line, entry, error);
		args_unref(line.options);
		if (r < 0)
			return r;
		entry_warn(section, entry);
	}

	/* What no line has taken either is an unknown key. */
	r = read_keys(scene, section, shared, ~(known | line.shared_taken), error);
	if (r < 0)
		return r;
	r = check_has_line(section, error);
	if (r == 0)
		r = check_all_taken(&line, error);
	warn_of_unused(&line);
	section_warn(section);
	/* A scene whose lines are all empty still runs, as the dark choice of an exclusive set. */
	if (r == 0 && !scene->layers) {
		line.effect = builtin_effects[0];
		line.options = args_new();
		r = check_without_light(&line, true, error);
		args_unref(line.options);
	}
	return r < 0 ? section_fail(section, r, error) : 0;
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

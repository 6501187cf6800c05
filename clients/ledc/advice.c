/* SPDX-License-Identifier: MIT */
/* After a refusal: recognises common mistakes, and prints the command that was probably meant. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/ledc.h"
#include "values/color.h"

#define PLAIN_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=.,:/%"

struct synonym {
	const char *words; /* separated by spaces */
	const char *meant;
};

/* Words that other programs use. Some are spelled much like a verb that changes a light. */
static const struct synonym verb_synonyms[] = {
	{ "show see view info state layers ps top check", "status" },
	{ "ls lights leds devices groups scenes detect discover", "list" },
	{ "read print cat dump query", "get" },
	{ "log follow events", "monitor" },
	{ "clear cancel end remove", "stop" },
	{ "color colour", "set" },
	{ "start activate run", "play" },
	{ "enable", "on" },
	{ "disable", "off" },
	{ "var vars", "variable" },
	{ "version", "--version" },
};

static const struct synonym option_synonyms[] = {
	{ "count times loops cycles n", "repeat" },
	{ "duration time for length", "timeout" },
	{ "freq frequency hz rate interval", "period" },
	{ "fade", "transition" },
};

static const struct synonym effect_synonyms[] = {
	{ "flash strobe", "blink" },
	{ "pulse fade glow", "breathe" },
};

/* The option that a value without a key is for. */
static const struct synonym main_options[] = {
	{ "progress", "value" },
	{ "dim", "level" },
	{ "countdown", "from" },
};

/* After "ledc list". */
static const struct synonym listing_verbs[] = {
	{ "lights leds groups devices scenes all", "list" },
	{ "layers", "status" },
	{ "effects patterns", "effects" },
	{ "sensors", "sensor" },
	{ "variables", "variable" },
};

/* These are recognised even while ledd is not running. */
static const char common_effects[] = "blink breathe rainbow spin scan heartbeat candle twinkle "
				     "progress gradient clock countdown dim";

static bool is_among(const char *word, const char *words)
{
	for (size_t length; word && *words; words += length + (words[length] == ' ')) {
		length = strcspn(words, " ");
		if (strlen(word) == length && strncasecmp(word, words, length) == 0)
			return true;
	}
	return false;
}

static const char *find_synonym(const struct synonym *synonyms, size_t count, const char *word)
{
	FOREACH(synonym, synonyms, count)
		if (is_among(word, synonym->words))
			return synonym->meant;
	return NULL;
}

#define SYNONYM(synonyms, word) find_synonym(synonyms, ARRAY_SIZE(synonyms), word)

static void put_word(FILE *line, const char *word)
{
	bool quoted = !*word || word[strspn(word, PLAIN_CHARACTERS)];

	fputs(quoted ? " '" : " ", line);
	for (; *word; word++)
		if (*word == '\'')
			fputs("'\\''", line);
		else
			fputc(*word, line);
	fputs(quoted ? "'" : "", line);
}

/* Prints a command line: the `count` words, and then the user's own words from `first` on. */
static bool suggest_words(const struct ledc *ledc, const char *const *words, size_t count,
			  size_t first)
{
	CLEANUP(freep) char *text = NULL;
	size_t size;
	FILE *line = open_memstream(&text, &size);

	if (!line)
		return false;
	for (size_t i = 0; i < count && words[i]; i++)
		put_word(line, words[i]);
	for (size_t i = first; i < ledc->n_words; i++)
		put_word(line, ledc->words[i]);
	if (ledc->bus_flag)
		put_word(line, ledc->bus_flag);
	fputs(ledc->command ? " -- ..." : "", line);
	if (fclose(line) == 0)
		ledc_warn("try: ledc%s", text);
	return true;
}

#define SUGGEST(ledc, first, ...) \
	suggest_words(ledc, (const char *[]){ __VA_ARGS__ }, \
		      sizeof((const char *[]){ __VA_ARGS__ }) / sizeof(char *), first)

/* Also for a group, a list such as "a,b", and "all". */
static bool is_light(const struct ledd_state *state, const char *word)
{
	CLEANUP(freep) char *first = word ? xstrndup(word, strcspn(word, ",")) : NULL;

	return first && (ledd_state_find_light(state, first) ||
			 ledd_state_find_group(state, first) || name_equal(first, "all"));
}

static bool is_color(const char *word)
{
	return word && (*word == '#' || color_find_name(word, &(struct color){ 0 }));
}

static bool is_effect(const struct ledd_state *state, const char *word)
{
	return word && (is_among(word, common_effects) ||
			names_contain(ledd_state_get_effects(state), word));
}

static bool is_scene(const struct ledd_state *state, const char *word)
{
	return word && names_contain(ledd_state_get_scenes(state), word);
}

static bool is_layer(const struct ledd_state *state, const char *word)
{
	const struct ledd_list *lights = ledd_state_get_lights(state);

	for (size_t i = 0; i < ledd_list_size(lights); i++)
		if (find_layer(ledd_light_get_layers(ledd_list_get_light(lights, i)), word))
			return true;
	return false;
}

/* Also for a synonym. Returns NULL if the word names no effect. */
static const char *find_effect(const struct ledd_state *state, const char *word)
{
	return is_effect(state, word) ? word : SYNONYM(effect_synonyms, word);
}

/* Suggests `play` with the words from `first` on, and gives a bare "40%" among them its key. */
static bool suggest_play(const struct ledc *ledc, const char *light, const char *effect,
			 size_t first)
{
	const char *key = SYNONYM(main_options, effect);
	const char *value = first < ledc->n_words ? ledc->words[first] : "";
	CLEANUP(freep) char *option = NULL;

	if (key && isdigit((unsigned char)*value))
		option = xasprintf("%s=%s", key, ledc->words[first++]);
	return SUGGEST(ledc, first, "play", light, effect, option);
}

/* "ledc ring off", "ledc ring blink", "ledc ring red" */
static bool advise_light_first(const struct ledc *ledc, const struct ledd_state *state,
			       const char *light)
{
	const char *next = ledc->words[0];

	if (!next)
		return SUGGEST(ledc, 0, "status", light);
	if (is_among(next, "on off toggle stop get brightness text set play"))
		return SUGGEST(ledc, 1, next, light);
	if (find_effect(state, next))
		return suggest_play(ledc, light, find_effect(state, next), 1);
	return SUGGEST(ledc, 0, "set", light);
}

int advise_unknown_verb(struct ledc *ledc, const struct verb *const *verbs)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	const char *word = ledc->unknown_verb, *light = ledc->words[0] ? ledc->words[0] : "LIGHT";
	const char *meant = SYNONYM(verb_synonyms, word);
	const char *scene = NULL;
	struct spelling spelling = { .word = word };
	struct error error;

	/* Without a light, this word asks for a search, and does not mean the effect. */
	if (ledc->n_words == 0 && name_equal(word, "scan"))
		meant = "list";
	if (!meant && !is_effect(NULL, word) && !is_color(word)) {
		ledd_get_state(ledc->ledd, &state);
		if (!find_effect(state, word) && !is_scene(state, word) && !is_light(state, word) &&
		    !ledd_state_find_variable(state, word)) {
			for (; *verbs; verbs++)
				spelling_offer(&spelling, (*verbs)->name);
			spelling_fail(&spelling, "verb", &error);
			return ledc_usage(ledc, "%s", error.message);
		}
	}

	if (is_among(meant, "play stop on off") && ledd_get_state(ledc->ledd, &state) == 0 &&
	    is_scene(state, light) && !is_light(state, light))
		scene = light;

	ledc_warn("unknown verb '%s'", word);
	if (scene)
		SUGGEST(ledc, 1, "scene", scene, is_among(meant, "stop off") ? "off" : NULL);
	else if (meant)
		SUGGEST(ledc, 0, meant);
	else if (is_color(word))
		SUGGEST(ledc, 1, "set", light, word);
	else if (is_scene(state, word) && !is_effect(state, word))
		SUGGEST(ledc, 0, "scene", word);
	else if (find_effect(state, word) && !is_light(state, word))
		suggest_play(ledc, light, find_effect(state, word), 1);
	else if (!is_light(state, word))
		SUGGEST(ledc, 0, "variable", word);
	else
		advise_light_first(ledc, state, word);
	return STATUS_USAGE;
}

/* "ledc set status=1", "ledc sensor battery=10%" */
static bool advise_assignment(const struct ledc *ledc)
{
	CLEANUP(freep) char *name = xstrdup(ledc->words[0]);
	char *value = strchr(name, '=');

	if (!value || value == name ||
	    !is_among(ledc->verb->name, "set play text brightness sensor variable scene"))
		return false;
	*value++ = '\0';
	return SUGGEST(ledc, 1, ledc->verb->name, name, value);
}

/* The first word should have named a light, and does not. */
static bool advise_not_a_light(const struct ledc *ledc, const struct ledd_state *state)
{
	const struct ledd_list *lights = ledd_state_get_lights(state);
	const char *verb = ledc->verb->name, *word = ledc->words[0];

	if (is_light(state, verb) && (is_color(word) || is_effect(state, word)))
		return advise_light_first(ledc, state, verb);
	if (name_equal(word, "brightness") && is_among(verb, ledc->n_words > 1 ? "set" : "get"))
		return SUGGEST(ledc, 1, "brightness");
	if (ledd_state_find_variable(state, word) && is_among(verb, "get set"))
		return SUGGEST(ledc, 0, "variable");
	if (is_scene(state, word) && is_among(verb, "stop off"))
		return SUGGEST(ledc, MANY, "scene", word, "off");
	if (is_scene(state, word) && is_among(verb, "play set on"))
		return SUGGEST(ledc, 1, "scene", word);
	if (is_light(state, ledc->words[1]) && is_among(verb, "set play text image stop"))
		return SUGGEST(ledc, 2, verb, ledc->words[1], word);
	if (is_light(state, ledc->words[1]) && name_equal(verb, "brightness") && !isalpha(*word))
		return SUGGEST(ledc, 2, verb, ledc->words[1], word);
	if (name_equal(verb, "stop") && ledc->n_words == 1 && is_layer(state, word))
		return SUGGEST(ledc, MANY, verb, "all", word);
	for (size_t i = 0; i < ledd_list_size(lights); i++) {
		const struct ledd_light *light = ledd_list_get_light(lights, i);

		if (names_contain(ledd_light_get_devices(light), word))
			return SUGGEST(ledc, 1, verb, ledd_light_get_name(light));
	}
	return false;
}

/* "ledc scene stop alarm", "ledc scene alarm start", "ledc scene list" */
static bool advise_scene(const struct ledc *ledc, const struct ledd_state *state)
{
	bool swapped = !is_scene(state, ledc->words[0]);
	const char *scene = ledc->words[swapped], *action = ledc->words[!swapped];

	if (!is_scene(state, scene))
		return !scene && is_among(action, "list ls") && SUGGEST(ledc, MANY, "list");
	if (is_among(action, swapped ? "off stop end deactivate" : "stop end deactivate"))
		return SUGGEST(ledc, MANY, "scene", scene, "off");
	if (is_among(action, swapped ? "on start play activate" : "start play activate"))
		return SUGGEST(ledc, 2, "scene", scene);
	return false;
}

/* "ledc variable set theme aurora", "ledc variable theme next" */
static bool advise_variable(const struct ledc *ledc, const struct ledd_state *state)
{
	const char *word = ledc->words[0];

	if (!ledd_state_find_variable(state, word))
		return is_among(word, ledc->n_words > 2 ? "set" : "get list ls") &&
		       SUGGEST(ledc, 1, "variable");
	if (is_among(ledc->words[1], "next toggle"))
		return SUGGEST(ledc, MANY, "variable", word, "--next");
	return is_among(ledc->words[1], "reset default auto") &&
	       SUGGEST(ledc, MANY, "variable", word, "--reset");
}

/* "ledc set status brightness 50%", "ledc set status red brightness=50%" */
static bool advise_brightness(const struct ledc *ledc)
{
	const size_t length = strlen("brightness=");

	for (size_t i = 1; i < ledc->n_words; i++) {
		const char *word = ledc->words[i];

		if (strncmp(word, "brightness=", length) == 0)
			return SUGGEST(ledc, MANY, "brightness", ledc->words[0], word + length);
		if (name_equal(word, "brightness"))
			return SUGGEST(ledc, MANY, "brightness", ledc->words[0],
				       ledc->words[i + 1]);
	}
	return false;
}

/* What follows the light of `set` or `play`: "blink" for a colour, "red blink", "dim 10%". */
static bool advise_after_light(const struct ledc *ledc, const struct ledd_state *state)
{
	const char *light = ledc->words[0], *word = ledc->words[1], *next = ledc->words[2];
	const char *effect = find_effect(state, word);
	bool plays = name_equal(ledc->verb->name, "play");
	bool bare = SYNONYM(main_options, word) && next && isdigit((unsigned char)*next);

	if (effect && (!plays || effect != word || bare))
		return suggest_play(ledc, light, effect, 2);
	if (plays && name_equal(word, "text") && next && !strchr(next, '='))
		return SUGGEST(ledc, 2, "text", light);
	if (!effect && is_color(word) && find_effect(state, next))
		return SUGGEST(ledc, 3, "play", light, find_effect(state, next), word);
	if (plays && !effect && is_color(word))
		return SUGGEST(ledc, 0, "set");
	if (plays && !effect && is_scene(state, word))
		return SUGGEST(ledc, 1, "scene");
	return advise_brightness(ledc);
}

/* Returns the word with the key that ledd uses for its meaning, for the caller to free. */
static char *respell_option(const char *word)
{
	CLEANUP(freep) char *key = xstrdup(word);
	char *value = key;
	const char *meant = SYNONYM(option_synonyms, strsep(&value, "="));
	bool hertz;

	if (!value || !meant)
		return xstrdup(word);
	hertz = name_equal(meant, "period") && *value && !value[strspn(value, "0123456789.")];
	return xasprintf("%s=%s%s", meant, value, hertz ? "Hz" : "");
}

/* "count=3", "freq=2" */
static bool advise_synonyms(const struct ledc *ledc)
{
	CLEANUP(freep) char **words = NEW(char *, ledc->n_words + 1);
	bool changed = false;

	words[0] = xstrdup(ledc->verb->name);
	for (size_t i = 0; i < ledc->n_words; i++) {
		/* The second word of `text` is the text. */
		words[i + 1] = i < ledc->verb->min_words ? xstrdup(ledc->words[i])
							 : respell_option(ledc->words[i]);
		changed |= strcmp(words[i + 1], ledc->words[i]) != 0;
	}
	if (changed)
		suggest_words(ledc, (const char **)words, ledc->n_words + 1, MANY);
	for (size_t i = 0; i <= ledc->n_words; i++)
		free(words[i]);
	return changed;
}

/* "ledc set status red blink=yes" */
static bool advise_effect_as_option(const struct ledc *ledc, const struct ledd_state *state)
{
	for (size_t i = 1; i < ledc->n_words; i++) {
		CLEANUP(freep) char *key = xstrndup(ledc->words[i], strcspn(ledc->words[i], "="));

		if (strchr(ledc->words[i], '=') && is_effect(state, key) &&
		    !name_equal(key, "text"))
			return is_color(ledc->words[1])
				       ? SUGGEST(ledc, MANY, "play", ledc->words[0], key,
						 ledc->words[1])
				       : SUGGEST(ledc, MANY, "play", ledc->words[0], key);
	}
	return false;
}

bool advise_command(const struct ledc *ledc, const struct ledd_state *state, const char *message)
{
	const char *verb = ledc->verb->name, *arguments = ledc->verb->arguments;
	const char *word = ledc->words[0];
	const struct ledd_light *light = ledd_state_find_light(state, word);
	bool takes_light = strncmp(arguments + (*arguments == '['), "LIGHT", strlen("LIGHT")) == 0;

	if (!word)
		return false;
	if (strchr(word, '='))
		return advise_assignment(ledc);
	if (light && strncmp(arguments, "DEVICE", strlen("DEVICE")) == 0)
		return SUGGEST(ledc, 1, verb,
			       ledd_list_get_string(ledd_light_get_devices(light), 0));
	if (takes_light && !is_light(state, word))
		return advise_not_a_light(ledc, state);
	if (name_equal(verb, "list") && SYNONYM(listing_verbs, word))
		return SUGGEST(ledc, MANY, SYNONYM(listing_verbs, word));
	if (name_equal(verb, "effects") && name_equal(word, "stream"))
		return SUGGEST(ledc, MANY, "stream", "--help");
	if (name_equal(verb, "variable"))
		return advise_variable(ledc, state);
	if (name_equal(verb, "scene") && advise_scene(ledc, state))
		return true;
	if (is_among(verb, "set play") && ledc->n_words > 1 && advise_after_light(ledc, state))
		return true;
	if (!is_among(verb, "set on off toggle play text image scene"))
		return false;
	if (*message && (!strstr(message, "unknown option") || strstr(message, "did you mean")))
		return false;
	return (is_among(verb, "set on play") && advise_effect_as_option(ledc, state)) ||
	       advise_synonyms(ledc);
}

void advise_after_error(const struct ledc *ledc)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;

	if (ledc->n_words > 0)
		ledd_get_state(ledc->ledd, &state);
	advise_command(ledc, state, "");
}

/* SPDX-License-Identifier: MIT */
/* Reads a snapshot from text. */
#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "state/format.h"
#include "values/quantity.h"

#define MAX_WORDS 8
/* Playing layers, as many waiting parts of scenes, and the layers of absent lights. */
#define MOST_RECORDS (LIMIT_LIGHTS * (2 * LIMIT_LAYERS + 1))

struct state_reader {
	struct snapshot *snapshot;
	struct data_files *data;
	/* Where the lines that follow a `layer` or a `hold` line are stored. */
	struct owner *owner;
	struct args *args;
	struct scene *scene; /* the same for a `scene` line */
	size_t data_bytes;
	bool in_layer; /* `args` belong to the last layer, and not to the last activation */
	bool lost;     /* the data file of that layer or activation cannot be read */
};

/* The value of some hex digits, or -1. */
static int64_t read_hex(const char *text, unsigned n_digits)
{
	static const char hex_digits[] = "0123456789abcdef";
	int64_t value = 0;

	for (unsigned i = 0; i < n_digits; i++) {
		const char *digit = text[i] ? strchr(hex_digits, text[i]) : NULL;

		if (!digit)
			return -1;
		value = value << 4 | (digit - hex_digits);
	}
	return value;
}

static bool unescape(char *word)
{
	const char *from = strcmp(word, "%") == 0 ? "" : word;

	for (; *from; word++) {
		int64_t byte = *from == '%' ? read_hex(from + 1, 2) : (uint8_t)*from;

		if (byte <= 0)
			return false;
		from += *from == '%' ? 3 : 1;
		*word = (char)byte;
	}
	*word = '\0';
	return true;
}

static bool read_whole(const char *word, uint64_t *ret)
{
	struct error error;

	return parse_whole(word, ret, &error) == 0;
}

static bool read_real(const char *word, double *ret)
{
	char *end;

	*ret = strtod(word, &end);
	return *word && !*end;
}

static bool read_name(const char *word, bool optional, char ret[NAME_SIZE])
{
	struct error error;

	name_copy(ret, word);
	return (optional && !*word) || name_check(word, &error) == 0;
}

/* Decodes in place. */
static bool read_array(char *word, unsigned element_size, struct value *ret)
{
	ret->data = word;
	ret->size = 0;
	for (const char *from = word; *from; from += 2 * element_size) {
		int64_t number = read_hex(from, 2 * element_size);
		uint32_t element = (uint32_t)number;

		if (number < 0)
			return false;
		if (element_size == 1)
			word[ret->size] = (char)element;
		else
			memcpy(word + ret->size, &element, sizeof(element));
		ret->size += element_size;
	}
	return true;
}

static bool read_integer(const char *word, int64_t *ret)
{
	char *end;

	*ret = strtoll(word, &end, 10);
	return *word && !*end;
}

static bool read_value(char *word, struct value *ret)
{
	switch (ret->type) {
	case VALUE_TEXT:
		ret->text = word;
		return true;
	case VALUE_INTEGER:
		return read_integer(word, &ret->integer);
	case VALUE_REAL:
		return read_real(word, &ret->real);
	case VALUE_BOOL:
		ret->boolean = strcmp(word, "1") == 0;
		return ret->boolean || strcmp(word, "0") == 0;
	case VALUE_BYTES:
		return read_array(word, 1, ret);
	case VALUE_UINTS:
		break;
	}
	return read_array(word, sizeof(uint32_t), ret);
}

static bool read_saved(struct state_reader *reader, char **words)
{
	struct snapshot *snapshot = reader->snapshot;

	utf8_copy_printable(snapshot->boot, ID_SIZE, words[0]);
	utf8_copy_printable(snapshot->bus, ID_SIZE, words[1]);
	return read_whole(words[2], &snapshot->taken.clock) &&
	       read_whole(words[3], &snapshot->taken.wall) &&
	       read_whole(words[4], &snapshot->last_id);
}

static bool read_brightness(struct state_reader *reader, char **words)
{
	struct snapshot *snapshot = reader->snapshot;
	struct brightness_record *record = APPEND(snapshot->brightness, snapshot->n_brightness);

	/* One for each present light, as many for absent lights, and the overall one. */
	return snapshot->n_brightness <= 2 * LIMIT_LIGHTS + 1 &&
	       read_name(words[0], true, record->light) && read_real(words[1], &record->value) &&
	       record->value >= 0 && record->value <= 1;
}

/* The words that a layer and a part both end with. */
static struct layer_record *read_record(struct state_reader *reader, const char *light,
					char **words)
{
	struct snapshot *snapshot = reader->snapshot;
	struct layer_record *layer = APPEND(snapshot->layers, snapshot->n_layers);
	bool valid = snapshot->n_layers <= MOST_RECORDS && read_name(light, false, layer->light) &&
		     read_name(words[0], false, layer->name) &&
		     read_name(words[1], true, layer->scene) &&
		     read_whole(words[2], &layer->history.id) &&
		     read_whole(words[3], &layer->history.start) &&
		     read_whole(words[4], &layer->end) && layer->history.id <= snapshot->last_id;

	reader->args = NULL;
	return valid ? layer : NULL;
}

static bool read_layer(struct state_reader *reader, char **words)
{
	struct layer_record *layer = read_record(reader, words[0], words + 2);

	if (!layer)
		return false;
	reader->in_layer = true;
	reader->owner = &layer->owner;
	reader->args = layer->args = args_new();
	return read_name(words[1], false, layer->effect);
}

static bool read_part(struct state_reader *reader, char **words)
{
	return read_record(reader, words[0], words + 1) != NULL;
}

static bool read_carry(struct state_reader *reader, char **words)
{
	struct snapshot *snapshot = reader->snapshot;
	struct carry *carry =
		snapshot->n_layers ? &snapshot->layers[snapshot->n_layers - 1].history.carry : NULL;

	return carry && read_integer(words[0], &carry->time) && carry->time > INT64_MIN / 2 &&
	       carry->time < INT64_MAX / 2 && read_real(words[1], &carry->bar) && carry->bar >= 0 &&
	       carry->bar <= 1;
}

static struct scene *read_scene_name(struct state_reader *reader, const char *word)
{
	char name[NAME_SIZE];

	/* Adding a scene may move the others. */
	reader->args = NULL;
	reader->scene = reader->snapshot->n_scenes <= LIMIT_SCENES && read_name(word, false, name)
				? snapshot_add_scene(reader->snapshot, name)
				: NULL;
	return reader->scene;
}

static bool read_scene(struct state_reader *reader, char **words)
{
	return read_scene_name(reader, words[0]) != NULL;
}

static bool read_hold(struct state_reader *reader, char **words)
{
	struct scene *scene = reader->scene;
	struct activation *activation;

	if (!scene || scene->n_activations > LIMIT_BOUND_CLIENTS)
		return false;
	activation = APPEND(scene->activations, scene->n_activations);
	reader->in_layer = false;
	reader->owner = &activation->owner;
	reader->args = activation->options = args_new();
	return read_whole(words[0], &activation->since);
}

static bool read_without(struct state_reader *reader, char **words)
{
	struct scene_part *part = reader->scene ? scene_add_part(reader->scene, "", "") : NULL;

	if (!part)
		return false;
	part->ended = true;
	return read_name(words[0], false, part->light) && read_name(words[1], false, part->name);
}

static bool read_rule(struct state_reader *reader, char **words)
{
	struct scene *scene = read_scene_name(reader, words[0]);
	uint64_t numbers[5];

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		if (!scene || !read_whole(words[1 + i], &numbers[i]) || numbers[i] > UINT32_MAX)
			return false;
	scene->rule.memory =
		(struct rule_memory){ (uint32_t)numbers[0], (uint32_t)numbers[1], numbers[2],
				      numbers[3],	    numbers[4],		  numbers[4] == 2 };
	return true;
}

static bool read_delay(struct state_reader *reader, char **words)
{
	struct scene *scene = read_scene_name(reader, words[0]);

	return scene && read_whole(words[1], &scene->rule.memory.true_since);
}

static bool read_owner(struct state_reader *reader, char **words)
{
	struct owner *owner = reader->owner;
	uint64_t pid, uid;

	if (!reader->args || !read_whole(words[0], &pid) || !read_whole(words[1], &uid))
		return false;
	owner->pid = (uint32_t)pid;
	owner->uid = (uint32_t)uid;
	utf8_copy_printable(owner->sender, sizeof(owner->sender), words[2]);
	utf8_copy_printable(owner->program, sizeof(owner->program), words[3]);
	utf8_copy_printable(owner->parent, sizeof(owner->parent), words[4]);
	utf8_copy_printable(owner->unit, sizeof(owner->unit), words[5]);
	return true;
}

static bool read_type(const char *word, struct value *ret)
{
	for (unsigned type = 0; type < ARRAY_SIZE(state_type_names); type++) {
		*ret = (struct value){ .type = type };
		if (strcmp(word, state_type_names[type]) == 0)
			return true;
	}
	return false;
}

static bool add_option(struct args *args, const char *key, struct value value)
{
	/* The text goes back on the bus, which carries nothing but UTF-8. */
	for (const char *rest = value.type == VALUE_TEXT ? value.text : ""; *rest;)
		if (utf8_next(&rest) == UTF8_INVALID)
			return false;
	if (args)
		args_set(args, key, value);
	return args && args->count <= LIMIT_OPTIONS;
}

static bool read_option(struct state_reader *reader, char **words)
{
	struct value value;

	return read_type(words[1], &value) && read_value(words[2], &value) &&
	       add_option(reader->args, words[0], value);
}

static bool read_data(struct state_reader *reader, char **words)
{
	uint64_t number, size;
	struct value value;

	if (!reader->args || !read_type(words[1], &value) || !read_whole(words[2], &number) ||
	    !read_whole(words[3], &size) || size > LIMIT_LAYER_BYTES ||
	    (reader->data_bytes += size) > STATE_MAX_BYTES ||
	    (value.type == VALUE_UINTS && size % sizeof(uint32_t) != 0))
		return false;
	reader->lost |= !data_files_read(reader->data, number, size, &value) ||
			!add_option(reader->args, words[0], value);
	return true;
}

/* To be called when no more lines of the layer or activation can follow. */
static void drop_lost(struct state_reader *reader)
{
	args_unref(TAKE(reader->args));
	if (reader->in_layer)
		reader->snapshot->n_layers--;
	else
		reader->scene->n_activations--;
	reader->lost = false;
}

static bool read_line(struct state_reader *reader, char *line)
{
	static const struct {
		const char *keyword;
		unsigned n_words;
		bool (*read)(struct state_reader *reader, char **words);
	} kinds[] = {
		{ "saved", 5, read_saved }, { "brightness", 2, read_brightness },
		{ "layer", 7, read_layer }, { "part", 6, read_part },
		{ "carry", 2, read_carry }, { "scene", 1, read_scene },
		{ "hold", 1, read_hold },   { "without", 2, read_without },
		{ "owner", 6, read_owner }, { "option", 3, read_option },
		{ "data", 4, read_data },   { "rule", 6, read_rule },
		{ "delay", 2, read_delay },
	};
	const char *keyword = strsep(&line, " ");
	char *words[MAX_WORDS];
	unsigned n_words = 0;

	while (line && n_words < MAX_WORDS) {
		words[n_words] = strsep(&line, " ");
		if (!unescape(words[n_words++]))
			return false;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strcmp(keyword, kinds[i].keyword) == 0)
			return n_words == kinds[i].n_words && kinds[i].read(reader, words);
	return false;
}

static int check_version(const char *line, struct error *error)
{
	static const char magic[] = "ledd-state ";
	uint64_t version;

	if (strncmp(line, magic, strlen(magic)) != 0 || !read_whole(line + strlen(magic), &version))
		return error_set(error, -EINVAL, "it is not a state file of ledd");
	if (version < 1 || version > STATE_VERSION)
		return error_set(error, -EINVAL,
				 "it has format %" PRIu64 ", and this ledd reads 1 to %d", version,
				 STATE_VERSION);
	return 0;
}

int state_read(FILE *file, struct data_files *data, struct snapshot **ret, struct error *error)
{
	CLEANUP(snapshot_freep) struct snapshot *snapshot = NEW(struct snapshot, 1);
	CLEANUP(freep) char *line = NULL;
	struct state_reader reader = { snapshot, data };
	size_t room = 0;
	int r = 0;

	for (unsigned number = 1; getline(&line, &room, file) > 0; number++) {
		line[strcspn(line, "\n")] = '\0';
		if (reader.lost && strncmp(line, "data ", 5) != 0 &&
		    strncmp(line, "option ", 7) != 0)
			drop_lost(&reader);
		if (number == 1) {
			if (check_version(line, error) < 0)
				return -EINVAL;
		} else if (strcmp(line, "end") == 0 && getc(file) == EOF) {
			*ret = TAKE(snapshot);
			return r;
		} else if (!read_line(&reader, line)) {
			return error_set(error, -EINVAL, "line %u is damaged", number);
		} else if (reader.lost && r == 0) {
			r = error_set(error, 1,
				      "line %u, or the file that it names, is damaged; the other "
				      "layers are restored",
				      number);
		}
	}
	return error_set(error, -EINVAL, "it is cut short");
}

/* SPDX-License-Identifier: MIT */
#include "state/format.h"

#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "base/utf8.h"

#define MAX_WORDS 8

static const char hex_digits[] = "0123456789abcdef";
static const char *const type_names[] = {
	[VALUE_TEXT] = "text", [VALUE_INTEGER] = "integer", [VALUE_REAL] = "real",
	[VALUE_BOOL] = "bool", [VALUE_BYTES] = "bytes",	    [VALUE_UINTS] = "uints",
};

static void write_hex(FILE *file, uint8_t byte)
{
	putc_unlocked(hex_digits[byte >> 4], file);
	putc_unlocked(hex_digits[byte & 15], file);
}

/* A word is printable ASCII: any other byte is %xx, and a lone % is the empty word. */
static void write_word(FILE *file, const char *text)
{
	fputs(*text ? " " : " %", file);
	for (; *text; text++) {
		if (*text > ' ' && *text <= '~' && *text != '%') {
			fputc(*text, file);
		} else {
			fputc('%', file);
			write_hex(file, (uint8_t)*text);
		}
	}
}

static void write_value(FILE *file, const struct value *value)
{
	fprintf(file, " %s", type_names[value->type]);
	switch (value->type) {
	case VALUE_TEXT:
		write_word(file, value->text);
		break;
	case VALUE_INTEGER:
		fprintf(file, " %" PRId64, value->integer);
		break;
	case VALUE_REAL:
		fprintf(file, " %.17g", value->real);
		break;
	case VALUE_BOOL:
		fprintf(file, " %d", value->boolean);
		break;
	case VALUE_BYTES:
		fputs(value->size ? " " : " %", file);
		for (size_t i = 0; i < value->size; i++)
			write_hex(file, ((const uint8_t *)value->data)[i]);
		break;
	case VALUE_UINTS:
		fputs(value->size ? " " : " %", file);
		for (size_t i = 0; i < value->size / sizeof(uint32_t); i++)
			fprintf(file, "%08" PRIx32, ((const uint32_t *)value->data)[i]);
		break;
	}
}

static void write_layer(FILE *file, const struct layer_record *layer)
{
	const struct owner *owner = &layer->owner;

	fprintf(file, "layer %s %s %s", layer->light, layer->effect, layer->name);
	write_word(file, layer->scene);
	fprintf(file, " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", layer->id, layer->start,
		layer->end);

	fprintf(file, "owner %" PRIu32 " %" PRIu32, owner->pid, owner->uid);
	write_word(file, owner->sender);
	write_word(file, owner->program);
	write_word(file, owner->parent);
	write_word(file, owner->unit);

	for (size_t i = 0; i < layer->args->count; i++) {
		fputs("\noption", file);
		write_word(file, layer->args->items[i].key);
		write_value(file, &layer->args->items[i].value);
	}
	fputc('\n', file);
}

void state_write(const struct snapshot *snapshot, FILE *file)
{
	fprintf(file, "ledd-state %d\nsaved", STATE_VERSION);
	write_word(file, snapshot->boot);
	write_word(file, snapshot->bus);
	fprintf(file, " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", snapshot->taken.clock,
		snapshot->taken.wall, snapshot->last_id);

	for (size_t i = 0; i < snapshot->n_brightness; i++) {
		fputs("brightness", file);
		write_word(file, snapshot->brightness[i].light);
		fprintf(file, " %.17g\n", snapshot->brightness[i].value);
	}
	for (size_t i = 0; i < snapshot->n_layers; i++)
		write_layer(file, &snapshot->layers[i]);
	fputs("end\n", file);
}

/* The value of some hex digits, or -1. */
static int64_t read_hex(const char *text, unsigned n_digits)
{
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

static bool read_value(char *word, struct value *ret)
{
	char *end;

	switch (ret->type) {
	case VALUE_TEXT:
		ret->text = word;
		/* It goes back on the bus, which carries nothing but UTF-8. */
		for (const char *rest = word; *rest;)
			if (utf8_next(&rest) == UTF8_INVALID)
				return false;
		return true;
	case VALUE_INTEGER:
		ret->integer = strtoll(word, &end, 10);
		return *word && !*end;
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

static bool read_saved(struct snapshot *snapshot, char **words)
{
	utf8_copy_printable(snapshot->boot, ID_SIZE, words[0]);
	utf8_copy_printable(snapshot->bus, ID_SIZE, words[1]);
	return read_whole(words[2], &snapshot->taken.clock) &&
	       read_whole(words[3], &snapshot->taken.wall) &&
	       read_whole(words[4], &snapshot->last_id);
}

static bool read_brightness(struct snapshot *snapshot, char **words)
{
	struct brightness_record *record = APPEND(snapshot->brightness, snapshot->n_brightness);

	return snapshot->n_brightness <= LIMIT_LIGHTS + 1 &&
	       read_name(words[0], true, record->light) && read_real(words[1], &record->value) &&
	       record->value >= 0 && record->value <= 1;
}

static bool read_layer(struct snapshot *snapshot, char **words)
{
	struct layer_record *layer = APPEND(snapshot->layers, snapshot->n_layers);

	layer->args = args_new();
	return snapshot->n_layers <= LIMIT_LIGHTS * LIMIT_LAYERS &&
	       read_name(words[0], false, layer->light) &&
	       read_name(words[1], false, layer->effect) &&
	       read_name(words[2], false, layer->name) && read_name(words[3], true, layer->scene) &&
	       read_whole(words[4], &layer->id) && read_whole(words[5], &layer->start) &&
	       read_whole(words[6], &layer->end) && layer->id <= snapshot->last_id;
}

static bool read_owner(struct snapshot *snapshot, char **words)
{
	struct owner *owner;
	uint64_t pid, uid;

	if (snapshot->n_layers == 0 || !read_whole(words[0], &pid) || !read_whole(words[1], &uid))
		return false;

	owner = &snapshot->layers[snapshot->n_layers - 1].owner;
	owner->pid = (uint32_t)pid;
	owner->uid = (uint32_t)uid;
	utf8_copy_printable(owner->sender, sizeof(owner->sender), words[2]);
	utf8_copy_printable(owner->program, sizeof(owner->program), words[3]);
	utf8_copy_printable(owner->parent, sizeof(owner->parent), words[4]);
	utf8_copy_printable(owner->unit, sizeof(owner->unit), words[5]);
	return true;
}

static bool read_option(struct snapshot *snapshot, char **words)
{
	struct args *args =
		snapshot->n_layers ? snapshot->layers[snapshot->n_layers - 1].args : NULL;

	for (unsigned type = 0; args && type < ARRAY_SIZE(type_names); type++) {
		struct value value = { .type = type };

		if (strcmp(words[1], type_names[type]) == 0 && read_value(words[2], &value)) {
			args_set(args, words[0], value);
			return args->count <= LIMIT_OPTIONS;
		}
	}
	return false;
}

static bool read_line(struct snapshot *snapshot, char *line)
{
	static const struct {
		const char *keyword;
		unsigned n_words;
		bool (*read)(struct snapshot *snapshot, char **words);
	} kinds[] = {
		{ "saved", 5, read_saved },   { "brightness", 2, read_brightness },
		{ "layer", 7, read_layer },   { "owner", 6, read_owner },
		{ "option", 3, read_option },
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
			return n_words == kinds[i].n_words && kinds[i].read(snapshot, words);
	return false;
}

static int check_version(const char *line, struct error *error)
{
	static const char magic[] = "ledd-state ";
	uint64_t version;

	if (strncmp(line, magic, strlen(magic)) != 0 || !read_whole(line + strlen(magic), &version))
		return error_set(error, -EINVAL, "it is not a state file of ledd");
	if (version != STATE_VERSION)
		return error_set(error, -EINVAL,
				 "it has format %" PRIu64 ", and this ledd reads %d", version,
				 STATE_VERSION);
	return 0;
}

int state_read(FILE *file, struct snapshot **ret, struct error *error)
{
	CLEANUP(snapshot_freep) struct snapshot *snapshot = NEW(struct snapshot, 1);
	CLEANUP(freep) char *line = NULL;
	size_t room = 0;

	for (unsigned number = 1; getline(&line, &room, file) > 0; number++) {
		line[strcspn(line, "\n")] = '\0';
		if (number == 1) {
			if (check_version(line, error) < 0)
				return -EINVAL;
		} else if (strcmp(line, "end") == 0 && getc(file) == EOF) {
			*ret = TAKE(snapshot);
			return 0;
		} else if (!read_line(snapshot, line)) {
			return error_set(error, -EINVAL, "line %u is damaged", number);
		}
	}
	return error_set(error, -EINVAL, "it is cut short");
}

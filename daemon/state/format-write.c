/* SPDX-License-Identifier: MIT */
/* Writes a snapshot as text. */
#include <inttypes.h>
#include <stdlib.h>

#include "state/format.h"

static const char hex_digits[] = "0123456789abcdef";
const char *const state_type_names[] = {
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

struct state_writer {
	FILE *file;
	const struct data_files *data;
	bool summary;
};

static void write_request(const struct state_writer *writer, const struct owner *owner,
			  const struct args *args)
{
	const char *words[] = { owner->sender, owner->program, owner->parent, owner->unit };
	FILE *file = writer->file;

	fprintf(file, "owner %" PRIu32 " %" PRIu32, owner->pid, owner->uid);
	for (size_t i = 0; i < (writer->summary ? 1 : ARRAY_SIZE(words)); i++)
		write_word(file, words[i]);
	fputc('\n', file);
	FOREACH(arg, args->items, args->count) {
		unsigned number = data_files_find(writer->data, &arg->value);

		fputs(number ? "data" : "option", file);
		write_word(file, arg->key);
		write_word(file, state_type_names[arg->value.type]);
		if (number)
			fprintf(file, " %u %zu", number, value_size(&arg->value));
		else
			write_value(file, &arg->value);
		fputc('\n', file);
	}
}

static void write_scene(const struct state_writer *writer, const struct scene *scene)
{
	const struct rule_memory *memory = &scene->rule.memory;
	bool timed = scene->rule.delay > 0 && (memory->was_true || memory->true_since != NEVER);

	if (scene_is_running(scene))
		fprintf(writer->file, "scene %s\n", scene->name);
	FOREACH(activation, scene->activations, scene->n_activations) {
		fprintf(writer->file, "hold %" PRIu64 "\n", activation->since);
		write_request(writer, &activation->owner, activation->options);
	}
	FOREACH(part, scene->parts, scene_is_running(scene) ? scene->n_parts : 0)
		fprintf(writer->file, "without %s %s\n", part->light, part->name);
	if (memory->held || memory->was_true || memory->started || memory->dismissed || timed)
		fprintf(writer->file, "rule %s %" PRIu32 " %" PRIu32 " %d %d %d\n", scene->name,
			memory->digest, memory->held, memory->was_true, memory->started,
			memory->dismissed ? 1 + memory->finished : 0);
	if (timed)
		fprintf(writer->file, "delay %s %" PRIu64 "\n", scene->name, memory->true_since);
}

static void write_layer(const struct state_writer *writer, const struct layer_record *layer)
{
	const struct layer_history *history = &layer->history;
	FILE *file = writer->file;

	if (layer->args)
		fprintf(file, "layer %s %s", layer->light, layer->effect);
	else
		fprintf(file, "part %s", layer->light);
	fprintf(file, " %s %s %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", layer->name,
		*layer->scene ? layer->scene : "%", history->id, history->start, layer->end);
	if (history->carry.time != 0 || history->carry.bar != 0)
		fprintf(file, "carry %" PRId64 " %.17g\n", history->carry.time, history->carry.bar);
	if (layer->args)
		write_request(writer, &layer->owner, layer->args);
}

static void write_body(const struct state_writer *writer, const struct snapshot *snapshot)
{
	fprintf(writer->file, " %" PRIu64 "\n", snapshot->last_id);
	FOREACH(record, snapshot->brightness, snapshot->n_brightness) {
		fputs("brightness", writer->file);
		write_word(writer->file, record->light);
		fprintf(writer->file, " %.17g\n", record->value);
	}
	FOREACH(scene, snapshot->scenes, snapshot->n_scenes)
		write_scene(writer, scene);
	FOREACH(layer, snapshot->layers, snapshot->n_layers)
		write_layer(writer, layer);
	fputs("end\n", writer->file);
}

void state_write(const struct snapshot *snapshot, const struct data_files *data, FILE *file)
{
	fprintf(file, "ledd-state %d\nsaved", STATE_VERSION);
	write_word(file, snapshot->boot);
	write_word(file, snapshot->bus);
	fprintf(file, " %" PRIu64 " %" PRIu64, snapshot->taken.clock, snapshot->taken.wall);
	write_body(&(struct state_writer){ file, data }, snapshot);
}

char *state_summarize(const struct snapshot *snapshot, const struct data_files *data)
{
	char *text = NULL;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	if (file)
		write_body(&(struct state_writer){ file, data, true }, snapshot);
	/* Only a lack of memory can fail here, which is fatal throughout the daemon. */
	if (!file || fclose(file) != 0)
		abort();
	return text;
}

/* SPDX-License-Identifier: MIT */
#include <inttypes.h>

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

static void write_owner(FILE *file, const struct owner *owner)
{
	fprintf(file, "owner %" PRIu32 " %" PRIu32, owner->pid, owner->uid);
	write_word(file, owner->sender);
	write_word(file, owner->program);
	write_word(file, owner->parent);
	write_word(file, owner->unit);
	fputc('\n', file);
}

static void write_options(FILE *file, const struct data_files *data, const struct args *args)
{
	FOREACH(arg, args->items, args->count) {
		unsigned number = data_files_find(data, &arg->value);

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

static void write_scene(FILE *file, const struct data_files *data, const struct scene_run *run)
{
	fprintf(file, "scene %s\n", run->name);
	for (size_t i = 0; i < run->n_holds; i++) {
		fprintf(file, "hold %" PRIu64 "\n", run->holds[i].since);
		write_owner(file, &run->holds[i].owner);
		write_options(file, data, run->holds[i].options);
	}
	for (size_t i = 0; i < run->n_ended; i++)
		fprintf(file, "without %s %s\n", run->ended[i].light, run->ended[i].name);
}

static void write_layer(FILE *file, const struct data_files *data, const struct layer_record *layer)
{
	if (layer->args)
		fprintf(file, "layer %s %s", layer->light, layer->effect);
	else
		fprintf(file, "part %s", layer->light);
	fprintf(file, " %s %s %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", layer->name,
		*layer->scene ? layer->scene : "%", layer->id, layer->start, layer->end);
	if (layer->carry.time != 0 || layer->carry.bar != 0)
		fprintf(file, "carry %" PRId64 " %.17g\n", layer->carry.time, layer->carry.bar);
	if (layer->args) {
		write_owner(file, &layer->owner);
		write_options(file, data, layer->args);
	}
}

static void write_rule(FILE *file, const struct rule_record *rule)
{
	const struct rule_memory *memory = &rule->memory;

	fprintf(file, "rule %s %" PRIu32 " %" PRIu32 " %d %d %d\n", rule->scene, memory->digest,
		memory->held, memory->was_true, memory->started, memory->dismissed);
}

void state_write(const struct snapshot *snapshot, const struct data_files *data, FILE *file)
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
	for (size_t i = 0; i < snapshot->n_scenes; i++)
		write_scene(file, data, &snapshot->scenes[i]);
	for (size_t i = 0; i < snapshot->n_layers; i++)
		write_layer(file, data, &snapshot->layers[i]);
	for (size_t i = 0; i < snapshot->n_rules; i++)
		write_rule(file, &snapshot->rules[i]);
	fputs("end\n", file);
}

/* SPDX-License-Identifier: MIT */
#include "net/config.h"

#include "base/memory.h"
#include "base/words.h"
#include "ini/document.h"

#define SECTION_MQTT (PROTOCOL_E131 + 1)

static const struct section_kind kinds[] = {
	[PROTOCOL_DDP] = { "ddp", LIMIT_STREAMS },
	[PROTOCOL_E131] = { "e131", LIMIT_STREAMS },
	[SECTION_MQTT] = { "mqtt" },
	{ 0 },
};

int names_load(struct names *names, const struct section *section, const char *key,
	       struct error *error)
{
	const struct entry *entry = section_get(section, key);
	struct word word;

	for (const char *list = entry ? entry->value : ""; word_next(&list, &word);) {
		int r = name_check(word.text, error);

		if (r == 0 && names->count == LIMIT_LIGHTS)
			r = error_set(error, -E2BIG, "over the limit of %d names", LIMIT_LIGHTS);
		if (r < 0)
			return entry_fail(entry, word.at, r, error);
		name_copy(*APPEND(names->items, names->count), word.text);
	}
	if (entry && names->count == 0)
		return entry_fail(entry, entry->value,
				  error_set(error, -EINVAL, "the list has no name"), error);
	return 0;
}

void names_describe(const struct names *names, const char *label, FILE *out)
{
	fprintf(out, LABEL "%s", label, names->count > 0 ? "" : "none");
	for (size_t i = 0; i < names->count; i++)
		fprintf(out, "%s%s", i > 0 ? " " : "", names->items[i]);
	fputc('\n', out);
}

static int load_sections(struct net_config *config, const struct document *document,
			 bool with_secrets, struct error *error)
{
	int r = 0;

	if (document->n_sections[SECTION_MQTT] > 0) {
		config->mqtt = NEW(struct mqtt_config, 1);
		r = mqtt_config_load(config->mqtt, document->sections[SECTION_MQTT], with_secrets,
				     error);
	}
	for (enum protocol protocol = PROTOCOL_DDP; protocol <= PROTOCOL_E131; protocol++)
		for (size_t i = 0; r == 0 && i < document->n_sections[protocol]; i++)
			r = receiver_config_load(config, protocol, &document->sections[protocol][i],
						 error);
	return r;
}

int net_config_load(struct net_config *config, const char *path, bool with_secrets,
		    struct error *error)
{
	CLEANUP(sources_finish) struct sources sources = { 0 };
	CLEANUP(document_finish) struct document document = { kinds };
	CLEANUP(warnings_finish) struct warnings warnings;
	int r;

	warnings_start(&warnings);
	r = sources_read(path, &sources, error);
	if (r == 0)
		r = document_parse(&document, &sources, error);
	if (r == 0)
		r = load_sections(config, &document, with_secrets, error);
	if (r == 0)
		warnings_log(&warnings);
	return r;
}

void net_config_finish(struct net_config *config)
{
	if (config->mqtt)
		mqtt_config_finish(config->mqtt);
	free(config->mqtt);
	FOREACH(receiver, config->receivers, config->n_receivers)
		receiver_config_finish(receiver);
	free(config->receivers);
}

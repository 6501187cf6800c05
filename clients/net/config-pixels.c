/* SPDX-License-Identifier: MIT */
/* The sections [ddp NAME] and [e131 NAME]. */
#include <string.h>

#include "base/memory.h"
#include "base/words.h"
#include "ini/document.h"
#include "net/config.h"
#include "net/pixels/e131.h"
#include "values/quantity.h"
#include "values/setting.h"

/* The keys that are read from the section itself, so that an error can name a word's line. */
struct lists {
	const char *lights, *listen, *allow;
};

static const struct setting list_settings[] = {
	{ "lights", SETTING_TEXT, offsetof(struct lists, lights),
	  .help = "the lights or groups that show the frames", .required = true },
	{ "listen", SETTING_TEXT, offsetof(struct lists, listen), "127.0.0.1" },
	{ "allow", SETTING_TEXT, offsetof(struct lists, allow) },
	{ 0 },
};

#define FIELD(name) offsetof(struct receiver_config, name)

static const struct setting common_settings[] = {
	{ "first-channel", SETTING_WHOLE, FIELD(first_channel), "1", .min = 1 },
	{ "priority", SETTING_WHOLE, FIELD(priority), "25", .max = 100 },
	{ "timeout", SETTING_DURATION, FIELD(timeout), "2.5s" },
	{ "linear", SETTING_SWITCH, FIELD(linear), "yes" },
	{ 0 },
};

static const struct setting ddp_settings[] = {
	{ "port", SETTING_WHOLE, FIELD(port), "4048", .min = 1, .max = UINT16_MAX },
	{ 0 },
};

static const struct setting e131_settings[] = {
	{ "port", SETTING_WHOLE, FIELD(port), "5568", .min = 1, .max = UINT16_MAX },
	{ "universe", SETTING_WHOLE, FIELD(universe), "1", .min = 1, .max = E131_LAST_UNIVERSE },
	{ "universe-size", SETTING_WHOLE, FIELD(universe_size), "510", .min = 1,
	  .max = E131_CHANNELS },
	{ "multicast", SETTING_SWITCH, FIELD(multicast), "no" },
	{ 0 },
};

static int load_allow(struct receiver_config *config, const struct section *section,
		      struct error *error)
{
	const struct entry *entry = section_get(section, "allow");
	struct word word;

	for (const char *list = entry ? entry->value : ""; word_next(&list, &word);) {
		int r = network_parse(word.text, APPEND(config->allow, config->n_allow), error);

		if (r < 0)
			return entry_fail(entry, word.at, r, error);
	}
	return 0;
}

static bool allows_loopback(const struct receiver_config *config)
{
	FOREACH(network, config->allow, config->n_allow)
		if (address_is_loopback(&network->address) ||
		    network_contains(network, &config->listen))
			return true;
	return config->n_allow == 0;
}

static int check_listen(const struct receiver_config *config, struct error *error)
{
	const struct in6_addr *listen = &config->listen;

	if (address_is_ipv4(listen) ? listen->s6_addr[12] >= 224 : IN6_IS_ADDR_MULTICAST(listen))
		return error_set_key(error, "listen",
				     "listen: use an address of this machine, or 0.0.0.0; for "
				     "E1.31, 'multicast = yes' then joins the groups");
	if (config->n_allow == 0 && !address_is_loopback(listen))
		return error_set_key(error, "listen",
				     "'allow' is missing: to listen on %s, say who may send, as in "
				     "allow = 192.168.1.0/24",
				     address_format(listen).text);
	if (address_is_loopback(listen) && !allows_loopback(config))
		warn_key("allow", "allow: other machines cannot reach %s; add listen = 0.0.0.0",
			 address_format(listen).text);
	return 0;
}

/* Sections may share a socket, but two sockets cannot overlap. */
static int check_port(const struct receiver_config *config, const struct receiver_config *other,
		      struct error *error)
{
	const struct in6_addr *a = &config->listen, *b = &other->listen;

	if (config->port != other->port || !(address_covers(a, b) || address_covers(b, a)) ||
	    (config->protocol == other->protocol && address_equal(a, b)))
		return 0;
	return error_set_key(error, "port",
			     "[%s] has port %u too; sections can share a port only with the same "
			     "protocol and the same 'listen'",
			     other->title, other->port);
}

static int check(const struct net_config *net, const struct receiver_config *config,
		 struct error *error)
{
	int r = check_listen(config, error);

	for (const struct receiver_config *other = net->receivers; r == 0 && other < config;
	     other++)
		r = check_port(config, other, error);
	if (r < 0)
		return r;
	if (strlen(config->layer) > LIMIT_NAME)
		return error_set(error, -EINVAL,
				 "the name is too long: its layer '%s' is over %d characters",
				 config->layer, LIMIT_NAME);
	if (config->protocol == PROTOCOL_E131 && config->first_channel > config->universe_size)
		return error_set_key(error, "first-channel",
				     "first-channel: %u is past the %u channels of a universe; "
				     "raise 'universe' instead",
				     config->first_channel, config->universe_size);
	return 0;
}

int receiver_config_load(struct net_config *net, enum protocol protocol,
			 const struct section *section, struct error *error)
{
	struct receiver_config *config = APPEND(net->receivers, net->n_receivers);
	CLEANUP(args_unrefp) struct args *args = section_args(section);
	struct lists lists = { 0 };
	const struct setting_group groups[] = {
		{ list_settings, &lists },
		{ common_settings, config },
		{ protocol == PROTOCOL_DDP ? ddp_settings : e131_settings, config },
	};
	int r = settings_apply(groups, ARRAY_SIZE(groups), args, "key", error);

	config->protocol = protocol;
	config->title = xasprintf("%s %s", section->kind->name, section->name);
	config->layer = xasprintf("%s-%s", section->kind->name, section->name);
	section_warn(section);
	if (r == 0 && address_parse(lists.listen, &config->listen, error) < 0)
		r = error_wrap_key(error, -EINVAL, "listen");
	if (r < 0)
		return section_fail(section, r, error);

	r = names_load(&config->lights, section, "lights", error);
	if (r == 0)
		r = load_allow(config, section, error);
	if (r < 0)
		return r;
	r = check(net, config, error);
	section_warn(section);
	return r < 0 ? section_fail(section, r, error) : 0;
}

void receiver_config_finish(struct receiver_config *config)
{
	free(config->title);
	free(config->layer);
	free(config->lights.items);
	free(config->allow);
}

void receiver_config_describe(const struct receiver_config *config, FILE *out)
{
	fprintf(out, "%s\n", config->title);
	names_describe(&config->lights, "lights", out);
	fprintf(out, LABEL "%s port %u\n", "listen", address_format(&config->listen).text,
		config->port);
	fprintf(out, LABEL "%s", "allow", config->n_allow > 0 ? "" : "this machine");
	for (size_t i = 0; i < config->n_allow; i++)
		fprintf(out, "%s%s", i > 0 ? " " : "", network_format(&config->allow[i]).text);
	fputc('\n', out);
	if (config->protocol == PROTOCOL_E131) {
		fprintf(out, LABEL "%u\n", "universe", config->universe);
		fprintf(out, LABEL "%u\n", "universe-size", config->universe_size);
		fprintf(out, LABEL "%s\n", "multicast", config->multicast ? "yes" : "no");
	}
	fprintf(out, LABEL "%u\n", "first-channel", config->first_channel);
	fprintf(out, LABEL "%u\n", "priority", config->priority);
	fprintf(out, LABEL "%s\n", "timeout", format_duration(config->timeout).text);
	fprintf(out, LABEL "%s\n", "linear", config->linear ? "yes" : "no");
}

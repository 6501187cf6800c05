/* SPDX-License-Identifier: MIT */
/* net.conf, as checked structs. Whether ledd has the lights that it names is not known here. */
#pragma once

#include <stdio.h>

#include "base/name.h"
#include "base/usec.h"
#include "net/address.h"
#include "values/args.h"

/* How far the layers for brightness, off and flash lie above the colour. */
#define MQTT_DIM_ABOVE 6

/* A list of names, in which "all" stands for every name that ledd has. */
struct names {
	char (*items)[NAME_SIZE];
	size_t count;
};

struct mqtt_config {
	struct args *args; /* owns the strings */
	const char *host, *user, *password_file, *ca_file;
	const char *id, *name, *discovery_prefix;
	char *password; /* or NULL */
	unsigned port, priority;
	struct names lights, scenes, variables;
};

enum protocol {
	PROTOCOL_DDP,
	PROTOCOL_E131,
};

/* A [ddp NAME] or [e131 NAME] section. */
struct receiver_config {
	enum protocol protocol;
	char *title; /* as in the header: "ddp NAME" */
	char *layer; /* the name of its streams: "ddp-NAME" */
	struct names lights;
	struct in6_addr listen;
	struct network *allow; /* empty allows all, which only loopback may do */
	size_t n_allow;
	unsigned port, first_channel, priority, universe, universe_size;
	usec_t timeout;
	bool linear, multicast;
};

struct net_config {
	struct mqtt_config *mqtt; /* or NULL */
	struct receiver_config *receivers;
	size_t n_receivers;
};

/*
 * Reads PATH and its drop-ins into a zeroed struct, which needs net_config_finish() even after a
 * failure. The files that [mqtt] names are opened only `with_secrets`.
 */
int net_config_load(struct net_config *config, const char *path, bool with_secrets,
		    struct error *error);
void net_config_finish(struct net_config *config);

void mqtt_config_describe(const struct mqtt_config *config, FILE *out);
void receiver_config_describe(const struct receiver_config *config, FILE *out);

/* For config.c and the two files that read its sections. */
struct section;
int names_load(struct names *names, const struct section *section, const char *key,
	       struct error *error);
void names_describe(const struct names *names, const char *label, FILE *out);
#define LABEL "  %-17s"

int mqtt_config_load(struct mqtt_config *config, const struct section *section, bool with_secrets,
		     struct error *error);
void mqtt_config_finish(struct mqtt_config *config);
/* Appends to the receivers. */
int receiver_config_load(struct net_config *net, enum protocol protocol,
			 const struct section *section, struct error *error);
void receiver_config_finish(struct receiver_config *config);

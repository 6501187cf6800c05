/* SPDX-License-Identifier: MIT */
/* The section [mqtt]. No message from here quotes a value that may hold a password. */
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/words.h"
#include "ini/document.h"
#include "net/config.h"
#include "values/setting.h"

#define ID_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
#define MAX_PASSWORD 4096
#define UTF8_BOM "\xef\xbb\xbf"

#define FIELD(name) offsetof(struct mqtt_config, name)

static const struct setting mqtt_settings[] = {
	{ "host", SETTING_TEXT, FIELD(host), .help = "the broker's name or address", .max = 253,
	  .required = true },
	{ "port", SETTING_WHOLE, FIELD(port), .min = 1, .max = UINT16_MAX },
	{ "user", SETTING_TEXT, FIELD(user), .max = 256 },
	{ "password-file", SETTING_TEXT, FIELD(password_file) },
	{ "ca-file", SETTING_TEXT, FIELD(ca_file) },
	{ "id", SETTING_TEXT, FIELD(id), .max = 64 },
	{ "name", SETTING_TEXT, FIELD(name), .max = 128 },
	{ "discovery-prefix", SETTING_TEXT, FIELD(discovery_prefix), "homeassistant", .max = 128 },
	{ "priority", SETTING_WHOLE, FIELD(priority), "20", .max = 100 - MQTT_DIM_ABOVE },
	{ 0 },
};

/* names_load() reads these from the section itself. */
static const struct setting list_settings[] = {
	{ "lights", SETTING_TEXT },
	{ "scenes", SETTING_TEXT },
	{ "variables", SETTING_TEXT },
	{ 0 },
};

/* The machine's id must not leave the machine, so this is 48 bits of a hash of it (FNV-1a). */
static char *derive_id(const char *host_name)
{
	char machine[64];
	const char *text = machine;
	uint64_t hash = 0xcbf29ce484222325;

	if (file_read_text("/etc/machine-id", machine, sizeof(machine)) < 32 &&
	    file_read_text("/var/lib/dbus/machine-id", machine, sizeof(machine)) < 32)
		text = host_name;
	for (; *text && *text != '\n'; text++)
		hash = (hash ^ (uint8_t)*text) * 0x100000001b3;
	return xasprintf("%012" PRIx64, hash >> 16);
}

static void add_defaults(struct args *args)
{
	char host_name[HOST_NAME_MAX + 1] = "";

	gethostname(host_name, sizeof(host_name) - 1);
	if (!args_get(args, "name"))
		args_set(args, "name", TEXT_VALUE(*host_name ? host_name : "ledd"));
	if (!args_get(args, "port"))
		args_set(args, "port", TEXT_VALUE(args_get(args, "ca-file") ? "8883" : "1883"));
	if (!args_get(args, "id")) {
		CLEANUP(freep) char *id = derive_id(host_name);

		args_set(args, "id", TEXT_VALUE(id));
	}
}

static int check(const struct mqtt_config *config, struct error *error)
{
	const char *colon = strchr(config->host, ':'), *prefix = config->discovery_prefix;

	if (strpbrk(config->host, "/@[" BLANKS) || (colon && !strchr(colon + 1, ':')))
		return error_set_key(error, "host",
				     "host: give only the broker's name or address; the port and "
				     "the user have keys of their own");
	if (config->id[strspn(config->id, ID_CHARACTERS)])
		return error_set_key(error, "id", "id: '%s' may have only A-Z a-z 0-9 _ -",
				     config->id);
	if (strpbrk(prefix, "+#\t") || prefix[strlen(prefix) - 1] == '/')
		return error_set_key(error, "discovery-prefix",
				     "discovery-prefix: '%s' must be a topic without + or #, and "
				     "must not end in /",
				     prefix);
	if (config->password_file && !config->user)
		return error_set_key(error, "password-file", "password-file: 'user' is missing");
	return 0;
}

/* The path is not quoted, since someone may have written the password itself in its place. */
static int read_password(struct mqtt_config *config, struct error *error)
{
	char text[MAX_PASSWORD + 2];
	const char *start = text;
	ssize_t length = file_read_text(config->password_file, text, sizeof(text));
	struct stat status;

	if (length < 0)
		return error_set_key(error, "password-file",
				     "password-file: cannot read the file: %s",
				     strerror((int)-length));
	if (strncmp(text, UTF8_BOM, strlen(UTF8_BOM)) == 0)
		start += strlen(UTF8_BOM);
	config->password = xstrndup(start, strcspn(start, "\r\n"));
	if (!*config->password || length > MAX_PASSWORD || strlen(text) != (size_t)length)
		return error_set_key(error, "password-file",
				     "password-file: the file must be UTF-8 text of at most %d "
				     "bytes, with the password on its first line",
				     MAX_PASSWORD);
	if (stat(config->password_file, &status) == 0 && status.st_mode & S_IROTH)
		warn_key("password-file", "every user can read the password; use chmod o-r");
	return 0;
}

static int read_secrets(struct mqtt_config *config, struct error *error)
{
	char start[2];
	ssize_t r = config->ca_file ? file_read_text(config->ca_file, start, sizeof(start)) : 0;

	if (r < 0)
		return error_set_key(error, "ca-file", "ca-file: cannot read %s: %s",
				     config->ca_file, strerror((int)-r));
	return config->password_file ? read_password(config, error) : 0;
}

int mqtt_config_load(struct mqtt_config *config, const struct section *section, bool with_secrets,
		     struct error *error)
{
	const char *ignored;
	const struct setting_group groups[] = { { mqtt_settings, config },
						{ list_settings, &ignored } };
	int r;

	config->args = section_args(section);
	add_defaults(config->args);
	if (args_get(config->args, "password"))
		r = error_set_key(error, "password",
				  "password: every user can read this file; put the password in a "
				  "file of its own, and name that with 'password-file'");
	else
		r = settings_apply(groups, ARRAY_SIZE(groups), config->args, "key", error);
	if (r == 0)
		r = check(config, error);
	if (r == 0 && with_secrets)
		r = read_secrets(config, error);
	if (r < 0)
		return section_fail(section, r, error);

	r = names_load(&config->lights, section, "lights", error);
	if (r == 0)
		r = names_load(&config->scenes, section, "scenes", error);
	if (r == 0)
		r = names_load(&config->variables, section, "variables", error);
	if (config->lights.count + config->scenes.count + config->variables.count == 0)
		warn_key(NULL,
			 "Home Assistant gets nothing: list 'lights', 'scenes' or 'variables'");
	section_warn(section);
	return r;
}

void mqtt_config_finish(struct mqtt_config *config)
{
	args_unref(config->args);
	free(config->password);
	free(config->lights.items);
	free(config->scenes.items);
	free(config->variables.items);
}

void mqtt_config_describe(const struct mqtt_config *config, FILE *out)
{
	fprintf(out, "mqtt\n" LABEL "%s port %u, %s TLS\n", "broker", config->host, config->port,
		config->ca_file ? "with" : "without");
	if (config->user)
		fprintf(out, LABEL "%s, %s a password\n", "user", config->user,
			config->password_file ? "with" : "without");
	fprintf(out, LABEL "%s\n", "name", config->name);
	fprintf(out, LABEL "%s\n", "id", config->id);
	fprintf(out, LABEL "%s\n", "discovery-prefix", config->discovery_prefix);
	fprintf(out, LABEL "%u\n", "priority", config->priority);
	names_describe(&config->lights, "lights", out);
	names_describe(&config->scenes, "scenes", out);
	names_describe(&config->variables, "variables", out);
}

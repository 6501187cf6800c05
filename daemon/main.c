/* SPDX-License-Identifier: MIT */
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/discovered.h"
#include "dbus/server.h"
#include "sensors/check.h"

#define EXIT_USAGE 2

struct arguments {
	struct service_options service;
	bool check, discover, session, verbose;
};

static const char usage[] =
	"Usage: ledd [OPTION...]\n"
	"Drive LED chips for the programs on the bus. It stays in the foreground.\n"
	"\n"
	"  --config FILE       Read FILE and FILE.d/*.conf (default " LEDD_CONFIG ")\n"
	"  --check             Describe the configuration and exit; touches no hardware\n"
	"  --discover          Print the LEDs and chips that are found, as sections, and exit\n"
	"  --simulate          Put a model of the chip behind every device\n"
	"  --session           Use the session bus instead of the system bus\n"
	"  --state-dir DIR     Keep what survives a reboot here (default $STATE_DIRECTORY)\n"
	"  --runtime-dir DIR   Keep what survives a restart here (default $RUNTIME_DIRECTORY)\n"
	"  --verbose           Log more\n"
	"  --help, --version\n"
	"\n"
	"SIGHUP reloads the configuration. See ledd(8), ledd.conf(5) and ledc(1).\n";

static const char *unless_empty(const char *text)
{
	return text && *text ? text : NULL;
}

static void fail_usage(const char *problem, const char *word)
{
	log_error("ledd: %s '%s'; see ledd --help", problem, word);
	exit(EXIT_USAGE);
}

static void parse_arguments(int argc, char **argv, struct arguments *arguments)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 'k' },
		{ "discover", no_argument, NULL, 'd' },
		{ "simulate", no_argument, NULL, 'm' },
		{ "session", no_argument, NULL, 'u' },
		{ "state-dir", required_argument, NULL, 's' },
		{ "runtime-dir", required_argument, NULL, 'r' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	int option, word = optind;

	for (; (option = getopt_long(argc, argv, "+:h", options, NULL)) >= 0; word = optind) {
		switch (option) {
		case 'c':
			arguments->service.config_path = optarg;
			break;
		case 'k':
			arguments->check = true;
			break;
		case 'd':
			arguments->discover = true;
			break;
		case 'm':
			arguments->service.simulate = true;
			break;
		case 'u':
			arguments->session = true;
			break;
		case 's':
			arguments->service.state_directory = unless_empty(optarg);
			break;
		case 'r':
			arguments->service.runtime_directory = unless_empty(optarg);
			break;
		case 'v':
			arguments->verbose = true;
			break;
		case 'h':
		case 'V':
			fputs(option == 'h' ? usage : "ledd " LEDD_VERSION "\n", stdout);
			exit(EXIT_SUCCESS);
		default:
			fail_usage(option == ':' ? "a value must follow" : "unknown option",
				   argv[word]);
		}
	}
	if (optind < argc)
		fail_usage("unexpected argument", argv[optind]);
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *userdata)
{
	struct error error;

	if (info->ssi_signo != SIGHUP)
		return sd_event_exit(sd_event_source_get_event(source), EXIT_SUCCESS);
	/* It logs the outcome itself. */
	service_reload(userdata, &error);
	return 0;
}

static const int signals[] = { SIGTERM, SIGINT, SIGHUP };

/* Before any thread starts, so that all inherit it. */
static void block_signals(void)
{
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&set, signals[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);

	/* A closed log, or a limit on file size, is an error to handle and not a reason to die. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

static int handle_signals(struct service *service, struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		CLEANUP(sd_event_source_unrefp) sd_event_source *source = NULL;
		int r = sd_event_add_signal(service->event, &source, signals[i], on_signal,
					    service);

		if (r < 0)
			return error_set(error, r, "cannot handle signals: %s", strerror(-r));
		sd_event_source_set_priority(source, SD_EVENT_PRIORITY_IMPORTANT - 1);
		sd_event_source_set_floating(source, true);
	}
	return 0;
}

static int connect_bus(sd_event *event, bool session, sd_bus **bus, struct error *error)
{
	int r = session ? sd_bus_open_user(bus) : sd_bus_open_system(bus);

	if (r >= 0)
		r = sd_bus_attach_event(*bus, event, SD_EVENT_PRIORITY_NORMAL);
	if (r < 0)
		return error_set(error, r, "cannot connect to the %s bus: %s; is D-Bus running?",
				 session ? "session" : "system", strerror(-r));

	/* The loop then ends with EXIT_FAILURE. The name is held until the chips are let go. */
	sd_bus_set_exit_on_disconnect(*bus, true);
	sd_bus_set_close_on_exit(*bus, false);
	return 0;
}

/* The name comes before the first frame, so that a second ledd never touches a chip. */
static int serve(struct service *service, sd_bus *bus, struct server **server, struct error *error)
{
	int r;

	r = handle_signals(service, error);
	if (r >= 0)
		r = server_new(bus, service, server, error);
	if (r >= 0)
		r = service_start(service, bus, error);
	if (r < 0)
		return r;

	server_adopt_clients(*server);
	sd_event_set_watchdog(service->event, true);
	r = loop_run(service->loop);
	if (r < 0)
		return error_set(error, r, "the main loop has failed: %s", strerror(-r));
	return r == EXIT_SUCCESS ? 0 : error_set(error, -ECONNRESET, "the bus has gone away");
}

static int run(const struct arguments *arguments, struct config *config)
{
	CLEANUP(sd_event_unrefp) sd_event *event = NULL;
	CLEANUP(sd_bus_close_unrefp) sd_bus *bus = NULL;
	struct server *server = NULL;
	struct service *service;
	struct error error;
	int r;

	r = sd_event_new(&event);
	service = service_new(event, config, &arguments->service);
	if (r < 0)
		error_format(&error, NULL, "cannot create the main loop: %s", strerror(-r));
	else
		r = connect_bus(event, arguments->session, &bus, &error);
	if (r >= 0)
		r = serve(service, bus, &server, &error);
	if (r < 0)
		log_error("%s", error.message);

	/* After a failure the lights stay as they are, for the restart to carry on from. */
	if (!service_stop(service, r < 0))
		_exit(r < 0 ? EXIT_FAILURE : EXIT_SUCCESS);
	server_free(server);
	return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* It needs no configuration, but one that is there must be sound, as its names are taken. */
static int print_discovery(const char *path)
{
	CLEANUP(config_freep) struct config *config = NULL;
	bool absent = strcmp(path, LEDD_CONFIG) == 0 && access(path, F_OK) < 0 && errno == ENOENT;
	struct error error;

	if (!absent && config_load(path, &config, &error) < 0) {
		log_error("%s", error.message);
		log_error("mend that, or leave the configuration out with --config /dev/null");
		return EXIT_FAILURE;
	}
	config_print_discovery(config, stdout);
	return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	struct arguments arguments = {
		.service.config_path = LEDD_CONFIG,
		.service.state_directory = unless_empty(getenv("STATE_DIRECTORY")),
		.service.runtime_directory = unless_empty(getenv("RUNTIME_DIRECTORY")),
	};
	struct config *config;
	struct error error;

#ifdef M_ARENA_MAX
	/* The threads hardly allocate; a heap for each would only cost memory. */
	mallopt(M_ARENA_MAX, 1);
	/* Left alone this threshold rises, and a large animation's memory is never given back. */
	mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
	parse_arguments(argc, argv, &arguments);
	log_init(arguments.verbose);
	if (arguments.discover)
		return print_discovery(arguments.service.config_path);
	if (!arguments.check)
		block_signals();

	if (config_load(arguments.service.config_path, &config, &error) < 0) {
		log_error("%s", error.message);
		return EXIT_FAILURE;
	}
	if (!arguments.check)
		return run(&arguments, config);

	config_describe(config, stdout);
	sensors_check(&config->sensors, stdout);
	config_free(config);
	return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* SPDX-License-Identifier: MIT */
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/discovered.h"
#include "dbus/server.h"
#include "discover/discover.h"
#include "parts/parts.h"
#include "sensors/sensors.h"

#define EXIT_USAGE 2

struct arguments {
	struct service_options service;
	struct server_options server;
	bool check, discover, syslog, verbose;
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
	"  --wait-for-bus      Run while there is no bus, and join it when it comes\n"
	"  --state-dir DIR     Keep what survives a reboot here (default $STATE_DIRECTORY)\n"
	"  --runtime-dir DIR   Keep what survives a restart here (default $RUNTIME_DIRECTORY)\n"
	"  --syslog            Log to syslog instead of standard error\n"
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

static void require_part(bool built_in, const char *flag, const char *build_option)
{
	if (built_in)
		return;
	log_error("ledd: %s needs a ledd that is built with the option -D%s=true", flag,
		  build_option);
	exit(EXIT_FAILURE);
}

static void parse_arguments(int argc, char **argv, struct arguments *arguments)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 'k' },
		{ "discover", no_argument, NULL, 'd' },
		{ "simulate", no_argument, NULL, 'm' },
		{ "session", no_argument, NULL, 'u' },
		{ "wait-for-bus", no_argument, NULL, 'w' },
		{ "syslog", no_argument, NULL, 'l' },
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
			require_part(HAVE_DISCOVERY, "--discover", "discovery");
			arguments->discover = true;
			break;
		case 'm':
			require_part(HAVE_SIMULATOR, "--simulate", "simulator");
			arguments->service.simulate = true;
			break;
		case 'u':
			arguments->server.session = true;
			break;
		case 'w':
			arguments->server.wait_for_bus = true;
			break;
		case 'l':
			arguments->syslog = true;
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
			fputs(option == 'h' ? usage : "ledd " LEDD_VERSION "\n" BUILT_IN, stdout);
			exit(EXIT_SUCCESS);
		default:
			fail_usage(option == ':' ? "a value must follow" : "unknown option",
				   argv[word]);
		}
	}
	if (optind < argc)
		fail_usage("unexpected argument", argv[optind]);
}

static void on_signal(void *userdata, int fd, uint32_t events)
{
	struct service *service = userdata;
	struct signalfd_siginfo info;

	if (read(fd, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo == SIGHUP)
		service_reload(service, NULL, NULL); /* which logs the outcome */
	else
		loop_exit(service->loop, EXIT_SUCCESS);
}

/* Must be called before any thread starts, so that all threads inherit the mask. */
static void block_signals(sigset_t *set)
{
	sigemptyset(set);
	sigaddset(set, SIGTERM);
	sigaddset(set, SIGINT);
	sigaddset(set, SIGHUP);
	sigprocmask(SIG_BLOCK, set, NULL);

	/* A closed log, or a limit on file size, is an error to handle and not a reason to die. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

static int run(const struct arguments *arguments, struct config *config, const sigset_t *signals)
{
	CLEANUP(loop_freep) struct loop *loop = NULL;
	struct loop_io *signal_io = NULL;
	struct server *server;
	struct service *service;
	struct error error;
	int r;

	if (loop_new(&loop, &error) < 0) {
		log_error("%s", error.message);
		config_free(config);
		return EXIT_FAILURE;
	}
	service = service_new(loop, config, &arguments->service);
	server = server_new(service, &arguments->server);
	r = loop_io_new(loop, signalfd(-1, signals, SFD_NONBLOCK | SFD_CLOEXEC), on_signal, service,
			&signal_io);
	if (r < 0) {
		error_format(&error, NULL, "cannot handle signals: %s", strerror(-r));
	} else {
		loop_io_set_urgent(signal_io);
		r = server_run(server, &error);
	}
	if (r < 0)
		log_error("%s", error.message);

	/* After a failure the lights stay as they are, for the restart to carry on from. */
	if (!service_stop(service, r < 0))
		_exit(r < 0 ? EXIT_FAILURE : EXIT_SUCCESS);
	/* The name is held until the chips have been let go. */
	server_free(server);
	loop_io_free(signal_io);
	return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* Discovery needs no configuration. If there is one, discovery must avoid its names. */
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

/* Each lit chip keeps a descriptor or two open, and the usual soft limit is only 1024. */
static void allow_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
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
	sigset_t signals;

#ifdef M_ARENA_MAX
	/* The threads hardly allocate; a heap for each would only cost memory. */
	mallopt(M_ARENA_MAX, 1);
	/* Left alone this threshold rises, and a large animation's memory is never given back. */
	mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
	parse_arguments(argc, argv, &arguments);
	log_init(arguments.verbose);
	if (arguments.syslog)
		log_use_syslog("ledd");
	if (arguments.discover)
		return print_discovery(arguments.service.config_path);
	if (!arguments.check) {
		block_signals(&signals);
		allow_descriptors();
		discover_remember_in(arguments.service.runtime_directory);
	}

	if (config_load(arguments.service.config_path, &config, &error) < 0) {
		log_error("%s", error.message);
		return EXIT_FAILURE;
	}
	if (!arguments.check)
		return run(&arguments, config, &signals);

	config_describe(config, stdout);
	sensors_check(&config->sensors, stdout);
	config_free(config);
	return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

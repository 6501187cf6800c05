/* SPDX-License-Identifier: MIT */
#include <getopt.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>

#include "base/log.h"
#include "base/memory.h"
#include "net/services.h"

#define EXIT_USAGE 2

struct arguments {
	const char *config_path;
	bool mqtt, pixels; /* both for --check without a service */
	bool check, session, syslog, verbose;
};

static const char usage[] =
	"Usage: ledd-net mqtt|pixels [OPTION...]\n"
	"Put the lights of ledd on the network. It stays in the foreground.\n"
	"\n"
	"  mqtt            Offer lights, scenes and variables to Home Assistant\n"
	"  pixels          Show the frames that come by DDP or E1.31\n"
	"\n"
	"  --config FILE   Read FILE and FILE.d/*.conf (default " NET_CONFIG ")\n"
	"  --check         Describe the configuration and exit; opens no socket\n"
	"  --session       Use the session bus instead of the system bus\n"
	"  --syslog        Log to syslog instead of standard error\n"
	"  --verbose       Log more\n"
	"  --help, --version\n"
	"\n"
	"See ledd-net(8).\n";

static _Noreturn void fail_usage(const char *problem, const char *word)
{
	log_error("ledd-net: %s '%s'; see ledd-net --help", problem, word);
	exit(EXIT_USAGE);
}

static void take_service(struct arguments *arguments, const char *word)
{
	if (arguments->mqtt || arguments->pixels)
		fail_usage("unexpected argument", word);
	arguments->mqtt = strcmp(word, "mqtt") == 0;
	arguments->pixels = strcmp(word, "pixels") == 0;
	if (!arguments->mqtt && !arguments->pixels)
		fail_usage("the services are 'mqtt' and 'pixels', not", word);
}

static void parse_arguments(int argc, char **argv, struct arguments *arguments)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, 'k' },
		{ "session", no_argument, NULL, 'u' },	    { "syslog", no_argument, NULL, 'l' },
		{ "verbose", no_argument, NULL, 'v' },	    { "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },	    { 0 },
	};
	int option, word = optind;

	for (; (option = getopt_long(argc, argv, "-:h", options, NULL)) >= 0; word = optind) {
		switch (option) {
		case 1:
			take_service(arguments, optarg);
			break;
		case 'c':
			arguments->config_path = optarg;
			break;
		case 'k':
			arguments->check = true;
			break;
		case 'u':
			arguments->session = true;
			break;
		case 'l':
			arguments->syslog = true;
			break;
		case 'v':
			arguments->verbose = true;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		case 'V':
			printf("ledd-net " LEDD_VERSION "\nservices: %spixels\n",
			       mqtt_is_built ? "mqtt " : "");
			exit(EXIT_SUCCESS);
		default:
			fail_usage(option == ':' ? "a value must follow" : "unknown option",
				   argv[word]);
		}
	}
	while (optind < argc)
		take_service(arguments, argv[optind++]);
	if (arguments->mqtt || arguments->pixels)
		return;
	if (!arguments->check)
		fail_usage("name a service: 'mqtt' or", "pixels");
	arguments->mqtt = arguments->pixels = true;
}

static int load(const struct arguments *arguments, struct net_config *config, struct error *error)
{
	const char *path = arguments->config_path;
	int r;

	if (!arguments->pixels && !mqtt_is_built)
		return mqtt_run(NULL, NULL, LEDD_BUS_DEFAULT, error);
	r = net_config_load(config, path, arguments->mqtt, error);
	if (r < 0)
		return r;
	if (!arguments->pixels && !config->mqtt)
		return error_set(error, -EINVAL, "%s:1: there is no [mqtt] section", path);
	if (!arguments->mqtt && config->n_receivers == 0)
		return error_set(error, -EINVAL,
				 "%s:1: there is no [ddp NAME] or [e131 NAME] section", path);
	return 0;
}

static int describe(const struct arguments *arguments, const struct net_config *config,
		    struct error *error)
{
	if (!config->mqtt && config->n_receivers == 0)
		puts("nothing is exposed");
	if (arguments->mqtt && config->mqtt)
		mqtt_config_describe(config->mqtt, stdout);
	for (size_t i = 0; arguments->pixels && i < config->n_receivers; i++)
		receiver_config_describe(&config->receivers[i], stdout);
	return fflush(stdout) == 0 ? 0 : error_set(error, -errno, "cannot write: %m");
}

static void on_signal(void *userdata, int fd, uint32_t events)
{
	loop_exit(userdata, 0);
}

static int run(const struct arguments *arguments, const struct net_config *config,
	       struct error *error)
{
	enum ledd_bus bus = arguments->session ? LEDD_BUS_SESSION : LEDD_BUS_DEFAULT;
	CLEANUP(loop_freep) struct loop *loop = NULL;
	struct loop_io *signals;
	sigset_t set;
	int r = loop_new(&loop, error);

	if (r < 0)
		return r;
	sigemptyset(&set);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGINT);
	sigprocmask(SIG_BLOCK, &set, NULL);
	signal(SIGPIPE, SIG_IGN);
	r = loop_io_new(loop, signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK), on_signal, loop,
			&signals);
	if (r < 0)
		return error_set(error, r, "cannot handle signals: %s", strerror(-r));

	r = arguments->mqtt ? mqtt_run(config->mqtt, loop, bus, error)
			    : pixels_run(config, loop, bus, error);
	loop_io_free(signals);
	return r;
}

int main(int argc, char **argv)
{
	struct arguments arguments = { .config_path = NET_CONFIG };
	CLEANUP(net_config_finish) struct net_config config = { 0 };
	struct error error;
	int r;

	parse_arguments(argc, argv, &arguments);
	log_init(arguments.verbose);
	if (arguments.syslog)
		log_use_syslog("ledd-net");
	r = load(&arguments, &config, &error);
	if (r == 0 && arguments.check)
		r = describe(&arguments, &config, &error);
	else if (r == 0)
		r = run(&arguments, &config, &error);
	if (r < 0)
		log_error("%s", error.message);
	return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

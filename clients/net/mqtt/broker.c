/* SPDX-License-Identifier: MIT */
/* Each attempt has a new libmosquitto client, so that nothing of a failed one is left over. */
#include "net/mqtt/broker.h"

#include <fcntl.h>
#include <mosquitto.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/library.h"
#include "base/memory.h"

#define KEEPALIVE_SECONDS 30
#define TICK (10 * SEC) /* for the keepalive, and for a broker that never answers */
#define SECONDS_AN_ADDRESS 3
#define FIRST_PAUSE (500 * MSEC) /* between attempts; it doubles */
#define LONGEST_PAUSE (8 * SEC)
#define GOODBYE_TURNS 10
#define GOODBYE_TURN_MS 100

/* Linked in, libmosquitto and its TLS library would cost `ledd-net pixels` 480 KiB. */
#define FUNCTIONS(X) \
	X(mosquitto_connack_string) \
	X(mosquitto_connect) \
	X(mosquitto_connect_callback_set) \
	X(mosquitto_destroy) \
	X(mosquitto_disconnect) \
	X(mosquitto_int_option) \
	X(mosquitto_lib_cleanup) \
	X(mosquitto_lib_init) \
	X(mosquitto_log_callback_set) \
	X(mosquitto_loop) \
	X(mosquitto_message_callback_set) \
	X(mosquitto_new) \
	X(mosquitto_publish) \
	X(mosquitto_socket) \
	X(mosquitto_strerror) \
	X(mosquitto_subscribe) \
	X(mosquitto_tls_set) \
	X(mosquitto_username_pw_set) \
	X(mosquitto_want_write) \
	X(mosquitto_will_set)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

static void on_connack(struct mosquitto *client, void *userdata, int code)
{
	struct broker *broker = userdata;

	if (code != 0) {
		error_format(&broker->refusal, NULL, "%s", lib.mosquitto_connack_string(code));
		return;
	}
	log_limited(&broker->log_limit, LOG_INFO, "connected to the broker %s port %u",
		    broker->config->host, broker->config->port);
	broker->logged.message[0] = broker->refusal.message[0] = '\0';
	broker->connected = true;
	broker->on_connect(broker->userdata);
}

static void on_publish(struct mosquitto *client, void *userdata,
		       const struct mosquitto_message *received)
{
	struct broker *broker = userdata;
	const struct message message = { received->topic,
					 received->payload ? received->payload : "",
					 (size_t)received->payloadlen, received->retain };

	broker->on_message(broker->userdata, &message);
}

/* Only the log says what TLS has objected to. Its first error is the most exact. */
static void on_log(struct mosquitto *client, void *userdata, int level, const char *text)
{
	struct broker *broker = userdata;

	if (level == MOSQ_LOG_ERR && !*broker->refusal.message)
		error_format(&broker->refusal, NULL, "%s", text);
}

static void close_client(struct broker *broker)
{
	loop_io_free(TAKE(broker->io));
	lib.mosquitto_destroy(TAKE(broker->client));
	broker->connected = false;
}

/* While the broker stays away, only a new refusal is logged: it is what the user has to mend. */
static void lose(struct broker *broker, const char *reason)
{
	bool refused = *broker->refusal.message && !broker->connected;
	const struct mqtt_config *config = broker->config;

	if (refused)
		reason = broker->refusal.message;
	if (!*broker->logged.message || (refused && strcmp(reason, broker->logged.message) != 0)) {
		error_format(&broker->logged, NULL, "%s", reason);
		log_limited(&broker->log_limit, LOG_WARNING, "%s the broker %s port %u: %s",
			    broker->connected ? "lost" : "cannot connect to", config->host,
			    config->port, reason);
	}

	/* A broker that hangs up at once, as for a second client with this id, is not hammered. */
	if (broker->connected && usec_now(CLOCK_BOOTTIME) - broker->started > LONGEST_PAUSE)
		broker->pause = FIRST_PAUSE;
	close_client(broker);
	loop_timer_set_after(&broker->timer, broker->pause);
	broker->pause = MIN(2 * broker->pause, LONGEST_PAUSE);
}

static const char *describe(int code)
{
	if (code == MOSQ_ERR_EAI)
		return "cannot look up the name";
	if (code == MOSQ_ERR_KEEPALIVE || (code == MOSQ_ERR_ERRNO && errno == EINTR))
		return "no answer";
	return code == MOSQ_ERR_ERRNO ? strerror(errno) : lib.mosquitto_strerror(code);
}

/* Not mosquitto_loop_read(), which in some versions leaves data waiting inside TLS. */
static void take_turn(struct broker *broker)
{
	int r = lib.mosquitto_loop(broker->client, 0, 1);

	if (r != MOSQ_ERR_SUCCESS)
		lose(broker, describe(r));
	else if (lib.mosquitto_socket(broker->client) < 0)
		lose(broker, "no answer");
}

static void on_ready(void *userdata, int fd, uint32_t events)
{
	take_turn(userdata);
}

static void prepare(void *userdata)
{
	struct broker *broker = userdata;

	loop_io_set_events(broker->io,
			   EPOLLIN | (lib.mosquitto_want_write(broker->client) ? EPOLLOUT : 0));
}

static int configure(struct broker *broker)
{
	const struct mqtt_config *config = broker->config;
	struct mosquitto *client = broker->client;
	int r = lib.mosquitto_will_set(client, broker->status_topic, strlen("offline"), "offline",
				       1, true);

	lib.mosquitto_connect_callback_set(client, on_connack);
	lib.mosquitto_message_callback_set(client, on_publish);
	lib.mosquitto_log_callback_set(client, on_log);
	lib.mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, true);
	if (r == MOSQ_ERR_SUCCESS && config->user)
		r = lib.mosquitto_username_pw_set(client, config->user, config->password);
	/* By default libmosquitto checks the certificate, and that it is for the host's name. */
	if (r == MOSQ_ERR_SUCCESS && config->ca_file)
		r = lib.mosquitto_tls_set(client, config->ca_file, NULL, NULL, NULL, NULL);
	return r;
}

static void interrupt_or_exit(int number)
{
	if (number != SIGALRM)
		_exit(EXIT_SUCCESS);
}

/*
 * mosquitto_connect_async() tries only a name's first address, which is often one of IPv6 where no
 * broker listens. The blocking call tries them all, and an alarm moves it on from a silent one.
 * Without a broker there is nothing else to do meanwhile, and nothing to tidy before an exit.
 */
static int connect_blocking(struct broker *broker)
{
	static const int signals[] = { SIGALRM, SIGINT, SIGTERM };
	const struct sigaction action = { .sa_handler = interrupt_or_exit };
	const struct itimerval alarm = { { SECONDS_AN_ADDRESS }, { SECONDS_AN_ADDRESS } };
	sigset_t set, before;
	int r, code;

	sigemptyset(&set);
	FOREACH(number, signals, ARRAY_SIZE(signals)) {
		sigaction(*number, &action, NULL);
		sigaddset(&set, *number);
	}
	sigprocmask(SIG_UNBLOCK, &set, &before);
	setitimer(ITIMER_REAL, &alarm, NULL);
	r = lib.mosquitto_connect(broker->client, broker->config->host, (int)broker->config->port,
				  KEEPALIVE_SECONDS);
	code = errno;
	setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);
	sigprocmask(SIG_SETMASK, &before, NULL);
	errno = code;
	return r;
}

static void attempt(struct broker *broker)
{
	CLEANUP(freep) char *id = xasprintf("ledd-%s", broker->config->id);
	int r;

	broker->refusal.message[0] = '\0';
	broker->client = lib.mosquitto_new(id, true, broker);
	r = broker->client ? configure(broker) : MOSQ_ERR_ERRNO;
	if (r == MOSQ_ERR_SUCCESS)
		r = connect_blocking(broker);
	if (r != MOSQ_ERR_SUCCESS) {
		lose(broker, describe(r));
		return;
	}

	/* libmosquitto closes its socket when it likes, and the loop needs one that stays. */
	r = loop_io_new(broker->timer.loop,
			fcntl(lib.mosquitto_socket(broker->client), F_DUPFD_CLOEXEC, 0), on_ready,
			broker, &broker->io);
	if (r < 0) {
		lose(broker, strerror(-r));
		return;
	}
	loop_io_set_prepare(broker->io, prepare);
	broker->started = usec_now(CLOCK_BOOTTIME);
	loop_timer_set_after(&broker->timer, TICK);
}

static void on_timer(void *userdata)
{
	struct broker *broker = userdata;

	if (!broker->client) {
		attempt(broker);
		return;
	}
	loop_timer_set_after(&broker->timer, TICK);
	take_turn(broker);
	if (broker->client && !broker->connected)
		lose(broker, "no answer");
}

int broker_start(struct broker *broker, struct loop *loop, struct error *error)
{
	int r = library_load("libmosquitto.so.1", FUNCTIONS(LIBRARY_NAME), &lib, error);

	if (r < 0)
		return r;
	lib.mosquitto_lib_init();
	broker->pause = FIRST_PAUSE;
	broker->log_limit.burst = 20;
	broker->timer = (struct loop_timer){ loop, on_timer, broker };
	loop_timer_set(&broker->timer, 0);
	return 0;
}

/* The broker drops the will of a client that leaves properly. */
void broker_finish(struct broker *broker)
{
	if (broker->connected) {
		broker_publish(broker, broker->status_topic, "offline");
		lib.mosquitto_message_callback_set(broker->client, NULL);
		lib.mosquitto_disconnect(broker->client);
		for (int i = 0; i < GOODBYE_TURNS && lib.mosquitto_want_write(broker->client); i++)
			lib.mosquitto_loop(broker->client, GOODBYE_TURN_MS, 1);
	}
	loop_timer_set(&broker->timer, NEVER);
	close_client(broker);
	lib.mosquitto_lib_cleanup();
}

/* A failure of either shows in the next turn. After it, everything is sent again. */
void broker_publish(struct broker *broker, const char *topic, const char *payload)
{
	if (broker->connected)
		lib.mosquitto_publish(broker->client, NULL, topic, (int)strlen(payload), payload, 0,
				      true);
}

void broker_subscribe(struct broker *broker, const char *pattern)
{
	if (broker->connected)
		lib.mosquitto_subscribe(broker->client, NULL, pattern, 0);
}

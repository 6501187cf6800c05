/* SPDX-License-Identifier: MIT */
/*
 * Serves the tree in its working directory until standard input ends. tests/e2e/board.py builds
 * that tree and sends the commands: KIND NAME KEY=VALUE..., which makes the thing if it is new.
 */
#include <err.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "kernel.h"

#define MAX_FILES 512
#define OWN_FDS 2

static struct file *files[MAX_FILES];

const char *command_text(const struct command *command, const char *key)
{
	size_t length = strlen(key);

	for (unsigned i = 2; i < command->n_words; i++)
		if (strncmp(command->words[i], key, length) == 0 &&
		    command->words[i][length] == '=')
			return command->words[i] + length + 1;
	return NULL;
}

void command_number(const struct command *command, const char *key, int *value)
{
	const char *text = command_text(command, key);

	if (text)
		*value = strtol(text, NULL, 10);
}

/* The test sends one at a time, so nothing is ever left in the buffer. */
static bool run_command(void)
{
	static const struct {
		const char *kind;
		void (*run)(const struct command *command);
	} kinds[] = {
		{ "bus", i2c_command },		{ "chip", chip_command },
		{ "controller", gpio_command }, { "line", line_command },
		{ "strip", strip_command },
	};
	struct command command = { 0 };
	char line[1024], *rest = line;

	if (!fgets(line, sizeof(line), stdin))
		return false;
	line[strcspn(line, "\n")] = '\0';
	while (rest && command.n_words < MAX_WORDS)
		command.words[command.n_words++] = strsep(&rest, "\t");
	files_reap();
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strcmp(kinds[i].kind, line) == 0)
			kinds[i].run(&command);
	putchar('\n');
	fflush(stdout);
	return true;
}

void files_reap(void)
{
	for (size_t i = 0; i < MAX_FILES; i++) {
		struct file *file = files[i];

		if (file && file->fd >= 0 && poll(&(struct pollfd){ file->fd }, 1, 0) > 0) {
			gpio_release(file);
			close(file->fd);
			file->fd = -1;
		}
	}
}

unsigned files_count(const char *path)
{
	unsigned count = 0;

	for (size_t i = 0; i < MAX_FILES; i++)
		count += files[i] && files[i]->fd >= 0 && files[i]->path &&
			 strcmp(files[i]->path, path) == 0;
	return count;
}

static bool is_at(const struct file *file, const char *prefix)
{
	return file->path && strncmp(file->path, prefix, strlen(prefix)) == 0;
}

static void answer(struct file *file)
{
	struct packet *packet = &file->packet;

	if (packet->call == CALL_OPEN)
		file->path = xstrdup(packet->text);
	else if (is_at(file, "/dev/i2c-"))
		packet->result = i2c_call(file);
	else if (is_at(file, "/dev/spidev"))
		packet->result = spi_call(file);
	else if (is_at(file, "/dev/gpiochip"))
		packet->result = gpio_call(file);
	else
		packet->result = packet->call == CALL_WRITE ? sysfs_call(file) : -ENOTTY;
	file->held_since = 0;
	send(file->fd, packet, sizeof(*packet), MSG_NOSIGNAL);
}

/* Returns how many milliseconds from now it wants another look, or -1. */
static int serve(struct file *file, int events)
{
	uint64_t due;

	if (events & POLLHUP)
		files_reap();
	if (file->fd >= 0 && (events & POLLIN) &&
	    recv(file->fd, &file->packet, sizeof(file->packet), 0) > 0)
		file->held_since = nanoseconds_now();
	if (file->fd < 0 || !file->held_since)
		return -1;
	due = is_at(file, "/dev/i2c-") ? i2c_due(file) : 0;
	if (due > nanoseconds_now())
		return due == UINT64_MAX ? -1 : 1;
	answer(file);
	return -1;
}

static void accept_file(int listener)
{
	size_t i = 0;

	while (files[i])
		if (++i == MAX_FILES)
			errx(1, "too many open files");
	files[i] = NEW(struct file, 1);
	files[i]->fd = accept(listener, NULL, NULL);
}

static size_t list_files(struct pollfd *fds)
{
	size_t count = 0;

	for (size_t i = 0; i < MAX_FILES; i++) {
		if (files[i] && files[i]->fd < 0) {
			free(files[i]->path);
			free(TAKE(files[i]));
		}
		fds[i] = (struct pollfd){ files[i] ? files[i]->fd : -1, POLLIN };
		count = files[i] ? i + 1 : count;
	}
	return count;
}

int main(int argc, char **argv)
{
	struct sockaddr_un address = kernel_address(argc == 2 ? argv[1] : "");
	int listener = socket(AF_UNIX, SOCK_SEQPACKET, 0), timeout = -1;
	struct pollfd fds[OWN_FDS + MAX_FILES] = { { STDIN_FILENO, POLLIN }, { listener, POLLIN } };

	if (argc != 2)
		errx(2, "usage: fake-kernel ROOT");
	if (listener < 0 || chdir(argv[1]) < 0 ||
	    bind(listener, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    listen(listener, SOMAXCONN) < 0)
		err(1, "%s", argv[1]);
	for (;;) {
		size_t count = list_files(fds + OWN_FDS);

		if (poll(fds, OWN_FDS + count, timeout) < 0)
			continue;
		if (fds[0].revents && !run_command())
			return 0;
		timeout = -1;
		for (size_t i = 0; i < count; i++)
			if (files[i] && serve(files[i], fds[OWN_FDS + i].revents) > 0)
				timeout = 1;
		if (fds[1].revents)
			accept_file(listener);
	}
}

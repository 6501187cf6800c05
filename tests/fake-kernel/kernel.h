/* SPDX-License-Identifier: MIT */
/* The fake kernel: one thread, which answers the shim's packets and the test's commands. */
#pragma once

#include "base/memory.h"
#include "promises.h"
#include "protocol.h"

#define MAX_WORDS 24
#define GRID_ROWS 8

/* An open descriptor in ledd. */
struct file {
	int fd;
	char *path;
	struct packet packet;
	uint64_t held_since; /* if the packet waits on a blocked bus */

	unsigned address;		     /* I2C_SLAVE */
	unsigned offsets[GPIO_V2_LINES_MAX]; /* the requested lines */
	unsigned n_lines;
};

/* A line from the test, split at tabs. Its handler prints the answer, without the newline. */
struct command {
	char *words[MAX_WORDS];
	unsigned n_words;
};

/* The value of the word KEY=VALUE. */
const char *command_text(const struct command *command, const char *key);
/* Sets `*value` if the key is there. */
void command_number(const struct command *command, const char *key, int *value);

/* Forgets the descriptors that have been closed, as the kernel would have done by now. */
void files_reap(void);
unsigned files_count(const char *path);

struct fake_chip {
	char *name;
	struct wiring wiring;
	struct pin pins[4];
	int n_outputs;
	int grid_width; /* if not 0, the outputs are GRID_ROWS of this many, both counted from 0 */
	struct sim *sim;
	uint8_t pointer; /* I2C register */

	/* Of the last call that reached it. */
	int thread;
	uint64_t thread_clock, real_clock;

	struct watched {
		struct output_id output;
		double lowest;
	} * watched;
	size_t n_watched;

	struct output_id *outputs; /* all that it may have, while `promises` are judged */
	struct promises *promises;
};

extern struct fake_chip **chips;
extern size_t n_chips;

/* Steps the model's clock to the time of this call. */
void chip_catch_up(struct fake_chip *chip, const struct packet *packet);
void chip_command(const struct command *command);

/* When the packet that the file has just sent may be answered; UINT64_MAX for not yet known. */
uint64_t i2c_due(struct file *file);
int i2c_call(struct file *file);
void i2c_command(const struct command *command);

int spi_call(struct file *file);
void strip_command(const struct command *command);

int gpio_call(struct file *file);
void gpio_release(struct file *file);
void gpio_command(const struct command *command);
void line_command(const struct command *command);

/* Paths are taken from the root of the tree, which is the working directory. */
int sysfs_call(struct file *file);

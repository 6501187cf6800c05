/* SPDX-License-Identifier: MIT */
/* Finds and claims GPIO lines. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "io/internal.h"

/* A search visits every controller, because labels and names need not be unique. */
struct search {
	const char *text;
	struct hardware_location wanted;
	struct hardware_location found;
	unsigned n_found;
	struct error candidates;
	struct listing labels;
};

static int open_controller(const char *path, struct gpio **ret, struct gpio_info *info,
			   struct error *error)
{
	int r = gpio_open(path, ret);

	if (r == 0)
		r = gpio_describe(*ret, info);
	if (r == 0)
		return 0;
	if (r == -ENOTTY)
		return error_set(error, r, "%s is not a GPIO controller", path);
	error_format(error, NULL, "cannot open %s: %s", path, strerror(-r));
	if (r == -EACCES || r == -EPERM)
		error_append(error, "; " ADVICE_DENIED);
	else if (r == -ENOENT)
		error_append(error, "; 'gpiodetect' lists the controllers");
	return r;
}

struct lone_line {
	struct hardware_location location;
	struct gpio *gpio; /* NULL until it is requested */
};

static bool is_same_device(const char *a, const char *b)
{
	struct stat first, second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISCHR(first.st_mode) &&
	       S_ISCHR(second.st_mode) && first.st_rdev == second.st_rdev;
}

/* A controller may have several nodes: Raspberry Pi OS links gpiochip4 to gpiochip0. */
static void take_first_node(struct hardware_location *location)
{
	CLEANUP(listing_finish) struct listing nodes = listing_read("/dev", "gpiochip");

	location_follow_links(location);
	for (size_t i = 0; i < nodes.n_names; i++) {
		struct hardware_location node = *location;

		snprintf(node.text, sizeof(node.text), "/dev/%s", nodes.names[i]);
		location_follow_links(&node);
		if (is_same_device(node.text, location->text)) {
			*location = node;
			return;
		}
	}
}

static void add_match(struct search *search, const char *path, unsigned offset)
{
	search->found = (struct hardware_location){ .kind = LOCATION_PATH, .offset = offset };
	snprintf(search->found.text, sizeof(search->found.text), "%s", path);
	error_append(&search->candidates, "%s%s:%u", search->n_found++ ? ", " : "",
		     strrchr(path, '/') + 1, offset);
}

static int search_controller(struct search *search, const char *path, enum location_kind kind,
			     struct error *error)
{
	CLEANUP(gpio_closep) struct gpio *gpio = NULL;
	struct gpio_info controller, line;
	int r = open_controller(path, &gpio, &controller, error);

	if (r != 0)
		return r;
	if (kind == LOCATION_LABEL) {
		*APPEND(search->labels.names, search->labels.n_names) = xstrdup(controller.name);
		if (strcmp(controller.name, search->wanted.text) == 0)
			add_match(search, path, search->wanted.offset);
		return 0;
	}
	for (unsigned offset = 0; offset < controller.n_lines; offset++)
		if (gpio_describe_line(gpio, offset, &line) == 0 &&
		    strcmp(line.name, search->text) == 0)
			add_match(search, path, offset);
	return 0;
}

/* Fails if any controller could not be searched. */
static int search_all(struct search *search, enum location_kind kind, struct error *error)
{
	CLEANUP(listing_finish) struct listing nodes = listing_read("/dev", "gpiochip");
	CLEANUP(freep)
	struct hardware_location *seen = NEW(struct hardware_location, nodes.n_names + 1);
	int failure = 0;

	for (size_t i = 0; i < nodes.n_names; i++) {
		size_t first = 0;
		int r;

		snprintf(seen[i].text, sizeof(seen[i].text), "/dev/%s", nodes.names[i]);
		take_first_node(&seen[i]);
		while (!location_equal(&seen[first], &seen[i]))
			first++;
		r = first == i ? search_controller(search, seen[i].text, kind, error) : 0;
		failure = r < 0 ? r : failure;
	}
	return failure;
}

static int run_search(struct search *search, struct error *error)
{
	int r = search_all(search, search->wanted.kind, error);

	/* A line's name may end in a colon and a number too. */
	if (search->n_found == 0 && search->wanted.kind == LOCATION_LABEL)
		r = search_all(search, LOCATION_NAME, error);
	if (search->n_found == 1)
		return 0;
	if (search->n_found > 1)
		return error_set(error, -ENOTUNIQ, "GPIO line '%s' is ambiguous; choose from %s",
				 search->text, search->candidates.message);
	if (r < 0)
		return error_wrap(error, r, "cannot look for GPIO line '%s'", search->text);
	if (search->wanted.kind == LOCATION_LABEL)
		return listing_fail(&search->labels, "GPIO controller", search->wanted.text, error);
	return error_set(error, -ENOENT, "no GPIO line is called '%s'; 'gpioinfo' lists them",
			 search->text);
}

int line_find(const char *text, struct hardware_location *ret, struct error *error)
{
	struct search search = { text };
	int r = location_parse_line(text, &search.wanted, error);

	if (r < 0)
		return r;
	if (search.wanted.kind == LOCATION_PATH) {
		*ret = search.wanted;
		take_first_node(ret);
		return 0;
	}
	r = run_search(&search, error);
	listing_finish(&search.labels);
	*ret = search.found;
	return r;
}

static int fail_busy(struct gpio *gpio, const char *path, const struct gpio_request *request,
		     struct error *error)
{
	struct gpio_info line = { 0 };
	unsigned offset = request->offsets[0];

	for (unsigned i = 0; i < request->n_lines && !line.used; i++)
		if (gpio_describe_line(gpio, request->offsets[i], &line) == 0 && line.used)
			offset = request->offsets[i];
	if (strcmp(line.consumer, GPIO_CONSUMER) == 0)
		return error_set(error, -EBUSY,
				 "GPIO line %s:%u is used twice in the configuration, or another "
				 "ledd has it",
				 path, offset);
	return error_set(error, -EBUSY,
			 "a kernel driver or another program has GPIO line %s:%u (as '%s'); unbind "
			 "the driver or take it out of the device tree, or stop the program",
			 path, offset, *line.consumer ? line.consumer : "kernel");
}

static int open_for(const char *path, const struct gpio_request *request, struct gpio **ret,
		    struct error *error)
{
	struct gpio_info controller;
	int r = open_controller(path, ret, &controller, error);

	for (unsigned i = 0; r == 0 && i < request->n_lines; i++)
		if (request->offsets[i] >= controller.n_lines)
			r = error_set(error, -ERANGE, "%s has no line %u; its lines are 0 to %u",
				      path, request->offsets[i], controller.n_lines - 1);
	return r;
}

int line_claim(const char *path, const struct gpio_request *request, struct gpio **ret,
	       struct error *error)
{
	CLEANUP(gpio_closep) struct gpio *gpio = NULL;
	int r = open_for(path, request, &gpio, error);

	if (r != 0)
		return r;
	r = gpio_request(gpio, request);
	if (r == -EBUSY)
		return fail_busy(gpio, path, request, error);
	if (r < 0)
		return error_set(error, r, "cannot request GPIO line %s:%u: %s", path,
				 request->offsets[0], strerror(-r));
	*ret = TAKE(gpio);
	return 0;
}

int lone_line_open(const struct hardware_location *location, void **ret, struct error *error)
{
	const struct gpio_request request = { { location->offset }, 1 };
	CLEANUP(gpio_closep) struct gpio *gpio = NULL;
	struct gpio_info line;
	int r = open_for(location->text, &request, &gpio, error);

	if (r != 0)
		return r;
	if (gpio_describe_line(gpio, location->offset, &line) == 0 && line.used)
		return fail_busy(gpio, location->text, &request, error);
	*ret = xmemdup(&(struct lone_line){ *location }, sizeof(struct lone_line));
	return 0;
}

/* A request dies with its controller, which may have been plugged in again since. */
int lone_line_set(void *handle, bool high, struct error *error)
{
	struct lone_line *line = handle;
	struct gpio_request request = { { line->location.offset }, 1, PIN_OUTPUT, .initial = high };

	if (line->gpio && gpio_set(line->gpio, high) == 0)
		return 0;
	gpio_close(TAKE(line->gpio));
	return line_claim(line->location.text, &request, &line->gpio, error);
}

void lone_line_close(void *handle)
{
	struct lone_line *line = handle;

	gpio_close(line->gpio);
	free(line);
}

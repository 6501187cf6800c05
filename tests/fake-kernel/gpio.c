/* SPDX-License-Identifier: MIT */
/* Both versions of the GPIO character device. A released line keeps its level unless told to. */
#include <string.h>

#include "io/backend.h"
#include "kernel.h"
#include "sim/internal.h"

#define MAX_LINES 256

struct fake_line {
	char name[GPIO_MAX_NAME_SIZE];
	char consumer[GPIO_MAX_NAME_SIZE];
	uint64_t flags; /* of version 2 */
	bool high;
	unsigned falls;
};

struct controller {
	char name[GPIO_MAX_NAME_SIZE];
	char label[GPIO_MAX_NAME_SIZE];
	int n_lines;
	int latching; /* an output reads as it was set, whatever the wire does */
	int dropping; /* a released line falls */
	int absent;
	unsigned n_sets;
	struct fake_line lines[MAX_LINES];
};

/* Lines as a call wants them; in `values`, bit n is the request's nth line. */
struct line_setting {
	uint64_t flags[GPIO_V2_LINES_MAX];
	uint64_t values;
};

static struct controller *controllers;
static size_t n_controllers;

static void copy_name(char *to, const char *from)
{
	if (from)
		snprintf(to, GPIO_MAX_NAME_SIZE, "%.*s", GPIO_MAX_NAME_SIZE - 1, from);
}

static struct controller *get_controller(const char *path)
{
	struct controller *controller;

	for (size_t i = 0; i < n_controllers; i++)
		if (strcmp(controllers[i].name, strrchr(path, '/') + 1) == 0)
			return &controllers[i];
	controller = APPEND(controllers, n_controllers);
	copy_name(controller->name, strrchr(path, '/') + 1);
	return controller;
}

static bool is_wired(const struct file *file, unsigned offset, const char *text,
		     struct hardware_location *location)
{
	struct error ignored;

	return text && location_parse_line(text, location, &ignored) == 0 &&
	       location->offset == offset && strcmp(location->text, file->path) == 0;
}

/* Lets a chip feel all the lines of a request at one instant. */
static void drive_chip(struct fake_chip *chip, const struct file *file,
		       const struct fake_line *lines)
{
	uint64_t changed = 0, levels = 0;
	struct hardware_location location;

	for (unsigned i = 0; i < file->n_lines; i++) {
		const struct fake_line *line = &lines[file->offsets[i]];

		if (is_wired(file, file->offsets[i], chip->wiring.enable, &location)) {
			struct sim_line *wire = sim_line_get(&location, NULL);

			sim_line_set(wire, line->high);
			sim_line_put(wire, NULL);
		}
		for (unsigned pin = 0; pin < chip->wiring.n_pins; pin++) {
			if (!is_wired(file, file->offsets[i], chip->pins[pin].line, &location))
				continue;
			if (line->flags & GPIO_V2_LINE_FLAG_OUTPUT)
				chip->pins[pin].mode = line->flags & GPIO_V2_LINE_FLAG_OPEN_DRAIN
							       ? PIN_OPEN_DRAIN
							       : PIN_OUTPUT;
			changed |= 1U << pin;
			levels |= line->high << pin;
		}
	}
	if (changed) {
		chip_catch_up(chip, &file->packet);
		io_sim.set_pins(chip->sim, changed, levels, NULL);
	}
}

static void set_level(struct fake_line *line, bool high)
{
	line->falls += line->high && !high;
	line->high = high;
}

static void drive_chips(const struct controller *controller, const struct file *file)
{
	for (size_t i = 0; i < n_chips; i++)
		drive_chip(chips[i], file, controller->lines);
}

static bool is_active_low(const struct fake_line *line)
{
	return line->flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW;
}

static int set_values(struct controller *controller, struct file *file, uint64_t mask,
		      uint64_t bits)
{
	for (unsigned i = 0; i < file->n_lines; i++) {
		struct fake_line *line = &controller->lines[file->offsets[i]];

		if (!(mask >> i & 1))
			continue;
		if (!(line->flags & GPIO_V2_LINE_FLAG_OUTPUT))
			return -EPERM;
		set_level(line, (bits >> i & 1) != is_active_low(line));
	}
	controller->n_sets++;
	drive_chips(controller, file);
	return 0;
}

static bool read_wire(const struct file *file, unsigned offset, bool high)
{
	struct hardware_location location;

	for (size_t i = 0; i < n_chips; i++)
		for (unsigned pin = 0; pin < chips[i]->wiring.n_pins; pin++)
			if (is_wired(file, offset, chips[i]->pins[pin].line, &location)) {
				chip_catch_up(chips[i], &file->packet);
				return io_sim.get_pin(chips[i]->sim, pin, NULL);
			}
	return high;
}

static uint64_t get_values(const struct controller *controller, const struct file *file)
{
	uint64_t bits = 0;

	for (unsigned i = 0; i < file->n_lines; i++) {
		const struct fake_line *line = &controller->lines[file->offsets[i]];
		bool high = line->high;

		if (!controller->latching || !(line->flags & GPIO_V2_LINE_FLAG_OUTPUT))
			high = read_wire(file, file->offsets[i], high);
		bits |= (uint64_t)(high != is_active_low(line)) << i;
	}
	return bits;
}

static int configure(struct controller *controller, struct file *file,
		     const struct line_setting *setting)
{
	for (unsigned i = 0; i < file->n_lines; i++) {
		struct fake_line *line = &controller->lines[file->offsets[i]];

		if ((setting->flags[i] & GPIO_V2_LINE_FLAG_OPEN_DRAIN) &&
		    !(setting->flags[i] & GPIO_V2_LINE_FLAG_OUTPUT))
			return -EINVAL;
		if (line->flags & GPIO_V2_LINE_FLAG_OPEN_DRAIN)
			set_level(line, true);
		line->flags = setting->flags[i] | GPIO_V2_LINE_FLAG_USED;
		if (line->flags & GPIO_V2_LINE_FLAG_OUTPUT)
			set_level(line, (setting->values >> i & 1) != is_active_low(line));
	}
	drive_chips(controller, file);
	return 0;
}

static int request(struct controller *controller, struct file *file, const uint32_t *offsets,
		   unsigned count, const char *consumer, struct line_setting setting)
{
	files_reap();
	for (unsigned i = 0; i < count; i++) {
		struct fake_line *line;

		if (offsets[i] >= (unsigned)controller->n_lines)
			return -EINVAL;
		line = &controller->lines[offsets[i]];
		if (line->flags & GPIO_V2_LINE_FLAG_USED)
			return -EBUSY;
		line->flags = GPIO_V2_LINE_FLAG_USED;
		copy_name(line->consumer, consumer);
		file->offsets[file->n_lines++] = offsets[i];
	}
	return configure(controller, file, &setting);
}

void gpio_release(struct file *file)
{
	struct controller *controller = file->n_lines > 0 ? get_controller(file->path) : NULL;

	for (unsigned i = 0; i < file->n_lines; i++) {
		struct fake_line *line = &controller->lines[file->offsets[i]];

		line->flags = 0;
		line->consumer[0] = '\0';
		set_level(line, line->high && !controller->dropping);
	}
	if (controller && controller->dropping)
		drive_chips(controller, file);
	file->n_lines = 0;
}

static uint64_t pack(const uint8_t *values)
{
	uint64_t bits = 0;

	for (unsigned i = 0; i < GPIOHANDLES_MAX; i++)
		bits |= (uint64_t)(values[i] != 0) << i;
	return bits;
}

static struct line_setting setting_v1(uint32_t flags, const uint8_t *values)
{
	struct line_setting setting = { .values = pack(values) };

	for (unsigned i = 0; i < GPIO_V2_LINES_MAX; i++)
		setting.flags[i] =
			(flags & GPIOHANDLE_REQUEST_OUTPUT ? GPIO_V2_LINE_FLAG_OUTPUT : 0) |
			(flags & GPIOHANDLE_REQUEST_ACTIVE_LOW ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0) |
			(flags & GPIOHANDLE_REQUEST_OPEN_DRAIN ? GPIO_V2_LINE_FLAG_OPEN_DRAIN : 0);
	return setting;
}

static struct line_setting setting_v2(const struct gpio_v2_line_config *config)
{
	struct line_setting setting = { 0 };

	for (unsigned i = 0; i < GPIO_V2_LINES_MAX; i++) {
		setting.flags[i] = config->flags;
		for (unsigned n = 0; n < config->num_attrs; n++) {
			const struct gpio_v2_line_config_attribute *a = &config->attrs[n];

			if (a->attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS && (a->mask >> i & 1))
				setting.flags[i] = a->attr.flags;
			if (a->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
				setting.values |= a->attr.values & a->mask;
		}
	}
	return setting;
}

/* Returns whether the line is used. */
static int describe(const struct controller *controller, unsigned offset, char *name,
		    char *consumer)
{
	if (offset >= (unsigned)controller->n_lines)
		return -EINVAL;
	files_reap();
	copy_name(name, controller->lines[offset].name);
	copy_name(consumer, controller->lines[offset].consumer);
	return (controller->lines[offset].flags & GPIO_V2_LINE_FLAG_USED) != 0;
}

static int call_v1(struct controller *controller, struct file *file, struct packet *p)
{
	struct line_setting setting;
	uint64_t bits;
	int r;

	switch (p->call) {
	case GPIO_GET_LINEINFO_IOCTL:
		r = describe(controller, p->info_v1.line_offset, p->info_v1.name,
			     p->info_v1.consumer);
		p->info_v1.flags = r > 0 ? GPIOLINE_FLAG_KERNEL : 0;
		return MIN(r, 0);
	case GPIO_GET_LINEHANDLE_IOCTL:
		return request(controller, file, p->request_v1.lineoffsets, p->request_v1.lines,
			       p->request_v1.consumer_label,
			       setting_v1(p->request_v1.flags, p->request_v1.default_values));
	case GPIOHANDLE_SET_CONFIG_IOCTL:
		setting = setting_v1(p->config_v1.flags, p->config_v1.default_values);
		return configure(controller, file, &setting);
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		return set_values(controller, file, UINT64_MAX, pack(p->values_v1.values));
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		bits = get_values(controller, file);
		for (unsigned i = 0; i < GPIOHANDLES_MAX; i++)
			p->values_v1.values[i] = bits >> i & 1;
		return 0;
	default:
		return -ENOTTY;
	}
}

int gpio_call(struct file *file)
{
	struct controller *controller = get_controller(file->path);
	struct packet *p = &file->packet;
	struct line_setting setting;
	int r;

	if (controller->absent)
		return -ENODEV;
	switch (p->call) {
	case GPIO_GET_CHIPINFO_IOCTL:
		copy_name(p->chip.name, controller->name);
		copy_name(p->chip.label, controller->label);
		p->chip.lines = controller->n_lines;
		return 0;
	case GPIO_V2_GET_LINEINFO_IOCTL:
		r = describe(controller, p->info_v2.offset, p->info_v2.name, p->info_v2.consumer);
		p->info_v2.flags = r > 0 ? GPIO_V2_LINE_FLAG_USED : 0;
		return MIN(r, 0);
	case GPIO_V2_GET_LINE_IOCTL:
		return request(controller, file, p->request_v2.offsets, p->request_v2.num_lines,
			       p->request_v2.consumer, setting_v2(&p->request_v2.config));
	case GPIO_V2_LINE_SET_CONFIG_IOCTL:
		setting = setting_v2(&p->config_v2);
		return configure(controller, file, &setting);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return set_values(controller, file, p->values_v2.mask, p->values_v2.bits);
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		p->values_v2.bits = get_values(controller, file) & p->values_v2.mask;
		return 0;
	default:
		return call_v1(controller, file, p);
	}
}

void gpio_command(const struct command *command)
{
	struct controller *controller = get_controller(command->words[1]);

	copy_name(controller->label, command_text(command, "label"));
	command_number(command, "lines", &controller->n_lines);
	command_number(command, "latching", &controller->latching);
	command_number(command, "dropping", &controller->dropping);
	command_number(command, "absent", &controller->absent);
	controller->n_lines = MIN(controller->n_lines, MAX_LINES);
	for (int i = 0; controller->absent && i < controller->n_lines; i++)
		set_level(&controller->lines[i], false);
	printf("{\"sets\": %u}", controller->n_sets);
}

void line_command(const struct command *command)
{
	const char *holder = command_text(command, "holder");
	struct fake_line *line;
	int offset = 0;

	command_number(command, "offset", &offset);
	line = &get_controller(command->words[1])->lines[offset % MAX_LINES];
	copy_name(line->name, command_text(command, "name"));
	copy_name(line->consumer, holder);
	if (holder)
		line->flags = *holder ? GPIO_V2_LINE_FLAG_USED : 0;
	printf("{\"high\": %d, \"falls\": %u, \"consumer\": \"%s\"}", line->high, line->falls,
	       line->consumer);
}

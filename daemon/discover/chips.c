/* SPDX-License-Identifier: MIT */
/* Finds the I²C chips in the device tree that ledd can drive and no kernel driver holds. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "discover/device-tree.h"
#include "discover/internal.h"

#define GPIO_DEVICES "/sys/bus/gpio/devices"
#define GPIO_ACTIVE_LOW 1
#define PWM_INVERTED 1
#define PINS_IN_BANK 32

static void add_note(struct found_chip *chip, const char *note)
{
	size_t i = 0;

	while (chip->notes[i])
		i++;
	chip->notes[i] = note;
}

/* With one more key, unless `key` is NULL. */
static int try_driver(const struct found_chip *chip, const char *key, const char *value,
		      struct chip_spec **ret, struct error *error)
{
	CLEANUP(args_unrefp) struct args *args = args_new();
	CLEANUP(freep) char *address = xasprintf("0x%02x", chip->address);

	args_set(args, "driver", TEXT_VALUE(chip->driver));
	args_set(args, "bus", TEXT_VALUE(chip->bus));
	if (!chip->fixed_address)
		args_set(args, "address", TEXT_VALUE(address));
	if (key)
		args_set(args, key, TEXT_VALUE(value));
	return chip_spec_new(args, ret, error);
}

/* Asks the driver itself, so that nothing is printed that the driver would refuse. */
static bool accepts(const struct found_chip *chip, const char *key, const char *value)
{
	struct chip_spec *spec = NULL;
	struct error ignored;
	bool accepted = try_driver(chip, key, value, &spec, &ignored) == 0;

	chip_spec_unref(spec);
	return accepted;
}

/* A compatible is "VENDOR,CHIP" or "VENDOR,CHIP-USE", and ledd's drivers have the chips' names. */
static bool find_driver(struct found_chip *chip, const char *node)
{
	const struct property list = property_read(node, "compatible");

	for (const char *entry = NULL; (entry = property_next_string(&list, entry));) {
		const char *comma = strchr(entry, ',');
		CLEANUP(freep) char *name = xstrdup(comma ? comma + 1 : "");
		struct found_chip probe = { name, "0", .fixed_address = true };
		struct chip_spec *spec;
		struct error ignored;
		unsigned address;

		name[strcspn(name, "-")] = '\0';
		if (try_driver(&probe, NULL, NULL, &spec, &ignored) < 0)
			continue;
		chip->driver = spec->name;
		address = spec->wiring.address;
		chip_spec_unref(spec);
		chip->fixed_address = chip->address == address && !accepts(chip, NULL, NULL);
		return true;
	}
	return false;
}

/* The N of the one gpiochipN that has this node, or -1. */
static int find_controller(const char *node)
{
	CLEANUP(listing_finish) struct listing names = listing_read(GPIO_DEVICES, "gpiochip");
	CLEANUP(freep) char *wanted = realpath(node, NULL);
	int found = -1;

	for (size_t i = 0; wanted && i < names.n_names; i++) {
		CLEANUP(freep) char *link = xasprintf(GPIO_DEVICES "/%s/of_node", names.names[i]);
		CLEANUP(freep) char *target = realpath(link, NULL);

		if (!target || strcmp(target, wanted) != 0)
			continue;
		if (found >= 0)
			return -1;
		found = (int)strtol(names.names[i] + strlen("gpiochip"), NULL, 10);
	}
	return found;
}

/* After the controller come an offset and flags, or a bank, a pin and flags. */
static void read_line(struct found_chip *chip, const struct property *line, bool shuts_down,
		      const struct listing *tree)
{
	const char *node = tree_find(tree, property_cell(line, 0, 0));
	uint32_t n_cells = node ? node_number(node, "#gpio-cells", 2) : 0;
	int controller = node ? find_controller(node) : -1;
	uint32_t offset = property_cell(line, 1, UINT32_MAX);
	bool active_low = n_cells > 1 && property_cell(line, n_cells, 0) & GPIO_ACTIVE_LOW;

	if (n_cells == 3 && offset <= UINT16_MAX)
		offset = offset * PINS_IN_BANK + property_cell(line, 2, 0);
	if (controller < 0 || n_cells > 3 || offset > UINT16_MAX)
		add_note(chip,
			 "Its enable line was not found: look in gpioinfo, and add enable-gpio.");
	else if (active_low != shuts_down)
		add_note(chip,
			 "Its enable line is inverted, which enable-gpio cannot drive: hold it "
			 "low in another way.");
	else
		snprintf(chip->enable, sizeof(chip->enable), "gpiochip%d:%u", controller, offset);
}

static void read_enable(struct found_chip *chip, const char *node, const struct listing *tree)
{
	static const struct {
		const char *name;
		bool shuts_down; /* when it is active */
	} properties[] = {
		{ "sdb-gpios" },
		{ "sdb-gpio" },
		{ "enable-gpios" },
		{ "enable-gpio" },
		{ "shutdown-gpios", true },
		{ "powerdown-gpios", true },
	};

	if (!accepts(chip, "enable-gpio", "gpiochip0:0"))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(properties); i++) {
		const struct property line = property_read(node, properties[i].name);

		if (line.exists) {
			read_line(chip, &line, properties[i].shuts_down, tree);
			return;
		}
	}
}

static void read_supply(struct found_chip *chip, const char *node, const struct listing *tree)
{
	const char *supply = tree_find(tree, node_number(node, "vdd-supply", 0));

	if (supply && !property_read(supply, "regulator-always-on").exists)
		add_note(chip, "Its supply is not regulator-always-on, so it may have no power.");
}

/* Under the name that the kernel would give it. */
static struct found_led *add_node(struct found_leds *leds, const char *node)
{
	const struct property label = property_read(node, "label");
	const struct property function = property_read(node, "function");
	enum led_color color = node_color(node);
	uint32_t number = node_number(node, "function-enumerator", UINT32_MAX);
	const char *color_name = color < LED_NO_COLOR ? led_color_names[color] : "";
	CLEANUP(freep) char *name = NULL;
	struct found_led *led;

	if (*label.data)
		name = xstrdup(label.data);
	else if (!*color_name && !*function.data)
		name = xstrdup(strrchr(node, '/') + 1);
	else if (number != UINT32_MAX)
		name = xasprintf("%s:%s-%u", color_name, function.data, number);
	else
		name = xasprintf("%s:%s", color_name, function.data);
	led = found_leds_add(leds, name);
	led->tree_color = color;
	led->phandle = node_number(node, "phandle", 0);
	return led;
}

/* In the order of `reg`, which is the output. Of two children with the same, the first counts. */
static void read_children(struct found_chip *chip, const char *node, const struct chip_spec *spec)
{
	CLEANUP(listing_finish) struct listing children = node_children(node);

	FOREACH(output, spec->outputs, spec->n_outputs) {
		for (size_t i = 0; i < children.n_names; i++) {
			const char *child = children.names[i];

			if (node_number(child, "reg", UINT32_MAX) == output->column &&
			    node_is_enabled(child)) {
				add_node(&chip->leds, child)->outputs[0].number = output->column;
				break;
			}
		}
	}
}

/* The node of an LED under "pwm-leds" whose `pwms` names this output of the chip, or NULL. */
static const char *find_pwm_led(const struct listing *tree, uint32_t chip, unsigned output)
{
	FOREACH(node, tree->names, tree->n_names) {
		const struct property pwm = property_read(*node, "pwms");
		CLEANUP(freep) char *parent = NULL;

		if (property_cell(&pwm, 0, 0) != chip ||
		    property_cell(&pwm, 1, UINT32_MAX) != output)
			continue;
		parent = xasprintf("%s/..", *node);
		if (node_is_compatible(parent, "pwm-leds") && node_is_enabled(parent) &&
		    node_is_enabled(*node))
			return *node;
	}
	return NULL;
}

/* The LED's `active-low` and the flag in its `pwms` each invert the output. */
static bool is_inverted(const char *led, const char *chip)
{
	const struct property pwm = property_read(led, "pwms");
	bool flag =
		node_number(chip, "#pwm-cells", 2) > 2 && property_cell(&pwm, 3, 0) & PWM_INVERTED;

	return flag != property_read(led, "active-low").exists;
}

/*
 * A chip that the tree describes as a PWM controller has no children, and may drive anything. ledd
 * has one polarity for a whole chip, and takes that of the first LED.
 */
static void read_pwm_leds(struct found_chip *chip, const char *node, const struct chip_spec *spec,
			  const struct listing *tree)
{
	uint32_t phandle = node_number(node, "phandle", 0);
	const char *first = NULL;
	bool mixed = false;

	FOREACH(output, spec->outputs, spec->n_outputs) {
		const char *led = phandle ? find_pwm_led(tree, phandle, output->column) : NULL;

		if (!led)
			continue;
		first = first ? first : led;
		if (is_inverted(led, node) == is_inverted(first, node))
			add_node(&chip->leds, led)->outputs[0].number = output->column;
		else
			mixed = true;
	}
	chip->active_low = first && is_inverted(first, node);
	if (mixed)
		add_note(chip,
			 "Its LEDs differ in polarity. Those that are left out here would stay "
			 "lit under ledd, so prefer the kernel's driver.");
	add_note(chip, "Its outputs may drive motors or supplies. ledd turns off every output that "
		       "no light has, so use it only if all are LEDs.");
}

/* A group over a chip without a driver never appears, but it tells which outputs make one lamp. */
static void read_group(struct found_leds *leds, const char *node)
{
	const struct property phandles = property_read(node, "leds");
	size_t count = MIN(phandles.size / sizeof(uint32_t), LED_MAX_VALUES);
	struct found_led *group, *member;

	for (size_t i = 0; i < count; i++) {
		member = found_leds_find_node(leds, property_cell(&phandles, i, 0));
		if (!member || member->used)
			return;
	}
	group = add_node(leds, node);
	group->multicolor = true;
	group->phandle = 0;
	group->n_outputs = 0;
	for (size_t i = 0; i < count; i++) {
		member = found_leds_find_node(leds, property_cell(&phandles, i, 0));
		if (member->used)
			continue;
		member->used = true;
		group->outputs[group->n_outputs].number = member->outputs[0].number;
		group->outputs[group->n_outputs++].color =
			member->tree_color < LED_NO_COLOR ? member->tree_color : LED_WHITE;
	}
	group->used = group->n_outputs == 0;
}

/* False if the configuration has it already. */
static bool read_chip(struct found_chip *chip, const char *node, const struct listing *tree,
		      const struct configured *configured)
{
	struct chip_spec *spec;
	bool is_taken;
	struct error error;

	if (try_driver(chip, NULL, NULL, &spec, &error) < 0) {
		chip->refusal = xstrdup(error.message);
		return true;
	}
	is_taken = configured_has_chip(configured, spec);
	/* No binding says how the children of a matrix chip are numbered. */
	if (!is_taken && spec->rows == 0)
		read_children(chip, node, spec);
	if (!is_taken && spec->rows == 0 && property_read(node, "#pwm-cells").exists)
		read_pwm_leds(chip, node, spec, tree);
	chip_spec_unref(spec);
	if (is_taken)
		return false;
	for (size_t i = 0; i < tree->n_names; i++)
		if (node_is_compatible(tree->names[i], "leds-group-multicolor") &&
		    node_is_enabled(tree->names[i]))
			read_group(&chip->leds, tree->names[i]);
	found_leds_read_names(&chip->leds);
	chip->limits_current = accepts(chip, "max-current", "50%");
	chip->active_low = chip->active_low != property_read(node, "invert").exists &&
			   accepts(chip, "active-low", "yes");
	chip->open_drain =
		property_read(node, "open-drain").exists && accepts(chip, "open-drain", "yes");
	read_enable(chip, node, tree);
	read_supply(chip, node, tree);
	return true;
}

static void read_driver_state(struct found_chip *chip, const char *client)
{
	CLEANUP(freep) char *folder = xasprintf(I2C_DEVICES "/%s", client);

	if (*property_read(folder, "waiting_for_supplier").data == '1')
		add_note(chip, "The kernel waits for something that it needs, and may yet give it "
			       "a driver.");
}

/* A client is called "BUS-ADDRESS", with the address in hex. */
static bool parse_client(const char *name, struct found_chip *ret)
{
	char *end;
	unsigned long bus = strtoul(name, &end, 10);

	if (end == name || *end != '-')
		return false;
	snprintf(ret->bus, sizeof(ret->bus), "/dev/i2c-%u", (unsigned)bus);
	ret->address = strtoul(end + 1, &end, 16);
	return *end == '\0';
}

struct found_chips found_chips_read(const struct configured *configured)
{
	CLEANUP(listing_finish) struct listing clients = listing_read(I2C_DEVICES, "");
	CLEANUP(listing_finish) struct listing tree = { 0 };
	struct found_chips chips = { 0 };

	for (size_t i = 0; i < clients.n_names; i++) {
		CLEANUP(freep) char *node = xasprintf(I2C_DEVICES "/%s/of_node", clients.names[i]);
		CLEANUP(freep) char *bound = xasprintf(I2C_DEVICES "/%s/driver", clients.names[i]);
		struct found_chip chip = { 0 };
		struct stat link;

		if (!parse_client(clients.names[i], &chip) || !find_driver(&chip, node) ||
		    lstat(bound, &link) == 0)
			continue;
		if (tree.n_names == 0)
			tree = tree_nodes();
		read_driver_state(&chip, clients.names[i]);
		if (read_chip(&chip, node, &tree, configured))
			*APPEND(chips.items, chips.count) = chip;
	}
	return chips;
}

void found_chips_finish(struct found_chips *chips)
{
	for (size_t i = 0; i < chips->count; i++) {
		free(chips->items[i].refusal);
		found_leds_finish(&chips->items[i].leds);
	}
	free(chips->items);
}

/* SPDX-License-Identifier: MIT */
/*
 * A kernel module for the guest of scripts/test-vm, with what no stock simulator offers: a PWM
 * chip, LEDs, a line display, an SPI controller, a battery with its charger, a thermal zone, and
 * three GPIO lines behind which an ET6224R answers a read of its keys.
 */
#include <linux/debugfs.h>
#include <linux/gpio/driver.h>
#include <linux/led-class-multicolor.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/power_supply.h>
#include <linux/pwm.h>
#include <linux/spi/spi.h>
#include <linux/thermal.h>

#define READ_KEYS 0x42

enum {
	STB,
	CLK,
	DIO,
	N_LINES
};

static struct platform_device *board;

static unsigned long long keys;
module_param(keys, ullong, 0644);
MODULE_PARM_DESC(keys, "The five key bytes, the first in the low bits");

static bool level[N_LINES] = { true, true, true };
static unsigned falls; /* of CLK, since STB fell */
static u8 command;

static void keypad_set(struct gpio_chip *chip, unsigned line, int value)
{
	if (line == STB && level[STB] && !value)
		falls = command = 0;
	if (line == CLK && level[CLK] && !value)
		falls++;
	if (line == CLK && !level[CLK] && value && falls >= 1 && falls <= 8)
		command |= level[DIO] << (falls - 1);
	level[line] = value;
}

static int keypad_get(struct gpio_chip *chip, unsigned line)
{
	if (line == DIO && !level[STB] && command == READ_KEYS && falls > 8 && falls <= 48)
		return level[DIO] && (keys >> (falls - 9) & 1);
	return level[line];
}

static int keypad_output(struct gpio_chip *chip, unsigned line, int value)
{
	keypad_set(chip, line, value);
	return 0;
}

/* Each line has a pull-up. */
static int keypad_input(struct gpio_chip *chip, unsigned line)
{
	return keypad_output(chip, line, 1);
}

static struct gpio_chip keypad = {
	.label = "keypad",
	.base = -1,
	.ngpio = N_LINES,
	.get = keypad_get,
	.set = keypad_set,
	.direction_input = keypad_input,
	.direction_output = keypad_output,
};

/* The kernel keeps the state of the PWM channel and the LEDs, and shows it in sysfs. */
static int pwm_accept(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	return 0;
}

static void led_accept(struct led_classdev *led, enum led_brightness brightness)
{
}

static const struct pwm_ops pwm_ops = { .apply = pwm_accept };
static struct pwm_chip pwm = { .ops = &pwm_ops, .npwm = 1 };

static struct led_classdev plain[] = {
	{ .name = "board:green:power", .max_brightness = 100, .brightness_set = led_accept },
	{ .name = "board::act", .brightness_set = led_accept, .default_trigger = "heartbeat" },
	{ .name = "board::wan", .brightness_set = led_accept },
	{ .name = "board::glow", .brightness_set = led_accept },
};

static struct mc_subled colors[] = {
	{ .color_index = LED_COLOR_ID_RED },
	{ .color_index = LED_COLOR_ID_GREEN },
	{ .color_index = LED_COLOR_ID_BLUE },
};

static struct led_classdev_mc multicolor = {
	.led_cdev = { .name = "board:rgb:logo",
		      .max_brightness = 255,
		      .brightness_set = led_accept },
	.num_colors = ARRAY_SIZE(colors),
	.subled_info = colors,
};

/* The light of a gamepad, whose colours are in another order. */
static int plug_pad(const char *text, const struct kernel_param *param)
{
	static struct mc_subled pad_colors[] = {
		{ .color_index = LED_COLOR_ID_BLUE },
		{ .color_index = LED_COLOR_ID_GREEN },
		{ .color_index = LED_COLOR_ID_RED },
	};
	static struct led_classdev_mc pad;
	static char name[32];
	unsigned number;
	int r = kstrtouint(text, 10, &number);

	if (r == 0 && pad.num_colors > 0)
		led_classdev_multicolor_unregister(&pad);
	if (r < 0)
		return r;
	pad = (struct led_classdev_mc){};
	if (number == 0)
		return 0;
	snprintf(name, sizeof(name), "input%u:rgb:indicator", number);
	pad.led_cdev.name = name;
	pad.led_cdev.brightness_set = led_accept;
	pad.led_cdev.default_trigger = "heartbeat";
	pad.num_colors = ARRAY_SIZE(pad_colors);
	pad.subled_info = pad_colors;
	return led_classdev_multicolor_register(&board->dev, &pad);
}

module_param_call(pad, plug_pad, NULL, NULL, 0200);
MODULE_PARM_DESC(pad, "Plugs in a gamepad with this input number, or unplugs it with 0");

/* The attributes of a line display in Linux 6.12. They only keep what is written. */
struct kept_attribute {
	struct device_attribute attribute;
	size_t size;
	char data[128];
};

static ssize_t kept_show(struct device *device, struct device_attribute *attribute, char *data)
{
	struct kept_attribute *kept = container_of(attribute, struct kept_attribute, attribute);

	memcpy(data, kept->data, kept->size);
	return kept->size;
}

static ssize_t kept_store(struct device *device, struct device_attribute *attribute,
			  const char *data, size_t size)
{
	struct kept_attribute *kept = container_of(attribute, struct kept_attribute, attribute);

	kept->size = min(size, sizeof(kept->data));
	memcpy(kept->data, data, kept->size);
	return size;
}

static struct kept_attribute display_files[] = {
	{ __ATTR(message, 0644, kept_show, kept_store), 5, "boot\n" },
	{ __ATTR(scroll_step_ms, 0644, kept_show, kept_store), 4, "500\n" },
	{ __ATTR(map_seg7, 0644, kept_show, kept_store), 128, "any map" },
};

/* As there, it is a device with neither class nor bus, made while its chip's driver binds. */
static int display_probe(struct platform_device *chip)
{
	static struct device display = { .init_name = "linedisp.0" };
	unsigned i;
	int r;

	display.parent = &chip->dev;
	r = device_register(&display);
	for (i = 0; r == 0 && i < ARRAY_SIZE(display_files); i++)
		r = device_create_file(&display, &display_files[i].attribute);
	return r;
}

static struct platform_driver display_driver = {
	.driver.name = "test-display",
	.probe = display_probe,
};

/* The last transfer on SPI, and its clock, are in debugfs. */
static u8 spi_bytes[PAGE_SIZE];
static struct debugfs_blob_wrapper spi_blob = { spi_bytes };
static u32 spi_speed;

static int spi_record(struct spi_controller *controller, struct spi_device *device,
		      struct spi_transfer *transfer)
{
	spi_speed = transfer->speed_hz;
	spi_blob.size = transfer->tx_buf ? min_t(size_t, transfer->len, sizeof(spi_bytes)) : 0;
	memcpy(spi_bytes, transfer->tx_buf, spi_blob.size);
	return 0;
}

static int add_spi(void)
{
	/* One of the names that spidev binds to. */
	struct spi_board_info chip = { .modalias = "dh2228fv", .max_speed_hz = 50000000 };
	struct spi_controller *controller = spi_alloc_master(&board->dev, 0);
	struct dentry *folder = debugfs_create_dir("test-board", NULL);
	int r;

	if (!controller)
		return -ENOMEM;
	debugfs_create_blob("transfer", 0400, folder, &spi_blob);
	debugfs_create_u32("speed", 0400, folder, &spi_speed);
	controller->bus_num = 0;
	controller->transfer_one = spi_record;
	r = spi_register_controller(controller);
	return r < 0 ? r : spi_new_device(controller, &chip) ? 0 : -ENODEV;
}

static int capacity = 80, mains;
static struct power_supply *battery, *charger;

static int supply_get(struct power_supply *supply, enum power_supply_property property,
		      union power_supply_propval *value)
{
	if (property == POWER_SUPPLY_PROP_STATUS)
		value->intval =
			mains ? POWER_SUPPLY_STATUS_CHARGING : POWER_SUPPLY_STATUS_DISCHARGING;
	else
		value->intval = property == POWER_SUPPLY_PROP_CAPACITY ? capacity : mains;
	return 0;
}

/* When the charger is plugged in, the battery's status follows without an event of its own. */
static int supply_set(const char *text, const struct kernel_param *param)
{
	int r = param_set_int(text, param);

	if (r == 0 && charger)
		power_supply_changed(param->arg == &mains ? charger : battery);
	return r;
}

module_param_call(capacity, supply_set, param_get_int, &capacity, 0644);
module_param_call(mains, supply_set, param_get_int, &mains, 0644);

static int add_supplies(void)
{
	static const enum power_supply_property properties[] = {
		POWER_SUPPLY_PROP_STATUS,
		POWER_SUPPLY_PROP_CAPACITY,
		POWER_SUPPLY_PROP_ONLINE,
	};
	static const struct power_supply_desc supplies[] = {
		{ "cell", POWER_SUPPLY_TYPE_BATTERY, .properties = properties, .num_properties = 2,
		  .get_property = supply_get },
		{ "plug", POWER_SUPPLY_TYPE_MAINS, .properties = properties + 2,
		  .num_properties = 1, .get_property = supply_get },
	};

	/* They must not wake the guest from its sleep. */
	battery = power_supply_register_no_ws(&board->dev, &supplies[0], NULL);
	if (IS_ERR(battery))
		return PTR_ERR(battery);
	charger = power_supply_register_no_ws(&board->dev, &supplies[1], NULL);
	return PTR_ERR_OR_ZERO(charger);
}

static int zone_get(struct thermal_zone_device *zone, int *millidegrees)
{
	*millidegrees = 45000;
	return 0;
}

static int add_zone(void)
{
	static struct thermal_zone_device_ops ops = { .get_temp = zone_get };
	struct thermal_zone_device *zone =
		thermal_zone_device_register("board", 0, 0, NULL, &ops, NULL, 0, 0);

	return IS_ERR(zone) ? PTR_ERR(zone) : thermal_zone_device_enable(zone);
}

/* It cannot be unloaded, so there is nothing to undo. */
static int __init test_board_init(void)
{
	unsigned i;
	int r;

	board = platform_device_register_simple("test-board", -1, NULL, 0);
	if (IS_ERR(board))
		return PTR_ERR(board);
	keypad.parent = pwm.dev = &board->dev;
	r = gpiochip_add_data(&keypad, NULL) ?: pwmchip_add(&pwm);
	r = r ?: PTR_ERR_OR_ZERO(platform_device_register_simple("test-display", -1, NULL, 0));
	r = r ?: platform_driver_register(&display_driver);
	for (i = 0; r == 0 && i < ARRAY_SIZE(plain); i++)
		r = led_classdev_register(&board->dev, &plain[i]);
	r = r ?: led_classdev_multicolor_register(&board->dev, &multicolor);
	return r ?: add_spi() ?: add_supplies() ?: add_zone();
}
module_init(test_board_init);

/* The kernel's name for MIT. */
MODULE_LICENSE("Dual MIT/GPL");

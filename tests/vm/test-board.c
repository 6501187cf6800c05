/* SPDX-License-Identifier: MIT */
/*
 * A kernel module for the guest of scripts/test-vm, with what no stock simulator offers: a PWM
 * chip, two LEDs, and three GPIO lines behind which an ET6224R answers a read of its keys.
 */
#include <linux/gpio/driver.h>
#include <linux/led-class-multicolor.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>

#define READ_KEYS 0x42

enum {
	STB,
	CLK,
	DIO,
	N_LINES
};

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

static struct led_classdev plain = {
	.name = "board:green:power",
	.max_brightness = 100,
	.brightness_set = led_accept,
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

/* It cannot be unloaded, so there is nothing to undo. */
static int __init test_board_init(void)
{
	struct platform_device *board = platform_device_register_simple("test-board", -1, NULL, 0);
	int r;

	if (IS_ERR(board))
		return PTR_ERR(board);
	keypad.parent = pwm.dev = &board->dev;
	r = gpiochip_add_data(&keypad, NULL);
	if (r == 0)
		r = pwmchip_add(&pwm);
	if (r == 0)
		r = led_classdev_register(&board->dev, &plain);
	return r < 0 ? r : led_classdev_multicolor_register(&board->dev, &multicolor);
}
module_init(test_board_init);

/* The kernel's name for MIT. */
MODULE_LICENSE("Dual MIT/GPL");

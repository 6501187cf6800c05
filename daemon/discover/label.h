/* SPDX-License-Identifier: MIT */
/*
 * What an LED's name says. The kernel's scheme is "[device:]colour:function", but a label is free
 * text, such as "power:blue", "led:rgb_red" or "User LED".
 */
#pragma once

#include "base/macro.h"

#define LABEL_SIZE 64 /* of an LED's name in the kernel */

/* Numbered as in a device tree's `color`. */
enum led_color {
	LED_WHITE,
	LED_RED,
	LED_GREEN,
	LED_BLUE,
	LED_INFRARED = 7,
	LED_MULTICOLOR,
	LED_RGB,
	LED_LIME = 14,
	LED_NO_COLOR,
};

extern const char *const led_color_names[LED_NO_COLOR];
enum led_color led_color_find(const char *name);

/* Both texts are in lower case, with one '-' between words, and may be empty. */
struct label {
	char device[LABEL_SIZE];
	char function[LABEL_SIZE];
	enum led_color color;
	bool pad; /* it is on an input device, whose number changes whenever it is plugged in */
};

struct label label_parse(const char *name);

/*
 * A list of words is split by blanks; has_word() takes NULL for none. In a text, a word ends at a
 * digit too, and may have "led" joined to either end.
 */
bool has_word(const char *text, const char *words);
/* Takes the first of the words that it finds out of the text. */
bool cut_word(char *text, const char *words);
/* Whether the text has no word but these, numbers aside. */
bool has_only_words(const char *text, const char *words);
/* Takes the last number out of the text; -1 if it has none. */
long cut_number(char *text);

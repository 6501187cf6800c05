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
	bool pad; /* the LED is on an input device, which gets a new number at each replug */
};

struct label label_parse(const char *name);

/*
 * A list of words is separated by spaces; has_word() takes NULL as an empty list. In a text, a
 * word also ends at a digit, and may have "led" joined to either end.
 */
bool has_word(const char *text, const char *words);
/* Removes from the text the first listed word that occurs. Returns false if none occurs. */
bool cut_word(char *text, const char *words);
/* Whether every word of the text is in the list. Numbers are ignored. */
bool has_only_words(const char *text, const char *words);
/* Removes the last number from the text and returns the number, or returns -1. */
long cut_number(char *text);

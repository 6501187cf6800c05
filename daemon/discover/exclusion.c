/* SPDX-License-Identifier: MIT */
/* Recognises the LEDs that have a job of their own, or that are not lamps at all. */
#include <fnmatch.h>
#include <string.h>

#include "base/words.h"
#include "discover/internal.h"

#define REASON_LOCK_KEY "a lock key's lamp"
#define REASON_MUTE "a mute lamp"
#define REASON_KEYBOARD "a keyboard backlight"
#define REASON_BACKLIGHT "a backlight"
#define REASON_POWER "a power switch, by its name"
#define REASON_SWITCH "a switch for something else, by its name"

#define SIGNAL_WORDS "indicator status fault error fail alarm"
#define LAMP_WORDS "led lamp light button " SIGNAL_WORDS
#define PLACE_WORDS "front rear back top bottom side left right"
/* Parts whose supply a board may switch. */
#define CONSUMER_WORDS \
	"usb lcd panel audio amp wifi wlan bt modem lte gsm gps sd hdd sata pcie hub vbus cam fan"
/* Lamps that are often on from the boot. */
#define STEADY_WORDS \
	"power pwr sys system work run ready boot health heartbeat alive logo user usr act " \
	"activity " \
	"diag debug ok up lan wan internet id uid identify locate " PLACE_WORDS

struct job {
	const char *reason;
	const char *patterns; /* for the whole name, in any letter case */
	const char *words;    /* of the function */
	/* Only for an LED that names no colour: "green:fan" is a lamp, and "fan" is the fan. */
	bool colorless;
	const char *unless; /* words of the function that make it a lamp: "fan-fault" */
};

static const struct job jobs[] = {
	{ REASON_FLASH, "*flash* *torch* *strobe*" },
	{ REASON_LOCK_KEY,
	  "*capslock* *numlock* *scrolllock* *fnlock* *shiftlock* *num?lock* *fn?lock*",
	  "caps scroll compose kana" },
	{ REASON_MUTE, "*mute*" },
	{ REASON_KEYBOARD, "*kbd* *keyboard* *keypad* *thinklight*", "kb" },
	{ REASON_BACKLIGHT, "*backlight*", "wled frontlight" },

	{ "a camera's privacy lamp", "*privacy* *::camera" },
	{ "a touchpad's lamp", "*touchpad*" },
	{ "a buzzer or a motor", "*buzz* *beep* *vibra* *haptic* *rumble*" },
	{ "a display's dimmer", "auxdisplay:*" },
	{ "a radio's own LED",
	  "phy[0-9]* *[-_:]phy[0-9]* hci[0-9]* rtw8* rtl8* mt76* *rfkill* *airplane*", "radio",
	  true },
	{ "a network card's own LED", "*-[0-9]::lan igc-*-led[0-9]", "", true },
	{ "an SD host's LED, which may have no lamp", "mmc[0-9] mmc[0-9]:* *sdmmc*:*", "", true },
	{ "a trigger's stand-in, with no lamp", "default-on" },
	{ "its brightness is a command to the gamepad", "xpad[0-9]*" },
	{ "it switches a gamepad's other LEDs", "*:global", "", true },
	{ "a keyboard's or a tablet's own LED", "input[0-9]*::*", "", true },
	{ "a signal with no lamp", "*noled*" },
	{ "it sets the brightness of other LEDs", "led?level", "brightness dimmed dimmer", true },
	/* "led-enable" switches LEDs, but "fan-led" is one. */
	{ REASON_SWITCH, "", "en enable switch vbus vcc vdd supply regulator", true, SIGNAL_WORDS },
	{ REASON_SWITCH, "*resetout* *resetn*",
	  "reset rst nreset nrst rstn wake wakeup shutdown sel mux", true, LAMP_WORDS },
	{ REASON_SWITCH, "", "relay simswap fan motor heater watchdog wdt wdog", true, LAMP_WORDS },
};

static bool matches(const char *name, const char *patterns)
{
	struct word pattern;

	while (word_next(&patterns, &pattern))
		if (fnmatch(pattern.text, name, FNM_CASEFOLD) == 0)
			return true;
	return false;
}

/* "usbpwr" and "usb-pwron" switch the USB ports' supply, but "powerg" is a green lamp. */
static bool is_joined_power_switch(const char function[LABEL_SIZE])
{
	const char *word = strstr(function, "power") ? "power" : "pwr";
	const char *at = strstr(function, word);
	char rest[LABEL_SIZE];

	if (!at || has_word(function, word))
		return false;
	memcpy(rest, function, LABEL_SIZE);
	memset(rest + (at - function), '-', strlen(word));
	return has_word(rest, CONSUMER_WORDS " en key ctl ctrl dn down") &&
	       !has_word(rest, LAMP_WORDS);
}

/* "power", "PowerLED" and "someboard:power" are lamps, but "lcd-pwr" switches the screen. */
static bool is_power_switch(const char *name, const char function[LABEL_SIZE])
{
	char rest[LABEL_SIZE];

	memcpy(rest, function, LABEL_SIZE);
	if (!cut_word(rest, "power pwr"))
		return is_joined_power_switch(function);
	if (has_word(rest, LAMP_WORDS))
		return false;
	if (matches(name, "*:power *:pwr"))
		return has_word(function, CONSUMER_WORDS);
	return !has_only_words(function,
			       "power pwr sys system board on ok good usr user " PLACE_WORDS);
}

/* Beside "lan:red", the "bl" of "lan:bl" means blue and not backlight. */
static bool has_colored_sibling(const struct found_leds *leds, const struct found_led *led)
{
	char rest[LABEL_SIZE];

	memcpy(rest, led->label.function, LABEL_SIZE);
	if (!cut_word(rest, "bl") || !*rest || has_word(rest, CONSUMER_WORDS))
		return false;
	FOREACH(other, leds->items, leds->count)
		if (other->label.color != LED_NO_COLOR &&
		    strcmp(other->label.function, rest) == 0 &&
		    strcmp(other->label.device, led->label.device) == 0)
			return true;
	return false;
}

static const char *exclusion_by_name(const struct found_leds *leds, const struct found_led *led)
{
	const struct label *label = &led->label;
	bool colorless = label->color == LED_NO_COLOR;

	if (label->pad && has_word(label->function, "player"))
		return NULL;
	for (const struct job *job = jobs; job < jobs + ARRAY_SIZE(jobs); job++)
		if ((colorless || !job->colorless) &&
		    (matches(led->name, job->patterns) || has_word(label->function, job->words)) &&
		    !has_word(label->function, job->unless))
			return job->reason;
	if (has_word(label->function, "bl") && !has_colored_sibling(leds, led))
		return REASON_BACKLIGHT;
	if (label->color == LED_INFRARED)
		return "infrared, which cannot be seen";
	/* No device tree makes a supply blink. */
	if (colorless && !led->blinks_at_boot && is_power_switch(led->name, label->function))
		return REASON_POWER;
	return NULL;
}

/*
 * A supply that hides among LEDs is on from the boot. Many lamps are too, so the LED must also
 * differ from its neighbours, and its name must not be that of a lamp that is usually on. A leading
 * "led-" is only the prefix that device trees give to node names.
 */
static bool looks_like_supply(const struct found_led *led)
{
	const char *function = led->label.function;

	if (strncmp(function, "led-", 4) == 0)
		function += 4;
	return led->on_at_boot && !led->blinks_at_boot && led->label.color == LED_NO_COLOR &&
	       !has_only_words(function, "") && !has_word(function, LAMP_WORDS " " STEADY_WORDS);
}

void exclusion_apply(struct found_leds *leds)
{
	size_t n_unlike = 0; /* LEDs that name a colour, or that are switches */

	for (size_t i = 0; i < leds->count; i++) {
		struct found_led *led = &leds->items[i];
		const char *reason = exclusion_by_name(leds, led);

		if (reason)
			found_led_leave_alone(led, "%s", reason);
		n_unlike += led->label.color != LED_NO_COLOR ||
			    (reason && strcmp(reason, REASON_SWITCH) == 0);
	}
	for (size_t i = 0; 2 * n_unlike >= leds->count && i < leds->count; i++)
		if (looks_like_supply(&leds->items[i]))
			found_led_leave_alone(&leds->items[i],
					      "probably a switch, since it is on from the boot and "
					      "names no colour, unlike its neighbours");
}

const char *exclusion_by_trigger(const char *trigger)
{
	if (matches(trigger, "kbd-*lock"))
		return REASON_LOCK_KEY;
	if (matches(trigger, "audio-*mute"))
		return REASON_MUTE;
	return matches(trigger, "flash torch") ? REASON_FLASH : NULL;
}

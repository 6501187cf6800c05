/* SPDX-License-Identifier: MIT */
/* Recognises the LEDs that have a job of their own, or that are not lamps at all. */
#include <fnmatch.h>
#include <string.h>

#include "base/words.h"
#include "discover/internal.h"

#define REASON_LOCK_KEY "a lock key's lamp"
#define REASON_MUTE "a mute lamp"
#define REASON_KEYBOARD "a keyboard backlight"
#define REASON_POWER "a power switch, by its name"
#define REASON_SWITCH "a switch for something else, by its name"

#define SIGNAL_WORDS "indicator status fault error fail alarm"
#define LAMP_WORDS "led lamp light button " SIGNAL_WORDS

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
	{ "a backlight", "*backlight*", "bl wled frontlight" },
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
	{ REASON_POWER, "*usbpower* *usbpwr* *lcdpower* *lcdpwr*", "", true, LAMP_WORDS },
	/* "led-enable" switches LEDs, but "fan-led" is one. */
	{ REASON_SWITCH, "", "en enable switch vbus vcc vdd supply regulator", true, SIGNAL_WORDS },
	{ REASON_SWITCH, "", "reset rst relay simswap fan motor heater", true, LAMP_WORDS },
};

static bool matches(const char *name, const char *patterns)
{
	struct word pattern;

	while (word_next(&patterns, &pattern))
		if (fnmatch(pattern.text, name, FNM_CASEFOLD) == 0)
			return true;
	return false;
}

/* "power", "PowerLED" and "someboard:power" are lamps, but "lcd-pwr" switches the screen. */
static bool is_power_switch(const char *name, const char function[LABEL_SIZE])
{
	char rest[LABEL_SIZE];

	memcpy(rest, function, LABEL_SIZE);
	if (!cut_word(rest, "power pwr") || has_word(rest, LAMP_WORDS))
		return false;
	if (matches(name, "*:power *:pwr"))
		return has_word(function, "usb lcd panel audio amp wifi wlan bt modem lte gsm gps "
					  "sd hdd sata pcie hub vbus cam fan");
	return !has_only_words(function, "power pwr sys system board front left right on ok good");
}

const char *exclusion_by_name(const char *name, const struct label *label)
{
	bool colorless = label->color == LED_NO_COLOR;

	if (label->pad && has_word(label->function, "player"))
		return NULL;
	for (const struct job *job = jobs; job < jobs + ARRAY_SIZE(jobs); job++)
		if ((colorless || !job->colorless) &&
		    (matches(name, job->patterns) || has_word(label->function, job->words)) &&
		    !has_word(label->function, job->unless))
			return job->reason;
	if (label->color == LED_INFRARED)
		return "infrared, which cannot be seen";
	return colorless && is_power_switch(name, label->function) ? REASON_POWER : NULL;
}

const char *exclusion_by_trigger(const char *trigger)
{
	if (matches(trigger, "kbd-*lock"))
		return REASON_LOCK_KEY;
	if (matches(trigger, "audio-*mute"))
		return REASON_MUTE;
	return matches(trigger, "flash torch") ? REASON_FLASH : NULL;
}

/* SPDX-License-Identifier: MIT */
/* The payload of an MQTT command, to a light, a switch and a text. */
#include "net/mqtt/command.h"

#include <string.h>

#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(freep) char *payload = memcpy(NEW(char, size + 1), data, size);
	struct light_command command;
	struct error error;
	bool on;

	if (succeeded(command_read_light(payload, size, &command, &error), &error)) {
		require(command.brightness <= 255 && command.color <= 0xffffff);
		require(command.transition <= COMMAND_MAX_SECONDS * SEC);
		require(command.flash <= COMMAND_MAX_SECONDS * SEC);
		require(!*command.effect || name_check(command.effect, &error) == 0);
	}
	if (succeeded(command_read_switch(payload, size, &on, &error), &error))
		require(size == (on ? strlen("ON") : strlen("OFF")));
	if (succeeded(command_check_text(payload, size, &error), &error))
		require(strlen(payload) == size && !strpbrk(payload, "\n\r\033"));
	return 0;
}

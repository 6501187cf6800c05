/* SPDX-License-Identifier: MIT */
/* A list of outputs, on chips with and without rows and gaps. */
#include "config/internal.h"

#include "fuzz/fuzz.h"

static const char devices[] = "[device a]\ndriver = htr3212\nbus = 1\n"
			      "[device b]\ndriver = htr3229\nbus = 1\n"
			      "[device c]\ndriver = et6224r\ngrids = 4\n"
			      "stb-gpio = S\nclk-gpio = C\ndio-gpio = D\n"
			      "[device d]\ndriver = hx5042\nchain = 2\n"
			      "sdi-gpio = I\ndclk-gpio = K\nle-gpio = L\n";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct config *config;
	CLEANUP(freep) char *text = xstrndup((const char *)data, size);
	const struct entry entry = { { "ledd.conf", 1 }, "outputs", text };

	if (!config)
		config = load_from_memory(devices, sizeof(devices) - 1);
	require(config);
	for (int device = NO_DEVICE; device < (int)config->n_devices; device++) {
		struct output_list list = { 0 };
		struct error error;

		succeeded(output_list_parse(&list, &entry, config, device, &error), &error);
		for (size_t i = 0; i < list.count; i++)
			require(list.refs[i].device == NO_DEVICE ||
				list.refs[i].output <
					config->devices[list.refs[i].device].spec->n_outputs);
		free(list.refs);
	}
	return 0;
}

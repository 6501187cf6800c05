/* SPDX-License-Identifier: MIT */
/* The verb `reload`. */
#include "ledc/verbs.h"

static int run_reload(struct ledc *ledc)
{
	int r = ledd_reload(ledc->ledd);

	return r < 0 ? ledc_fail(ledc, r) : 0;
}

const struct verb reload_verb = {
	.name = "reload",
	.arguments = "",
	.summary = "make ledd read its configuration again",
	.details = "A file with a mistake changes nothing, and ledc prints where the mistake is.\n",
	.examples = "ledc reload\n",
	.run = run_reload,
};

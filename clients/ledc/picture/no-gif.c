/* SPDX-License-Identifier: MIT */
#include "ledc/picture/format.h"

static int load(struct error *error)
{
	return error_set(error, -EOPNOTSUPP, "this ledc was built without GIF support (giflib)");
}

const struct format format_gif = { .load = load };

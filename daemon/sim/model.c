/* SPDX-License-Identifier: MIT */
#include "sim/model.h"

#include <inttypes.h>
#include <stdarg.h>

#include "base/memory.h"
#include "base/name.h"
#include "parts/parts.h"

#define DECLARE(name) extern const struct model name##_model;
#define LIST(name) &name##_model,
MODELS(DECLARE)
static const struct model *const models[] = { MODELS(LIST) NULL };

const struct model *model_find(const char *name, const void **ret_variant)
{
	for (size_t i = 0; models[i]; i++) {
		const char *row = models[i]->variants;

		for (size_t n = 0; n < models[i]->n_variants; n++, row += models[i]->variant_size)
			if (name_equal(row, name)) {
				*ret_variant = row;
				return models[i];
			}
	}
	return NULL;
}

bool sim_chip_is_pushed_high(const struct sim_chip *chip, unsigned pin)
{
	for (unsigned i = 0; i < chip->wiring->n_pins; i++)
		if (chip->roles[i] == pin && chip->wiring->pins[i].mode == PIN_OUTPUT)
			return chip->pins & BIT(pin);
	return false;
}

void sim_chip_breach(struct sim_chip *chip, const char *format, ...)
{
	va_list arguments;

	if (!chip->breach)
		chip->breach = NEW(struct error, 1);
	va_start(arguments, format);
	vsnprintf(chip->breach->message, sizeof(chip->breach->message), format, arguments);
	va_end(arguments);
	chip->breaches++;
}

void sim_chip_require_time(struct sim_chip *chip, uint64_t since, uint64_t minimum,
			   const char *what)
{
	if (chip->now - since < minimum)
		sim_chip_breach(chip, "%s is %" PRIu64 " ns, below the minimum of %" PRIu64 " ns",
				what, chip->now - since, minimum);
}

void sim_chip_require_bits(struct sim_chip *chip, unsigned reg, unsigned value, unsigned allowed)
{
	if (value & ~allowed)
		sim_chip_breach(chip, "%02Xh in register %02Xh sets reserved or unverified bits",
				value, reg);
}

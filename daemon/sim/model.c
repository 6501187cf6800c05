/* SPDX-License-Identifier: MIT */
#include "sim/model.h"

#include <inttypes.h>
#include <stdarg.h>

#include "base/memory.h"
#include "base/name.h"

#define MODELS(X) \
	X(et6224r) \
	X(gpio) \
	X(htr3212) \
	X(htr3229) \
	X(hx5042) \
	X(sysfs)

#define DECLARE(name) extern const struct model name##_model;
#define LIST(name) &name##_model,
MODELS(DECLARE)
static const struct model *const models[] = { MODELS(LIST) };

const struct model *model_find(const char *chip, const void **ret_variant)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		const char *row = models[i]->variants;

		for (size_t n = 0; n < models[i]->n_variants; n++, row += models[i]->variant_size)
			if (name_equal(row, chip)) {
				*ret_variant = row;
				return models[i];
			}
	}
	return NULL;
}

bool die_is_pushed_high(const struct die *die, unsigned pin)
{
	for (unsigned i = 0; i < die->wiring->n_pins; i++)
		if (die->roles[i] == pin && die->wiring->pins[i].mode == PIN_OUTPUT)
			return die->pins & BIT(pin);
	return false;
}

void die_breach(struct die *die, const char *format, ...)
{
	va_list arguments;

	if (!die->breach)
		die->breach = NEW(struct error, 1);
	va_start(arguments, format);
	vsnprintf(die->breach->message, sizeof(die->breach->message), format, arguments);
	va_end(arguments);
	die->breaches++;
}

void die_require_time(struct die *die, uint64_t since, uint64_t minimum, const char *what)
{
	if (die->now - since < minimum)
		die_breach(die, "%s is %" PRIu64 " ns, below the minimum of %" PRIu64 " ns", what,
			   die->now - since, minimum);
}

void die_require_bits(struct die *die, unsigned reg, unsigned value, unsigned allowed)
{
	if (value & ~allowed)
		die_breach(die, "%02Xh in register %02Xh sets reserved or unverified bits", value,
			   reg);
}

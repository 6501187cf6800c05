/* SPDX-License-Identifier: MIT */
/* The front-panel keys of a chip on the segment kit: their names, and debouncing. */
#include <string.h>

#include "base/name.h"
#include "drivers/kits/segment.h"

static const struct key_matrix *matrix_of(const struct chip_spec *spec)
{
	return &((const struct segment_table *)spec->driver->kit)->keys;
}

static struct output_name position_of(const struct key_matrix *matrix, unsigned bit)
{
	return output_name((struct output_id){ bit % matrix->n_inputs + 1,
					       bit / matrix->n_inputs + matrix->first_source });
}

/* `word` is "POSITION:NAME". */
static int add_key(struct chip_spec *spec, char *word, struct error *error)
{
	const struct key_matrix *matrix = matrix_of(spec);
	const char *position = strsep(&word, ":"), *name = word;
	unsigned count = matrix->n_inputs * matrix->n_sources, bit = 0;
	int r;

	if (!name)
		return error_set(error, -EINVAL, "'%.32s' is not %s:name, such as 1.1:power",
				 position, matrix->form);
	while (bit < count && strcmp(position_of(matrix, bit).text, position) != 0)
		bit++;
	if (bit == count)
		return error_set(error, -EINVAL, "there is no key '%.32s': use %s to %s", position,
				 position_of(matrix, 0).text, position_of(matrix, count - 1).text);
	if (spec->keys.names[bit])
		return error_set(error, -EINVAL, "key %s is given twice", position);
	r = name_check(name, error);
	if (r < 0)
		return r;
	for (unsigned i = 0; i < count; i++)
		if (spec->keys.names[i] && name_equal(spec->keys.names[i], name))
			return error_set(error, -EINVAL, "two keys are called '%s'", name);
	spec->keys.names[bit] = name;
	return 0;
}

int segment_configure_keys(struct chip_spec *spec, struct error *error)
{
	const struct segment_settings *settings = spec->settings;
	unsigned count;
	char **words = spec_split(spec, settings->keys ? settings->keys : "", &count);

	for (unsigned i = 0; i < count; i++) {
		int r = add_key(spec, words[i], error);

		if (r < 0)
			return error_in_word(error, error_wrap_key(error, r, "keys"), words[i]);
		spec->keys.interval = settings->key_interval;
		/* A brown-out stops the scan of a dark chip too. */
		spec->refresh_dark = matrix_of(spec)->needs_display;
	}
	return 0;
}

/* A key changes once two polls in a row agree. */
int segment_poll_keys(struct chip *chip, uint64_t *down, struct error *error)
{
	struct segment_state *state = chip->state;
	uint64_t keys = 0, moving;
	int r = matrix_of(chip->spec)->read(chip, &keys, error);

	if (r < 0) {
		state->last_keys = 0;
		return r;
	}
	for (unsigned bit = 0; bit < SPEC_MAX_KEYS; bit++)
		if (!chip->spec->keys.names[bit])
			keys &= ~(UINT64_C(1) << bit);
	moving = keys ^ state->last_keys;
	state->last_keys = keys;
	*down = (*down & moving) | (keys & ~moving);
	return 0;
}

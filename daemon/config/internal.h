/* SPDX-License-Identifier: MIT */
/* What the files that load a configuration share. */
#pragma once

#include "config/config.h"
#include "values/setting.h"

/* Indices into section_kinds[] and into a document's sections. */
enum {
	SECTION_DAEMON,
	SECTION_DEVICE,
	SECTION_LIGHT,
	SECTION_GROUP,
	SECTION_PATTERN,
	SECTION_SENSOR,
	SECTION_SCENE,
	SECTION_VARIABLE,
};

extern const struct section_kind section_kinds[];

/* Builds a configuration from the files alone, without discovery. */
int config_build(const struct sources *files, struct config **ret, struct error *error);
/* Builds one from the files that `from` has kept, and the sections in `discovered`. */
int config_rebuild(const struct config *from, const char *discovered, struct config **ret,
		   struct error *error);

/* Each loads all sections of one kind, and needs the devices and the kinds before it. */
int lights_load(struct config *config, const struct document *document, struct error *error);
int groups_load(struct config *config, const struct document *document, struct error *error);
int scenes_load(struct config *config, const struct document *document, struct error *error);

/* Each loads one section, whose keys are in `args`. */
int sensor_load(struct config *config, const struct section *section, struct args *args,
		struct error *error);
int variable_load(struct config *config, const struct section *section, struct args *args,
		  struct error *error);
/* Parses a scene's `when`, if the section has that key. */
int when_load(struct config *config, struct scene_config *scene, const struct section *section,
	      struct error *error);
/* As config_select(), but with discovery on, an unknown name earns only a warning. */
int select_or_warn(const struct config *config, const char *name, struct selection *selection,
		   struct error *error);

/* The letter of each enum channel. CHANNEL_MONO has none. */
#define CHANNEL_LETTERS "rgbw"
/* The letter of each of this light's channels. A lamp of more than three colours has its own. */
const char *channels_letters(const struct light_config *light);

/* Parses the key `channels` into light->channels ("w" for mono) and the colours of a lamp. */
int channels_parse(struct light_config *light, const char *text, struct error *error);
/* Parses `gamma` and `white-balance`. The light's channels must be set. */
int calibration_load(struct light_config *light, const struct section *section,
		     struct error *error);
/* Prints the curve as the configuration spells it, or the length of a list of levels. */
void calibration_describe_gamma(const struct gamma_config *gamma, FILE *out);

#define NO_DEVICE (-1)

/* A parsed list of outputs, such as "1-3 - 9-7" or "left:1-9.1-15". */
struct output_list {
	const struct entry *entry;
	struct output_ref {
		const char *at; /* the word in the entry's value that named this output */
		int16_t device; /* NO_DEVICE for a gap */
		uint16_t output;
	} * refs;
	size_t count;
};

/*
 * Fills a zeroed list. The caller frees its refs, even after a failure. `device` is the device of
 * outputs that name none, or NO_DEVICE.
 */
int output_list_parse(struct output_list *list, const struct entry *entry,
		      const struct config *config, int device, struct error *error);

#define LAYOUT_MAX_SEGMENTS 32
#define NO_PIXEL (-1)

/* How pixels in the order of their wiring map to the canvas that clients see. */
struct layout {
	/* From layout_settings. */
	unsigned shape, width, height, rotate, flip;
	bool serpentine;
	const char *segments, *colon_after;

	/* From layout_fit(): for each place in a digit's wiring, its segment or NO_PIXEL. */
	int8_t order[LAYOUT_MAX_SEGMENTS];
	unsigned n_order;
};

extern const struct setting layout_settings[];

/* Checks the keys that `args` has against the number of wired pixels, and sizes the canvas. */
int layout_fit(struct layout *layout, const struct args *args, unsigned n_wired,
	       struct canvas *canvas, struct error *error);

/* Where a wired pixel is on the canvas, or NO_PIXEL. */
int layout_place(const struct layout *layout, unsigned wired);
/* The pixel of the nth of `count` outputs that the colons share. */
int layout_place_colon(const struct canvas *canvas, size_t n, size_t count);

/* Notes in the canvas which points and segments the light's maps leave out. */
void layout_find_segments(struct light_config *light);

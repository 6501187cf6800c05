/* SPDX-License-Identifier: MIT */
/* The verb `image`: scales a picture to each light, and plays it as frames. */
#include <string.h>

#include "base/memory.h"
#include "base/name.h"
#include "ledc/picture/format.h"
#include "ledc/playback.h"
#include "ledc/verbs.h"
#include "ledc/visual/libm.h"
#include "values/quantity.h"

struct image {
	struct chosen_lights selection;
	struct scaler scaler;
};

/* The answers of several calls. */
struct image_layers {
	struct ledd_list **answers;
	size_t n_answers;
	const struct ledd_layer **layers;
	size_t count;
};

static int check_options(const struct playback *playback)
{
	static const char *const from_picture[] = { "data", "depth", "durations" };

	for (size_t i = 0; i < ARRAY_SIZE(from_picture); i++)
		if (playback_get_option(playback, from_picture[i]))
			return ledc_usage(playback->ledc, "'%s' comes from the picture",
					  from_picture[i]);
	return 0;
}

/* The one option that is ledc's own, and so does not go to the daemon. */
static int take_fit(struct playback *playback, enum fit *ret)
{
	static const char *const names[] = {
		[FIT_STRETCH] = "stretch",
		[FIT_CONTAIN] = "contain",
		[FIT_COVER] = "cover",
	};
	struct spelling spelling = { .word = playback_get_option(playback, "fit") };
	struct error error;

	if (!spelling.word)
		return 0;
	playback_remove_option(playback, "fit");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (name_equal(spelling.word, names[i])) {
			*ret = (enum fit)i;
			return 0;
		}
		spelling_offer(&spelling, names[i]);
	}
	spelling_fail(&spelling, "fit", &error);
	return ledc_error("%s", error.message);
}

static bool is_digits(const struct ledd_light *light)
{
	return strcmp(ledd_light_get_shape(light), "digits") == 0;
}

static int add_sizes(const struct playback *playback, const struct chosen_lights *selection,
		     struct scaler *scaler)
{
	for (size_t i = 0; i < selection->count; i++) {
		const struct ledd_light *light = selection->lights[i];

		if (!is_digits(light))
			scaler_add_size(scaler, playback_frame_width(playback, light),
					ledd_light_get_height(light));
		else if (!name_equal(playback->ledc->words[0], "all"))
			return ledc_error("%s has digits, which cannot show a picture",
					  ledd_light_get_name(light));
	}
	return scaler->n_scaled > 0 ? 0 : ledc_error("no light can show a picture");
}

/* Lights of several sizes take several calls, so the daemon might refuse only after some began. */
static int check_shapes(const struct playback *playback, const struct chosen_lights *selection)
{
	const char *rotate = playback_get_option(playback, "rotate");
	double degrees = 0;

	if (rotate)
		parse_angle(rotate, &degrees, &(struct error){ 0 });
	for (size_t i = 0; i < selection->count; i++) {
		const struct ledd_light *light = selection->lights[i];
		const char *shape = ledd_light_get_shape(light), *key = NULL;

		if (is_digits(light) || strcmp(shape, "ring") == 0)
			continue;
		if (degrees != 0)
			key = "rotate";
		else if (playback_get_option(playback, "area") && strcmp(shape, "strip") != 0)
			key = "area";
		if (key)
			return ledc_error("%s: %s cannot take this option, as its shape is '%s'",
					  key, ledd_light_get_name(light), shape);
	}
	return 0;
}

static int read_picture(const char *path, struct scaler *scaler)
{
	bool piped = strcmp(path, "-") == 0;
	struct picture_source source = { piped ? stdin : fopen(path, "rbe"), path };
	const struct format *format;
	struct error error;
	int r;

	if (!source.file)
		return ledc_error("%s: %s", path, strerror(errno));
	r = format_from_content(&source, &format, &error);
	if (r == 0)
		r = libm_load(&error);
	if (r == 0)
		r = format->read(&source, scaler, &error);
	if (!piped)
		fclose(source.file);
	return r < 0 ? ledc_error("%s: %s", piped ? "standard input" : path, error.message) : 0;
}

static char *names_of_kind(const struct playback *playback, const struct scaled *scaled,
			   bool mirrored)
{
	const struct chosen_lights *selection =
		&((const struct image *)playback->userdata)->selection;
	char *names = xcalloc(selection->count, NAME_SIZE), *end = names;

	for (size_t i = 0; i < selection->count; i++) {
		const struct ledd_light *light = selection->lights[i];

		if (!is_digits(light) && selection->mirrored[i] == mirrored &&
		    playback_frame_width(playback, light) == scaled->width &&
		    ledd_light_get_height(light) == scaled->height)
			end += sprintf(end, "%s%.*s", end > names ? "," : "", LIMIT_NAME,
				       ledd_light_get_name(light));
	}
	return names;
}

static int play(struct playback *playback, const char *lights, const struct scaled *scaled,
		const char *const *options, struct image_layers *started)
{
	const struct scaler *scaler = &((const struct image *)playback->userdata)->scaler;
	struct ledd_list *answer;
	int r = ledd_play_frames(playback->ledc->ledd, lights, scaled->frames, scaled->size,
				 scaler->durations, scaler->durations[0] > 0 ? scaler->n_frames : 0,
				 options, &answer);

	if (r < 0)
		return ledc_fail(playback->ledc, r);
	*APPEND(started->answers, started->n_answers) = answer;
	for (size_t i = 0; i < ledd_list_size(answer); i++)
		*APPEND(started->layers, started->count) = ledd_list_get_layer(answer, i);
	return 0;
}

/* The smallest lights go first: options that fit them, pixels= included, fit the others too. */
static int play_by_kind(struct playback *playback, struct image_layers *started)
{
	const struct scaler *scaler = &((const struct image *)playback->userdata)->scaler;
	CLEANUP(freep) const char **mirror_options = playback_mirror_options(playback);
	int status = 0;

	for (size_t i = 0; i < 2 * scaler->n_scaled && status == 0; i++) {
		const struct scaled *scaled = &scaler->scaled[i / 2];
		bool mirrored = i % 2;
		CLEANUP(freep) char *lights = names_of_kind(playback, scaled, mirrored);

		if (*lights)
			status = play(playback, lights, scaled,
				      mirrored ? mirror_options : playback->options, started);
	}
	return status;
}

/* Lights of one size start in one call, and so in phase. The daemon mirrors those of a group. */
static int start(struct playback *playback)
{
	const struct scaler *scaler = &((const struct image *)playback->userdata)->scaler;
	const char *lights = playback->ledc->words[0];
	struct image_layers started = { 0 };
	int status = scaler->n_scaled == 1 && !name_equal(lights, "all")
			     ? play(playback, lights, scaler->scaled, playback->options, &started)
			     : play_by_kind(playback, &started);

	if (status == 0)
		status = playback_take(playback, started.layers, started.count);

	for (size_t i = 0; i < started.n_answers; i++)
		ledd_list_free(started.answers[i]);
	free(started.answers);
	free(started.layers);
	return status;
}

static int run(struct ledc *ledc)
{
	struct image image = { 0 };
	CLEANUP(playback_finish) struct playback playback = { ledc, start, &image };
	int status = playback_add_words(&playback, 2);

	if (status == 0)
		status = check_options(&playback);
	if (status == 0)
		status = take_fit(&playback, &image.scaler.fit);
	if (status == 0)
		status = ledc_select(ledc, ledc->words, 1, &image.selection);
	if (status == 0)
		status = add_sizes(&playback, &image.selection, &image.scaler);
	if (status == 0 && image.scaler.n_scaled > 1)
		status = check_shapes(&playback, &image.selection);
	if (status == 0)
		status = read_picture(ledc->words[1], &image.scaler);
	if (status == 0)
		status = playback_run(&playback);

	scaler_finish(&image.scaler);
	selection_finish(&image.selection);
	return status;
}

const struct verb image_verb = {
	.name = "image",
	.arguments = "LIGHT FILE [KEY=VALUE...] [--wait] [[--optional] -- COMMAND...]",
	.summary = "show a PNG or an animated GIF",
	.details = "The picture is scaled to the light, and what is transparent is dark. An\n"
		   "animation loops. The FILE - is standard input. It takes the options of any\n"
		   "layer, and one of these:\n"
		   "\n"
		   "  fit=stretch  fill the light, whatever the picture's shape (the default)\n"
		   "  fit=contain  keep the shape and show all of it, between dark borders\n"
		   "  fit=cover    keep the shape and fill the light; the edges are cut off\n",
	.examples = "ledc image panel logo.png fit=contain\n"
		    "ledc image panel fireworks.gif repeat=2 --wait\n",
	.min_words = 2,
	.max_words = MANY,
	.flags = { "--wait" },
	.takes_command = true,
	.run = run,
};

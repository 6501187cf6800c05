/* SPDX-License-Identifier: MIT */
/* The verb `get`. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "ledc/json.h"
#include "ledc/verbs.h"

#define PIXELS_OF_A_DIGIT 8

struct fetched_frame {
	const struct ledd_light *light;
	uint8_t *frame;
	size_t size;
};

static uint32_t color_at(const struct fetched_frame *picture, size_t pixel)
{
	const uint8_t *rgb = &picture->frame[3 * pixel];

	return (uint32_t)rgb[0] << 16 | (uint32_t)rgb[1] << 8 | rgb[2];
}

static void print_picture(const struct fetched_frame *picture, bool named)
{
	bool digits = strcmp(ledd_light_get_shape(picture->light), "digits") == 0;
	size_t row = digits ? PIXELS_OF_A_DIGIT : MAX(ledd_light_get_width(picture->light), 1);
	size_t count = picture->size / 3;

	if (named) {
		print_safe("%s:", ledd_light_get_name(picture->light));
		putchar(count > row ? '\n' : ' ');
	}
	for (size_t i = 0; i < count; i++)
		printf("#%06x%c", (unsigned)color_at(picture, i),
		       (i + 1) % row == 0 || i + 1 == count ? '\n' : ' ');
}

static void json_pictures(const struct fetched_frame *pictures, size_t count)
{
	json_begin_object(NULL);
	json_begin_array("lights");
	for (size_t i = 0; i < count; i++) {
		json_begin_object(NULL);
		json_string("name", ledd_light_get_name(pictures[i].light));
		json_begin_array("pixels");
		for (size_t pixel = 0; pixel < pictures[i].size / 3; pixel++)
			json_color(NULL, color_at(&pictures[i], pixel));
		json_end_array();
		json_end_object();
	}
	json_end_array();
	json_end_object();
}

static int run_get(struct ledc *ledc)
{
	CLEANUP(selection_finish) struct chosen_lights selection = { 0 };
	int status = ledc_select(ledc, ledc->words, ledc->n_words, &selection);
	CLEANUP(freep) struct fetched_frame *pictures = NEW(struct fetched_frame, selection.count);

	for (size_t i = 0; status == 0 && i < selection.count; i++) {
		int r = ledd_get_pixels(ledc->ledd, ledd_light_get_name(selection.lights[i]),
					&pictures[i].frame, &pictures[i].size);

		pictures[i].light = selection.lights[i];
		if (r < 0)
			status = ledc_fail(ledc, r);
	}
	if (status == 0 && ledc->json)
		json_pictures(pictures, selection.count);
	for (size_t i = 0; i < selection.count; i++) {
		if (status == 0 && !ledc->json)
			print_picture(&pictures[i], selection.count > 1);
		free(pictures[i].frame);
	}
	return status;
}

const struct verb get_verb = {
	.name = "get",
	.arguments = "LIGHT...",
	.summary = "print the colour of each pixel",
	.details = "These are the layers composed, before gamma and brightness: one line for each\n"
		   "row of a matrix, or for each digit.\n",
	.examples = "ledc get status\n"
		    "ledc --json get ring,panel\n",
	.min_words = 1,
	.max_words = MANY,
	.run = run_get,
};

/* SPDX-License-Identifier: MIT */
#include "ledc/visual/view.h"

#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "ledc/visual/libm.h"
#include "values/color.h"
#include "values/quantity.h"

#define SHORTEST_INTERVAL (20 * MSEC)
#define SCREEN_GAMMA 2.2
#define DIMMEST_SHOWN 64U

/* An empty file keeps the last caption, since `echo TEXT > FILE` empties the file for a moment. */
static int read_caption(struct view *view)
{
	char text[sizeof(view->caption)];
	ssize_t size = file_read_text(view->caption_file, text, sizeof(text));

	text[strcspn(text, "\n")] = '\0';
	view->caption_changed = size > 0 && strcmp(text, view->caption) != 0;
	if (view->caption_changed)
		memcpy(view->caption, text, sizeof(text));
	return (int)MIN(size, 0);
}

static int parse_option(struct view *view, const char *key, const char *value, bool takes_frames,
			struct error *error)
{
	struct spelling spelling = { .word = key };
	int r;

	if (name_equal(key, "timeout")) {
		r = parse_duration(value, &view->timeout, error);
	} else if (name_equal(key, "interval")) {
		r = parse_duration(value, &view->interval, error);
		if (r == 0 && view->interval < SHORTEST_INTERVAL)
			r = error_set(error, -EINVAL, "it must be %s or more",
				      format_duration(SHORTEST_INTERVAL).text);
	} else if (takes_frames && name_equal(key, "frames")) {
		r = parse_whole(value, &view->frames, error);
		if (r == 0 && view->frames == 0)
			r = error_set(error, -EINVAL, "it must be 1 or more");
	} else if (!takes_frames && name_equal(key, "labels")) {
		r = parse_switch(value, &view->labels, error);
	} else if (!takes_frames && name_equal(key, "caption")) {
		view->caption_file = value;
		r = read_caption(view);
		if (r < 0)
			r = error_set(error, r, "cannot read the file '%s': %s", value,
				      strerror(-r));
	} else {
		spelling_offer(&spelling, "timeout");
		spelling_offer(&spelling, "interval");
		spelling_offer(&spelling, takes_frames ? "frames" : "labels");
		if (!takes_frames)
			spelling_offer(&spelling, "caption");
		return spelling_fail(&spelling, "option", error);
	}
	return r < 0 ? error_wrap(error, r, "%s", key) : 0;
}

static uint64_t colons_of(const struct ledd_light *light, struct view_form form)
{
	size_t room = form.n_pixels - MIN(form.n_pixels, form.width * VIEW_DIGIT_PIXELS);
	uint64_t colons = 0;

	for (size_t i = 0; i < room; i++) {
		/* An older daemon does not say, and has one in the middle. */
		unsigned place = i < ledd_light_get_colon_count(light)
					 ? ledd_light_get_colon_place(light, i)
					 : (form.width + 1) / 2;

		if (place < VIEW_COLON_PLACES)
			colons |= UINT64_C(1) << place;
	}
	return colons;
}

int view_colon_at(struct view_form form, unsigned place)
{
	if (place >= VIEW_COLON_PLACES || !(form.colons >> place & 1))
		return -1;
	return (int)(form.width * VIEW_DIGIT_PIXELS) +
	       __builtin_popcountll(form.colons & ((UINT64_C(1) << place) - 1));
}

static struct view_form form_of(const struct ledd_light *light)
{
	static const char *const shapes[] = {
		[VIEW_STRIP] = "strip",
		[VIEW_RING] = "ring",
		[VIEW_MATRIX] = "matrix",
		[VIEW_DIGITS] = "digits",
	};
	struct view_form form = { VIEW_STRIP, ledd_light_get_width(light),
				  ledd_light_get_height(light), ledd_light_get_pixel_count(light) };

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		if (strcmp(ledd_light_get_shape(light), shapes[i]) == 0)
			form.shape = (enum view_shape)i;
	if (form.shape == VIEW_DIGITS)
		form.colons = colons_of(light, form);
	return form;
}

static void find_lamp_colors(struct view_light *light)
{
	const char *next = light->channels;

	light->n_lamp_colors = 0;
	while (light->n_lamp_colors < ARRAY_SIZE(light->lamp_colors) && (next = strchr(next, '#')))
		light->lamp_colors[light->n_lamp_colors++] =
			color_from_rgb24((uint32_t)strtoul(++next, NULL, 16));
}

/* `from` is NULL if the light has gone. */
static void update_light(struct view_light *light, const struct ledd_light *from, double overall)
{
	struct view_form form = form_of(from);
	const char *channels = ledd_light_get_channels(from);
	double brightness = overall * ledd_light_get_brightness(from);

	if (!view_form_equal(form, light->form)) {
		free(light->pixels);
		light->pixels = NEW(uint8_t, 3 * form.n_pixels);
		light->touched = true;
	}
	light->touched |= brightness != light->brightness || strcmp(channels, light->channels) != 0;
	light->present = from;
	light->form = form;
	light->brightness = brightness;
	snprintf(light->channels, sizeof(light->channels), "%s", channels);
	find_lamp_colors(light);
}

static void add_light(struct view *view, const char *name)
{
	for (size_t i = 0; i < view->n_lights; i++)
		if (name_equal(view->lights[i].name, name))
			return;
	name_copy(APPEND(view->lights, view->n_lights)->name, name);
}

/* `state` is NULL if the daemon has left; `removed` is a light that it may still list. */
static void update(struct view *view, const struct ledd_state *state,
		   const struct ledd_light *removed)
{
	const struct ledd_list *all = ledd_state_get_lights(state);
	const struct ledd_list *order = ledd_state_get_light_names(state);

	for (size_t i = 0; view->takes_new_lights && i < ledd_list_size(order); i++)
		add_light(view, ledd_list_get_string(order, i));
	/* An older daemon does not give the order. */
	for (size_t i = 0; view->takes_new_lights && i < ledd_list_size(all); i++)
		add_light(view, ledd_light_get_name(ledd_list_get_light(all, i)));
	for (size_t i = 0; i < view->n_lights; i++) {
		const struct ledd_light *from = ledd_state_find_light(state, view->lights[i].name);

		update_light(&view->lights[i], from == removed ? NULL : from,
			     ledd_state_get_brightness(state));
	}
}

static void on_event(const struct ledd_event *event, void *userdata)
{
	enum ledd_event_type type = ledd_event_get_type(event);
	struct view *view = userdata;

	view->daemon_left = type == LEDD_EVENT_DAEMON_LEFT;
	update(view, view->daemon_left ? NULL : ledd_event_get_state(event),
	       type == LEDD_EVENT_LIGHT_REMOVED ? ledd_event_get_light(event) : NULL);
}

static int follow(struct view *view, const char *const *names, size_t n_names)
{
	CLEANUP(selection_finish) struct chosen_lights selection = { 0 };
	int status, r = ledd_subscribe(view->ledc->ledd, on_event, view);

	if (r < 0)
		return ledc_fail(view->ledc, r);
	status = ledc_select(view->ledc, names, n_names, &selection);
	if (status != 0)
		return status;

	view->takes_new_lights = n_names == 0 || name_equal(names[0], "all");
	for (size_t i = 0; i < selection.count && !view->takes_new_lights; i++)
		add_light(view, ledd_light_get_name(selection.lights[i]));
	update(view, selection.state, NULL);
	view->start = view->next_look = usec_now(CLOCK_MONOTONIC);
	return 0;
}

int view_open(struct view *view, struct ledc *ledc, size_t first, bool takes_frames)
{
	CLEANUP(freep) const char **names = NEW(const char *, ledc->n_words);
	size_t n_names = 0;
	struct error error;

	view->ledc = ledc;
	view->timeout = NEVER;
	for (size_t i = first; i < ledc->n_words; i++) {
		CLEANUP(freep) char *key = xstrdup(ledc->words[i]);
		char *value = key;

		strsep(&value, "=");
		if (!value)
			names[n_names++] = ledc->words[i];
		else if (parse_option(view, key, ledc->words[i] + (value - key), takes_frames,
				      &error) < 0)
			return ledc_usage(ledc, "%s", error.message);
	}
	if (libm_load(&error) < 0)
		return ledc_error("%s", error.message);
	return follow(view, names, n_names);
}

void view_finish(struct view *view)
{
	for (size_t i = 0; i < view->n_lights; i++)
		free(view->lights[i].pixels);
	free(view->lights);
}

static int fetch_pixels(struct view *view, struct view_light *light)
{
	CLEANUP(freep) uint8_t *pixels = NULL;
	size_t size;
	int r = ledd_get_pixels(view->ledc->ledd, light->name, &pixels, &size);

	/* The light or the daemon has just gone or changed, and an event will say so. */
	if (r == -ENOENT || r == -ECONNREFUSED || r == -ETIMEDOUT ||
	    (r == 0 && size != 3 * light->form.n_pixels))
		return 0;
	if (r < 0)
		return ledc_fail(view->ledc, r);

	light->touched |= memcmp(light->pixels, pixels, size) != 0;
	memcpy(light->pixels, pixels, size);
	return 0;
}

int view_look(struct view *view)
{
	usec_t late = usec_now(CLOCK_MONOTONIC) - view->start;

	view->next_look = view->start + (late / view->interval + 1) * view->interval;
	if (view->caption_file)
		read_caption(view);
	for (size_t i = 0; i < view->n_lights; i++) {
		struct view_light *light = &view->lights[i];
		int status = light->present ? fetch_pixels(view, light) : 0;

		if (status != 0)
			return status;
		light->changed = light->touched;
		light->touched = false;
	}
	return 0;
}

bool view_changed(const struct view *view)
{
	for (size_t i = 0; i < view->n_lights; i++)
		if (view->lights[i].changed)
			return true;
	return view->caption_changed;
}

enum wake view_wait(struct view *view, int fd)
{
	usec_t deadline = MIN(view->next_look, usec_add(view->start, view->timeout));
	enum wake wake;

	do
		wake = ledc_wait(view->ledc, fd, deadline);
	while (wake == WAKE_BUS && usec_now(CLOCK_MONOTONIC) < deadline);
	return wake == WAKE_BUS ? WAKE_DEADLINE : wake;
}

usec_t view_elapsed(const struct view *view)
{
	return usec_now(CLOCK_MONOTONIC) - view->start;
}

/* The light of a lamp's LEDs adds up. Where that is too much for a screen, the hue is kept. */
static uint32_t lamp_color(const struct view_light *light, const uint8_t *rgb)
{
	struct color wanted = color_from_rgb24((uint32_t)rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
	bool mixes = light->n_lamp_colors <= LAMP_MOST_MIXED;
	const struct color *leds =
		light->lamp_colors +
		(mixes ? 0 : lamp_nearest(light->lamp_colors, light->n_lamp_colors, wanted));
	unsigned count = mixes ? light->n_lamp_colors : 1;
	struct color mix = lamp_mix(leds, count, wanted);
	const uint16_t values[] = { mix.r, mix.g, mix.b };
	double sums[3] = { 0 }, top;
	uint32_t color = 0;

	for (unsigned i = 0; i < count; i++) {
		struct color shown = color_scale(leds[i], values[i]);

		sums[0] += libm.pow((double)shown.r / COLOR_MAX, SCREEN_GAMMA);
		sums[1] += libm.pow((double)shown.g / COLOR_MAX, SCREEN_GAMMA);
		sums[2] += libm.pow((double)shown.b / COLOR_MAX, SCREEN_GAMMA);
	}
	top = MAX(MAX(sums[0], sums[1]), MAX(sums[2], 1));
	for (unsigned i = 0; i < 3; i++)
		color = color << 8 |
			(uint32_t)nearest(UINT8_MAX * libm.pow(light->brightness * sums[i] / top,
							       1 / SCREEN_GAMMA));
	return color;
}

uint32_t view_color(const struct view_light *light, unsigned pixel)
{
	const uint8_t *rgb = &light->pixels[3 * pixel];
	/* Brightness scales the light that comes out, and a screen's values are perceptual. */
	double factor = libm.pow(light->brightness, 1 / SCREEN_GAMMA);
	unsigned white = strchr(light->channels, 'w') ? MIN(MIN(rgb[0], rgb[1]), rgb[2]) : 0;
	uint32_t color = 0;

	if (light->n_lamp_colors > 0)
		return lamp_color(light, rgb);
	if (strcmp(light->channels, "mono") == 0)
		white = MAX(MAX(rgb[0], rgb[1]), rgb[2]);
	for (unsigned i = 0; i < 3; i++) {
		unsigned value = strchr(light->channels, "rgb"[i]) ? rgb[i] : white;

		color = color << 8 | (uint32_t)nearest(value * factor);
	}
	return color;
}

uint32_t view_color_lift(uint32_t rgb)
{
	unsigned value = view_color_value(rgb), lifted = MAX(value, DIMMEST_SHOWN + value / 3);
	uint32_t color = 0;

	for (unsigned shift = 0; value > 0 && shift < 24; shift += 8)
		color |= ((rgb >> shift & 0xff) * lifted + value / 2) / value << shift;
	return color;
}

/* SPDX-License-Identifier: MIT */
/* The verb `watch`. */
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "ledc/json.h"
#include "ledc/verbs.h"
#include "ledc/visual/screen-draw.h"
#include "ledc/visual/terminal.h"

#define LIVE_INTERVAL (33 * MSEC)
/* Pictures that follow one another have to be read. */
#define PRINTED_INTERVAL (250 * MSEC)

struct watch {
	struct view view;
	struct style style;
	bool live; /* redrawn in place */
	struct terminal terminal;
	struct terminal_size size;
	char *shown; /* the last picture */
};

static void print_json(const struct view *view, const struct view_light *light)
{
	json_begin_object(NULL);
	json_uint("time", view_elapsed(view) / MSEC);
	json_string("light", light->name);
	json_bool("present", light->present);
	json_double("brightness", light->brightness);
	json_begin_array("pixels");
	for (unsigned i = 0; i < light->form.n_pixels; i++) {
		const uint8_t *rgb = &light->pixels[3 * i];

		json_color(NULL, (uint32_t)rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
	}
	json_end_array();
	json_end_object();
}

static void show_json(const struct view *view)
{
	for (size_t i = 0; i < view->n_lights; i++)
		if (view->lights[i].changed || view->frames > 0)
			print_json(view, &view->lights[i]);
}

static void show_picture(struct watch *watch)
{
	struct terminal_size size = terminal_size();
	bool forced = !watch->shown || watch->view.frames > 0 ||
		      size.columns != watch->size.columns || size.lines != watch->size.lines;
	CLEANUP(screen_finish) struct screen screen = { .width = size.columns };
	CLEANUP(freep) char *before = NULL;

	if (!forced && !view_changed(&watch->view))
		return;
	screen_draw(&screen, &watch->view, watch->live ? MAX(size.lines, 2) - 1 : UINT_MAX,
		    watch->style.colors == COLORS_NONE);
	before = watch->shown;
	watch->shown = screen_to_text(&screen, watch->style);
	watch->size = size;
	if (!forced && strcmp(before, watch->shown) == 0)
		return;

	if (watch->live)
		terminal_draw(&watch->terminal, watch->shown);
	else
		printf("%s%s", before ? "\n" : "", watch->shown);
}

static void suspend(struct watch *watch)
{
	terminal_leave(&watch->terminal);
	raise(SIGSTOP);
	terminal_enter(&watch->terminal);
	free(TAKE(watch->shown));
}

static bool key_quits(const struct terminal *terminal)
{
	char key;

	return read(terminal->keyboard, &key, 1) != 1 || key == 'q' ||
	       key == (char)terminal->before.c_cc[VEOF] ||
	       key == (char)terminal->before.c_cc[VQUIT];
}

/* False when it is time to end. */
static bool wait_for_look(struct watch *watch, int *status)
{
	enum wake wake;

	do
		wake = view_wait(&watch->view, watch->terminal.keyboard);
	while (wake == WAKE_INPUT && !key_quits(&watch->terminal));

	if (wake == WAKE_SIGNAL && watch->view.ledc->signal.number == SIGTSTP) {
		suspend(watch);
		return true;
	}
	*status = wake == WAKE_FAILED ? STATUS_FAILED : 0;
	return wake == WAKE_DEADLINE && view_elapsed(&watch->view) < watch->view.timeout;
}

static int follow(struct watch *watch)
{
	struct view *view = &watch->view;
	uint64_t looks = 0;
	int status;

	do {
		status = view_look(view);
		if (status != 0)
			break;
		if (view->ledc->json)
			show_json(view);
		else
			show_picture(watch);
	} while (fflush(stdout) == 0 && !ferror(stdout) && ++looks != view->frames &&
		 wait_for_look(watch, &status));
	return status;
}

static int run(struct ledc *ledc)
{
	static char buffer[1 << 16];
	struct watch watch = { .style = terminal_style(), .terminal.keyboard = -1 };
	int status = view_open(&watch.view, ledc, 0, true);

	watch.live = !ledc->json && watch.view.frames == 0 && terminal_can_redraw();
	if (watch.view.interval == 0)
		watch.view.interval = watch.live || (ledc->json && watch.view.frames == 0)
					      ? LIVE_INTERVAL
					      : PRINTED_INTERVAL;
	if (status == 0)
		status = ledc_catch_signals(ledc, watch.live ? SIGTSTP : 0);

	if (status == 0 && watch.live) {
		/* A picture that arrives in one write does not flicker. */
		setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
		terminal_enter(&watch.terminal);
		status = follow(&watch);
		terminal_leave(&watch.terminal);
	} else if (status == 0) {
		status = follow(&watch);
	}
	free(watch.shown);
	view_finish(&watch.view);
	return status;
}

const struct verb watch_verb = {
	.name = "watch",
	.arguments = "[LIGHT...] [KEY=VALUE...]",
	.summary = "draw the lights live in the terminal",
	.details = "It runs until q or Ctrl-C. Without a terminal it prints a picture for each\n"
		   "change, and with --json a line.\n"
		   "\n"
		   "  timeout=DURATION   end after this long\n"
		   "  frames=N           print N pictures, one below the other, and end\n"
		   "  interval=DURATION  the time between two looks at the lights\n",
	.examples = "ledc watch\n"
		    "ledc watch ring panel timeout=3s\n"
		    "ledc watch display frames=1\n",
	.max_words = MANY,
	.run = run,
};

/* SPDX-License-Identifier: MIT */
#include "net/pixels/screen.h"

#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/memory.h"
#include "net/pixels/packet.h"

/* How many frames may wait for a ledd that is busy. It shows only the last of them. */
#define QUEUED_FRAMES 2

struct screen_light {
	char name[NAME_SIZE];
	size_t frame_size;
	bool mirrored;
	int stream; /* or -1 */
};

static void set_lights(struct screen *screen, const struct light_list *list)
{
	screen_finish(screen);
	FOREACH(item, list->items, list->count) {
		struct screen_light *light = APPEND(screen->lights, screen->n_lights);
		size_t n_pixels = ledd_light_get_pixel_count(item->light);

		name_copy(light->name, ledd_light_get_name(item->light));
		light->frame_size = n_pixels * FRAME_PIXEL_SIZE;
		light->mirrored =
			item->mirrored && strcmp(ledd_light_get_shape(item->light), "digits") != 0;
		light->stream = -1;
		screen->n_pixels += n_pixels;
	}
}

int screen_find_lights(struct screen *screen, struct error *error)
{
	CLEANUP(ledd_state_freep) struct ledd_state *state = NULL;
	struct light_list list;
	int r = ledd_get_state(screen->link->ledd, &state);

	screen_close(screen);
	if (r < 0)
		return error_set(error, r, "%s", ledd_error(screen->link->ledd));
	r = light_list_find(&list, state, &screen->config->lights, error);
	if (r == 0 && list.count == 0)
		r = error_set(error, -ENOENT, "'lights' stands for no light at present");
	if (r == 0)
		set_lights(screen, &list);
	free(list.items);
	return r;
}

/* With `idle`, the timeout holds even if this program hangs. */
static int open_stream(const struct screen *screen, struct screen_light *light)
{
	const struct receiver_config *config = screen->config;
	CLEANUP(freep) char *name = xasprintf("name=%s", config->layer);
	CLEANUP(freep) char *priority = xasprintf("priority=%u", config->priority);
	CLEANUP(freep) char *idle = xasprintf("idle=%" PRIu64 "ms", howmany(config->timeout, MSEC));
	const char *options[6] = { name, priority }, **next = options + 2;
	int room = (int)(QUEUED_FRAMES * light->frame_size), fd;

	if (config->timeout > 0)
		*next++ = idle;
	if (config->linear)
		*next++ = "linear=yes";
	if (light->mirrored)
		*next = "mirror=yes";
	fd = ledd_open_stream(screen->link->ledd, light->name, options);
	if (fd < 0)
		return fd;
	fcntl(fd, F_SETFL, O_NONBLOCK);
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &room, sizeof(room));
	light->stream = fd;
	return 0;
}

int screen_open(struct screen *screen, struct error *error)
{
	FOREACH(light, screen->lights, screen->n_lights) {
		int r = open_stream(screen, light);

		if (r < 0) {
			screen_close(screen);
			return error_set(error, r, "cannot stream to %s: %s", light->name,
					 ledd_error(screen->link->ledd));
		}
	}
	screen->open = true;
	return 0;
}

void screen_close(struct screen *screen)
{
	FOREACH(light, screen->lights, screen->n_lights) {
		if (light->stream >= 0)
			close(light->stream);
		light->stream = -1;
	}
	screen->open = false;
}

void screen_finish(struct screen *screen)
{
	screen_close(screen);
	free(TAKE(screen->lights));
	screen->n_lights = screen->n_pixels = 0;
}

int screen_send(struct screen *screen, const uint8_t *frame)
{
	int result = 0;

	FOREACH(light, screen->lights, screen->n_lights) {
		int r = ledd_send_frame(screen->link->ledd, light->stream, frame,
					light->frame_size);

		if (r < 0 && r != -EAGAIN)
			return -EPIPE;
		result = MIN(result, r);
		frame += light->frame_size;
	}
	return result;
}

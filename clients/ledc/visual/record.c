/* SPDX-License-Identifier: MIT */
/* The verb `record`. */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "ledc/json.h"
#include "ledc/picture/format.h"
#include "ledc/verbs.h"
#include "ledc/visual/raster.h"

#define DEFAULT_INTERVAL (40 * MSEC)

struct recorder {
	struct film film; /* first, so that next_frame() finds the rest */
	const struct format *format;
	struct view view;
	struct raster raster;
	uint64_t n_frames;
	bool ended;
	int status; /* of watching; what was seen before a failure is still saved */
};

/* Written beside the real file, which it replaces only when it is whole. */
struct recording_draft {
	char *path, *target;
	FILE *file;
};

static int draft_open(struct recording_draft *draft, const char *path, struct error *error)
{
	mode_t mask = umask(0), mode = 0666 & ~mask;
	struct stat old;
	int fd;

	umask(mask);
	if (stat(path, &old) == 0) {
		if (!S_ISREG(old.st_mode))
			return error_set(error, -EINVAL, "it is not a regular file");
		if (access(path, W_OK) < 0)
			return error_set(error, -errno, "%s", strerror(errno));
		mode = old.st_mode & 0777;
		draft->target = realpath(path, NULL);
	}
	if (!draft->target)
		draft->target = xstrdup(path);

	draft->path = xasprintf("%s.XXXXXX", draft->target);
	fd = mkostemp(draft->path, O_CLOEXEC);
	if (fd >= 0) {
		fchmod(fd, mode); /* FAT has none */
		draft->file = fdopen(fd, "wb");
	}
	return draft->file ? 0 : error_set(error, -EIO, "%s", strerror(errno));
}

static int draft_commit(struct recording_draft *draft, struct error *error)
{
	if (fflush(draft->file) != 0 || ferror(draft->file) || fsync(fileno(draft->file)) < 0 ||
	    rename(draft->path, draft->target) < 0)
		return error_set(error, -EIO, "%s", strerror(errno));
	fclose(TAKE(draft->file));
	return 0;
}

static void draft_finish(struct recording_draft *draft)
{
	if (draft->file) {
		fclose(draft->file);
		unlink(draft->path);
	}
	free(draft->path);
	free(draft->target);
}

/* Waits for the next look and takes it, or else ends the recording. */
static void advance(struct recorder *recorder)
{
	struct view *view = &recorder->view;
	enum wake wake = view_wait(view, -1);

	recorder->film.end = MIN(view_elapsed(view), view->timeout);
	recorder->status = wake == WAKE_FAILED ? STATUS_FAILED : view_look(view);
	recorder->ended = recorder->status != 0 || wake != WAKE_DEADLINE ||
			  recorder->film.end == view->timeout;
}

/* A frame lasts until the lights change, so it is handed over only then. */
static bool next_frame(struct film *film)
{
	struct recorder *recorder = (struct recorder *)film;
	usec_t latest = film->end + FILM_LONGEST_FRAME;

	if (recorder->ended)
		return false;
	raster_draw(&recorder->raster, &recorder->view);
	recorder->n_frames++;
	do
		advance(recorder);
	while (!recorder->ended && !view_changed(&recorder->view) && film->end < latest);
	return true;
}

/* A still is taken at once, or when the time is up. */
static bool only_frame(struct film *film)
{
	struct recorder *recorder = (struct recorder *)film;

	while (!recorder->ended && recorder->view.timeout != NEVER)
		advance(recorder);
	raster_draw(&recorder->raster, &recorder->view);
	return recorder->n_frames++ == 0;
}

static int save(struct recorder *recorder, const char *path, struct error *error)
{
	CLEANUP(draft_finish) struct recording_draft draft = { 0 };
	bool animated = recorder->format->animated;
	int r = draft_open(&draft, path, error);

	if (r < 0)
		return r;
	if (animated && recorder->view.timeout == NEVER && isatty(STDERR_FILENO))
		ledc_warn("recording until Ctrl-C");

	recorder->film =
		(struct film){ recorder->raster.width, recorder->raster.height,
			       recorder->raster.rgb, .next = animated ? next_frame : only_frame };
	r = recorder->format->write(draft.file, &recorder->film, error);
	return r < 0 ? r : draft_commit(&draft, error);
}

static void print_json(const struct recorder *recorder, const char *path)
{
	json_begin_object(NULL);
	json_string("file", path);
	json_uint("width", recorder->film.width);
	json_uint("height", recorder->film.height);
	json_uint("frames", recorder->n_frames);
	json_end_object();
}

static int record(struct recorder *recorder, struct ledc *ledc)
{
	const char *path = ledc->words[0];
	struct error error;
	int status = ledc_catch_signals(ledc, SIGQUIT);

	if (status == 0)
		status = view_open(&recorder->view, ledc, 1, false);
	if (status == 0 && recorder->view.n_lights == 0)
		status = ledc_error("there is no light to record: " NO_DEVICE_ADVICE);
	if (status == 0)
		status = view_look(&recorder->view);
	if (status != 0)
		return status;

	/* Past the limit on a file's size, a write should fail, so that the draft is removed. */
	signal(SIGXFSZ, SIG_IGN);
	recorder->view.takes_new_lights = false;
	raster_init(&recorder->raster, &recorder->view);
	if (save(recorder, path, &error) < 0)
		return ledc_error("cannot write %s: %s", path, error.message);
	if (ledc->json)
		print_json(recorder, path);
	return recorder->status;
}

static int run(struct ledc *ledc)
{
	struct recorder recorder = { .view.interval = DEFAULT_INTERVAL };
	struct error error;
	int status, r = format_from_name(ledc->words[0], &recorder.format, &error);

	if (r == -EINVAL)
		return ledc_usage(ledc, "%s: %s", ledc->words[0], error.message);
	if (r < 0)
		return ledc_error("%s: %s", ledc->words[0], error.message);

	status = record(&recorder, ledc);
	raster_finish(&recorder.raster);
	view_finish(&recorder.view);
	return status;
}

const struct verb record_verb = {
	.name = "record",
	.arguments = "FILE [LIGHT...] [KEY=VALUE...]",
	.summary = "draw the lights into a GIF or a PNG",
	.details = "FILE.gif is recorded until Ctrl-C; FILE.png is one picture.\n"
		   "\n"
		   "  timeout=DURATION   end after this long; for a PNG, wait this long first\n"
		   "  interval=DURATION  the time between two looks at the lights (40ms)\n"
		   "  labels=yes         write each light's name under it\n"
		   "  caption=FILE       write FILE's first line below the lights; it may change\n",
	.examples = "ledc record show.gif\n"
		    "ledc record ring.gif ring timeout=5s\n"
		    "ledc record now.png\n",
	.min_words = 1,
	.max_words = MANY,
	.run = run,
};

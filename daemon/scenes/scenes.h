/* SPDX-License-Identifier: MIT */
/*
 * The scenes at run time. A `struct scene` owns all that is known about one: who has started it,
 * which of its layers have ended, and what its rule remembers. The layers in the engine follow from
 * that, and only scene_sync() makes them.
 */
#pragma once

#include "engine/play.h"
#include "rules/rules.h"

/* One start of a scene. A scene has one for each client with `bind`, and one for all others. */
struct activation {
	struct owner owner;
	struct args *options;
	usec_t since;
	struct layer_options parsed;
};

/* One layer of a scene. The layer plays, has ended, or waits for its light or a reading. */
struct scene_part {
	char light[NAME_SIZE], name[NAME_SIZE];
	bool ended;	     /* it stays away until the scene is started again */
	struct args *filled; /* the line's options with the last readings that fitted, or NULL */
	usec_t end;
	usec_t asked; /* the end that the activations last asked for; 0 if it is not known */
	struct layer_history saved; /* for a layer that is being restored; otherwise zero */

	const struct scene_layer *line; /* NULL if the light has been unplugged */
	struct layer *layer;		/* NULL unless it plays */
};

struct scene {
	char name[NAME_SIZE];
	const struct scene_config *config;
	struct activation *activations; /* the oldest first; none unless the scene runs */
	size_t n_activations;
	struct scene_part *parts;
	size_t n_parts, n_playing;
	usec_t deadline; /* with no layer playing, the scene runs until then */
	struct rule rule;
	bool fixed;  /* its layers come from saved state of format 1, and follow from no lines */
	bool warned; /* a failure has been logged since the configuration was loaded */
};

struct scenes {
	struct engine *engine;
	struct scene *items; /* as config->scenes */
	size_t count;
	usec_t due;   /* when a deadline or a rule's delay may next be over */
	bool changed; /* a scene has started or ended, or `due` has come; cleared by the service */
	bool following; /* the layer that is being changed only follows a reading */
	bool varied;	/* the readings that are being followed are new values of variables */
	const struct scene *syncing;

	/*
	 * Returns the line's options with readings in place of {NAME}, or NULL if one is unknown.
	 * Sets `gone` if the last good reading must not stand in, as for a variable with no value.
	 */
	struct args *(*fill)(void *userdata, const struct scene_layer *line, bool *gone);
	void *fill_userdata;
};

/* A scene runs from its start until it is stopped or has no layer left to play or to wait for. */
static inline bool scene_is_running(const struct scene *scene)
{
	return scene->n_activations > 0;
}

static inline struct scene *scene_of_rule(const struct rule *rule)
{
	return (struct scene *)((const char *)rule - offsetof(struct scene, rule));
}

/* lifetime.c: starting and ending scenes. */

/* The owner of the scenes that ledd starts by itself. */
extern const struct owner daemon_owner;

void scenes_init(struct scenes *scenes, struct engine *engine);
void scenes_finish(struct scenes *scenes);
/* To be called after engine_reconfigure(). */
void scenes_reconfigure(struct scenes *scenes, struct instant now);
/* Returns NULL if no scene has the name. */
struct scene *scenes_find(const struct scenes *scenes, const char *name);

/* Also ends the scenes that are exclusive with this one. `options` may be NULL. */
int scene_start(struct scenes *scenes, struct scene *scene, struct args *options,
		const struct owner *owner, struct instant now, struct error *error);
/*
 * If `sender` has a bound activation, only that ends. Otherwise, and for NULL, the scene ends. A
 * scene that has ended already stops fading, unless it fades into an exclusive one.
 */
void scene_stop(struct scenes *scenes, struct scene *scene, const char *sender, struct instant now);
/* Ends the scene and its layers, whoever has started it. */
void scene_end(struct scenes *scenes, struct scene *scene, enum end_reason reason,
	       struct instant now);
/* Another running scene of the same exclusive set, or NULL. */
struct scene *scene_find_rival(const struct scene *scene);

/* To be called from the engine's listener. */
void scenes_layer_ended(struct scenes *scenes, const struct layer *layer, enum end_reason reason);
/* Ends the scenes that have had nothing to show up to their deadline. */
void scenes_expire(struct scenes *scenes, struct instant now);

/* As engine_disconnect() and engine_describe_owner(), for scenes and for all other layers. */
void scenes_disconnect(struct scenes *scenes, const char *sender, struct instant now);
void scenes_describe_owner(struct scenes *scenes, const struct owner *owner);

/* These change the struct alone, so they also serve for a scene in a snapshot. */
void scene_add_activation(struct scene *scene, const struct owner *owner, struct args *options,
			  usec_t since);
struct scene_part *scene_add_part(struct scene *scene, const char *light, const char *name);
void scene_clear(struct scene *scene);
/* Copies the state of a scene from before a reload or a restart. scene_sync() must follow. */
void scene_take_over(struct scene *scene, const struct scene *from);

/* parts.c, build.c and sync.c: from a scene to its layers. */

/* The code compares these by their order. */
enum sync_cause {
	SYNC_START,    /* the only activation is new, so the layers start afresh */
	SYNC_JOIN,     /* the last of several activations is new */
	SYNC_LEAVE,    /* an activation has gone */
	SYNC_CONFIG,   /* a reload, a hot-plug or a restore */
	SYNC_READINGS, /* a sensor or a variable may have changed */
};

/*
 * Brings the layers in line with the scene. Those that stay keep their ids and their phase. Only a
 * new activation can fail, and then nothing has changed. For other causes, `error` may be NULL.
 */
int scene_sync(struct scenes *scenes, struct scene *scene, enum sync_cause cause,
	       struct instant now, struct error *error);

/* Gives the scene one part for each line and light, without touching any layer. */
void scene_make_parts(struct scene *scene, const struct engine *engine);
/* A new reference to a line's options `base`, overridden by those `options` that the line takes. */
struct args *scene_line_options(const struct config *config, const struct scene_layer *line,
				struct args *base, const struct args *options);
/* Logs the error unless the scene has had one, since each new reading may bring it again. */
void scene_warn(struct scene *scene, const struct error *error);

/* still.c: what a scene would show. */

/* Whether some of the scene can be seen, or could be if it started now. */
bool scene_could_show(const struct engine *engine, const struct scene *scene);
/* Whether the option makes a difference to any of the running scene's lines. */
bool scene_uses_option(const struct scene *scene, const char *key);
/* A new engine whose frames show the scene alone, each layer at its brightest; dark for NULL. */
struct engine *scenes_new_still(const struct scenes *scenes, const struct scene_config *config,
				usec_t wall);

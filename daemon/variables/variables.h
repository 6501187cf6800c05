/* SPDX-License-Identifier: MIT */
/*
 * The values of the [variable] sections: what clients have set, and the previews that they hold.
 * A variable is a sensor, so each change reaches the scenes through sensors_put().
 */
#pragma once

#include "sensors/sensors.h"

struct variables;

/* Either directory may be NULL. */
struct variables *variables_new(struct loop *loop, const char *runtime_directory,
				const char *state_directory);
/* Saves and frees. Returns false if a disk is still stuck at the deadline, on CLOCK_MONOTONIC. */
bool variables_close(struct variables *variables, usec_t deadline);

/*
 * To be called after sensors_configure(), with the same list. A value that the list no longer
 * allows is dropped with a warning. The sensors get their readings quietly.
 */
void variables_configure(struct variables *variables, const struct sensor_list *list,
			 struct sensors *sensors);
/*
 * To be called once, after the first variables_configure(). A `restart` within one boot also brings
 * back the values that do not persist and, on the same bus, the previews.
 */
void variables_restore(struct variables *variables, bool restart, bool same_bus);

/* A NULL value goes back to the default. */
int variables_set(struct variables *variables, const char *name, const char *value,
		  struct error *error);
/* Sets the choice after the set one, whatever is previewed. `ret` lasts until the next change. */
int variables_step(struct variables *variables, const char *name, const char **ret,
		   struct error *error);
/* Starts, replaces or, with a NULL value, ends the preview of a client. */
int variables_hold(struct variables *variables, const char *name, const char *value,
		   const char *sender, struct error *error);
/* Ends all previews of a client. */
void variables_disconnect(struct variables *variables, const char *sender);

/* The client of the nth preview, or NULL past the last. */
const char *variables_holder(const struct variables *variables, size_t n);
/* Whether the variable at an index of the list shows a preview. */
bool variables_is_held(const struct variables *variables, size_t index);
/* A number that changes whenever a value does, or a preview starts or ends. */
unsigned variables_serial(const struct variables *variables);
/* The variables to which a client has given another value since the last call. */
struct sensor_set variables_take_changed(struct variables *variables);

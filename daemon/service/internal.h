/* SPDX-License-Identifier: MIT */
/* What the files of the service share. */
#pragma once

#include "service/service.h"

/* service.c */

/* Must follow any change to the engine. It sends the frames that are due, saves and announces. */
void service_commit(struct service *service);
/* As service_commit(), at a given time. */
void service_commit_at(struct service *service, struct instant now);
/* Commits once the present handler of the event loop has returned. */
void service_commit_soon(struct service *service);
/* Takes the configuration over. After a hot-plug, only its discovered parts differ. */
void service_set_config(struct service *service, struct config *config, bool hot_plug);
/* Tells the service manager the status line, after the lines in `first`. */
void service_notify_status(const struct service *service, const char *first);

/* reload.c */

/* Also follows hot-plugs, for as long as the configuration asks for discovery. */
struct reloader *reloader_new(struct service *service);
/* Accepts NULL. False if a thread is stuck, and still uses the service's configuration. */
bool reloader_close(struct reloader *reloader);

/* stream.c */

/* Closes the layer's socket, if the layer is a stream. */
void stream_layer_ended(struct stream **streams, const struct layer *layer);
void streams_free(struct stream **streams);

/* uled-layer.c */

/* Registers and removes kernel LEDs to match the configuration. Those that stay keep their
 * triggers. */
void uled_layers_update(struct service *service);
void uled_layers_free(struct uled_layer *layers);

/* keys.c */

struct keys *keys_new(const char *runtime_directory);
/* False if a disk is still stuck at the deadline. */
bool keys_close(struct keys *keys, usec_t deadline);
/* The `key` of the service's struct device_listener. */
void keys_on_key(void *userdata, const struct device *device, const char *name, bool pressed);
/* Gives the `key:NAME` sensors their readings. A commit must follow. */
void keys_update_sensors(struct service *service);
/* Waits briefly until every device knows which of its keys are down. */
void keys_wait(struct service *service);

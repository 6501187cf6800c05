/* SPDX-License-Identifier: MIT */
/* What clients can ask of the service. Each command that changes something commits by itself. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "service/automation.h"
#include "service/internal.h"

/* Commits unless `r` is a failure, and returns `r`. */
static int commit(struct service *service, int r)
{
	if (r >= 0)
		service_commit(service);
	return r;
}

int service_play(struct service *service, const struct play_request *request, struct error *error)
{
	const struct instant now = loop_now();
	int r = engine_play(service->engine, request, now, error);

	/* At the same instant, so that even the shortest layer still exists for the reply. */
	service_commit_at(service, now);
	return r;
}

int service_stop_layer(struct service *service, struct light *light, const char *name,
		       struct error *error)
{
	return commit(service, engine_stop(light, name, loop_now(), error));
}

int service_activate(struct service *service, size_t scene, struct args *options,
		     const struct owner *owner, struct error *error)
{
	struct scenes *scenes = &service->scenes;
	int r = scene_start(scenes, &scenes->items[scene], options, owner, loop_now(), error);

	/* Even a refused start may have ended layers that were due. */
	service_commit(service);
	return r;
}

void service_deactivate(struct service *service, size_t scene, const char *sender)
{
	scene_stop(&service->scenes, &service->scenes.items[scene], sender, loop_now());
	service_commit(service);
}

int service_resume_scene(struct service *service, size_t index, struct error *error)
{
	struct scene *scene = &service->scenes.items[index];

	if (!scene->rule.when)
		return error_set(error, -EINVAL, "the scene '%s' has no 'when' to follow",
				 scene->name);
	scene->rule.resumed = true;
	return commit(service, 0);
}

void service_set_brightness(struct service *service, struct light *light, const double *brightness)
{
	double fallback = light ? light->config->brightness : 1;

	/* fabs() turns -0 into 0. */
	engine_set_brightness(service->engine, light, brightness ? fabs(*brightness) : fallback);
	if (light)
		light->brightness_set = brightness != NULL;
	/* The brightness must be saved even if there is no light. */
	service->unsettled = true;
	service_commit(service);
}

int service_override_sensor(struct service *service, const char *name, const char *value,
			    struct error *error)
{
	return commit(service, automation_override(service->automation, name, value, error));
}

int service_identify(struct service *service, struct device *device, const char *output,
		     const char *sender, struct error *error)
{
	service->engine->frames[device->index].changed = true;
	engine_device_changed(service->engine, device->index);
	return commit(service, device_identify(device, output, sender, error));
}

int service_open_frames(struct service *service, struct device *device, const struct owner *owner,
			struct error *error)
{
	/* A command that waits for the next frame belongs to the present picture. */
	engine_redraw(service->engine);
	service_commit(service);
	return device_open_frames(device, owner, error);
}

void service_describe_owner(struct service *service, const struct owner *owner)
{
	for (size_t i = 0; i < service->config->n_devices; i++)
		reader_describe_owner(service->devices->configured[i]->reader, owner);
	if (owner->pid)
		scenes_describe_owner(&service->scenes, owner);
	service_commit(service);
}

void service_disconnect(struct service *service, const char *sender)
{
	struct error error;

	scenes_disconnect(&service->scenes, sender, loop_now());
	variables_disconnect(service->variables, sender);
	for (size_t i = 0; i < service->config->n_devices; i++)
		if (strcmp(service->devices->configured[i]->identifier, sender) == 0)
			service_identify(service, service->devices->configured[i], "", sender,
					 &error);
	service_commit(service);
}

void service_list_bound(const struct service *service, bound_visitor *visit, void *userdata)
{
	const char *holder;

	for (size_t i = 0; (holder = variables_holder(service->variables, i)); i++) {
		struct owner owner = { 0 };

		snprintf(owner.sender, sizeof(owner.sender), "%s", holder);
		visit(userdata, &owner, "a preview");
	}
	for (size_t i = 0; i < service->config->n_lights; i++) {
		const struct light *light = service->engine->lights[i];

		FOREACH(layer, light->layers, light->n_layers)
			if ((*layer)->stage == LAYER_PLAYING && (*layer)->animation->layer.bind)
				visit(userdata, &(*layer)->owner, (*layer)->name);
	}
	FOREACH(scene, service->scenes.items, service->scenes.count)
		FOREACH(activation, scene->activations, scene->n_activations)
			if (activation->parsed.bind)
				visit(userdata, &activation->owner, scene->name);
	for (size_t i = 0; i < service->config->n_devices; i++) {
		const struct device *device = service->devices->configured[i];
		struct owner owner = { 0 };

		snprintf(owner.sender, SENDER_SIZE, "%s", device->identifier);
		if (*owner.sender)
			visit(userdata, &owner, device->name);
	}
}

char *service_why_hidden(const struct service *service, const struct layer *layer)
{
	const struct light *light = layer->light;

	if (layer->cover)
		return xasprintf("it is covered by the %slayer '%s' (priority %u%s%s)",
				 layer->cover->stage == LAYER_PLAYING ? "" : "fading ",
				 layer->cover->name, layer->cover->priority,
				 *layer->cover->owner.program ? ", from " : "",
				 layer->cover->owner.program);
	if (layer->animation->layer.opacity == 0)
		return xstrdup("its opacity is 0");
	if (light->brightness == 0)
		return xstrdup("the light's brightness is 0");
	if (service->engine->brightness == 0)
		return xstrdup(
			"the overall brightness is 0 (raise it with 'ledc brightness 100%')");

	for (size_t i = 0; i < service->config->n_devices; i++) {
		const struct device *device = service->devices->configured[i];

		if (device->state == DEVICE_FAILED && layer_uses_device(layer, i))
			return xasprintf("the device %s has failed: %s", device->name,
					 device->error);
		if (*device->identifier && layer_uses_device(layer, i))
			return xasprintf("the device %s is being identified", device->name);
	}
	return NULL;
}

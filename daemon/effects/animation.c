/* SPDX-License-Identifier: MIT */
/* Checks the options of an effect and of its layer, and prepares the effect for one light. */
#include "effects/animation.h"

#include "base/limits.h"
#include "base/memory.h"

#define FIELD(name) offsetof(struct layer_options, name)

static const char *const phase_words[] = { "keep", "sync", NULL };

const struct setting layer_settings[] = {
	{ "name", SETTING_NAME, FIELD(name), NULL,
	  "playing under a name in use replaces that layer" },
	{ "priority", SETTING_WHOLE, FIELD(priority), "50", "0 to 100; higher covers lower", 0,
	  100 },
	{ "opacity", SETTING_FRACTION, FIELD(opacity), "100%", "blend with what is beneath" },
	{ "pixels", SETTING_INDICES, FIELD(place.pixels), NULL,
	  "cover only these pixels, such as 0-3,7" },
	{ "area", SETTING_INDICES, FIELD(place.area), NULL,
	  "draw as if this range, such as 6-11, were the whole light" },
	{ "rotate", SETTING_DECIMAL, FIELD(place.rotate), "0", "on a ring: degrees clockwise", -1e6,
	  1e6, .angle = true },
	{ "mirror", SETTING_SWITCH, FIELD(place.mirror), "no", "swap left and right" },
	{ "phase", SETTING_FRACTION, FIELD(phase), "0",
	  "start this far into the period, or as the replaced layer or since boot",
	  .choices = phase_words },
	{ "timeout", SETTING_DURATION, FIELD(timeout), NULL, "end after this long" },
	{ "repeat", SETTING_WHOLE, FIELD(repeat), NULL, "end after this many periods" },
	{ "transition", SETTING_DURATION, FIELD(transition), "0",
	  "cross-fade this long on starting, being replaced and ending" },
	{ "bind", SETTING_SWITCH, FIELD(bind), "no", "end when the caller leaves the bus" },
	{ "persist", SETTING_SWITCH, FIELD(persist), "no", "come back after a reboot" },
	{ 0 },
};

static int check_layer(const struct animation *animation, struct error *error)
{
	const struct layer_options *layer = &animation->layer;

	if (layer->persist && layer->bind)
		return error_set_key(
			error, "persist",
			"persist: not with bind, which ends the layer with its caller");
	if (layer->repeat > 0 && animation->plan.period == 0)
		return error_set_key(error, "repeat",
				     "repeat: %s has no period to count; use timeout",
				     animation->effect->name);
	if (layer->repeat > 1 && animation->plan.period > LIMIT_DURATION / layer->repeat)
		return error_set_key(error, "repeat",
				     "repeat: %u periods would last more than a year",
				     layer->repeat);
	return 0;
}

bool animation_takes(const struct effect *effect, const struct canvas *canvas, const char *key)
{
	return settings_find(effect->options, key) ||
	       (settings_find(layer_settings, key) && (!canvas || placement_suits(canvas, key)));
}

int animation_check_size(size_t bytes, struct error *error)
{
	if (bytes > LIMIT_LAYER_BYTES)
		return error_set(error, -E2BIG,
				 "%zu bytes of options and frame data are over the limit of %u "
				 "for a layer",
				 bytes, LIMIT_LAYER_BYTES);
	return 0;
}

static int read_options(struct animation *animation, struct error *error)
{
	const struct setting_group groups[] = {
		{ animation->effect->options, animation->parameters },
		{ layer_settings, &animation->layer },
	};
	int r = animation_check_size(animation->args->bytes, error);

	if (r < 0)
		return r;
	return settings_apply(groups, ARRAY_SIZE(groups), animation->args, "option", error);
}

int animation_new(const struct effect *effect, struct args *args, const struct canvas *canvas,
		  struct animation **ret, struct error *error)
{
	CLEANUP(animation_freep) struct animation *animation = NEW(struct animation, 1);
	int r;

	animation->effect = effect;
	animation->args = args_ref(args);
	animation->parameters = xcalloc(1, effect->size);
	animation->canvas = animation->light_canvas = *canvas;
	animation->references = 1;

	r = read_options(animation, error);
	if (r == 0)
		r = placement_init(&animation->placement, &animation->layer.place,
				   &animation->canvas, error);
	if (r == 0)
		r = effect->prepare(effect, animation->parameters, &animation->canvas,
				    &animation->plan, error);
	if (r == 0)
		r = check_layer(animation, error);
	if (r < 0)
		return r;

	if (animation->layer.timeout == 0 ||
	    (animation->plan.length > 0 && animation->plan.length < animation->layer.timeout))
		animation->layer.timeout = animation->plan.length;
	/* An area that is turned between two pixels covers its ends only in part. */
	if (animation->placement.between > 0 && animation->canvas.n_pixels < canvas->n_pixels)
		animation->plan.peak.clear = COLOR_MAX;
	animation->opacity = component_from_fraction(animation->layer.opacity);
	animation->opaque = animation->opacity == COLOR_MAX && animation->plan.peak.clear == 0;
	*ret = TAKE(animation);
	return 0;
}

struct animation *animation_share(struct animation *other, const struct effect *effect,
				  const struct args *args, const struct canvas *canvas)
{
	/* Only a stream changes its parameters as it plays. */
	if (!other || other->effect != effect || effect == &stream_effect ||
	    !canvas_equal(&other->light_canvas, canvas) ||
	    (other->args != args && !args_equal(other->args, args)))
		return NULL;
	other->references++;
	return other;
}

void animation_free(struct animation *animation)
{
	if (!animation || --animation->references > 0)
		return;
	FOREACH(block, animation->plan.blocks, animation->plan.n_blocks)
		free(*block);
	free(animation->plan.blocks);
	free(animation->parameters);
	placement_finish(&animation->placement);
	args_unref(animation->args);
	free(animation);
}

bool animation_equal(const struct animation *a, const struct animation *b)
{
	if (a->effect != b->effect || !placement_equal(&a->placement, &b->placement))
		return false;
	for (const struct setting *s = a->effect->options; s->name; s++)
		if (!setting_equal(s, a->parameters, b->parameters))
			return false;
	for (const struct setting *s = layer_settings; s->name; s++)
		if (s->offset != FIELD(name) && s->offset != FIELD(timeout) &&
		    s->type != SETTING_INDICES && s->offset != FIELD(place.rotate) &&
		    !setting_equal(s, &a->layer, &b->layer))
			return false;
	return true;
}

/* SPDX-License-Identifier: MIT */
/* Blinks three times over whatever the light shows, and waits until that shows again. */
#include <ledd.h>
#include <stdio.h>

static void on_event(const struct ledd_event *event, void *userdata)
{
	enum ledd_event_type type = ledd_event_get_type(event);
	uint64_t *waiting_for = userdata;

	if (type == LEDD_EVENT_LAYER_ENDED &&
	    ledd_layer_get_id(ledd_event_get_layer(event)) == *waiting_for) {
		puts(ledd_event_get_reason(event));
		*waiting_for = 0;
	} else if (type == LEDD_EVENT_DAEMON_LEFT) {
		*waiting_for = 0;
	}
}

int main(void)
{
	struct ledd *ledd = ledd_new(LEDD_BUS_DEFAULT);
	struct ledd_list *layers = NULL;
	uint64_t waiting_for = 0;
	int r = ledd_subscribe(ledd, on_event, &waiting_for);

	if (r >= 0)
		r = ledd_play(ledd, "status", "blink",
			      LEDD_OPTIONS("color=green", "period=200ms", "repeat=3"), &layers);
	waiting_for = ledd_layer_get_id(ledd_list_get_layer(layers, 0));
	while (r >= 0 && waiting_for != 0)
		r = ledd_dispatch(ledd, -1);

	if (r < 0)
		fprintf(stderr, "%s\n", ledd_error(ledd));
	ledd_list_free(layers);
	ledd_free(ledd);
	return r < 0;
}

/* SPDX-License-Identifier: MIT */
/* Standard output, which may or may not be a terminal. */
#pragma once

#include <termios.h>

#include "ledc/visual/screen.h"

struct terminal_size {
	unsigned columns, lines;
};

/* A picture that is redrawn in place, below whatever the terminal showed before. */
struct terminal {
	unsigned lines; /* that the picture takes */
	int keyboard;	/* a descriptor that gives single keys unechoed, or -1 */
	struct termios before;
};

bool terminal_can_redraw(void);
struct style terminal_style(void);
struct terminal_size terminal_size(void);

void terminal_enter(struct terminal *terminal);
/* `text` is whole lines; with one more above them, they must fit the terminal. */
void terminal_draw(struct terminal *terminal, const char *text);
/* Leaves the picture standing, with the cursor below it. */
void terminal_leave(struct terminal *terminal);

/* SPDX-License-Identifier: MIT */
/*
 * Between two pictures the cursor rests on an empty line above the picture. So the next picture
 * starts in the right place even if a resized terminal has rewrapped its lines, and an error
 * message has a free line.
 */
#include "ledc/visual/terminal.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "values/quantity.h"

#define HIDE_CURSOR "\033[?25l"
#define SHOW_CURSOR "\033[?25h"
#define ERASE_LINE "\033[2K"
#define ERASE_BELOW "\033[J"
#define CURSOR_UP "\033[%uA"

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value ? value : "";
}

bool terminal_can_redraw(void)
{
	return isatty(STDOUT_FILENO) && strcmp(variable("TERM"), "dumb") != 0;
}

static enum colors find_colors(void)
{
	if (!terminal_can_redraw() || *variable("NO_COLOR"))
		return COLORS_NONE;
	if (strcmp(variable("COLORTERM"), "truecolor") == 0 ||
	    strcmp(variable("COLORTERM"), "24bit") == 0 || strstr(variable("TERM"), "direct"))
		return COLORS_TRUE;
	if (strstr(variable("TERM"), "256color") || strncmp(variable("TERM"), "xterm", 5) == 0)
		return COLORS_256;
	return COLORS_8;
}

struct style terminal_style(void)
{
	locale_t locale = newlocale(LC_CTYPE_MASK, "", (locale_t)0);
	struct style style = { .colors = find_colors() };

	if (locale) {
		style.unicode = strcmp(nl_langinfo_l(CODESET, locale), "UTF-8") == 0;
		freelocale(locale);
	}
	return style;
}

static unsigned size_from(unsigned known, const char *name, unsigned otherwise)
{
	struct error error;
	uint64_t value;

	if (known > 0)
		return known;
	if (parse_whole(variable(name), &value, &error) == 0 && value > 0 && value <= UINT16_MAX)
		return (unsigned)value;
	return otherwise;
}

/* A serial console, like a pipe, has no size. */
struct terminal_size terminal_size(void)
{
	struct winsize size = { 0 };

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	return (struct terminal_size){ size_from(size.ws_col, "COLUMNS", 80),
				       size_from(size.ws_row, "LINES", 24) };
}

void terminal_enter(struct terminal *terminal)
{
	struct termios quiet;

	*terminal = (struct terminal){ .keyboard = -1 };
	fputs(HIDE_CURSOR, stdout);
	/* A background job must leave the keyboard alone. */
	if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, &terminal->before) < 0)
		return;

	quiet = terminal->before;
	quiet.c_lflag &= ~(tcflag_t)(ECHO | ICANON);
	quiet.c_cc[VMIN] = 1;
	quiet.c_cc[VTIME] = 0;
	/* As a signal it would end ledc with the terminal in this state. */
	quiet.c_cc[VQUIT] = _POSIX_VDISABLE;
	if (tcsetattr(STDIN_FILENO, TCSANOW, &quiet) == 0)
		terminal->keyboard = STDIN_FILENO;
}

void terminal_draw(struct terminal *terminal, const char *text)
{
	fputs("\r" ERASE_LINE, stdout);
	for (terminal->lines = 0; *text; terminal->lines++) {
		int length = (int)strcspn(text, "\n");

		/* Erasing first, since erasing after a full line would take its last character. */
		printf("\r\n%s%.*s", text[length + 1] ? ERASE_LINE : ERASE_BELOW, length, text);
		text += length + 1;
	}
	printf("\r" CURSOR_UP, terminal->lines);
	fflush(stdout);
}

void terminal_leave(struct terminal *terminal)
{
	for (unsigned i = 0; i <= terminal->lines; i++)
		putchar('\n');
	fputs(SHOW_CURSOR, stdout);
	fflush(stdout);
	if (terminal->keyboard >= 0)
		tcsetattr(terminal->keyboard, TCSANOW, &terminal->before);
}

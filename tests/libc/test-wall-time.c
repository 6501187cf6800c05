/* SPDX-License-Identifier: MIT */
/* test-wall-time formats | zone: the expected texts are those of glibc's strftime(). */
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "base/macro.h"
#include "base/wall-time.h"

#define SKIPPED 77
#define ZONES "/usr/share/zoneinfo/"
#define MONDAY_1905_UTC 1767639900 /* 5 January 2026 */

static int failures;

static void expect(const char *format, const char *wanted)
{
	char text[16];
	struct tm local;
	size_t length;

	wall_time_refresh_zone();
	localtime_r(&(time_t){ MONDAY_1905_UTC }, &local);
	length = wall_time_format(text, sizeof(text), format, &local);
	if (length != strlen(wanted) || strcmp(text, wanted) != 0) {
		printf("'%s' gives '%s', not '%s'\n", format, text, wanted);
		failures++;
	}
}

static int test_formats(void)
{
	/* clang-format off */
	static const char *const cases[][2] = {
		{ "%H:%M", "07:05" }, { "%k:%M", " 7:05" }, { "%-k", "7" }, { "%0k", "07" },
		{ "%l:%M%P", " 7:05am" }, { "%-l %p", "7 AM" }, { "%^a %^b", "MON JAN" },
		{ "%#p %#A", "am MONDAY" }, { "%^P", "am" }, { "%e.%-m.", " 5.1." },
		{ "%Ok %Ey", " 7 26" }, { "%%k %%%k", "%k % 7" }, { "%Q %-q", "%Q %-q" },
		{ "100%", "100%" }, { "%-", "%-" }, { "", "" },
		{ "12345678901%Y", "123456789012026" }, { "123456789012%Y", "" },
		{ "%Y123456789012", "" },
	};
	/* clang-format on */

	setenv("TZ", "XXX12", 1);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		expect(cases[i][0], cases[i][1]);
	setenv("TZ", "XXX0", 1);
	expect("%k %l%P", "19  7pm");
	return failures;
}

static void move_to(const char *zone)
{
	if (symlink(zone, "/etc/new") < 0 || rename("/etc/new", "/etc/localtime") < 0)
		abort();
}

static int test_zone(void)
{
	if (access(ZONES "Europe/Berlin", R_OK) < 0 || unshare(CLONE_NEWNS) < 0 ||
	    mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) < 0 ||
	    mount("etc", "/etc", "tmpfs", 0, NULL) < 0)
		return SKIPPED;
	unsetenv("TZ");
	expect("%H", "19");
	move_to(ZONES "Europe/Berlin");
	expect("%H", "20");
	move_to(ZONES "Africa/Nairobi");
	expect("%H", "22");
	unlink("/etc/localtime");
	expect("%H", "19");
	return failures;
}

int main(int argc, char **argv)
{
	return argc == 2 && strcmp(argv[1], "zone") == 0 ? test_zone() : test_formats();
}

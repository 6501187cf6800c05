/* SPDX-License-Identifier: MIT */
#include "system/process.h"
#include "unit.h"

#define assert_unit(cgroups, unit) assert_string_equal(process_find_unit((char[]){ cgroups }), unit)

static void the_innermost_unit_is_found(void **state)
{
	assert_unit("0::/system.slice/battery.service\n", "battery.service");
	assert_unit("0::/system.slice/updater.service/workers\n", "updater.service");
	assert_unit("0::/user.slice/user-1000.slice/session-2.scope\n", "session-2.scope");
	assert_unit("0::/user.slice/user@1000.service/app.slice/theme.service\n", "theme.service");
	assert_unit("2:cpu:/\n1:name=systemd:/system.slice/a@b.c.service\n0::/\n", "a@b.c.service");
}

static void without_systemd_there_is_none(void **state)
{
	assert_unit("0::/\n", "");
	assert_unit("0::/docker/4f1c.services\n", "");
	assert_unit("", "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_innermost_unit_is_found),
		cmocka_unit_test(without_systemd_there_is_none),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

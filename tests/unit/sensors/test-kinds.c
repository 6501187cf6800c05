/* SPDX-License-Identifier: MIT */
/* Each kind's read, on a tree that the fake kernel's shim puts in the place of /sys. */
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "sensors/internal.h"
#include "unit/unit.h"

static char root[32];
static struct sensor_history history;
static struct reading reading;
static struct error problem;

static int set_up(void **state)
{
	snprintf(root, sizeof(root), "/tmp/ledd-sensors-XXXXXX");
	history = (struct sensor_history){ .now = 1000 * SEC };
	return mkdtemp(root) ? setenv("FAKE_KERNEL", root, true) : -1;
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

static int tear_down(void **state)
{
	return nftw(root, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* `files` is "NAME=TEXT,...". A file that holds "!" fails to be read, and "-" removes one. */
static void put(const char *folder, const char *files)
{
	CLEANUP(freep) char *copy = xstrdup(files);

	for (char *rest = copy, *text; (text = strsep(&rest, ","));) {
		CLEANUP(freep) char *path = xasprintf("%s/%s/%s", root, folder, strsep(&text, "="));
		FILE *file;

		for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
			*slash = '\0';
			mkdir(path, 0700);
		}
		remove(path);
		if (strcmp(text, "!") == 0) {
			mkdir(path, 0700);
		} else if (strcmp(text, "-") != 0) {
			file = fopen(path, "we");
			fprintf(file, "%s\n", text);
			fclose(file);
		}
	}
}

#define SUPPLY(name, files) put("sys/class/power_supply/" name, files)

static const char *read_spec(const struct sensor_spec *spec)
{
	reading = (struct reading){ READING_PENDING };
	*problem.message = '\0';
	history.now += history.pace;
	if (spec->kind->read(spec, &history, &reading, &problem) < 0)
		return "unknown";
	return reading_text(&reading, "pending");
}

static const char *read_sensor(const char *name)
{
	CLEANUP(sensor_list_finish) struct sensor_list list = { 0 };

	assert_int_equal(sensor_list_use(&list, name, &problem), 0);
	return read_spec(&list.specs[0]);
}

#define assert_reads(name, expected) assert_string_equal(read_sensor(name), expected)

static void the_battery_is_never_a_gamepads(void **state)
{
	SUPPLY("a-pad", "type=Battery,scope=Device,capacity=5,status=Charging");
	SUPPLY("bay", "type=Battery,present=0,capacity=0");
	SUPPLY("ups", "type=UPS,capacity=1");
	assert_reads("battery", "unknown");
	assert_contains(problem.message, "no battery");
	assert_reads("charging", "unknown");
	SUPPLY("cell", "type=Battery,scope=System,capacity=57,status=Not charging");
	assert_reads("battery", "57%");
	assert_string_equal(problem.message, "");
	assert_reads("charging", "no");
	SUPPLY("cell", "status=Charging");
	assert_reads("charging", "yes");
	SUPPLY("cell", "status=!");
	assert_reads("charging", "unknown");
}

static void a_level_is_worked_out(void **state)
{
	SUPPLY("b", "type=Battery,capacity_level=Unknown");
	assert_reads("battery", "unknown");
	SUPPLY("b", "capacity_level=Low,energy_now=5,charge_full=10");
	assert_reads("battery", "10%");
	SUPPLY("b", "charge_now=3");
	assert_reads("battery", "30%");
	SUPPLY("b", "energy_full=20");
	assert_reads("battery", "25%");
	SUPPLY("b", "capacity=104");
	assert_reads("battery", "100%");
	SUPPLY("b", "capacity=!");
	assert_reads("battery", "25%");
}

static void a_failed_read_is_never_zero(void **state)
{
	static const char *const bad[] = {
		"capacity=!",  "capacity=",    "capacity=n/a",
		"capacity=-1", "capacity=255", "capacity=-,energy_now=0,energy_full=0"
	};

	SUPPLY("b", "type=Battery");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		SUPPLY("b", bad[i]);
		SUPPLY("b", "capacity_level=Low");
		assert_reads("battery", "10%");
		SUPPLY("b", "capacity_level=-");
		assert_reads("battery", "unknown");
		assert_contains(problem.message, "power_supply/b");
	}
}

static void two_batteries_count_by_their_size(void **state)
{
	SUPPLY("a", "type=Battery,capacity=10,energy_now=2000000000,energy_full=20000000000");
	SUPPLY("b", "type=Battery,capacity=90,energy_now=54000000000,energy_full=60000000000");
	assert_reads("battery", "70%");
	SUPPLY("b", "energy_now=-,charge_now=9,charge_full=10");
	assert_reads("battery", "50%");
	SUPPLY("charger", "type=Battery");
	assert_reads("battery", "50%");
	SUPPLY("b", "capacity=!,charge_now=!");
	assert_reads("battery", "10%");
}

static void a_silent_battery_does_not_silence_another(void **state)
{
	SUPPLY("main", "type=Battery,capacity=8,status=Discharging");
	SUPPLY("keyboard", "type=Battery,status=!");
	assert_reads("battery", "8%");
	assert_reads("charging", "no");
	assert_reads("mains", "no");
	SUPPLY("main", "status=Full");
	assert_reads("charging", "no");
	assert_reads("mains", "yes");
	assert_string_equal(problem.message, "");
}

static void the_chargers_answer_for_a_gauge_without_a_status(void **state)
{
	SUPPLY("gauge", "type=Battery,capacity=8");
	assert_reads("charging", "unknown");
	assert_contains(problem.message, "gauge/status");
	SUPPLY("usb", "type=USB,online=0");
	SUPPLY("pad", "type=Wireless,online=!");
	assert_reads("charging", "no");
	SUPPLY("ac", "type=Mains,online=1");
	assert_reads("charging", "unknown");
	SUPPLY("ac", "status=Charging");
	assert_reads("charging", "yes");
	SUPPLY("gauge", "status=Unknown");
	assert_reads("charging", "yes");
	SUPPLY("ac", "status=Full");
	assert_reads("charging", "no");
}

static void a_battery_tells_of_a_charger_that_is_not_listed(void **state)
{
	SUPPLY("b", "type=Battery,status=Charging");
	SUPPLY("usb", "type=USB,online=0");
	assert_reads("mains", "yes");
	SUPPLY("usb", "online=!");
	assert_reads("mains", "yes");
	SUPPLY("b", "status=Discharging");
	assert_reads("mains", "no");
}

static void one_battery_by_its_name(void **state)
{
	SUPPLY("BAT0", "type=Battery,capacity=90");
	SUPPLY("pad-00:11", "type=Battery,scope=Device,capacity=5");
	assert_reads("battery:BAT0", "90%");
	assert_reads("battery:pad-00:11", "5%");
	SUPPLY("BAT0", "present=0");
	assert_reads("battery:BAT0", "unknown");
	assert_reads("battery:BAT", "unknown");
	assert_contains(problem.message, "no battery 'BAT'");
}

static void a_reading_is_rounded_once(void **state)
{
	SUPPLY("b", "type=Battery,energy_now=2448,energy_full=10000");
	assert_reads("battery", "24%");
	SUPPLY("b", "energy_now=2450");
	assert_reads("battery", "25%");
	put("sys/class/thermal/thermal_zone0", "temp=-3460");
	assert_reads("temperature", "-3");
}

static void the_backlight_is_the_panels_and_dark_with_the_screen(void **state)
{
	const char *own = "sys/class/backlight/intel_backlight",
		   *other = "sys/class/backlight/nvidia_0";

	put(other, "type=raw,brightness=100,max_brightness=100,device/enable=1");
	put(own, "type=raw,brightness=20,max_brightness=100,bl_power=0,device/dpms=On,device/"
		 "enabled=enabled");
	assert_reads("backlight", "20%");
	assert_reads("backlight:nvidia_0", "100%");
	assert_reads("backlight:nvidia", "unknown");
	put(own, "device/dpms=Off");
	assert_reads("backlight", "0%");
	put(own, "device/dpms=On,device/enabled=disabled");
	assert_reads("backlight", "0%");
	put(own, "device/status=disconnected");
	assert_reads("backlight", "100%");
	put(other, "device/drm/card1/card1-eDP-2/dpms=Off");
	assert_reads("backlight", "0%");
}

static void an_impossible_temperature_is_unknown(void **state)
{
	static const char *const bad[] = { "temp=-650788984", "temp=-273150", "temp=-127000",
					   "temp=255000" };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		put("sys/class/thermal/thermal_zone0", bad[i]);
		assert_reads("temperature", "unknown");
		assert_contains(problem.message, "cannot be true");
	}
	put("sys/class/thermal/thermal_zone1", "temp=-40000");
	assert_reads("temperature", "-40");
}

static void a_disk_is_found_through_its_link(void **state)
{
	CLEANUP(freep) char *link = xasprintf("%s/dev/disk/by-path/pci-0000:00:17.0-ata-1", root);
	const char *name = "disk:/dev/disk/by-path/pci-0000:00:17.0-ata-1";

	put("dev", "sdb=,disk/by-path/other=");
	put("sys/class/block/sdb", "stat=1 0 0 0 1 0 0 0 0");
	assert_reads(name, "unknown");
	assert_contains(problem.message, "no disk");
	assert_int_equal(symlink("../../sdb", link), 0);
	assert_reads(name, "pending");
	put("sys/class/block/sdb", "stat=2 0 0 0 1 0 0 0 0");
	assert_reads("disk:by-path/pci-0000:00:17.0-ata-1", "yes");
}

static void mains_comes_from_the_chargers(void **state)
{
	assert_reads("mains", "yes");
	SUPPLY("usb", "type=USB,online=0");
	assert_reads("mains", "yes");
	SUPPLY("b", "type=Battery,status=Not charging");
	SUPPLY("pen", "type=USB,scope=Device,online=1");
	assert_reads("mains", "no");
	SUPPLY("usb", "online=2");
	assert_reads("mains", "yes");
	SUPPLY("usb", "device/typec/port0/power_role=[source] sink");
	assert_reads("mains", "no");
	SUPPLY("usb", "online=!");
	assert_reads("mains", "unknown");
	SUPPLY("usb", "online=-");
	assert_reads("mains", "yes");
	SUPPLY("b", "status=Discharging");
	assert_reads("mains", "no");
}

static void backlight(void **state)
{
	assert_reads("backlight", "unknown");
	put("sys/class/backlight/a", "type=raw,brightness=10,max_brightness=100");
	assert_reads("backlight", "10%");
	put("sys/class/backlight/b", "type=firmware,brightness=3,max_brightness=4,bl_power=0");
	assert_reads("backlight", "75%");
	put("sys/class/backlight/b", "bl_power=4");
	assert_reads("backlight", "0%");
}

static void temperatures(void **state)
{
	put("sys/class/hwmon/hwmon0", "name=nvme,temp1_input=91000,temp2_input=95400,"
				      "temp2_max=120000,temp1_label=Composite");
	assert_reads("temperature", "unknown");
	put("sys/class/thermal/thermal_zone0", "type=outside,temp=-12300");
	assert_reads("temperature", "-12");
	put("sys/class/thermal/thermal_zone1", "type=cpu-thermal,temp=41200");
	put("sys/class/thermal/thermal_zone2", "type=gpu,temp=!");
	assert_reads("temperature", "41");
	assert_near(reading.number, 41.2, 1e-9);
	assert_reads("temperature:cpu_thermal", "41");
	assert_reads("temperature:gpu", "unknown");
	assert_reads("temperature:nvme", "95");
	assert_reads("temperature:Composite", "91");
	assert_reads("temperature:fan", "unknown");
	assert_contains(problem.message, "'fan'");
}

static void traffic_slows_down_while_nothing_moves(void **state)
{
	const char *folder = "sys/class/net/eth0/statistics";

	assert_reads("traffic:eth0", "unknown");
	put(folder, "rx_bytes=5000000000,tx_bytes=7");
	assert_reads("traffic:eth0", "pending");
	assert_reads("traffic:eth0", "no");
	put(folder, "tx_bytes=8");
	for (int i = 0; i < 5; i++)
		assert_reads("traffic:eth0", "yes");
	assert_int_equal(history.pace, 100 * MSEC);
	put(folder, "rx_bytes=0,tx_bytes=0");
	for (int i = 0; i < 15; i++)
		assert_reads("traffic:eth0", "no");
	assert_int_equal(history.pace, SEC);
}

static void disk(void **state)
{
	put("sys/class/block/sda1", "stat=     10 0 80 5       20 0 160 9 0 14 14");
	assert_reads("disk:sda1", "pending");
	put("sys/class/block/sda1", "stat=10 1 81 6 20 1 161 10 0 15 15");
	assert_reads("disk:sda1", "no");
	put("sys/class/block/sda1", "stat=10 1 81 6 20 1 161 10 1 15 15");
	assert_reads("disk:sda1", "yes");
	history.now += SEC;
	put("sys/class/block/sda1", "stat=10 1 81 6 21 1 161 10 0 15 15");
	assert_reads("disk:sda1", "yes");
	put("sys/class/block/sda1", "stat=10 1");
	assert_reads("disk:sda1", "unknown");
}

static void cpu(void **state)
{
	put("proc", "stat=cpu  100 0 100 1000 50 0 0 0 70 0");
	assert_reads("cpu", "pending");
	put("proc", "stat=cpu  120 0 110 1060 60 0 0 0 90 0");
	assert_reads("cpu", "30%");
	assert_int_equal(history.pace, 500 * MSEC);
	for (int i = 0; i < 6; i++)
		assert_reads("cpu", "pending");
	assert_int_equal(history.pace, 2 * SEC);
	put("proc", "stat=cpu  220 0 110 1060 55 0 0 0 90 0");
	assert_reads("cpu", "100%");
}

static void a_link_that_is_not_there_is_down(void **state)
{
	if (strcmp(read_sensor("link:lo"), "unknown") == 0)
		skip(); /* an emulator without netlink */
	assert_string_equal(problem.message, "");
	assert_reads("link:no-such-thing", "no");
	assert_contains(problem.message, "no interface");
}

static void files(void **state)
{
	CLEANUP(freep) char *path = xasprintf("%s/run/value", root);
	CLEANUP(freep) char *large = xasprintf("value=%0*d", LIMIT_SENSOR_FILE_BYTES, 1);
	struct sensor_spec spec = { &file_sensor, "value", path };

	assert_string_equal(read_spec(&spec), "unknown");
	put("run", "value= two \033words \nmore");
	assert_string_equal(read_spec(&spec), "two ?words");
	put("run", "value=-07.5");
	assert_string_equal(read_spec(&spec), "-07.5");
	assert_near(reading.number, -7.5, 0);
	put("run", large);
	assert_string_equal(read_spec(&spec), "unknown");
	assert_contains(problem.message, "256 bytes");
	put("run", "value=");
	assert_string_equal(read_spec(&spec), "unknown");

	spec.scale = 0.1;
	put("run", "value=3");
	assert_string_equal(read_spec(&spec), "0.3");
	assert_true(reading.number == 0.3);
	spec.scale = -1e-6;
	assert_string_equal(read_spec(&spec), "-0.000003");
	spec.has_decimals = true;
	assert_string_equal(read_spec(&spec), "0");
	spec.decimals = 2;
	put("run", "value=-3856000");
	assert_string_equal(read_spec(&spec), "3.86");
	spec.max = 5;
	assert_string_equal(read_spec(&spec), "77.12%");

	spec = (struct sensor_spec){ &file_sensor, "value", path, .max = 40 };
	put("run", "value=10");
	assert_string_equal(read_spec(&spec), "25%");
	put("run", "value=50");
	assert_string_equal(read_spec(&spec), "100%");
	put("run", "value=mute");
	assert_string_equal(read_spec(&spec), "unknown");
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
	const struct CMUnitTest tests[] = {
		TEST(the_battery_is_never_a_gamepads),
		TEST(a_level_is_worked_out),
		TEST(a_failed_read_is_never_zero),
		TEST(two_batteries_count_by_their_size),
		TEST(mains_comes_from_the_chargers),
		TEST(a_silent_battery_does_not_silence_another),
		TEST(the_chargers_answer_for_a_gauge_without_a_status),
		TEST(a_battery_tells_of_a_charger_that_is_not_listed),
		TEST(one_battery_by_its_name),
		TEST(a_reading_is_rounded_once),
		TEST(the_backlight_is_the_panels_and_dark_with_the_screen),
		TEST(an_impossible_temperature_is_unknown),
		TEST(a_disk_is_found_through_its_link),
		TEST(backlight),
		TEST(temperatures),
		TEST(traffic_slows_down_while_nothing_moves),
		TEST(disk),
		TEST(cpu),
		TEST(a_link_that_is_not_there_is_down),
		TEST(files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

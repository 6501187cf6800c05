# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# After a reboot, with the hardware there from the start.

check_boot_scene_without_a_client() {
	registers "$STICK" 0x18 0xff
	line 0 1
	prints 0 unit NRestarts
}

check_starts_before_the_system_is_up() {
	local up
	up=$(systemctl show --value --property ActiveEnterTimestampMonotonic multi-user.target)

	(($(unit ExecMainStartTimestampMonotonic) < up))
	lacks 'ordering cycle' journalctl -b
}

check_everything_is_open_to_ledd_at_boot() {
	eventually lacks failed ledc status
	[[ -d /sys/class/leds/ledd:white:activity ]]
	grep -q 'ledd buttons' /proc/bus/input/devices
}

check_only_persistent_layers_are_back() {
	prints '#00ff00' ledc get status
	prints '#000000' ledc get panel
	registers "$STICK" 0x0d 0x00 0xff 0x00
}

check_stopped_before_the_bus_at_shutdown() {
	journalctl -b -1 -u ledd -n 3 -o cat | grep -q 'Deactivated successfully'
}

check_disabling_ends_activation() {
	systemctl disable --now ledd
	fails ledc list
	prints inactive unit ActiveState
}

check_purge_leaves_only_the_users_file() {
	dpkg --purge ledd libledd1
	prints /etc/ledd/ledd.conf.d/board.conf find /etc/ledd -type f
	[[ ! -e /var/lib/ledd ]]
}

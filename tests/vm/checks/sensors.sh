# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Scenes that follow the machine. Each scene of sensors.conf lights the light of its own name.

on() {
	eventually prints '#ffffff' ledc get "$1"
}

off() {
	eventually prints '#000000' ledc get "$1"
}

check_battery_and_charger() {
	configure_with <sensors.conf
	eventually mentions '80%' ledc sensor
	off low
	# With an hour between two polls, only the kernel's events can bring these.
	echo 10 >"$KNOBS/capacity"
	on low
	echo 1 >"$KNOBS/mains"
	on plugged
	off low
	echo 0 >"$KNOBS/mains"
	off plugged
	on low
}

check_link_and_traffic() {
	off linked
	ip link add near type veth peer name far
	ip link set near up
	ip link set far up
	on linked
	ip address add 192.0.2.1/24 dev near
	while sleep 0.1; do echo >/dev/udp/192.0.2.2/9 || true; done &
	trap 'kill $!' EXIT
	on busy
	ip link set far down
	off linked
	ip link set far up
	on linked
	ip link delete near
	off linked
	off busy
}

check_disk() {
	off spinning
	truncate -s 8M /tmp/disk
	losetup /dev/loop0 /tmp/disk
	while dd if=/dev/loop0 of=/dev/null iflag=direct status=none; do :; done &
	on spinning
	kill $!
	off spinning
}

check_unit_that_fails() {
	off broken
	off degraded
	systemd-run --unit doomed false
	on broken
	on degraded
	systemctl reset-failed doomed
	off broken
	off degraded
}

check_cpu_temperature_and_a_file_in_run() {
	on warm
	off open
	echo open >/run/lid-state
	on open
	yes >/dev/null &
	trap 'kill $!' EXIT
	on working
	configure_with </dev/null
}

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Reloads, crashes, sleep and stops. reboot.sh carries on from here.

check_bad_reload_changes_nothing() {
	local pid
	pid=$(unit MainPID)

	ledc set status blue
	echo 'no such line' >>"$BOARD"
	fails systemctl reload ledd
	eventually mentions 'board\.conf:[0-9]+:' journalctl -u ledd -p warning
	prints "$pid" unit MainPID
	prints '#0000ff' ledc get status
	cp board.conf "$BOARD"
}

check_reload_by_signal() {
	printf '[light added]\ndevice = stick\noutputs = 5\n' >>"$BOARD"
	kill -HUP "$(unit MainPID)"
	eventually ledc set added white
	registers "$STICK" 0x0d 0x00 0x00 0xff 0x00 0xff
	prints active unit ActiveState
}

# The registers are wiped while ledd is held still, so the picture can only come from its successor.
check_same_picture_after_kill() {
	local pid
	pid=$(unit MainPID)

	ledc set status cyan name=last
	eventually grep -rq last /run/ledd
	kill -STOP "$pid"
	i2cset -y "$(stub)" "$STICK" 0x0d 0 0 0 0 0 i
	kill -KILL "$pid"
	eventually restarted_since "$pid"
	registers "$STICK" 0x0d 0x00 0xff 0xff 0x00 0xff
	line 0 1
	eventually test -d "$LEDS/ledd:white:activity"
}

check_watchdog_replaces_a_hung_daemon() {
	local pid
	pid=$(unit MainPID)

	kill -STOP "$pid"
	eventually restarted_since "$pid"
	mentions 'Watchdog timeout' journalctl -u ledd
	prints '#00ffff' ledc get status
}

check_dark_during_sleep() {
	cat <<-END | install -D /dev/stdin /usr/lib/systemd/system-sleep/probe
		#!/bin/sh
		/usr/sbin/i2cget -y $(stub) $STICK 0 >/run/sleep-\$1
		/usr/sbin/i2cset -y $(stub) $STICK 0x0d 0 0 0 i
	END
	# The kernel freezes every process, and wakes by itself.
	echo freezer >/sys/power/pm_test
	eventually mentions ledd systemd-inhibit --list
	systemctl suspend
	eventually test -s /run/sleep-post
	prints 0x00 cat /run/sleep-pre
	eventually mentions ledd systemd-inhibit --list
	registers "$STICK" 0x0d 0x00 0xff 0xff
}

check_stop_darkens_and_restores_triggers() {
	systemctl stop ledd
	echo default-on >"$LEDS/board:green:power/trigger"
	systemctl start ledd
	eventually mentions '\[none]' cat "$LEDS/board:green:power/trigger"
	systemctl stop ledd
	prints success unit Result
	registers "$STICK" 0x00 0x00
	mentions '\[default-on]' cat "$LEDS/board:green:power/trigger"
	[[ ! -e $LEDS/ledd:white:activity ]]
}

check_activation() {
	prints inactive unit ActiveState
	prints '#00ffff' as outsider ledc get status
	eventually prints active unit ActiveState
}

check_back_after_the_bus_restarts() {
	systemctl restart dbus
	eventually prints '#00ffff' ledc get status
	eventually prints active unit ActiveState
	registers "$STICK" 0x00 0x01
}

check_persistent_layer_is_saved() {
	ledc set status green name=kept persist=yes
	eventually grep -rq kept /var/lib/ledd
	journalctl --sync
}

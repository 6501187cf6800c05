# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# From a machine without ledd or LEDs to one with both. Register values are the datasheets'.

LEDS=/sys/class/leds
BOARD=/etc/ledd/ledd.conf.d/board.conf

# As a unit, so that the hardware is there at the next boot before udev looks.
plug_in() {
	cat >/etc/systemd/system/board.service <<-END
		[Unit]
		DefaultDependencies=no
		After=sys-kernel-config.mount
		Before=sysinit.target systemd-udev-trigger.service
		[Service]
		Type=oneshot
		ExecStart=modprobe i2c-stub chip_addr=$STICK,$GRID
		ExecStart=modprobe -a gpio-sim test-board ledtrig-default-on ledtrig-timer
		ExecStart=env -C /sys/kernel/config/gpio-sim sh -ec 'mkdir -p board/bank; \\
			echo 8 >board/bank/num_lines; echo header >board/bank/label; echo 1 >board/live'
		[Install]
		WantedBy=sysinit.target
	END
	systemctl enable --now board.service
	udevadm settle
}

# The kernel's number for the first line of gpio-sim.
header() {
	sed -n 's/^gpiochip.*GPIOs \([0-9]*\)-.* header.*/\1/p' /sys/kernel/debug/gpio
}

# Prints the frames that the kernel's own trace shows on the ET6224R's three lines.
wire() {
	awk -v base="$(header)" -f three-wire.awk /sys/kernel/tracing/trace
}

restarted_since() {
	[[ $(unit ActiveState) == active && $(unit MainPID) != "$1" ]]
}

check_install_without_hardware() {
	# Another package's rule, whose group must keep what it is given.
	groupadd --system others
	cat >/etc/udev/rules.d/60-others.rules <<-'END'
		SUBSYSTEM=="gpio", GROUP="others", MODE="0660"
		KERNEL=="board:green:power", ACTION=="add", \
			RUN+="/bin/chgrp others %S%p/brightness", RUN+="/bin/chmod g+w %S%p/brightness"
	END
	dpkg -i ./*.deb
	prints active unit ActiveState
	prints 0 unit NRestarts
	prints ledd stat -c %U "/proc/$(unit MainPID)"
	[[ $(unit StatusText) ]]
	mentions 'ledd\.conf' ledc list
	prints '' journalctl -q -u ledd -p warning
}

check_unit_is_sound_and_confined() {
	lacks . systemd-analyze verify --man=no ledd.service
	systemd-analyze security --threshold=15 ledd.service >exposure
	tail -n 1 exposure | sed 's/^/     /' >>results
}

check_hardware_plugged_in_later() {
	plug_in
	echo default-on >"$LEDS/board:green:power/trigger"
	cp board.conf "$BOARD"
	prints '' journalctl -q -u ledd -p warning
	systemctl reload ledd
	eventually lacks failed ledc status
}

check_others_keep_their_access() {
	useradd outsider
	useradd -G leds insider
	useradd -G others other
	for node in /dev/i2c-"$(stub)" /dev/gpiochip* /dev/uleds /dev/uinput \
		"$LEDS"/board:*/{brightness,trigger} /sys/class/pwm/pwmchip0/export; do
		as ledd test -w "$node"
		fails as insider test -w "$node"
		fails as outsider test -w "$node"
	done
	as other test -w /dev/gpiochip0
	as other test -w "$LEDS/board:green:power/brightness"
	fails as other test -w /dev/uinput
}

check_htr3212_registers_and_sdb() {
	ledc off greeting priority=99
	line 0 0
	ledc set status red
	registers "$STICK" 0x0d 0xff 0x00 0x00
	registers "$STICK" 0x32 0x01
	registers "$STICK" 0x4a 0x00 0x01
	registers "$STICK" 0x00 0x01
	line 0 1
}

check_dark_chip_is_shut_down() {
	ledc off status
	registers "$STICK" 0x00 0x00
	line 0 0
}

check_htr3229_registers() {
	ledc set panel magenta
	registers "$GRID" 0x13 0x00 0xff 0x00 0xff 0x00
	registers "$GRID" 0x93 0xff
	registers "$GRID" 0xa1 0x40
	(($(i2cget -y "$(stub)" "$GRID" 0xa0) & 1))
}

check_et6224r_frames_on_three_lines() {
	# Or the polling of the other chip's keys would flood the trace.
	echo "gpio > $(header) && gpio <= $(($(header) + 3))" >/sys/kernel/tracing/events/gpio/filter
	echo 1 >/sys/kernel/tracing/events/gpio/enable
	ledc set segment white
	eventually mentions '\[8f]' wire
	# SG3 of GR2 is bit 2 at address 2. The RAM is filled before the display goes on.
	mentions '\[03].*\[c0 00 00 04( 00){11}].*\[8f]' wire
	echo 0 >/sys/kernel/tracing/events/gpio/enable
	line 1 1
	line 2 1
}

check_hx5042_clock_from_pwm() {
	local pwm=/sys/class/pwm/pwmchip0/pwm0

	ledc set bar white
	eventually prints $'250\n125\n1' cat "$pwm"/{period,duty_cycle,enable}
	ledc off bar
	eventually prints 0 cat "$pwm/enable"
}

check_gpio_driver() {
	ledc set relay white
	line 7 1
	ledc off relay
	line 7 0
}

check_sysfs_driver() {
	mentions '\[none]' cat "$LEDS/board:green:power/trigger"
	eventually prints 0 cat "$LEDS/board:green:power/brightness"
	ledc set power white
	eventually prints 100 cat "$LEDS/board:green:power/brightness"
	ledc set logo yellow
	eventually prints $'255 255 0\n255' cat "$LEDS"/board:rgb:logo/{multi_intensity,brightness}
}

check_kernel_trigger_through_uleds() {
	local led=$LEDS/ledd:white:activity

	echo timer >"$led/trigger"
	registers "$STICK" 0x10 0xff
	registers "$STICK" 0x10 0x00
	registers "$STICK" 0x10 0xff
	echo default-on >"$led/trigger"
	eventually mentions kernel ledc status activity
	echo 0 >"$led/brightness"
	eventually lacks kernel ledc status activity
}

check_key_through_uinput() {
	local keys=/sys/module/test_board/parameters/keys node

	node=$(dirname "$(grep -l 'ledd buttons' /sys/class/input/event*/device/name)")
	node=/dev/input/$(basename "${node%/device}")
	# K2 with KS3 is bit 1 of the second byte. evtest's status is 10 for a key that is down.
	echo 0x200 >"$keys"
	eventually prints 10 sh -c "evtest --query $node EV_KEY KEY_VOLUMEUP; echo \$?"
	evtest --query "$node" EV_KEY KEY_POWER
	echo 0 >"$keys"
	eventually evtest --query "$node" EV_KEY KEY_VOLUMEUP
}

check_power_key_reaches_logind() {
	local keys=/sys/module/test_board/parameters/keys

	systemd-inhibit --what=handle-power-key sleep infinity &
	eventually mentions handle-power-key systemd-inhibit --list
	echo 1 >"$keys"
	eventually mentions 'Power key pressed' journalctl -u systemd-logind
	echo 0 >"$keys"
	kill $!
}

check_outsider_may_only_look() {
	ledc set status red
	prints '#ff0000' as outsider ledc get status
	as outsider ledc status
	mentions "group 'leds'" as outsider ledc set status blue
	mentions "group 'leds'" as outsider ledc brightness 10%
	fails as outsider ledc reload
	prints '#ff0000' ledc get status
	prints 100% ledc brightness
}

check_insider_is_served() {
	as insider ledc brightness 100%
	as insider ledc set status blue
	registers "$STICK" 0x0d 0x00 0x00 0xff
}

check_status_names_the_callers_unit() {
	mentions 'ledc.*checks\.service' ledc status status
}

check_bad_reload_changes_nothing() {
	local pid
	pid=$(unit MainPID)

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
	local pid
	pid=$(unit MainPID)

	systemctl restart dbus
	eventually restarted_since "$pid"
	prints '#00ffff' ledc get status
	registers "$STICK" 0x00 0x01
}

check_persistent_layer_is_saved() {
	ledc set status green name=kept persist=yes
	eventually grep -rq kept /var/lib/ledd
	journalctl --sync
}

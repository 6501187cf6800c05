# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# From a machine without ledd or LEDs to one with both.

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
		ExecStart=modprobe -a ledtrig-default-on ledtrig-timer ledtrig-heartbeat
		ExecStart=modprobe -a ledtrig-netdev ledtrig-pattern gpio-sim test-board
		ExecStart=env -C /sys/kernel/config/gpio-sim sh -ec 'mkdir -p board/bank; \\
			echo 8 >board/bank/num_lines; echo header >board/bank/label; echo 1 >board/live'
		[Install]
		WantedBy=sysinit.target
	END
	systemctl enable --now board.service
	udevadm settle
}

check_install_without_hardware() {
	# Another package's rule, whose group must keep what it is given.
	groupadd --system others
	cat >/etc/udev/rules.d/60-others.rules <<-'END'
		SUBSYSTEM=="gpio", GROUP="others", MODE="0660"
		KERNEL=="board:green:power", ACTION=="add", \
			RUN+="/bin/chgrp others %S%p/brightness", RUN+="/bin/chmod g+w %S%p/brightness"
	END
	useradd outsider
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
	tail -n 1 exposure | sed 's/^/     /' >>/share/results
}

check_hardware_plugged_in_later() {
	plug_in
	eventually as ledd test -w "$LEDS/board:green:power/brightness"
	prints '' journalctl -q -u ledd -p warning
}

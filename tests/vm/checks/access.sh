# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Who may use the hardware, and who may use ledd.

access_is_right() {
	local node

	for node in /dev/i2c-"$(stub)" /dev/gpiochip* /dev/spidev0.0 /dev/uleds /dev/uinput \
		"$LEDS"/board:*/{brightness,trigger} /sys/class/pwm/pwmchip0/export; do
		as ledd test -w "$node"
		fails as insider test -w "$node"
		fails as outsider test -w "$node"
	done
	as other test -w /dev/gpiochip0
	as other test -w "$LEDS/board:green:power/brightness"
	fails as other test -w /dev/uinput
}

check_others_keep_their_access() {
	useradd -G leds insider
	useradd -G others other
	access_is_right
}

check_access_needs_no_acls() {
	setfacl -b /dev/i2c-* /dev/gpiochip* /dev/spidev* /dev/uleds /dev/uinput
	fails as ledd test -w /dev/gpiochip0
	mount --bind /bin/false /usr/bin/setfacl
	trap 'umount /usr/bin/setfacl' EXIT
	/lib/udev/ledd-grant --all
	access_is_right
	systemctl restart ledd
	eventually lacks failed ledc status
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

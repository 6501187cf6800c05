# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What real systems do behind the back of a daemon.

# stick_with LINE: adds a key to the device.
stick_with() {
	sed "/^\[device stick]/a $1" board.conf >"$BOARD"
	systemctl reload ledd
}

holds_a_bus() {
	[[ $(find "/proc/$(unit MainPID)/fd" -lname '/dev/i2c-*') ]]
}

# Like Raspberry Pi OS, whose rule makes the link only where it is missing.
check_linked_gpio_node_outlasts_an_install() {
	echo 'SUBSYSTEM=="gpio", KERNEL=="gpiochip0", TEST!="/dev/gpiochip4", SYMLINK+="gpiochip4"' \
		>/etc/udev/rules.d/60-gpiochip4.rules
	udevadm control --reload
	udevadm trigger --settle /dev/gpiochip0
	[[ -L /dev/gpiochip4 ]]
	chown root:root "$LEDS"/board:rgb:logo/multi_intensity
	dpkg -i ./ledd_*.deb
	udevadm settle
	[[ -L /dev/gpiochip4 ]]
	as ledd test -w "$LEDS"/board:rgb:logo/multi_intensity
}

check_linked_gpio_node_is_not_ambiguous() {
	systemctl restart ledd
	ledc set relay white
	line 7 1
	ledc off relay
	eventually lacks failed ledc status
}

check_kernel_driver_that_binds_late() {
	local bus
	bus=/sys/bus/i2c/devices/i2c-$(stub)

	stick_with 'refresh = 1s'
	ledc set status red
	registers "$STICK" 0x0d 0xff 0x00 0x00
	echo "dummy $STICK" >"$bus/new_device"
	trap 'echo "$STICK" >"$bus/delete_device"' EXIT
	eventually mentions 'failed.*driver' ledc status
	echo "$STICK" >"$bus/delete_device"
	trap - EXIT
	eventually lacks failed ledc status
}

check_sleep_without_logind() {
	stick_with 'refresh = off'
	ledc set status cyan
	registers "$STICK" 0x0d 0x00 0xff 0xff
	sleep 3
	i2cset -y "$(stub)" "$STICK" 0x0d 0 0 0 i
	sleep 2
	registers "$STICK" 0x0d 0x00 0x00 0x00
	detach_share
	rtcwake --mode mem --seconds 5
	registers "$STICK" 0x0d 0x00 0xff 0xff
}

check_adapter_of_dark_chips_can_be_unplugged() {
	stick_with 'refresh = 30s'
	ledc off all priority=99
	eventually fails holds_a_bus
	timeout -s KILL 30 modprobe -r i2c-stub
	modprobe i2c-stub chip_addr="$STICK,$GRID"
	ledc set status red
	registers "$STICK" 0x0d 0xff 0x00 0x00
}

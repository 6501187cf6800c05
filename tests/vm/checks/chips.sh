# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What reaches each chip. Register values are the datasheets'.

# The kernel's number for the first line of gpio-sim.
header() {
	sed -n 's/^gpiochip.*GPIOs \([0-9]*\)-.* header.*/\1/p' /sys/kernel/debug/gpio
}

# Prints the frames that the kernel's own trace shows on the ET6224R's three lines.
wire() {
	awk -v base="$(header)" -f three-wire.awk /sys/kernel/tracing/trace
}

check_htr3212_registers_and_sdb() {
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

check_key_through_uinput() {
	local keys=$KNOBS/keys node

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
	local keys=$KNOBS/keys

	systemd-inhibit --what=handle-power-key sleep infinity &
	eventually mentions handle-power-key systemd-inhibit --list
	echo 1 >"$keys"
	eventually mentions 'Power key pressed' journalctl -u systemd-logind
	echo 0 >"$keys"
	# A held key repeats, and logind takes each repeat for a press. So the lock must outlast the
	# release, and logind's handling of the last repeat.
	eventually mentions '"power" false' busctl get-property org.ledd.Ledd1 \
		/org/ledd/Ledd1/device/buttons org.ledd.Ledd1.Device Keys
	systemd-inhibit --list
	kill $!
}

check_uinput_can_be_taken_away() {
	local drop_in=/run/systemd/system/ledd.service.d

	mkdir -p $drop_in
	printf '[Service]\nInaccessiblePaths=-/dev/uinput\n' >$drop_in/no-uinput.conf
	systemctl daemon-reload
	systemctl restart ledd
	eventually mentions /dev/uinput journalctl -q -u ledd -p warning
	fails grep -q 'ledd buttons' /proc/bus/input/devices
	rm -r $drop_in
	systemctl daemon-reload
	systemctl restart ledd
	eventually grep -q 'ledd buttons' /proc/bus/input/devices
}

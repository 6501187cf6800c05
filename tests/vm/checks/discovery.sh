# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# With the configuration that the package ships, and nothing written by hand.

DISPLAY=/sys/bus/platform/devices/test-display/linedisp.0

digits() {
	od -An -tx1 -N4 "$DISPLAY/message"
}

check_leds_are_found_and_left_alone() {
	eventually mentions logo ledc list
	mentions power ledc list
	lacks capslock ledc list
	trigger board::act heartbeat
	eventually mentions heartbeat ledc status act
	mentions 'driver = sysfs' as ledd ledd --discover
	prints boot cat "$DISPLAY/message"
}

check_play_all_breathe() {
	ledc play all breathe
	trigger board::act none
	eventually lacks '^0$' cat "$LEDS/board:green:power/brightness"
	eventually prints 255 cat "$LEDS/board:rgb:logo/brightness"
	ledc stop all
	trigger board::act heartbeat
	eventually prints 0 cat "$LEDS/board:green:power/brightness"
}

check_line_display() {
	local map
	map=$(md5sum <"$DISPLAY/map_seg7")

	ledc text display 1234
	eventually prints ' 06 5b 4f 66' digits
	ledc stop display
	eventually prints boot cat "$DISPLAY/message"
	prints "$map" md5sum <"$DISPLAY/map_seg7"
}

check_gamepad_comes_and_goes() {
	local number

	for number in 17 18; do
		echo "$number" >"$KNOBS/pad"
		eventually ledc set indicator blue
		eventually prints '255 0 0' cat "$LEDS/input$number:rgb:indicator/multi_intensity"
		echo 0 >"$KNOBS/pad"
		eventually lacks indicator ledc list
	done
	trigger board::act heartbeat
}

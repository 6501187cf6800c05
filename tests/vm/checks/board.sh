# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# From here on the configuration is board.conf.

check_board_comes_up() {
	systemctl stop ledd
	# So that the start scene plays.
	rm -rf /run/ledd/*
	echo default-on >"$LEDS/board:green:power/trigger"
	cp board.conf "$BOARD"
	systemctl start ledd
	eventually lacks failed ledc status
	registers "$STICK" 0x18 0xff
	ledc off greeting priority=99
}

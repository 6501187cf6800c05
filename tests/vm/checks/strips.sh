# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Pixel strips through the real spidev.

SPI=/sys/kernel/debug/test-board

# strip DRIVER PIXELS
strip() {
	printf '[device strip]\ndriver = %s\nspi = 0.0\npixels = %s\n' "$1" "$2" | configure_with
}

# Prints the last transfer as runs of one byte, such as "320 00 8 c0".
transfer() {
	od -An -v -tx1 -w1 "$SPI/transfer" | uniq -c | xargs
}

ends_white() {
	[[ $(transfer) =~ ^[0-9]+\ ff\ [0-9]+\ 00$ ]]
}

check_ws2812_frame() {
	strip ws2812 1
	ledc set strip red
	eventually prints '320 00 8 c0 8 f8 8 c0 320 00' transfer
	prints 6400000 cat "$SPI/speed"
	ledc off strip
	eventually prints '320 00 24 c0 320 00' transfer
}

check_ws2812_frame_too_long_for_spidev() {
	strip ws2812 145
	eventually mentions 'spidev\.bufsiz=4224' ledc status
}

check_long_apa102_frame_is_split() {
	strip apa102 1100
	ledc set strip white
	eventually ends_white
	lacks failed ledc status
	configure_with </dev/null
}

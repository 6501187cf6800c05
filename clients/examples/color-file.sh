#!/bin/sh
# SPDX-License-Identifier: MIT
# Drives an LED that takes "R G B" in a file, for a device with driver = external and pixels = 1.
# Usage: ledc drive DEVICE | color-file.sh /sys/class/leds/NAME/color
set -eu

while read -r pixel _; do
	rgb=$((0x$pixel))
	echo "$((rgb >> 16)) $((rgb >> 8 & 255)) $((rgb & 255))" >"$1"
done

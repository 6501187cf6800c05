#!/bin/sh
# SPDX-License-Identifier: MIT
# Shows how full a disk is. Run it from a timer: if that stops, the stale reading goes too.
# Usage: disk-meter.sh LIGHT PATH
set -eu

used=$(df -P "$2" | awk 'NR == 2 { print $5 + 0 }')
ledc play "$1" progress value="$used%" name=disk timeout=10min

if [ "$used" -ge 95 ]; then
	ledc play "$1" blink name=disk-full priority=80 timeout=10min
else
	ledc stop "$1" disk-full
fi

# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034 # for the files that run beside this one
# Runs in the guest, in a copy of /share: every check_ function of each topic, in the order written.
# A check fails with its first failing command, and each starts where the one before left off.

STICK=0x3c
GRID=0x34
LEDS=/sys/class/leds
KNOBS=/sys/module/test_board/parameters
BOARD=/etc/ledd/ledd.conf.d/board.conf
MORE=/etc/ledd/ledd.conf.d/more.conf

# shellcheck source=tests/assertions.sh
. ./assertions.sh

unit() {
	systemctl show --value --property "$1" ledd.service
}

restarted_since() {
	[[ $(unit ActiveState) == active && $(unit MainPID) != "$1" ]]
}

# Puts the sections on standard input beside the board's, in place of those of an earlier call.
configure_with() {
	cat >"$MORE"
	[[ -s $MORE ]] || rm "$MORE"
	systemctl reload ledd
}

# Until the end of the check. Its driver does not survive a real sleep.
detach_share() {
	umount /share
	modprobe -r 9pnet_virtio
}

attach_share() {
	mountpoint -q /share || { modprobe 9pnet_virtio && mount /share; }
}

# trigger LED NAME
trigger() {
	eventually mentions "\\[$2]" cat "$LEDS/$1/trigger"
}

# The number of the bus that i2c-stub makes.
stub() {
	i2cdetect -l | sed -n 's/^i2c-\([0-9]*\).*SMBus stub driver.*/\1/p'
}

# registers ADDRESS FIRST VALUE...: i2c-stub holds these values from that register on.
registers() {
	eventually prints "${*:3}" i2cget -y "$(stub)" "$1" "$2" i $(($# - 2))
}

# line OFFSET LEVEL: of gpio-sim.
line() {
	eventually prints "$2" cat /sys/devices/platform/gpio-sim.*/gpiochip*/sim_gpio"$1"/value
}

run_checks() {
	local file=checks/$1.sh check

	# shellcheck source=/dev/null
	. "$file"
	while read -r check; do
		(
			set -ex
			"$check"
		) >trace 2>&1 </dev/null
		# shellcheck disable=SC2181 # as a condition, the subshell would ignore `set -e`
		if (($? == 0)); then
			echo "ok   ${check#check_}"
		else
			echo "FAIL ${check#check_}"
			{ tail -n 12 trace && journalctl -b -u ledd -n 5 -o cat; } | sed 's/^/     /'
		fi >result
		attach_share
		cat result >>/share/results
	done < <(grep -o '^check_[a-z0-9_]*' "$file")
	# A failed check may have left it.
	[[ ! -e $MORE ]] || configure_with </dev/null
}

if [[ -f rebooted ]]; then
	run_checks reboot
else
	for topic in $(<topics); do
		run_checks "$topic"
	done
fi
journalctl -b -o short-monotonic >>/share/journal
if [[ ! -f rebooted ]] && grep -qw lifecycle topics; then
	touch /share/rebooted
	systemctl reboot
else
	touch /share/finished
	systemctl poweroff --force
fi

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The kernel's LEDs and its real triggers.

# Prints each trigger and what it is set to.
triggers() {
	grep -o '\[.*]' "$LEDS"/board::{act,wan,glow}/trigger
	cat "$LEDS"/board::act/delay_{on,off} "$LEDS"/board::wan/{device_name,link,rx,tx,interval} \
		"$LEDS"/board::glow/{repeat,pattern}
}

borrow() {
	ledc set borrowed white
	eventually prints $'255\n255\n255' cat "$LEDS"/board::{act,wan,glow}/brightness
	trigger board::act none
	trigger board::wan none
	trigger board::glow none
}

given_back() {
	eventually prints "$(<triggers.before)" triggers
}

check_sysfs_driver() {
	mentions '\[none]' cat "$LEDS/board:green:power/trigger"
	eventually prints 0 cat "$LEDS/board:green:power/brightness"
	ledc set power white
	eventually prints 100 cat "$LEDS/board:green:power/brightness"
	ledc set logo yellow
	eventually prints $'255 255 0\n255' cat "$LEDS"/board:rgb:logo/{multi_intensity,brightness}
}

check_kernel_trigger_through_uleds() {
	local led=$LEDS/ledd:white:activity

	echo timer >"$led/trigger"
	registers "$STICK" 0x10 0xff
	registers "$STICK" 0x10 0x00
	registers "$STICK" 0x10 0xff
	echo default-on >"$led/trigger"
	eventually mentions kernel ledc status activity
	echo 0 >"$led/brightness"
	eventually lacks kernel ledc status activity
}

check_triggers_keep_their_leds_until_a_layer_plays() {
	(cd "$LEDS/board::act" && echo timer >trigger && echo 100 >delay_on && echo 900 >delay_off)
	(cd "$LEDS/board::wan" && echo netdev >trigger && echo lo >device_name && echo 1 >./link &&
		echo 1 >tx && echo 200 >interval)
	(cd "$LEDS/board::glow" && echo pattern >trigger && echo 1000 >repeat &&
		echo '0 500 255 700' >pattern)
	triggers >triggers.before
	configure_with <<-END
		[device borrowed]
		driver = sysfs
		leds = board::act board::wan board::glow
		borrow = yes
	END
	mentions netdev ledc status borrowed
	prints "$(<triggers.before)" triggers
}

check_triggers_are_back_after_a_layer() {
	borrow
	ledc stop borrowed
	given_back
}

check_triggers_are_back_when_access_comes_late() {
	borrow
	udevadm settle
	udevadm control --stop-exec-queue
	trap 'udevadm control --start-exec-queue' EXIT
	ledc stop borrowed
	trigger board::glow pattern
	prints 500 cat "$LEDS/board::act/delay_on"
	udevadm control --start-exec-queue
	given_back
}

check_triggers_are_back_after_a_crash() {
	local pid
	pid=$(unit MainPID)

	borrow
	eventually grep -q borrowed /run/ledd/runtime.state
	kill -KILL "$pid"
	eventually restarted_since "$pid"
	trigger board::act none
	ledc stop borrowed
	given_back
}

check_triggers_are_back_after_a_stop() {
	borrow
	systemctl stop ledd
	prints "$(<triggers.before)" triggers
	systemctl start ledd
}

check_triggers_are_back_after_a_reload() {
	borrow
	configure_with </dev/null
	given_back
}

check_default_trigger_of_an_led_registered_again_is_cleared() {
	local led=input7:rgb:indicator

	echo 7 >"$KNOBS/pad"
	printf '[device pad]\ndriver = sysfs\nleds = %s\nrefresh = 1s\n' "$led" | configure_with
	ledc set pad white
	trigger "$led" none
	echo 7 >"$KNOBS/pad"
	trigger "$led" none
	eventually prints 255 cat "$LEDS/$led/brightness"
	configure_with </dev/null
	trigger "$led" heartbeat
	echo 0 >"$KNOBS/pad"
}

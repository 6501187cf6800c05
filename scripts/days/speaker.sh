# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A day of conf/products/speaker.conf, for scripts/demo and scripts/recipe-pictures.
ledc sensor time 12:00

part "It boots"
look 1.5

part "It hears its name from the right"
run ledc scene wake rotate=100
look 1

part "It listens"
run ledc scene listen rotate=100
look 1.4

part "It thinks"
run ledc scene think
look 2

part "It speaks"
run ledc scene speak
look 1.8

part "The volume goes up twice, and the arc then goes away"
run ledc scene volume value=40%
look 0.8
run ledc scene volume value=70%
ledc scene speak off
look 2.5

part "Music plays, and the ring shows its level"
for _ in 1 2 3; do
	for level in 30 65 100 85 60 75 45 20; do
		echo "$level"
		sleep 0.1
	done
done | run ledc variable level - &
look 2.4
wait $!

part "A timer counts down"
run ledc variable timer 3s
run ledc scene timer
look 1.5

part "The microphones are muted"
run ledc scene mute
look 2
ledc scene mute off

part "At night the ring grows dim"
run ledc scene wake rotate=270
run ledc sensor time 23:00
look 2.5

part "The alarm is not dimmed"
run ledc scene alarm
look 2
ledc variable timer --reset
ledc scene wake off
ledc scene alarm off
ledc sensor time 12:00

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A day of conf/products/router.conf, for scripts/demo and scripts/recipe-pictures.
ledc sensor time 12:00
ledc sensor failed-units 0
for port in wan lan1 lan2 lan3 lan4; do
	ledc sensor "link:$port" no
	ledc sensor "traffic:$port" no
done
ledc scene booting # which a real link called wan would have ended

part "It boots"
look 2

part "It is online, with two computers plugged in"
run ledc sensor link:wan yes
run ledc sensor link:lan1 yes
run ledc sensor link:lan3 yes
look 2

part "Packets move"
run ledc sensor traffic:wan yes
run ledc sensor traffic:lan1 yes
look 2
ledc sensor traffic:wan no
ledc sensor traffic:lan1 no

part "The link is lost"
run ledc sensor link:wan no
look 3
ledc sensor link:wan yes

part "At night it is dark"
run ledc sensor time 23:30
look 3

part "An update always shows"
run ledc scene updating
look 2.4
ledc scene updating off

part "A fault shows at night too"
run ledc sensor failed-units 1
look 3.5
ledc sensor failed-units 0

part "Which router is it?"
run ledc scene find-me
look 2.4
ledc scene find-me off
ledc sensor time 12:00

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A day of conf/products/tv-box.conf, for scripts/demo and scripts/recipe-pictures.
ledc sensor time 12:00
ledc sensor temperature 50
ledc sensor link:eth0 no
ledc sensor link:wlan0 no
ledc sensor disk:sda no

part "It boots"
look 1.5
ledc scene boot off

part "Then it shows the time, and the network comes up"
run ledc sensor link:eth0 yes
look 3

part "A film plays from the disk, and its title scrolls by"
run ledc sensor disk:sda yes
run ledc scene title "text=Blue SEA"
look 4
ledc sensor disk:sda no

part "The volume shows for a moment"
run ledc scene volume text=24
look 0.6
run ledc scene volume text=25
look 3

part "At night the panel is dim"
run ledc sensor time 23:00
look 3.5

part "A warning is not dimmed"
run ledc sensor temperature 86
look 3
ledc sensor temperature 50
ledc sensor time 12:00

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A day of conf/products/appliance.conf, for scripts/demo and scripts/recipe-pictures.

part "The idle machine shows the time"
look 1.5

part "A key is pressed"
run ledc sensor key:play yes
look 1
ledc sensor key:play auto

part "It washes; this programme takes only 7 seconds"
run ledc variable length 7s
run ledc variable locked yes
run ledc variable step wash
look 2.4

part "It rinses"
run ledc variable step rinse
look 2

part "It spins"
run ledc variable step spin
look 2.4

part "It is done, and unlocks the door"
run ledc variable step "done"
run ledc variable locked no
look 2

part "A fault covers the digits"
run ledc variable fault 21
look 2
ledc variable fault 0
ledc variable step idle
ledc variable length --reset

part "Holding a key for two seconds tests every LED"
run ledc sensor key:select yes
look 3.5
ledc sensor key:select auto

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A day of conf/products/handheld.conf, for scripts/demo and scripts/recipe-pictures.
ledc sensor battery 60%
ledc sensor charging no
ledc sensor backlight 100%

part "The user chooses a theme, which is saved"
run ledc variable theme aurora
look 3

part "Another theme, colour and speed"
run ledc variable theme breathing
run ledc variable accent deeppink
run ledc variable speed 3s
look 3

part "The sticks dim with the screen"
run ledc sensor backlight 15%
look 2

part "A low battery shows over any theme, and is not dimmed"
run ledc sensor battery 12%
look 3

part "The battery is nearly empty"
run ledc sensor battery 4%
look 2.4

part "The cable goes in"
run ledc sensor backlight 100%
run ledc sensor charging yes
look 1

part "The gauge follows the charge"
run ledc sensor battery 75%
look 2

part "The cable comes out, and the theme is back"
run ledc sensor charging no
look 1.5

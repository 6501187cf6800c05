#!/bin/sh
# SPDX-License-Identifier: MIT
# A settings menu for any configuration. It lists the variables, previews a value, and then saves
# the value or cancels. If the menu is killed, the preview ends by itself.

while ledc variable; do
	printf '\nVariable to change (Enter to quit): '
	read -r name || break
	[ -n "$name" ] || break
	now=$(ledc variable "$name") || continue

	printf 'New value of %s (now %s; Enter for its default): ' "$name" "$now"
	read -r value || break
	if [ -z "$value" ]; then
		ledc variable "$name" --reset
		continue
	fi

	# The value is saved while the preview still shows, so that the lights do not flicker.
	# shellcheck disable=SC2016
	ledc variable "$name" "$value" -- sh -c '
		printf "This is a preview. Save it? [y/N] "
		read -r answer && [ "$answer" = y ] && ledc variable "$1" "$2"
	' menu "$name" "$value"
	echo
done

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the checks in tests/vm and tests/init are written with.

# eventually COMMAND...: time in an emulator means nothing, so this only tells a hang from success.
eventually() {
	local deadline=$((SECONDS + 60))

	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.2
	done
}

# prints TEXT COMMAND...
prints() {
	local output
	output=$("${@:2}") && [[ $output == "$1" ]]
}

# mentions PATTERN COMMAND...: on either of its outputs, whatever its status.
mentions() {
	[[ $("${@:2}" 2>&1) =~ $1 ]]
}

# lacks PATTERN COMMAND...
lacks() {
	local output
	output=$("${@:2}" 2>&1) && [[ ! $output =~ $1 ]]
}

fails() {
	! "$@"
}

as() {
	setpriv --reuid "$1" --regid "$1" --init-groups "${@:2}"
}

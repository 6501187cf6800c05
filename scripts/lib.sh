# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034 # the lists are for the scripts that source this
# What the scripts share. Source it from bash, after `set -euo pipefail`.

SOURCE=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Debian packages: what a build with every feature links, and what builds it.
LIBRARY_PACKAGES=(libc6-dev libsystemd-dev libdbus-1-dev libgpiod-dev libinih-dev libevdev-dev
	libpng-dev libgif-dev libmosquitto-dev libcjson-dev libcmocka-dev)
BUILD_PACKAGES=(gcc meson ninja-build pkgconf "${LIBRARY_PACKAGES[@]}")
# What the end-to-end tests run.
TEST_PACKAGES=(dbus-daemon dbus-bin python3-pytest python3-pytest-xdist python3-jeepney python3-pil
	libglib2.0-bin systemd g++ tmux tzdata procps libnss-wrapper sigrok-cli iproute2
	busybox-static mosquitto python3-paho-mqtt openssl)

say() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
	say "$@"
	exit 1
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "this needs root, and there is no sudo: $*"
	fi
}

# need_packages PACKAGE...: installs those that are missing.
need_packages() {
	local package missing=() apt=(apt-get -qq -o DPkg::Lock::Timeout=300)

	if ! command -v apt-get >/dev/null; then
		say "there is no apt here; going on as if the likes of these were installed: $*"
		return
	fi
	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == *[ih]i* ]] ||
			missing+=("$package")
	done
	((${#missing[@]})) || return 0

	say "installing with apt: ${missing[*]}"
	# One broken source fails the update, and may well be none that we need.
	as_root "${apt[@]}" update >&2 || say "apt-get update failed; trying the lists at hand"
	quietly as_root env DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y \
		--no-install-recommends "${missing[@]}" </dev/null
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
	local output status=0

	output=$("$@" 2>&1) || status=$?
	((status == 0)) || printf '%s\n' "$output" >&2
	return "$status"
}

# configure FOLDER [MESON_OPTION...]: sets up a build folder, or brings its options up to date.
configure() {
	local folder=$1 stamp=$1/script-options
	shift

	if [[ ! -f $folder/build.ninja ]]; then
		quietly meson setup "$@" "$folder" "$SOURCE"
	elif [[ ! -f $stamp || $(<"$stamp") != "$*" ]]; then
		quietly meson setup --reconfigure "$@" "$folder" "$SOURCE"
	fi
	echo "$*" >"$stamp"
}

# build FOLDER [NINJA_TARGET...]: builds a configured folder, by default all of it.
build() {
	say "building in $1"
	quietly ninja -C "$@"
}

# Makes LEDD_BUILD a build that can record GIFs, unless it is set, and puts its ledc on the PATH.
build_for_pictures() {
	if [[ ! ${LEDD_BUILD-} ]]; then
		LEDD_BUILD=$SOURCE/build-readme
		need_packages "${BUILD_PACKAGES[@]}" dbus-daemon
		configure "$LEDD_BUILD" -Dgif=enabled -Dtests=disabled -Dman=disabled
		build "$LEDD_BUILD"
	fi
	PATH=$LEDD_BUILD/clients/ledc:$PATH
}

# start_bus FOLDER: starts a session bus whose socket is in FOLDER, and points ledd --session,
# ledc, busctl --user and gdbus --session at it. Needs the package dbus-daemon.
start_bus() {
	mkfifo "$1/bus-address"
	# In a session of its own, so that Ctrl-C leaves the bus up until its clients have gone.
	setsid dbus-daemon --nofork --print-address --config-file="$SOURCE/tests/e2e/bus.conf" \
		--address="unix:dir=$1" </dev/null >"$1/bus-address" 2>"$1/bus.log" &
	BUS_PID=$!
	read -r DBUS_SESSION_BUS_ADDRESS <"$1/bus-address" ||
		die "dbus-daemon did not start: $(<"$1/bus.log")"
	rm "$1/bus-address"
	export DBUS_SESSION_BUS_ADDRESS LEDD_BUS=session
}

# Does nothing without a bus, so that it can stand in an EXIT trap.
stop_bus() {
	[[ ${BUS_PID-} ]] || return 0
	kill "$BUS_PID" 2>/dev/null || true
	wait "$BUS_PID" 2>/dev/null || true
	BUS_PID=
}

# start_ledd BUILD LOG FLAG...: runs that build's ledd on simulated chips, until it answers on the
# bus of start_bus.
start_ledd() {
	# In a session of its own, like the bus, so that Ctrl-C in a shell does not reach it.
	setsid "$1/daemon/ledd" --simulate --session "${@:3}" </dev/null >"$2" 2>&1 &
	LEDD_PID=$!
	until "$1/clients/ledc/ledc" list &>/dev/null; do
		kill -0 "$LEDD_PID" 2>/dev/null || die "ledd did not start: $(<"$2")"
		sleep 0.05
	done
}

# Does nothing without a ledd, like stop_bus.
stop_ledd() {
	if [[ ${LEDD_PID-} ]] && kill "$LEDD_PID" 2>/dev/null; then
		wait "$LEDD_PID" || true
	fi
	LEDD_PID=
}

passed=0 failed=0

# expect WHAT COMMAND...: counts the command as passed or failed, and shows a failure.
expect() {
	if quietly "${@:2}"; then
		passed=$((passed + 1))
	else
		echo "FAIL $1"
		failed=$((failed + 1))
	fi
}

# summarize PASSED FAILED [SKIPPED]: prints a test script's last line, and fails unless all is well.
summarize() {
	local skipped=

	((${3:-0} == 0)) || skipped=", $3 skipped"
	echo "$1 passed, $2 failed$skipped"
	(($1 > 0 && $2 == 0))
}

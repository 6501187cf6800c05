# shellcheck shell=sh disable=SC2034 # the rest of the init script reads the variables
# The settings, with their defaults. LEDD_ARGS has more flags for ledd(8).
: "${LEDD_USER:=ledd}" "${LEDD_ARGS:=}"
: "${LEDD_STATE_DIR:=@statedir@}" "${LEDD_RUNTIME_DIR:=/run/ledd}"

PROGRAM="@bindir@/ledd"
RUN_AS=$LEDD_USER
ARGUMENTS=$LEDD_ARGS
# shellcheck disable=SC2016 # expanded when the daemon starts
DAEMON_ARGUMENTS='--wait-for-bus --syslog'\
' --state-dir "$LEDD_STATE_DIR" --runtime-dir "$LEDD_RUNTIME_DIR"'
RELOADS=yes

# A directory with files in it may be a shared one, so it changes owner only if its name is ledd.
make_directory() {
	(umask 022 && mkdir -p "$1") || return
	if [ "$(basename "$1")" = ledd ] || [ -z "$(ls -A "$1")" ]; then
		chown -hR "$RUN_AS" "$1/." && chmod 700 "$1"
	fi
}

# ledd lights what it can without any of these, and logs what it lacks.
prepare() {
	make_directory "$LEDD_STATE_DIR"
	make_directory "$LEDD_RUNTIME_DIR"
	for module in i2c-dev spidev uinput uleds; do
		modprobe -q $module 2>/dev/null
	done
	if [ "$RUN_AS" = ledd ] && [ -x "@udevdir@/ledd-grant" ]; then
		"@udevdir@/ledd-grant" --all
	fi
	return 0
}

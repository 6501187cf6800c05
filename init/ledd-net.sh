# shellcheck shell=sh disable=SC2034 # the rest of the init script reads the variables
# The settings, with their defaults. LEDD_NET_ARGS has more flags for ledd-net(8).
: "${LEDD_NET_USER:=ledd-net}" "${LEDD_NET_ARGS:=}"

PROGRAM="@bindir@/ledd-net"
RUN_AS=$LEDD_NET_USER
ARGUMENTS="@verb@ $LEDD_NET_ARGS"
DAEMON_ARGUMENTS=--syslog
RELOADS=no

prepare() {
	return 0
}

# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# checks.sh openrc | busybox | dash: runs every check_ function in the order written, as process 1
# of a root that scripts/test-ports throws away. The LED is a directory of plain files.

# shellcheck source=tests/assertions.sh
. /assertions.sh

SYSTEM=$1
PATH="/usr/local/bin:$PATH:/opt/led d/bin"
LED=/sys/class/leds/green:status
CONFIG=/etc/ledd/ledd.conf.d/board.conf
SETTINGS=/etc/default

set_up() {
	groupadd --system leds
	useradd --system --user-group ledd
	useradd --system --user-group ledd-net
	mkdir -p $LED /run/dbus
	echo 0 >$LED/brightness
	echo 1 >$LED/max_brightness
	echo '[none]' >$LED/trigger
	printf '[daemon]\nstart = lit\n[scene lit]\nplay = status solid\n' >/etc/ledd/ledd.conf
	configure
	busybox syslogd -O /var/log/messages

	case $SYSTEM in
	openrc)
		SETTINGS=/etc/conf.d
		mkdir -p /run/openrc $SETTINGS
		touch /run/openrc/softlevel
		rc-update -u
		;;
	busybox)
		busybox --install -s /usr/local/bin
		ln -sf busybox /usr/bin/sh
		rm /usr/sbin/start-stop-daemon
		;;
	esac
}

# configure [LINE...]
configure() {
	printf '%s\n' '[device status]' 'driver = sysfs' 'leds = green:status' "$@" >$CONFIG
}

start_bus() {
	rm -f /run/dbus/pid
	dbus-daemon --system --fork
}

# pid_of USER
pid_of() {
	/usr/bin/pgrep --uid "$1" --runstates R,S,D '^ledd'
}

shows() {
	eventually prints "$1" head -c 1 $LED/brightness
}

check_a_bad_configuration_fails_the_start() {
	configure 'nonsense = 1'
	mentions "$CONFIG:4" /etc/init.d/ledd start
	fails /etc/init.d/ledd start
	configure
	chmod 600 $CONFIG
	mentions 'Permission denied' /etc/init.d/ledd start
	chmod 644 $CONFIG
	fails /etc/init.d/ledd status
	fails pid_of ledd
}

check_it_lights_as_ledd_before_there_is_a_bus() {
	/etc/init.d/ledd start
	shows 1
	pid_of ledd >/first-pid
	/etc/init.d/ledd status
	prints 'ledd 700' stat -c '%U %a' /var/lib/ledd
	prints 'root:ledd 664' stat -c '%U:%G %a' $LED/brightness
}

check_a_second_start_changes_nothing() {
	/etc/init.d/ledd start
	prints "$(</first-pid)" pid_of ledd
}

check_it_joins_the_bus_and_outlasts_it() {
	start_bus
	eventually ledc list
	kill "$(</run/dbus/pid)"
	eventually fails ledc list
	start_bus
	eventually ledc list
	prints "$(</first-pid)" pid_of ledd
}

check_reload_reads_the_configuration() {
	configure '[scene added]' 'play = status blink'
	/etc/init.d/ledd reload
	eventually ledc scene added off
	prints "$(</first-pid)" pid_of ledd
}

check_a_bad_configuration_fails_a_reload_and_a_restart() {
	configure 'nonsense = 1'
	fails /etc/init.d/ledd reload
	fails /etc/init.d/ledd restart
	prints "$(</first-pid)" pid_of ledd
}

check_it_logs_to_syslog() {
	kill -HUP "$(</first-pid)"
	eventually grep -E "daemon\.(err|warn).* ledd.*$CONFIG:4" /var/log/messages
	configure
}

check_stop_waits_and_leaves_the_light_off() {
	/etc/init.d/ledd stop
	fails pid_of ledd
	prints 0 head -c 1 $LED/brightness
	fails /etc/init.d/ledd status
	/etc/init.d/ledd stop
}

check_the_bus_starts_no_other_ledd() {
	fails ledc list
	fails pid_of root
}

check_the_state_directory_can_be_moved() {
	echo "LEDD_STATE_DIR='/user data/system/lights'" >$SETTINGS/ledd
	/etc/init.d/ledd start
	eventually ledc brightness 40%
	/etc/init.d/ledd stop
	mentions state ls '/user data/system/lights'
	rm -r /run/ledd
	/etc/init.d/ledd restart
	eventually prints 40% ledc brightness
}

check_it_starts_again_after_a_crash() {
	local pid

	pid=$(pid_of ledd)
	kill -KILL "$pid"
	eventually fails kill -0 "$pid"
	[[ $SYSTEM == openrc ]] || /etc/init.d/ledd start
	eventually ledc list
}

check_the_network_services_run_as_their_user() {
	local service

	busybox ip link set lo up
	for service in /etc/init.d/ledd-net-{pixels,mqtt}; do
		echo nonsense >/etc/ledd/net.conf
		mentions net.conf:1 "$service" start
		fails pid_of ledd-net
		printf '%s\n' '[ddp in]' 'lights = status' '[mqtt]' 'host = 127.0.0.1' 'id = test' \
			'lights = status' >/etc/ledd/net.conf
		"$service" start
		eventually pid_of ledd-net
		"$service" restart
		eventually pid_of ledd-net
		"$service" stop
		fails pid_of ledd-net
	done
	eventually grep 'ledd-net.*127.0.0.1' /var/log/messages
}

set_up >/trace 2>&1 || cat /trace
passed=0 failed=0
while read -r check; do
	(
		set -ex
		"$check"
	) >/trace 2>&1 </dev/null
	# shellcheck disable=SC2181 # as a condition, the subshell would ignore `set -e`
	if (($? == 0)); then
		passed=$((passed + 1))
	else
		failed=$((failed + 1))
		echo "FAIL $SYSTEM: ${check#check_}"
		{ tail -n 12 /trace && tail -n 5 /var/log/messages; } | sed 's/^/     /'
		break # each check starts where the one before left off
	fi
done < <(grep -o '^check_[a-z_]*' "$0")
echo "$passed passed, $failed failed"

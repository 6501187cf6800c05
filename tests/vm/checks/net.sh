# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The package ledd-net, and its two confined units on the guest's loopback. The guest has no broker.

# logged SERVICE PATTERN
logged() {
	eventually mentions "$2" journalctl -b -o cat -u "ledd-net-$1"
}

check_net_is_off_once_installed() {
	local service

	dpkg -i net/*.deb
	prints 'nothing is exposed' ledd-net --check
	for service in ledd-net-{mqtt,pixels}.service; do
		mentions '^disabled' systemctl is-enabled "$service"
		fails systemctl -q is-active "$service"
		lacks . systemd-analyze verify --man=no "$service"
		systemd-analyze security --threshold=25 "$service" >exposure
	done
}

# The packet has no byte 0x0a, after which bash would start another.
send_pixel() {
	printf '\x41\x00\x0b\x01\0\0\0\0\0\x03\x01\x0b\x80' >/dev/udp/127.0.0.1/4048
	mentions 'ddp-tv' ledc status
}

check_net_pixels_reach_the_chip() {
	printf '[device strip]\ndriver = apa102\nspi = 0.0\npixels = 1\n' | configure_with
	cat >/etc/ledd/net.conf <<-END
		[ddp tv]
		lights = strip
		timeout = 0
		[e131 desk]
		lights = strip
		multicast = yes
		[mqtt]
		host = localhost
		user = ledd
		password-file = /etc/ledd/mqtt-password
		lights = strip
	END
	install -m 640 -g ledd-net <(echo secret) /etc/ledd/mqtt-password
	systemctl enable --now ledd-net-pixels
	eventually send_pixel
	eventually mentions ' ff 80 0b 01 ' od -An -v -tx1 /sys/kernel/debug/test-board/transfer
	mentions '239\.255\.0\.1' ip maddress show lo
	prints '' journalctl -q -u ledd-net-pixels -p warning
}

check_net_mqtt_reads_its_password_and_tries_the_broker() {
	echo '127.0.0.1 localhost' >>/etc/hosts
	systemctl enable --now ledd-net-mqtt
	logged mqtt 'cannot connect to the broker localhost port 1883: Connection refused'
}

check_net_user_may_not_reload() {
	mentions 'access denied' as ledd-net ledc reload
}

check_net_outlasts_ledd_and_does_not_start_it() {
	systemctl stop ledd
	logged pixels 'waiting for ledd'
	logged mqtt 'waiting for ledd'
	fails systemctl -q is-active ledd
	systemctl start ledd
	eventually mentions ddp-tv ledc status
	logged mqtt 'ledd is back'
}

check_net_is_stopped_by_a_purge() {
	dpkg --purge ledd-net
	rm /etc/ledd/mqtt-password
	fails systemctl -q is-active ledd-net-mqtt ledd-net-pixels
	[[ ! -e /etc/ledd/net.conf ]]
	configure_with </dev/null
}

SUMMARY = "Service that owns and animates LEDs"
DESCRIPTION = "ledd drives LED chips, pixel strips and the kernel's LEDs, and lets programs share \
them over D-Bus."
LICENSE = "MIT"
LIC_FILES_CHKSUM = "file://LICENSE;md5=dfa63a2926d11c00615b5406ea04ad17"
PV = "0.3.0"

FILESEXTRAPATHS:prepend := "${LEDD_SOURCE}:"
LEDD_FILES = "LICENSE meson.build meson_options.txt clients conf daemon docs init lib systemd"
SRC_URI = "${@' '.join('file://%s;subdir=${BP}' % name for name in d.getVar('LEDD_FILES').split())}"

DEPENDS = "dbus libinih"

inherit meson pkgconfig bash-completion systemd update-rc.d useradd

# The drivers to build in, such as "htr3212 sysfs"; empty for all. If none of them uses a GPIO
# line, "gpio" can go from PACKAGECONFIG.
LEDD_DRIVERS ?= ""

PACKAGECONFIG ??= "discovery gpio sensors udev ${@bb.utils.filter('DISTRO_FEATURES', 'sysvinit', d)} \
                   ${@bb.utils.contains('DISTRO_FEATURES', 'systemd', 'systemd', 'basu', d)}"

PACKAGECONFIG[basu] = "-Dsd-bus-provider=basu,-Dsd-bus-provider=libsystemd,basu"
PACKAGECONFIG[systemd] = "-Dsystemd=enabled,-Dsystemd=disabled,systemd"
PACKAGECONFIG[sysvinit] = "-Dinit-script=sysv,-Dinit-script=none"
PACKAGECONFIG[udev] = "-Dudev=enabled,-Dudev=disabled"
PACKAGECONFIG[gpio] = ",,libgpiod"
PACKAGECONFIG[discovery] = "-Ddiscovery=true,-Ddiscovery=false"
PACKAGECONFIG[sensors] = "-Dsensors=true,-Dsensors=false"
PACKAGECONFIG[simulator] = "-Dsimulator=true,-Dsimulator=false"
PACKAGECONFIG[net] = "-Dnet=enabled,-Dnet=disabled"
PACKAGECONFIG[mqtt] = "-Dmqtt=enabled,-Dmqtt=disabled,cjson mosquitto"
# These three are loaded with dlopen(), so the run-time dependency is not found by itself.
PACKAGECONFIG[evdev] = "-Devdev=enabled,-Devdev=disabled,libevdev,libevdev"
PACKAGECONFIG[gif] = "-Dgif=enabled,-Dgif=disabled,giflib,giflib"
PACKAGECONFIG[png] = "-Dpng=enabled,-Dpng=disabled,libpng,libpng"

EXTRA_OEMESON += "-Dman=disabled -Dtests=disabled \
                  -Dsystemd_unit_dir=${systemd_system_unitdir} -Dudev_dir=${nonarch_base_libdir}/udev \
                  ${@'-Ddrivers=' + ','.join(d.getVar('LEDD_DRIVERS').split()) if d.getVar('LEDD_DRIVERS') else ''}"

LEDD_NET_PACKAGE = "${@bb.utils.contains('PACKAGECONFIG', 'net', '${PN}-net', '', d)}"
PACKAGES =+ "${LEDD_NET_PACKAGE}"

FILES:${PN} += "${datadir}/dbus-1 ${nonarch_libdir}/sysusers.d"
FILES:${PN}-dev += "${datadir}/dbus-1/interfaces"
FILES:${PN}-net = "${bindir}/ledd-net ${sysconfdir}/ledd/net.conf ${sysconfdir}/init.d/ledd-net-* \
                   ${datadir}/dbus-1/system.d/*.net.conf ${nonarch_libdir}/sysusers.d/ledd-net.conf"
CONFFILES:${PN} = "${sysconfdir}/ledd/ledd.conf"
CONFFILES:${PN}-net = "${sysconfdir}/ledd/net.conf"

VIRTUAL-RUNTIME_dbus ??= "dbus"
RDEPENDS:${PN} += "${VIRTUAL-RUNTIME_dbus}"
RDEPENDS:${PN}-net += "${PN} ${@bb.utils.contains('PACKAGECONFIG', 'mqtt', 'libmosquitto1', '', d)}"

USERADD_PACKAGES = "${PN} ${LEDD_NET_PACKAGE}"
LEDD_USERADD = "--system --user-group --no-create-home --home-dir / --shell /sbin/nologin"
USERADD_PARAM:${PN} = "${LEDD_USERADD} --comment 'LED service' ledd"
USERADD_PARAM:${PN}-net = "${LEDD_USERADD} --comment 'LED network bridge' ledd-net"
GROUPADD_PARAM:${PN} = "--system leds"

SYSTEMD_PACKAGES = "${PN} ${LEDD_NET_PACKAGE}"
SYSTEMD_SERVICE:${PN} = "ledd.service"
SYSTEMD_SERVICE:${PN}-net = "ledd-net-pixels.service \
                             ${@bb.utils.contains('PACKAGECONFIG', 'mqtt', 'ledd-net-mqtt.service', '', d)}"
SYSTEMD_AUTO_ENABLE:${PN}-net = "disable"

# D-Bus starts at 02 and stops at 20. ledd-net's scripts get no links, so they stay off.
INITSCRIPT_NAME = "ledd"
INITSCRIPT_PARAMS = "start 03 2 3 4 5 . stop 19 0 1 6 ."

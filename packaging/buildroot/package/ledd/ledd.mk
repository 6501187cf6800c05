################################################################################
#
# ledd
#
################################################################################

# The source is the tree that this file is in.
LEDD_VERSION = 0.3.0
LEDD_SITE = $(BR2_EXTERNAL_LEDD_PATH)/../..
LEDD_SITE_METHOD = local
LEDD_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude='/build*'
LEDD_LICENSE = MIT
LEDD_LICENSE_FILES = LICENSE
LEDD_INSTALL_STAGING = YES

LEDD_DEPENDENCIES = \
	host-pkgconf \
	dbus \
	inih \
	$(if $(BR2_PACKAGE_SYSTEMD),systemd,basu) \
	$(if $(BR2_PACKAGE_LEDD_LIBGPIOD1),libgpiod) \
	$(if $(BR2_PACKAGE_LEDD_LIBGPIOD2),libgpiod2) \
	$(if $(BR2_PACKAGE_LEDD_EVDEV),libevdev) \
	$(if $(BR2_PACKAGE_LEDD_GIF),giflib) \
	$(if $(BR2_PACKAGE_LEDD_PNG),libpng) \
	$(if $(BR2_PACKAGE_LEDD_MQTT),cjson mosquitto)

# Without udev the rules do nothing, but the init script still runs ledd-grant.
LEDD_CONF_OPTS = \
	-Dman=disabled \
	-Dtests=disabled \
	-Dudev=enabled \
	-Dsd-bus-provider=$(if $(BR2_PACKAGE_SYSTEMD),libsystemd,basu) \
	-Dsystemd=$(if $(BR2_INIT_SYSTEMD),enabled,disabled) \
	-Ddiscovery=$(if $(BR2_PACKAGE_LEDD_DISCOVERY),true,false) \
	-Dsensors=$(if $(BR2_PACKAGE_LEDD_SENSORS),true,false) \
	-Dsimulator=$(if $(BR2_PACKAGE_LEDD_SIMULATOR),true,false) \
	-Devdev=$(if $(BR2_PACKAGE_LEDD_EVDEV),enabled,disabled) \
	-Dgif=$(if $(BR2_PACKAGE_LEDD_GIF),enabled,disabled) \
	-Dpng=$(if $(BR2_PACKAGE_LEDD_PNG),enabled,disabled) \
	-Dnet=$(if $(BR2_PACKAGE_LEDD_NET),enabled,disabled) \
	-Dmqtt=$(if $(BR2_PACKAGE_LEDD_MQTT),enabled,disabled)

ifneq ($(call qstrip,$(BR2_PACKAGE_LEDD_DRIVERS)),)
LEDD_CONF_OPTS += -Ddrivers=$(BR2_PACKAGE_LEDD_DRIVERS)
endif

# eudev reads its rules from /lib, which need not be /usr/lib.
ifeq ($(BR2_ROOTFS_MERGED_USR),)
LEDD_CONF_OPTS += -Dudev_dir=/lib/udev
endif

ifeq ($(BR2_INIT_OPENRC),y)
LEDD_CONF_OPTS += -Dinit-script=openrc
else ifeq ($(BR2_INIT_SYSV)$(BR2_INIT_BUSYBOX),y)
LEDD_CONF_OPTS += -Dinit-script=sysv
endif

define LEDD_USERS
	ledd -1 ledd -1 * - - - LED service
	- -1 leds -1 * - - -
	$(if $(BR2_PACKAGE_LEDD_NET),ledd-net -1 ledd-net -1 * - - - LED network bridge)
endef

define LEDD_INSTALL_INIT_SYSV
	ln -sf ledd $(TARGET_DIR)/etc/init.d/S31ledd
endef

define LEDD_INSTALL_INIT_OPENRC
	mkdir -p $(TARGET_DIR)/etc/runlevels/default
	ln -sf /etc/init.d/ledd $(TARGET_DIR)/etc/runlevels/default/ledd
endef

# Buildroot enables every unit that no preset disables.
define LEDD_INSTALL_INIT_SYSTEMD
	mkdir -p $(TARGET_DIR)/usr/lib/systemd/system-preset
	echo 'disable ledd-net-*.service' >$(TARGET_DIR)/usr/lib/systemd/system-preset/60-ledd.preset
endef

$(eval $(meson-package))

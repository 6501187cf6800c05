# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034 # for the files that run beside this one
# Makes the machine that scripts/test-vm boots: Debian 12 with its own kernel, and without ledd.

# What ledd's packages depend on, since the guest has no network, and what the checks use.
GUEST_PACKAGES=(systemd systemd-sysv udev dbus kmod acl libgpiod2 libinih1 libevdev2 libpng16-16
	libgif7 libmosquitto1 libcjson1 polkitd i2c-tools evtest iproute2)

# Leaves the root in FOLDER/root, and the kernel's packages unpacked in FOLDER/kernel.
make_guest_root() {
	local folder=$1 deb
	shift

	# shellcheck disable=SC2016 # expanded in the new root
	local download='cd /tmp
		image=$(apt-cache depends linux-image-amd64 | sed -n "s/.*Depends: //p")
		release=${image#linux-image-}
		apt-get download $image linux-headers-$release linux-headers-${release%-amd64}-common \
			linux-kbuild-6.1 linux-source-6.1'
	make_root bookworm "$folder/root" --include="$*" \
		--customize-hook="chroot \"\$1\" sh -ec '$download'" \
		--customize-hook="mv \"\$1\"/tmp/*.deb '$folder'"
	for deb in "$folder"/*.deb; do
		dpkg-deb -x "$deb" "$folder/kernel"
		rm "$deb"
	done
}

# Debian builds neither uleds nor gpio-sim, nor the irq_sim that the latter needs.
make_guest_modules() {
	local folder=$1 kernel=$2 headers
	headers=$(echo "$kernel"/usr/src/linux-headers-*-amd64)

	tar -C "$folder" -xf "$kernel/usr/src/linux-source-6.1.tar.xz" --occurrence \
		--transform 's,.*/,,' \
		linux-source-6.1/{drivers/{gpio/{gpio-sim.c,gpiolib.h},leds/uleds.c},kernel/irq/irq_sim.c}
	# irq_sim is meant to be built in: a module needs a licence, and cannot call irq_to_desc().
	sed -i -e '1i #include <linux/module.h>' -e '$a MODULE_LICENSE("GPL");' \
		-e 's/handle_simple_irq(irq_to_desc(\(.*\)))/generic_handle_irq(\1)/' "$folder/irq_sim.c"
	echo 'obj-m := uleds.o gpio-sim.o irq_sim.o' >"$folder/Kbuild"
	sed -i "s, /usr/src/, $kernel/usr/src/," "$headers/Makefile"
	quietly make -C "$headers" M="$folder" modules
}

# Prints the files of the modules that reach the disk, in the order to load them.
disk_modules() {
	chroot "$1" modprobe -S "$2" -a --show-depends virtio_pci virtio_blk crc32c_generic ext4 |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }'
}

# make_initrd FOLDER ROOT RELEASE
make_initrd() {
	local folder=$1/initrd.d module

	mkdir -p "$folder"/{dev,root}
	cp /bin/busybox "$folder"
	{
		echo '#!/busybox sh'
		for module in $(disk_modules "$2" "$3"); do
			cp "$2$module" "$folder"
			echo "/busybox insmod /${module##*/}"
		done
		echo '/busybox mount -t devtmpfs dev /dev'
		echo '/busybox mount -t ext4 /dev/vda /root'
		echo 'exec /busybox switch_root /root /sbin/init'
	} | install /dev/stdin "$folder/init"
	(cd "$folder" && find . | /bin/busybox cpio -o -H newc 2>/dev/null) >"$1/initrd"
	rm -r "$folder"
}

# make_machine FOLDER GUEST MODULES: leaves vmlinuz, initrd and disk in FOLDER.
make_machine() {
	local folder=$1 root=$1/root kernel=$2/kernel release modules

	release=$(ls "$kernel/lib/modules")
	modules=$root/usr/lib/modules/$release
	cp "$kernel/boot/vmlinuz-$release" "$folder/vmlinuz"
	cp -a "$2/root" "$root"
	mkdir -p "$modules/extra" "$root/share" "$folder/board"
	cp -al "$kernel/lib/modules/$release"/{kernel,modules.*} "$modules"
	mv "$modules/kernel/drivers/net/veth.ko" "$modules/extra"
	rm -r "$modules"/kernel/{sound,drivers/{gpu,media,net,scsi}}

	cp "$SOURCE/tests/vm/test-board.c" "$folder/board"
	echo 'obj-m := test-board.o' >"$folder/board/Kbuild"
	quietly make -C "$kernel/usr/src/linux-headers-$release" M="$folder/board" modules
	cp "$3"/*.ko "$folder"/board/*.ko "$modules/extra"
	chroot "$root" depmod "$release"
	make_initrd "$folder" "$root" "$release"

	# With an id, systemd does not take it for a first boot.
	tr -d - </proc/sys/kernel/random/uuid >"$root/etc/machine-id"
	echo guest >"$root/etc/hostname"
	echo 'share /share 9p trans=virtio,msize=262144,noauto' >"$root/etc/fstab"
	cp "$SOURCE/tests/vm/checks.service" "$root/etc/systemd/system"
	quietly chroot "$root" systemctl enable checks.service
	quietly mke2fs -t ext4 -d "$root" "$folder/disk" 2G
	rm -r "$root" "$folder/board"
}

# boot MACHINE SHARE: runs the guest, with SHARE as its /share, until it powers off. It has no
# network, and what it writes to its disk lasts only over its own reboots.
boot() {
	timeout --foreground 1800 qemu-system-x86_64 -accel tcg -m 1024 -nodefaults -nic none \
		-display none -serial "file:$2/console" -kernel "$1/vmlinuz" -initrd "$1/initrd" \
		-append 'console=ttyS0 rw quiet mitigations=off cryptomgr.notests' \
		-drive "file=$1/disk,format=raw,if=virtio,snapshot=on" \
		-virtfs "local,path=$2,mount_tag=share,security_model=none" </dev/null
}

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced after lib/headers.sh: Debian 12's packages for any architecture, unpacked into the cache.
# The functions work in the current directory, with a private apt in ./apt.

STOCK=$CACHE/stock/$(short_hash <"${BASH_SOURCE[0]}")
# Debian 12's own QEMU has no SPI or I2C on a Pi, and its own Pi trees have no labels.
SUITES=(bookworm bookworm-backports)

# unpack_with_libraries DIR PACKAGE...: these packages, and the libraries that they need.
unpack_with_libraries() {
	local dir=$1 deb name
	shift

	private_apt_get apt install --download-only "$@"
	for deb in apt/archives/*.deb; do
		name=${deb##*/} name=${name%%_*}
		if [[ $name == lib* || $name == zlib* || " $* " == *" $name "* ]]; then
			dpkg-deb -x "$deb" "$dir" || return
		fi
		rm "$deb"
	done
}

# Prints the kernel of the backports as in "uname -r", less its flavour, such as "arm64".
backported_kernel() {
	private_apt_cache apt depends "linux-headers-$1" |
		sed -n "s/^ *Depends: linux-headers-\(.*\)-$1$/\1/p" | grep .
}

# What runs on the host: QEMU in ./root, and the kernel's build tools in ./kbuild.
unpack_host_tools() {
	private_apt apt amd64 "${SUITES[@]}" && unpack_with_libraries root qemu-system-arm || return
	private_apt_get apt download "linux-kbuild-$(backported_kernel amd64)"
	dpkg-deb -x linux-kbuild-*.deb kbuild && rm -r apt ./*.deb
}

# copy_program FILE: from ./all to ./root, with its libraries.
copy_program() {
	local name

	[ ! -e "root/$1" ] || return 0
	install -D "all/$1" "root/$1" || return
	for name in $(readelf -d "all/$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
		copy_program "$(cd all && find lib usr/lib -name "$name" | sort | tail -n 1)" || return
	done
}

# A small system in ./root. Nothing needs configuring, so nothing of the guest's runs for it.
unpack_programs() {
	local program

	unpack_with_libraries all busybox gpiod kmod udev || return
	for program in bin/{busybox,kmod,udevadm} usr/bin/gpioset; do
		copy_program "$program" || return
	done
	(cd all && cp -a --parents sbin/{modprobe,rmmod} lib/systemd/systemd-udevd \
		lib/udev/rules.d/80-drivers.rules ../root) && rm -r all
}

# Of the modules, ./root gets those of the buses and of LEDs. The rest would only slow the boot.
unpack_kernel() {
	local modules=./lib/modules/$1

	private_apt_get apt download "linux-image-$1"
	dpkg-deb --fsys-tarfile linux-image-*.deb | tar -x --wildcards './boot/vmlinuz-*' \
		"./usr/lib/*/$2" "$modules/modules.*" "$modules/kernel/drivers/"{gpio,i2c,leds,spi} &&
		mv boot/vmlinuz-* vmlinuz && find usr -name "$2" -exec mv {} board.dtb \; &&
		mv lib/modules root/lib && rm -r boot lib usr
}

# The headers in ./headers, with the host's build tools in place of the board's.
unpack_cross_headers() {
	local version=$1 release=$1-$2 deb modpost

	private_apt_get apt download "linux-headers-$release" "linux-headers-$version-common" \
		"linux-kbuild-$version"
	for deb in linux-headers-*.deb; do
		dpkg-deb -x "$deb" unpacked || return
	done
	once "$STOCK/host" unpack_host_tools
	cp -a "$STOCK/host/kbuild/usr/lib" unpacked/usr &&
		ln -s "unpacked/usr/src/linux-headers-$release" headers &&
		sed -i "s|/usr/src/|$PWD/unpacked&|" headers/Makefile || return
	! grep -q ^CONFIG_64BIT=y headers/.config || return 0

	# Debian's amd64 modpost takes every device table for a 64-bit one, so the board's own runs.
	dpkg-deb -x linux-kbuild-*.deb kbuild || return
	modpost=$(echo "$PWD"/kbuild/usr/lib/*/scripts/mod/modpost.real-lsb-32)
	printf '#!/bin/sh\nexec qemu-arm -L %q %q "$@"\n' "$PWD/root" "$modpost" \
		>headers/scripts/mod/modpost
}

# unpack_system ARCHITECTURE FLAVOUR TREE
unpack_system() {
	local version

	private_apt apt "$1" "${SUITES[@]}" && version=$(backported_kernel "$2") && unpack_programs &&
		unpack_kernel "$version-$2" "$3" && unpack_cross_headers "$version" "$2" &&
		rm -r apt ./*.deb
}

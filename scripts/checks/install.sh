#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Tries each way to install, as a new user would: from a clone, away from the checkout.
. "$(dirname "$0")/../lib/common.sh"
. "$TOP/scripts/lib/headers.sh"

need_kernel_tools
need git cpio busybox-static:busybox gpiod:gpioset qemu-system-x86:qemu-system-x86_64 \
	cpp device-tree-compiler:dtc lsb-release:lsb_release dpkg-dev:dpkg-source patch \
	build-essential:g++ mount
src=$(kernel_source)
# The Makefile would take it for the kernel to build against.
unset KERNEL_SRC
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
modules=(leds-cat3636 leds-cat4016 leds-cat9532)
version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"$/\1/p' "$TOP/dkms.conf")
recipe=$TOP/packaging/openembedded/recipes-kernel/cat-leds/cat-leds_$version.bb
fragment=$TOP/packaging/openembedded/recipes-kernel/linux/files/cat-leds.cfg
makefile=$TOP/packaging/buildroot/package/cat-leds/cat-leds.mk

# A repository of the files as they are now, committed or not.
publish() {
	local git=(git --git-dir="$work/cat-leds.git" --work-tree="$TOP" -C "$TOP")

	git init -q --bare cat-leds.git
	"${git[@]}" add -A
	"${git[@]}" -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false \
		commit -qm snapshot
}

clone() {
	git clone -q "file://$work/cat-leds.git" "$1"
	cd "$1"
}

# has_modules ROOT DIR [SUFFIX]: the modules are in ROOT/DIR, and ROOT holds nothing else but what
# loads_first looks at.
has_modules() {
	diff <(find "$1" ! -type d ! -path "$1/lib/modprobe.d/cat-leds.conf" | sort) \
		<(printf "$1/$2/%s.ko${3:-}\n" "${modules[@]}")
}

build_stand_in() {
	cp -r "$TOP/scripts/tests/install/stand-in" .
	logged stand-in.log make -C "$(debian_headers 6.1)" M="$work/stand-in" modules
}

# loads_first DIR: DIR has modules and modprobe.d. The stand-in joins as one of the kernel's own.
loads_first() {
	local root release alias modprobe PATH=$PATH:/usr/sbin:/sbin

	root=$(mktemp -dp "$work")
	cp -r "$1" "$root/lib"
	release=$(ls "$root/lib/modules")
	install -Dt "$root/lib/modules/$release/kernel/drivers/gpio" "$work/stand-in/gpio-cat9532.ko"
	echo kernel/drivers/gpio/gpio-cat9532.ko >"$root/lib/modules/$release/modules.order"
	depmod -b "$root" "$release"
	for alias in i2c:cat9532 'of:Nled-controllerT(null)Connn,cat9532'; do
		modprobe=(modprobe -d "$root" -S "$release" --show-depends "$alias")
		"${modprobe[@]}" -C /dev/null | sed -n 1p | grep gpio-cat9532.ko
		"${modprobe[@]}" -C "$root/lib/modprobe.d" | sed -n 1p | grep leds-cat9532.ko
	done
}

# refuses MESSAGE COMMAND...
refuses() {
	local message=$1 output
	shift

	if output=$("$@" 2>&1); then return 1; fi
	grep -F -- "$message" <<<"$output"
}

bad_input() {
	local kdir

	kdir=$(debian_headers 6.12)
	clone bad
	refuses "/nowhere is not a prepared kernel build directory" make KDIR=/nowhere
	refuses "$src is not a prepared kernel build directory" make KERNEL_SRC="$src"
	refuses "linux-headers-0.0-none" make install KERNEL_VERSION=0.0-none
	refuses "cannot take a space" make install KDIR="$kdir" DESTDIR="$PWD/a b"
	refuses "nothing is built" make modules_install KDIR="$kdir" DESTDIR="$PWD/root"
	refuses "/nowhere has no include/dt-bindings" make overlays KDIR=/nowhere
	[ -z "$(git status --porcelain --ignored)" ]
	[ ! -e root ]
}

help_is_complete() {
	local target count=0

	clone help
	make help >help.txt
	while read -r target; do
		grep "^  $target " help.txt
		count=$((count + 1))
	done < <(sed -n 's/^\.PHONY: //p' Makefile | tr ' ' '\n')
	[ $count -gt 0 ]
}

demo_gets_its_variables() {
	clone demo
	cat >scripts/demo.sh <<-'END'
		#!/bin/sh
		echo "$*|$OVERLAY|$VCD|$KERNEL_SRC"
	END
	chmod +x scripts/demo.sh
	[ "$(make -s demo OVERLAY="it's mine.dts" KERNEL_SRC=/linux)" = "|it's mine.dts||/linux" ]
	[ "$(make -s shell VCD='a b.vcd')" = "--shell||a b.vcd|" ]
}

# staged ROOT VARIABLE...: the variables put the modules under ROOT, and take them away.
staged() {
	local root=$work/plain/$1 kdir
	shift

	kdir=$(debian_headers 6.12)
	if [ -d plain ]; then cd plain; else clone plain; fi
	make -j"$JOBS" install KDIR="$kdir" "$@"
	has_modules "$root" "lib/modules/$(debian_release 6.12)/updates" .xz
	loads_first "$root/lib"
	make uninstall KDIR="$kdir" "$@"
	[ -z "$(find "$root" ! -type d)" ]
}

indexed() {
	local kdir lib

	kdir=$(debian_headers 6.12)
	lib=$work/root/lib/modules/$(debian_release 6.12)
	mkdir -p "$lib"
	touch "$lib"/modules.{order,builtin,builtin.modinfo}
	make -C plain install KDIR="$kdir" INSTALL_MOD_PATH="$work/root"
	grep -x 'alias i2c:cat9532 leds_cat9532' "$lib/modules.alias"
	# By now the headers may have been removed.
	make -C plain uninstall KERNEL_VERSION="$(basename "$lib")" INSTALL_MOD_PATH="$work/root"
	[ "$(grep -c leds_cat "$lib/modules.alias")" = 0 ]
}

load_order_outlasts_one_kernel() {
	local kdir root=$work/two

	kdir=$(debian_headers 6.12)
	install -D /dev/null "$root/lib/modules/other/updates/dkms/leds-cat9532.ko.xz"
	make -C plain install KDIR="$kdir" DESTDIR="$root"
	make -C plain uninstall KDIR="$kdir" DESTDIR="$root"
	cmp "$root/lib/modprobe.d/cat-leds.conf" "$TOP/packaging/modprobe.conf"
	make -C plain uninstall KERNEL_VERSION=other INSTALL_MOD_DIR=updates/dkms DESTDIR="$root"
	[ -z "$(find "$root" ! -type d)" ]
}

# A kernel's own install cannot set the order, so the script says what does.
in_tree_load_order() {
	local file

	for file in Makefile drivers/leds/{Kconfig,Makefile,led-core.c}; do
		install -D "$src/$file" "tree/$file"
	done
	"$TOP/scripts/add-to-kernel.sh" tree 2>tree.log
	[ "$(grep -c gpio-cat9532 tree.log)" = 0 ]
	install -Dt tree/drivers/gpio stand-in/gpio-cat9532.c
	"$TOP/scripts/add-to-kernel.sh" tree 2>tree.log
	grep 'warning: this tree has gpio-cat9532' tree.log
	grep -F "$TOP/packaging/load-order.sh ROOT" tree.log

	install -Dt tree/root/lib/modules/6.12.0/kernel/drivers/leds/cat-leds plain/leds-cat9532.ko
	"$TOP/packaging/load-order.sh" tree/root
	loads_first tree/root/lib
}

cleans() {
	cd plain
	make overlays KDIR="$(debian_headers 6.12)"
	[ "$(find dts -name '*.dtbo' | wc -l)" = 9 ]
	[ -f leds-cat9532.ko ]
	touch mine.dtbo
	make clean
	diff <(git status --porcelain --ignored) <(echo '!! mine.dtbo')
}

is_arm64() { aarch64-linux-gnu-objdump -f "$1" | grep 'architecture: aarch64'; }

# The calls of module_do_compile and module_do_install in Yocto's module.bbclass.
yocto() {
	local cross=${CROSS[arm64]} kernel common

	kernel=$(prepared_kernel arm64)
	common=(KERNEL_SRC="$src" CC="${cross}gcc -fuse-ld=bfd" LD="${cross}ld.bfd"
		OBJCOPY="${cross}objcopy" STRIP="${cross}strip" O="$kernel" KBUILD_EXTRA_SYMBOLS=)
	export ARCH=arm64 CROSS_COMPILE=$cross KBUILD_MODPOST_WARN=1
	# Only what the recipe unpacks.
	mkdir yocto
	sed -n 's|.*file://\(.*\);subdir=.*|\1|p' "$recipe" | tar -cC "$TOP" -T - | tar -xC yocto
	cd yocto
	make -j"$JOBS" "${common[@]}" KERNEL_PATH="$src" KERNEL_VERSION=6.12-yocto AR="${cross}ar"
	make "${common[@]}" DEPMOD=echo MODLIB="$work/image/usr/lib/modules/6.12-yocto" \
		INSTALL_FW_PATH="$work/image/usr/lib/firmware" modules_install
	has_modules "$work/image" usr/lib/modules/6.12-yocto/updates
	is_arm64 "$work/image/usr/lib/modules/6.12-yocto/updates/leds-cat9532.ko"
	[ -f Module.symvers ]
	# What kernel-module-split.bbclass makes of these two variables.
	grep -x 'KERNEL_MODULE_PROBECONF += "leds-cat9532"' "$recipe"
	mkdir "$work/image/usr/lib/modprobe.d"
	sed -n 's/^module_conf_leds-cat9532 = "\(.*\)"$/\1/p' "$recipe" \
		>"$work/image/usr/lib/modprobe.d/leds-cat9532.conf"
	loads_first "$work/image/usr/lib"
}

# Buildroot's kernel-module goes straight to the kernel's Makefile, and so to Kbuild.
buildroot() {
	local kernel release target

	kernel=$(prepared_kernel arm64)
	release=$(cat "$kernel/include/config/kernel.release")
	export KBUILD_MODPOST_WARN=1
	clone buildroot
	for target in modules modules_install; do
		make -j"$JOBS" -C "$kernel" HOSTCC=gcc ARCH=arm64 CROSS_COMPILE="${CROSS[arm64]}" \
			INSTALL_MOD_PATH="$work/target" DEPMOD=/sbin/depmod INSTALL_MOD_STRIP=1 \
			PWD="$PWD/." M="$PWD/." $target
	done
	# As generic-package does, with a stamp file in the package's directory.
	# shellcheck disable=SC2016
	make -f "$makefile" --eval "$PWD/.stamp:"'; $(CAT_LEDS_INSTALL_TARGET_CMDS)' INSTALL=install \
		TARGET_DIR="$work/target" "$PWD/.stamp"
	has_modules "$work/target" "lib/modules/$release/updates"
	loads_first "$work/target/lib"
	is_arm64 "$work/target/lib/modules/$release/updates/leds-cat9532.ko"
}

recipes_are_current() {
	grep -F "file://COPYING;md5=$(md5sum <"$TOP/COPYING" | cut -d' ' -f1)\"" "$recipe"
	grep -x "CAT_LEDS_VERSION = $version" "$makefile"
	diff <(grep -oP 'cat-leds(/|-dkms_)\K[0-9.]+' "$TOP/Documentation/install.rst" | sort -u) - \
		<<<"$version"
}

# Buildroot adds CONFIG_MODULES by itself.
recipes_configure_the_kernel() {
	local option

	diff <(grep ^CONFIG "$fragment" | grep -vx CONFIG_MODULES=y) \
		<(sed -n 's/.*KCONFIG_ENABLE_OPT,\(.*\))$/\1=y/p' "$makefile")
	make -sC "$src" O="$work/options" ARCH=arm64 CROSS_COMPILE="${CROSS[arm64]}" \
		KCONFIG_ALLCONFIG="$fragment" allnoconfig
	for option in MODULES LEDS_CLASS{,_MULTICOLOR} GPIOLIB{,_IRQCHIP} I2C REGMAP_I2C SPI_MASTER; do
		grep -x "CONFIG_$option=y" options/.config
	done
}

package() {
	clone package
	make deb KDIR="$(debian_headers 6.1)"
	dpkg-deb -c cat-leds-dkms_*_all.deb >contents
	[ "$(grep -cE ' ./usr/share/cat-leds/overlays/.*\.dtbo$' contents)" = 9 ]
}

# Of the image, only the modules that the test loads; depmod would take long over the rest.
unpack_image() {
	logged download.log apt-get download "linux-image-$1" dkms
	dpkg-deb --fsys-tarfile linux-image-*.deb | tar -x --wildcards './boot/vmlinuz-*' \
		'./lib/modules/*/modules.*' './lib/modules/*/kernel/drivers/'{i2c,leds} &&
		rm linux-image-*.deb
}

# boots deb FILE, or boots clone DIR
boots() {
	local release image headers sudo=()

	release=$(debian_release 6.1)
	headers=$(debian_headers 6.1)
	image=$CACHE/debian/image-$release
	once "$image" unpack_image "$release"

	[ "$(id -u)" = 0 ] || sudo=(sudo)
	mkdir "scratch-$1"
	"${sudo[@]}" unshare --mount --propagation private "$TOP/scripts/tests/install/dkms-host.sh" \
		"$work/scratch-$1" "$image" "$headers" "$work/stand-in/gpio-cat9532.ko" "$@" >"$1.cpio"

	timeout 300 qemu-system-x86_64 -nodefaults -no-reboot -display none -serial stdio -m 256 \
		-kernel "$image/boot/vmlinuz-$release" -initrd "$1.cpio" \
		-append 'console=ttyS0 quiet panic=-1' | tee "$1.log"
	grep '^guest: passed' "$1.log"
}

boots_from_clone() {
	(clone cloned)
	boots clone "$work/cloned"
}

# dkms_lists OPTION...: the modules that dkms.conf promises for a kernel with these options.
dkms_lists() {
	printf 'CONFIG_%s=y\n' "$@" >.config
	# shellcheck disable=SC2016
	kernel_source_dir=. bash -c '. "$0"; echo "${BUILT_MODULE_NAME[*]}"' "$TOP/dkms.conf"
}

dkms_follows_kbuild() {
	[ "$(dkms_lists GPIOLIB REGMAP_I2C)" = "${modules[*]}" ]
	[ "$(dkms_lists GPIOLIB)" = "leds-cat3636 leds-cat4016" ]
}

publish
build_stand_in
begin_checks
check "make: bad input is refused and changes nothing" bad_input
check "make: help lists every target" help_is_complete
check "make: demo and shell pass paths with spaces" demo_gets_its_variables
check "install and uninstall: a relative DESTDIR" staged dest DESTDIR=dest
check "install and uninstall: INSTALL_MOD_PATH" staged path INSTALL_MOD_PATH="$work/plain/path"
check "install and uninstall: both" staged both/usr DESTDIR=both INSTALL_MOD_PATH=/usr
check "install and uninstall: the kernel's module index follows" indexed
check "load order: it stays until the last kernel's module goes" load_order_outlasts_one_kernel
check "load order: a kernel tree that has gpio-cat9532" in_tree_load_order
check "make: overlays, then clean" cleans
check "install: called as by Yocto" yocto
check "install: called as by Buildroot" buildroot
check "recipes: the version and the licence's checksum are current" recipes_are_current
check "recipes: their options suffice in a kernel that has no other" recipes_configure_the_kernel
check "DKMS: no CAT9532 is promised to a kernel without I2C" dkms_follows_kbuild
check "DKMS: make deb carries the overlays" package
check "DKMS: from the package to a GPIO line on Debian's kernel" \
	boots deb "$work"/package/cat-leds-dkms_*_all.deb
check "DKMS: from a clone to a GPIO line on Debian's kernel" boots_from_clone
end_checks

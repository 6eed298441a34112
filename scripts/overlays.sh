#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Compiles dts/BOARD/NAME.dtso to DIR/BOARD/NAME.dtbo. DIR is dts by default.
#
# usage: [CAT_LEDS_KDIR=KERNEL] overlays.sh [DIR]
. "$(dirname "$0")/lib/common.sh"

# Prints the first directory that has dt-bindings, among those of the given kernels.
headers_of() {
	local kernel dir source

	for kernel; do
		# A build directory's Makefile is one line that includes the source tree's.
		source=$(sed -n 's|^include \(/.*\)/Makefile$|\1|p' "$kernel/Makefile" 2>/dev/null) || :
		for dir in "$kernel" "$kernel/source" ${source:+"$source"}; do
			[ ! -f "$dir/include/dt-bindings/leds/common.h" ] ||
				{ echo "$dir/include"; return; }
		done
	done
	return 1
}

[ $# -le 1 ] || die "usage: overlays.sh [DIR]"
out=${1:-$TOP/dts}
if [ -n "${CAT_LEDS_KDIR:-}" ]; then
	include=$(headers_of "$CAT_LEDS_KDIR") || die "$CAT_LEDS_KDIR has no include/dt-bindings"
else
	include=$(headers_of "/lib/modules/$(uname -r)/build" /usr/src/linux-headers-*) ||
		include=$(kernel_source)/include
fi
need cpp device-tree-compiler:dtc

for source in "$TOP"/dts/*/*.dtso; do
	name=${source#"$TOP/dts/"}
	blob=$out/${name%.dtso}.dtbo
	mkdir -p "$(dirname "$blob")"
	text=$(cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I "$include" "$source")
	dtc -@ -I dts -O dtb -o "$blob" <<<"$text"
	echo "  DTC     ${blob#"$TOP/"}"
done

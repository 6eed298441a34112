#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# `make kunit`: builds the drivers and suites into a small UML kernel, and has kunit.py run them.
#
# usage: [FILTER=SUITE[.CASE]] kunit.sh     (both are globs)
. "$(dirname "$0")/lib/boot.sh"
. "$TOP/scripts/lib/suites.sh"

need_kernel_source "${TOOLCHAIN[@]}" device-tree-compiler:dtc
copy_kernel
out=$tree.um
logged "$tree.log" "$TOP/scripts/add-to-kernel.sh" "$tree"
[ -x "$out/linux" ] || say "Building Linux $(make -sC "$src" kernelversion), once, in $out"
build_in_tree "$out" --kconfig_add=CONFIG_UML_TIME_TRAVEL_SUPPORT=y \
	${KERNEL_SRC:+--kconfig_add=CONFIG_NET=y --kconfig_add=CONFIG_INET=y}

clock=$(sed -n 's/ . time_travel_time$//p' "$out/System.map")
arguments=(time-travel=inf-cpu "cat_board.virtual_time=0x$clock" log_buf_len=4M)
# Before Linux 6.9, a kernel that is given no device tree has no root for an overlay.
if [ ! -f "$tree/drivers/of/empty_root.dts" ]; then
	dtc -q -o "$out/empty.dtb" <<<'/dts-v1/; / { chosen { rng-seed = "this saves seconds of jitter here"; }; };'
	arguments+=("dtb=$out/empty.dtb")
fi

kunit_py exec --build_dir="$out" --timeout=600 "${arguments[@]/#/--kernel_args=}" \
	${FILTER:+"$FILTER"}
ran_cleanly "$out/test.log" "${FILTER:-}"

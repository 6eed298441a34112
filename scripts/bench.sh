#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Measures the drivers beside mainline's, under UML without debugging checks, and in QEMU.
#
# usage: bench.sh [--write]     (which also puts the tables into Documentation/benchmark.rst)
. "$(dirname "$0")/board.sh"

case $* in
'') page=() ;;
--write) page=("$TOP/Documentation/benchmark.rst") ;;
*) die "usage: bench.sh [--write]" ;;
esac
rows=$(mktemp)
trap 'rm "$rows"' EXIT

# measure PART [BOOT_OPTION...]
measure() {
	say "Measuring: $1"
	boot "${@:2}" -- "$PYTHON" -m board.bench "$1" >>"$rows" ||
		{ cat "$rows" >&2; die "the benchmark's $1 part failed"; }
}

need qemu-system-x86:qemu-system-x86_64 cpio
prepare_demo_board
echo "Linux $(cat "$kernel/include/config/kernel.release")"
measure wire
measure cpu --real-time
prepare_board x86_64 board qemu lockdep rt
measure qemu --qemu
"$PYTHON" -m board.bench.page "${page[@]}" <"$rows"

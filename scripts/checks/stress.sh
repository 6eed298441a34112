#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Works all drivers at once in QEMU on two CPUs, with PREEMPT_RT and lockdep or else with KCSAN.
#
# usage: stress.sh [--kcsan]
. "$(dirname "$0")/../lib/boot.sh"

checks=(lockdep rt)
[ "${1:-}" != --kcsan ] || checks=(kcsan)
need qemu-system-x86:qemu-system-x86_64 cpio

stress() {
	boot --qemu -- "$PYTHON" -m tests.user_space.stress "${ROUNDS:-8}" 3 | tee "$summary"
}

begin_checks
prepare_board x86_64 board qemu "${checks[@]}"
summary=$(mktemp)
check "$release stress on two CPUs with ${checks[*]}" stress
tail -n 1 "$summary"
rm "$summary"
end_checks

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Runs tests/user_space/unbind.py in QEMU, on the kernel of stress.sh.
. "$(dirname "$0")/../lib/boot.sh"

need qemu-system-x86:qemu-system-x86_64 cpio

begin_checks
prepare_board x86_64 board qemu lockdep rt
check "$release a CAT9532 is unbound under a waiting gpiomon" \
	boot --qemu --timeout 300 --program gpiomon -- "$PYTHON" -m tests.user_space.unbind 10
end_checks

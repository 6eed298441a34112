#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# `make test-boards`: the modules and overlays on Debian's stock ARM kernels, under QEMU.
. "$(dirname "$0")/lib/common.sh"

# Not through run_checks, which would get a kernel's source for the virtual board.
exec "$TOP/scripts/checks/boards.sh"

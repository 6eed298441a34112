#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# `make test-all`: what `make test` leaves out. Other kernels, architectures and ways to install.
. "$(dirname "$0")/lib/common.sh"

begin_checks
KERNEL_SRC='' SERIES=6.1 run_checks kunit user-space recipes
run_checks boards acpi builds install in-tree big-endian stress unbind
DEMO_CHECKS="lockdep test" check "the benchmark runs" "$TOP/scripts/bench.sh"
end_checks

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# `make test`: the suites, the user-space tests, the demo, lint and the bindings, on one kernel.
. "$(dirname "$0")/lib/common.sh"

begin_checks
run_checks kunit user-space coarse-timers demo verify recipes replay host lint bindings
end_checks

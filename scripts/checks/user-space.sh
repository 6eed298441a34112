#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Runs tests/user_space/test_*.py on the virtual board.
#
# usage: user-space.sh [REGULAR_EXPRESSION...]
. "$(dirname "$0")/../lib/boot.sh"

# Each file gets a guest of its own, so that they can run side by side.
run_guest() {
	local name=$1
	shift
	{ boot ${GCOV:+--keep gcov "$GCOV/$name"} -- env "${extra[@]}" \
		"$PYTHON" -m tests.user_space "$@" 2>&1 ||
		echo "FAILED $name: the guest's run as a whole"; } |
		sed -E "s/^(ok     |FAILED )/\1$release /" >"$logs/$name"
	flock "$RESULTS" cat "$logs/$name"
	grep -E '^(ok|FAILED) ' "$logs/$name" >>"$RESULTS"
}

begin_checks
prepare_board um board uml lockdep test
example=$("$TOP/scripts/lib/extra-module.sh" "$kernel" examples/board)
adapter=$("$TOP/scripts/lib/extra-module.sh" "$kernel" scripts/tests/user_space/adapter)
extra=("EXAMPLE_BOARD=$example" "USB_ADAPTER=$adapter")
logs=$(mktemp -d)
trap 'rm -r "$logs"' EXIT
if [ $# -gt 0 ]; then
	run_guest chosen "$@"
else
	for source in "$TOP"/scripts/tests/user_space/test_*.py; do
		name=$(basename "$source" .py)
		while [ "$(jobs -rp | wc -l)" -ge "$JOBS" ]; do wait -n || true; done
		run_guest "${name#test_}" "^${name#test_}[.]" &
	done
	wait
fi
end_checks

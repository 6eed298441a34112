#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Runs each KUnit module under UML, and has the kernel's kunit.py judge its output.
. "$(dirname "$0")/../board.sh"

run_suite() {
	local work
	work=$(mktemp -d)
	boot --keep console "$work/console" -- "$PYTHON" -c \
		"from board.guest import *; start(); [load(m) for m in (*DRIVERS, '$1')]"
	# Linux 6.1 gives a module no plan. One taken from the source also shows a missing suite.
	{
		printf 'KTAP version 1\n1..%d\n' "$(grep -c '^static struct kunit_suite' "$2")"
		sed -E '0,/ as init process/d; s/^\[[^]]*\] //; /^(K?TAP v|1\.\.)/d' "$work/console"
	} >"$work/ktap"
	(cd "$kernel/source" && "$PYTHON" tools/testing/kunit/kunit.py parse "$work/ktap") |
		tee "$work/parsed"
	# A run with a skipped case has a further count after these.
	grep -Eq 'Ran ([0-9]+) tests: passed: \1$' <(sed 's/\x1b\[[0-9;]*m//g' "$work/parsed")
	rm -r "$work"
}

begin_checks
prepare_board um board uml lockdep test
for source in "$TOP"/kunit/*-test.c; do
	name=$(basename "$source" .c)
	check "$release kunit $name" run_suite "$name" "$source"
done
end_checks

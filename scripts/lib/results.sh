# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by common.sh: runs checks, and records and counts their results.

# record VERDICT NAME COMMAND...: runs COMMAND under set -e, and records "ok" or else VERDICT.
record() {
	local verdict=$1 name=$2 log status
	shift 2
	log=$(mktemp)
	set +e
	(set -e; "$@") >"$log" 2>&1 </dev/null
	status=$?
	set -e
	if [ "$status" = 0 ]; then
		echo "ok     $name" | tee -a "$RESULTS"
	else
		echo "$verdict $name" | tee -a "$RESULTS"
		tail -n 60 "$log" | sed 's/^/    /'
	fi
	rm -f "$log"
}

# check NAME COMMAND...: runs one test, which passes if COMMAND does.
check() { record FAILED "$@"; }

# check_style NAME COMMAND...: each version of a linter has new opinions, which must not fail a
# user's `make test`. They do fail a script that is run alone, and any run with CAT_LEDS_STRICT=1.
check_style() {
	if [[ ${CAT_LEDS_STRICT:-0} != 0 || -n ${owns_results:-} ]]; then
		check "$@"
	else
		record advice "$@"
	fi
}

# A script of checks starts with this and ends with end_checks. The outermost one adds them up.
begin_checks() {
	[ -z "${RESULTS:-}" ] || return 0
	RESULTS=$(mktemp)
	export RESULTS
	owns_results=1
}

end_checks() {
	local passed failed advice

	[ -n "${owns_results:-}" ] || return 0
	passed=$(grep -c '^ok' "$RESULTS" || true)
	failed=$(grep -c '^FAILED' "$RESULTS" || true)
	advice=$(grep -c '^advice' "$RESULTS") || advice=
	grep -v '^ok' "$RESULTS" || true
	rm -f "$RESULTS"
	echo "$passed passed, $failed failed${advice:+, $advice with advice on style}"
	[ "$failed" = 0 ] && [ "$passed" != 0 ]
}

# run_checks NAME...: runs scripts/checks/NAME.sh. One that dies or checks nothing is a failure.
run_checks() {
	local name before scripts=("${@/#/$TOP/scripts/checks/}")

	# One message, or one call of apt, for all of them.
	# shellcheck disable=SC2046
	need_board $(needs_of "${scripts[@]/%/.sh}")
	for name; do
		before=$(wc -l <"$RESULTS")
		if ! "$TOP/scripts/checks/$name.sh" || [ "$(wc -l <"$RESULTS")" = "$before" ]; then
			echo "FAILED scripts/checks/$name.sh did not run to its end" | tee -a "$RESULTS"
		fi
	done
}

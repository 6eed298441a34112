# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by every script: paths, messages and checks.

set -euo pipefail

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${CAT_LEDS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/cat-leds}
JOBS=${JOBS:-$(nproc)}
# Debian's python3-* packages are invisible to any other interpreter.
PYTHON=/usr/bin/python3
[ -x "$PYTHON" ] || ! command -v python3 >/dev/null || PYTHON=$(command -v python3)
export TOP CACHE JOBS PYTHON PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$TOP/scripts

# The flags of the make that called us must not reach the kernel's.
unset MAKEFLAGS MFLAGS MAKELEVEL

say() { printf '%s\n' "$*" >&2; }
die() { say "error: $*"; exit 1; }

# logged LOG COMMAND...: quiet unless it fails.
logged() {
	local log=$1
	shift
	"$@" >"$log" 2>&1 </dev/null || { tail -n 40 "$log" >&2; die "'$*' failed; see $log"; }
}

short_hash() { sha256sum | cut -c1-8; }

# Reads the output of a kernel's make, and shows how far it is.
progress() {
	local line files=0 shown=$SECONDS

	while read -r line; do
		[[ $line != CC* ]] || files=$((files + 1))
		if [ -t 2 ]; then
			printf '\r  %d files, %d s' "$files" "$SECONDS" >&2
		elif ((SECONDS - shown >= 20)); then
			say "  $files files, $SECONDS s"
			shown=$SECONDS
		fi
	done
	[ ! -t 2 ] || say
}

. "$TOP/scripts/lib/needs.sh"
. "$TOP/scripts/lib/apt.sh"
. "$TOP/scripts/lib/backports.sh"

# copy_sources DIR: what Kbuild needs, so that no build writes into the checkout.
copy_sources() {
	mkdir -p "$1"
	(cd "$TOP" && find Kbuild Kconfig drivers kunit -type f \
		\( -name '*.[ch]' -o -name 'K*' -o -name .kunitconfig \) ! -name '*.mod.c' |
		rsync -c --files-from=- . "$1")
	# Kbuild takes sources by wildcard, so one that was renamed must not stay behind.
	(cd "$1" && find drivers kunit -name '*.[ch]' ! -name '*.mod.c' | while read -r file; do
		[ -e "$TOP/$file" ] || rm "$file"
	done)
}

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

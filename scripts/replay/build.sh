# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced after common.sh: builds the host's programs around the chip models.

# host_sources feed|replay
host_sources() {
	local file

	for file in "$TOP"/kunit/models/*.c "$TOP"/scripts/replay/*.c; do
		case $1:${file#"$TOP"/} in
		*:kunit/* | *:*/common.c | feed:*/feed.c) echo "$file" ;;
		replay:*/feed.c) ;;
		replay:*) echo "$file" ;;
		esac
	done
}

HOST_FLAGS=(-std=gnu11 -O2 -D_FILE_OFFSET_BITS=64 -Wall -I"$TOP/kunit/models")

# host_program feed|replay: builds it with HOSTCC and HOSTCFLAGS, and prints its path.
host_program() {
	local cc=${HOSTCC:-cc} sources flags program

	[ -n "${HOSTCC:-}" ] || { command -v cc >/dev/null && [ -e /usr/include/stdio.h ]; } ||
		need gcc:cc libc6-dev:/usr/include/stdio.h
	mapfile -t sources < <(host_sources "$1")
	read -ra flags <<<"${HOSTCFLAGS:-}"
	program=$CACHE/host/$1-$({
		uname -m
		echo "$cc ${HOST_FLAGS[*]} ${flags[*]}"
		cat "${sources[@]}" "$TOP"/kunit/models/*.h "$TOP"/scripts/replay/*.h
	} | short_hash)
	if [ ! -x "$program" ]; then
		mkdir -p "$CACHE/host" || die "cannot write to $CACHE; set CAT_LEDS_CACHE"
		# Another run may be building the same program.
		"$cc" "${HOST_FLAGS[@]}" "${flags[@]}" -o "$program.$BASHPID" "${sources[@]}" >&2 ||
			die "$cc cannot build scripts/replay"
		mv "$program.$BASHPID" "$program"
	fi
	echo "$program"
}

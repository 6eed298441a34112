# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced after common.sh: runs the Makefile of the host's programs, in the cache.

# host_program TARGET: makes it with HOSTCC and HOSTCFLAGS, and prints its path.
host_program() {
	local out

	command -v make >/dev/null || need make
	[ -n "${HOSTCC:-}" ] || { command -v cc >/dev/null && [ -e /usr/include/stdio.h ]; } ||
		need gcc:cc libc6-dev:/usr/include/stdio.h
	out=$CACHE/host/$(echo "$TOP $(uname -m) ${HOSTCC:-} ${HOSTCFLAGS:-}" | short_hash)
	# Through this link, make never meets a space or a $ in the path of the project or the cache.
	{ mkdir -p "$out" && ln -sT "$TOP" "$out/top" 2>/dev/null; } || [ -L "$out/top" ] ||
		die "cannot write to $CACHE; set CAT_LEDS_CACHE"
	make -sC "$out" -f top/scripts/replay/Makefile "$1" >&2 ||
		die "${HOSTCC:-cc} cannot build scripts/replay"
	echo "$out/$1"
}

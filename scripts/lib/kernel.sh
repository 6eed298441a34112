#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds a kernel once, and prints its build directory.
#
# usage: kernel.sh ARCH FRAGMENT...     (fragments are scripts/board/configs/NAME.config)
#
# In a fragment every option must take effect, except on a line that ends in "# optional".
. "$(dirname "$0")/common.sh"

[ $# -ge 2 ] || die "usage: kernel.sh ARCH FRAGMENT..."
arch=$1
shift
need_toolchain
[ "$arch" != x86_64 ] || need libelf-dev:/usr/include/gelf.h
src=$(kernel_source)
wanted=$(for name in "$@" ${KERNEL_SRC:+vendor}; do
	cat "$TOP/scripts/board/configs/$name.config" || exit
done)
label=$(IFS=-; echo "$arch-$*")
out=$CACHE/build/$(basename "$src")-$label-$(echo "$src ${CROSS_COMPILE:-}" | short_hash)
stamp=$({ grep -v '^#' <<<"$wanted"; "${CROSS_COMPILE:-}gcc" --version; } | short_hash)
kmake=(make -C "$src" O="$out" ARCH="$arch" -j"$JOBS")

configure() {
	local option

	grep -o '^CONFIG[^ ]*' <<<"$wanted" >"$out/wanted.config"
	logged "$out/build.log" "${kmake[@]}" KCONFIG_ALLCONFIG="$out/wanted.config" allnoconfig
	# A later fragment overrides an earlier one.
	grep '^CONFIG' <<<"$wanted" | tac | awk -F= '!seen[$1]++ && !/# optional$/' |
		while read -r option; do
			case $option in
			*=n) ! grep -q "^${option%n}" "$out/.config" ;;
			*) grep -qx "$option" "$out/.config" ;;
			esac || die "$src does not accept $option"
		done
}

mkdir -p "$out"
exec 9>"$out.lock"
flock 9
if [ "$(cat "$out/stamp" 2>/dev/null)" != "$stamp" ]; then
	say "Building Linux $(make -sC "$src" kernelversion) ($label), once, in $out"
	rm -f "$out/stamp"
	configure
	"${kmake[@]}" 2>&1 </dev/null | tee "$out/build.log" | progress ||
		{ tail -n 40 "$out/build.log" >&2; die "the build failed; see $out/build.log"; }
	echo "$stamp" >"$out/stamp"
elif [ -n "${KERNEL_SRC:-}" ]; then
	# The user's own tree may have changed.
	logged "$out/build.log" "${kmake[@]}"
fi
echo "$out"

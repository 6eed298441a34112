# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced after common.sh: kernels to build modules against, and those builds, all in the cache.

# With LLVM=1 in the environment the kernel's make takes Clang. MIPS is built only with that.
declare -A CROSS=([arm]=arm-linux-gnueabihf- [arm64]=aarch64-linux-gnu- [i386]="" [mips]="")

need_kernel_tools() {
	[ "$(dpkg --print-architecture 2>/dev/null)" = amd64 ] ||
		die "these checks use Debian's amd64 kernel packages, and need an amd64 Debian host"
	need_toolchain
	need gcc-arm-linux-gnueabihf:arm-linux-gnueabihf-gcc \
		gcc-aarch64-linux-gnu:aarch64-linux-gnu-gcc \
		gcc-12 pahole libelf1:/usr/lib/x86_64-linux-gnu/libelf.so.1
}

depends() { apt-cache depends "$1" 2>/dev/null | sed -n 's/^ *Depends: //p'; }

newest_release() {
	apt-cache pkgnames "linux-headers-$1." | sed -n 's/^linux-headers-\(.*[0-9]-amd64\)$/\1/p' |
		sort -V | tail -n 1 | grep .
}

# Prints the release, as in "uname -r", of Debian's current kernel of a series.
debian_release() {
	local meta=linux-headers-$1-amd64

	[ "$1" != 6.1 ] || meta=linux-headers-amd64
	[ -n "$(depends "$meta")" ] || apt_get update
	# The metapackage may lag, and name a release that has left the archive.
	depends "$meta" | sed -n 's/^linux-headers-//p' | grep . || newest_release "$1" ||
		die "apt knows no $meta"
}

# once DIR COMMAND...: runs COMMAND in an empty DIR, unless that has succeeded before.
once() {
	local dir=$1
	shift

	mkdir -p "$(dirname "$dir")"
	(
		flock 9
		[ ! -e "$dir/.done" ] || exit 0
		rm -rf "$dir" && mkdir "$dir" && cd "$dir" && "$@" >&2 && touch .done
	) 9>"$dir.lock" || die "cannot make $dir"
}

unpack_headers() {
	local release=$1 packages deb

	mapfile -t packages < <(depends "linux-headers-$release" | grep -E '^linux-(headers|kbuild)')
	logged download.log apt-get download "linux-headers-$release" "${packages[@]}"
	for deb in *.deb; do
		dpkg-deb -x "$deb" . && rm "$deb" || return
	done
	# The package names its other half by an absolute path.
	sed -i "s|/usr/src/|$PWD&|" "usr/src/linux-headers-$release/Makefile"
}

# debian_headers SERIES: prints a build directory of Debian's, unpacked but not installed.
debian_headers() {
	local release

	release=$(debian_release "$1") || exit
	once "$CACHE/debian/headers-$release" unpack_headers "$release"
	echo "$CACHE/debian/headers-$release/usr/src/linux-headers-$release"
}

prepare() {
	local src=$1 arch=$2 wanted=$3 base=$4
	local kmake=(make -C "$src" O="$PWD" ARCH="$arch" CROSS_COMPILE="${CROSS[$arch]}" -j"$JOBS")

	# Saves building the host's tools again.
	[ -z "$base" ] || cp -a "$base/scripts" . || return
	echo "$wanted" >wanted.config
	logged build.log "${kmake[@]}" KCONFIG_ALLCONFIG="$PWD/wanted.config" allnoconfig
	logged build.log "${kmake[@]}" modules_prepare
}

# prepared_kernel ARCH [OPTION...]: prints a build directory that has had modules_prepare, with
# modules.config less the OPTIONs.
prepared_kernel() {
	local arch=$1 src wanted option compiler out base=
	shift

	src=$(kernel_source) || exit
	wanted=$(grep ^CONFIG "$TOP/scripts/board/configs/modules.config")
	for option; do
		wanted=$(grep -v "^CONFIG_$option=" <<<"$wanted"; echo "CONFIG_$option=n")
	done
	[ $# = 0 ] || base=$(prepared_kernel "$arch") || exit
	compiler=${CROSS[$arch]}gcc
	[ -z "${LLVM:-}" ] || compiler=clang
	out=$CACHE/prepared/$arch-$({ echo "$src $wanted"; "$compiler" -v 2>&1; } | short_hash)
	once "$out" prepare "$src" "$arch" "$wanted" "$base"
	echo "$out"
}

modules_of() { echo "$CACHE/modules/${1##*/}-$(short_hash <<<"$TOP")"; }

# build ARCH [OPTION...]: sets kernel and out, and lists in out/needs what the modules import.
build() {
	kernel=$(prepared_kernel "$@")
	out=$(modules_of "$kernel")
	copy_sources "$out"
	# A kernel that is only prepared has no list of exports, so modpost misses every symbol.
	logged "$out/build.log" make -sC "$kernel" M="$out" ARCH="$1" CROSS_COMPILE="${CROSS[$1]}" \
		-j"$JOBS" W=1 KCFLAGS=-Werror KBUILD_MODPOST_WARN=1 modules
	if grep -i warning "$out/build.log" |
		grep -vE 'symvers is missing|MODPOST_WARN|modpost: .*(undefined!|unresolved symbol)'; then
		find "$out" -name '*.o' -delete
		return 1
	fi
	find "$out" -maxdepth 1 -name '*.ko' -exec "${CROSS[$1]}nm" -uj {} + >"$out/needs"
}

# text_of MODULE: the bytes of code in the arm64 build, if that has succeeded.
text_of() {
	"${CROSS[arm64]}size" -A "$(modules_of "$(prepared_kernel arm64)")/$1.ko" |
		awk '$1 ~ /\.text/ { sum += $2 } END { print sum }'
}

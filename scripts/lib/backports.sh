# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by common.sh: packages from the backports of the host's Debian release, in the cache.

BACKPORTS_APT=$CACHE/backports/apt
BACKPORTED_TOOLS=$CACHE/backports/bin
[[ ! -d $BACKPORTED_TOOLS || $PATH = *"$BACKPORTED_TOOLS"* ]] || PATH+=:$BACKPORTED_TOOLS

# update_backports WHAT_IS_WANTED
update_backports() {
	local release

	[ -n "$(debian_mirror Debian)" ] ||
		die "apt has no $1, and its sources name no Debian mirror with backports"
	release=$(debian_archive CODENAME)
	private_apt "$BACKPORTS_APT" "$(dpkg --print-architecture)" "${release%%-*}-backports"
}

# unpack_backport PACKAGE: prints where its files are. Call update_backports first.
unpack_backport() {
	local version dir

	version=$(private_apt_cache "$BACKPORTS_APT" show --no-all-versions "$1" | grep ^Version:) ||
		die "neither apt's sources nor Debian's backports have $1"
	dir=$CACHE/backports/$1-$(short_hash <<<"$version")
	(
		flock 9
		[ ! -d "$dir" ] || exit 0
		say "Unpacking $1 from Debian's backports in $dir"
		rm -rf "$dir.part" && mkdir "$dir.part" && cd "$dir.part" || exit
		private_apt_get "$BACKPORTS_APT" download "$1"
		dpkg-deb -R ./*.deb files && mv files "$dir" && rm -r "$dir.part"
	) 9>"$dir.lock" || die "cannot get $1 from Debian's backports"
	echo "$dir"
}

# install_python_backport PACKAGE: puts its commands in PATH. Only what it depends on is installed.
install_python_backport() {
	local dir depends tool

	update_backports "$1"
	dir=$(unpack_backport "$1") || exit
	depends=$(sed -n 's/^Depends: //p' "$dir/DEBIAN/control")
	say "Installing with apt-get: $depends"
	apt_get satisfy "$depends"
	mkdir -p "$BACKPORTED_TOOLS"
	for tool in "$dir"/usr/bin/*; do
		printf '#!/bin/bash\nPYTHONPATH=%q exec %q "$@"\n' "$dir/usr/lib/python3/dist-packages" \
			"$tool" >"$BACKPORTED_TOOLS/${tool##*/}"
	done
	chmod +x "$BACKPORTED_TOOLS"/*
	PATH+=:$BACKPORTED_TOOLS
}

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by common.sh: packages from the backports of the host's Debian release. They are unpacked
# in the cache by an apt with its own sources and lists, so the host's stay as they are.

BACKPORTED_TOOLS=$CACHE/backports/bin
[[ ! -d $BACKPORTED_TOOLS || $PATH = *"$BACKPORTED_TOOLS"* ]] || PATH+=:$BACKPORTED_TOOLS

# debian_archive FIELD [LABEL]: what apt knows of the host's Debian archive, such as its CODENAME.
debian_archive() {
	apt-get indextargets --format "\$($1)" 'Origin: Debian' "Label: ${2:-Debian}" | sed -n 1p
}

# debian_mirror Debian|Debian-Security: prints nothing if the host has no such archive.
debian_mirror() {
	local uri

	[ -n "$(debian_archive REPO_URI)" ] || ! can_install || apt_get update
	uri=$(debian_archive REPO_URI "$1")
	case $uri in
	# Debian's cloud images keep their mirrors in a file.
	mirror+file:*) awk '/^[^#]/ { print $1; exit }' "${uri#*:}" ;;
	*) echo "$uri" ;;
	esac
}

# backports apt-get|apt-cache ARGUMENT...
backports() {
	local dir=$CACHE/backports/apt

	"$1" -o Dir::Etc::SourceList="$dir/sources.list" -o Dir::Etc::SourceParts=- \
		-o Dir::State::Lists="$dir/lists" -o Dir::Cache="$dir/cache" -o APT::Default-Release= \
		"${@:2}"
}

# update_backports WHAT_IS_WANTED
update_backports() {
	local dir=$CACHE/backports/apt keyring=/usr/share/keyrings/debian-archive-keyring.gpg
	local mirror release

	mirror=$(debian_mirror Debian)
	[ -n "$mirror" ] || die "apt has no $1, and its sources name no Debian mirror with backports"
	release=$(debian_archive CODENAME)
	mkdir -p "$dir"/{lists/partial,cache}
	echo "deb [signed-by=$keyring] $mirror ${release%%-*}-backports main" >"$dir/sources.list"
	logged "$dir/log" backports apt-get update --error-on=any
}

# unpack_backport PACKAGE: prints where its files are. Call update_backports first.
unpack_backport() {
	local version dir

	version=$(backports apt-cache show --no-all-versions "$1" | grep ^Version:) ||
		die "neither apt's sources nor Debian's backports have $1"
	dir=$CACHE/backports/$1-$(short_hash <<<"$version")
	(
		flock 9
		[ ! -d "$dir" ] || exit 0
		say "Unpacking $1 from Debian's backports in $dir"
		rm -rf "$dir.part" && mkdir "$dir.part" && cd "$dir.part" || exit
		logged "$dir.log" backports apt-get download "$1"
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

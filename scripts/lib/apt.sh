# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by common.sh: a private apt, which downloads from any suite and architecture of Debian.
# It keeps its sources, lists and downloads in one directory, so the host's stay as they are.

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

# private_apt DIR ARCHITECTURE SUITE...: sets up an apt in DIR, and reads the lists.
# It prefers the last suite, and takes no package for installed.
private_apt() {
	local dir mirror suite keyring=/usr/share/keyrings/debian-archive-keyring.gpg

	mirror=$(debian_mirror Debian)
	[ -n "$mirror" ] || die "apt's sources name no Debian mirror to take ${*: -1} from"
	mkdir -p "$1"/{lists/partial,archives/partial,empty}
	dir=$(realpath "$1")
	touch "$dir/none"
	for suite in "${@:3}"; do
		echo "deb [signed-by=$keyring] $mirror $suite main"
	done >"$dir/sources.list"
	# The host's proxy still applies. Its hooks, which tidy the host's own cache, must not.
	cat >"$dir/apt.conf" <<-END
		#clear APT::Update;
		#clear APT::Architectures;
		APT::Architecture "$2";
		APT::Architectures { "$2"; };
		APT::Default-Release "${*: -1}";
		APT::Install-Recommends "false";
		Acquire::Languages "none";
		Dir::Cache "$dir";
		Dir::Cache::pkgcache "pkgcache.bin";
		Dir::Log "$dir";
		Dir::State "$dir";
		Dir::State::status "$dir/none";
		Dir::Etc::sourcelist "$dir/sources.list";
		Dir::Etc::sourceparts "$dir/empty";
		Dir::Etc::preferences "$dir/none";
		Dir::Etc::preferencesparts "$dir/empty";
		Debug::NoLocking "true";
	END
	private_apt_get "$dir" --error-on=any update
}

# private_apt_get DIR ARGUMENT...
# "download" writes to the current directory, and "install --download-only" to DIR/archives.
private_apt_get() { logged "$1/log" flock "$1" apt-get -c "$1/apt.conf" -y "${@:2}"; }

# private_apt_cache DIR ARGUMENT...
private_apt_cache() { apt-cache -c "$1/apt.conf" "${@:2}"; }

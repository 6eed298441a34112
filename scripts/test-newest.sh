#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# `make test-newest`: `make test` in a plain Debian 13 root, and then the demo, KUnit and the
# user-space tests on the newest kernel source of its backports.
#
# usage: test-newest.sh [COMMAND...]     (runs COMMAND in that root instead)
#
# The root stays in the cache, with the packages and kernels that the tests put there. Remove it to
# start as a new user again.
. "$(dirname "$0")/lib/common.sh"

suite=trixie
root=$CACHE/newest/$suite
sudo=()
[ "$(id -u)" = 0 ] || sudo=(sudo)

# Only make is added to the base system: the scripts have to install the rest themselves.
make_root() {
	local mirror security sources

	need mmdebstrap debian-archive-keyring:/usr/share/keyrings/debian-archive-keyring.gpg
	mirror=$(debian_mirror Debian)
	[ -n "$mirror" ] || die "apt's sources name no Debian mirror to take Debian 13 from"
	security=$(debian_mirror Debian-Security)
	sources=("deb $mirror $suite"{,-updates}" main" ${security:+"deb $security $suite-security main"})
	apt-config dump | sed -nE '/^Acquire::(Check-|https?::Proxy)/p' >"$root.apt.conf"

	say "Installing Debian 13, once, in $root"
	"${sudo[@]}" rm -rf --one-file-system "$root.part"
	logged "$root.log" "${sudo[@]}" mmdebstrap --variant=minbase --include=make \
		--aptopt="$root.apt.conf" "$suite" "$root.part" "${sources[@]}"
	"${sudo[@]}" mv "$root.part" "$root"
}

# in_root COMMAND...: the checkout has the same path there, and cannot be written to.
in_root() {
	# shellcheck disable=SC2016
	"${sudo[@]}" unshare --mount --propagation private bash -ec '
		root=$1 top=$2
		shift 2
		mount --bind "$root" "$root"
		mount --rbind /dev "$root/dev"
		mount --rbind /proc "$root/proc"
		mount --rbind /sys "$root/sys"
		mkdir -p "$root$top"
		mount --bind -o ro "$top" "$root$top"
		cp --remove-destination /etc/hosts /etc/resolv.conf "$root/etc"
		exec chroot "$root" env -i -C "$top" "$@"' bash "$root" "$TOP" \
		HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 TERM="${TERM:-dumb}" JOBS="$JOBS" \
		CAT_LEDS_STRICT="${CAT_LEDS_STRICT:-0}" \
		${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} "$@"
}

need_x86_64
has_apt || die "the Debian 13 root is made with apt, and needs a Debian host"
can_install || die "the Debian 13 root needs a mount namespace; run as root, or install sudo"
need util-linux:unshare mount
mkdir -p "$CACHE/newest"
(
	flock 9
	[ -d "$root" ] || make_root
) 9>"$root.lock"

[ $# -gt 0 ] || set -- scripts/checks/newest.sh
in_root "$@"

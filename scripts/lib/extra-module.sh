#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds the module of a folder that has a Kbuild of its own, away from the checkout, and prints
# where. Any warning at W=1 is an error.
#
# usage: extra-module.sh KERNEL_BUILD_DIR FOLDER [MAKE_ARGUMENT...]
. "$(dirname "$0")/common.sh"

[ $# -ge 2 ] || die "usage: extra-module.sh KERNEL_BUILD_DIR FOLDER [MAKE_ARGUMENT...]"
out=$CACHE/modules/${1##*/}-${2##*/}-$(short_hash <<<"$TOP $*")

mkdir -p "$out"
exec 9>"$out.lock"
flock 9
rsync -c --exclude='*.mod.c' "$TOP/$2"/{Kbuild,*.[ch]} "$out"
logged "$out/build.log" make -sC "$1" M="$out" W=1 KCFLAGS=-Werror \
	ARCH="$(sed -n 's|^# Linux/\([^ ]*\) .*|\1|p' "$1/.config")" "${@:3}" modules
echo "$out"

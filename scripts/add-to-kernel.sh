#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Adds the drivers, bindings, ABI pages and KUnit suites to a kernel source tree, as
# drivers/leds/cat-leds. Run it again to update them: that directory is replaced.
#
# usage: add-to-kernel.sh TREE
. "$(dirname "$0")/lib/common.sh"

[ $# = 1 ] || die "usage: add-to-kernel.sh TREE"
tree=$1
leds=$tree/drivers/leds
for file in Makefile drivers/leds/{Kconfig,Makefile,led-core.c}; do
	[ -f "$tree/$file" ] || die "$tree is not a full kernel source tree: it has no $file"
done
version=$(sed -n 's/^\(VERSION\|PATCHLEVEL\) = //p' "$tree/Makefile" | paste -sd.)
printf '6.1\n%s\n' "$version" | sort -CV || die "$tree is Linux $version; 6.1 or later is needed"
grep -q '^endif # NEW_LEDS' "$leds/Kconfig" ||
	die "$leds/Kconfig has no 'endif # NEW_LEDS' to put the drivers before"
[ -w "$leds" ] || die "cannot write to $leds"
need rsync

# Files are replaced, never written to, in case they are hard links into another tree.
staged=$(mktemp -d)
trap 'rm -rf "$staged"' EXIT
copy_sources "$staged"
rsync -rc --delete "$staged/" "$leds/cat-leds"
(cd "$TOP" && find Documentation -type f \( -path '*/devicetree/*' -o -path '*/ABI/*' \)) |
	rsync -c --files-from=- "$TOP" "$tree"

grep -q cat-leds/ "$leds/Kconfig" ||
	sed -i '/^endif # NEW_LEDS/i source "drivers/leds/cat-leds/Kconfig"\n' "$leds/Kconfig"
# shellcheck disable=SC2016
grep -q cat-leds/ "$leds/Makefile" ||
	sed -i '$a \\n# onsemi CAT9532, CAT4016 and CAT3636\nobj-y += cat-leds/' "$leds/Makefile"

say "Added $leds/cat-leds. Enable CONFIG_LEDS_CAT9532, CONFIG_LEDS_CAT4016 or CONFIG_LEDS_CAT3636."
# The kernel's own install has no way to put one module before another.
if [ -e "$tree/drivers/gpio/gpio-cat9532.c" ]; then
	say "warning: this tree has gpio-cat9532, which would take a CAT9532 first, and has no LEDs."
	say "Turn that driver off. If it must be a module, build leds-cat9532 in, or run"
	say "$TOP/packaging/load-order.sh ROOT after modules_install."
fi

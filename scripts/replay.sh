#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# `make replay`: judges a logic analyser's capture by a chip's model.
#
# usage: CAPTURE=FILE CHIP=NAME [WIRES='PIN=CHANNEL ...'] [CHIPS=N] [ADDRESS=N] [RATE=HZ] replay.sh
. "$(dirname "$0")/lib/common.sh"
. "$TOP/scripts/lib/programs.sh"

# Status 1 is for a broken rule.
die() { say "error: $*"; exit 2; }

capture=${CAPTURE:-} chip=${CHIP:-}
[ -n "$capture" ] || die "name the capture: make replay CAPTURE=FILE CHIP=cat9532|cat4016|cat3636"
# Not every shell expands a ~ that follows "CAPTURE=".
[[ $capture != \~/* || -e $capture ]] || capture=$HOME/${capture#\~/}
[ -e "$capture" ] || die "CAPTURE=$capture does not exist"
[ -f "$capture" ] || die "CAPTURE=$capture is not a plain file"
[ -r "$capture" ] || die "cannot read CAPTURE=$capture"

program=$(host_program replay) || exit 2
need_command() { command -v "$1" >/dev/null || need "$1"; }
[ "${chip,,}" != cat9532 ] || need_command sigrok-cli

# sigrok's own format is a ZIP archive.
vcd=$capture
if [ "$(head -c 2 -- "$capture" | tr -d '\0')" = PK ]; then
	need_command unzip
	need_command sigrok-cli
	# sigrok-cli leaves out a damaged part without a word.
	unzip -tqq /dev/stdin <"$capture" >/dev/null 2>&1 ||
		die "$capture is a ZIP archive that is cut off or damaged"
	work=$(mktemp -d "$CACHE/host/capture.XXXXXX")
	trap 'rm -r "$work"' EXIT
	vcd=$work/vcd
	if ! sigrok-cli -i "$capture" -O vcd -o "$vcd" >&2 || ! grep -qs enddefinitions "$vcd"; then
		die "sigrok-cli finds no logic samples in the ZIP archive $capture;" \
			"if another program saved it, have that export VCD"
	fi
fi
"$program" "$vcd" "$capture"

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Plays timed events into a chip's model, on the host. replay/feed.c describes the lines.
#
# usage: feed.sh cat9532 [address=N] | cat4016 [chips=N] | cat3636     < EVENTS
. "$(dirname "$0")/../lib/common.sh"
. "$TOP/scripts/lib/programs.sh"

program=$(host_program feed) || exit 2
exec "$program" "$@"

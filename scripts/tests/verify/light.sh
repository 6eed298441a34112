#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# On the board, with product.dtso: what measure reports. Each figure follows from what was asked.
cd /sys/class/leds || exit

# shows PATTERN ARGUMENT_OF_MEASURE...
shows() {
	local seen

	seen=$(measure "${@:2}" | xargs)
	# shellcheck disable=SC2053
	[[ $seen == $1 ]] || { echo "measure ${*:2} gives '$seen', not '$1'"; false; }
}

# refuses MESSAGE ARGUMENT_OF_MEASURE...
refuses() {
	if measure "${@:2}" 2>"$TMPDIR/error"; then false; fi
	grep -F -- "$1" "$TMPDIR/error"
}

# A CAT9532. The boot loader's blink goes on only where the node says "keep".
shows 'lit=25.0 flashes=6' kept 3
shows 'lit=0.0 flashes=0' not-kept
echo 77 >pin/brightness
shows 'lit=30.1 flashes=0' pin
echo 255 64 0 >rgb/multi_intensity
echo 255 >rgb/brightness
shows 'lit=100.0 flashes=0 lit=25.0 flashes=0 lit=0.0 flashes=0' rgb
echo 1 >lamp/brightness
shows 'lit=100.0 flashes=0' lamp

# A chain: 20 of 31 behind a dimmer at 51 of 255, and then a blink. Two can measure at once.
echo 20 >grey/brightness
echo 51 >panel/brightness
shows 'lit=20.0 flashes=0' panel &
shows 'lit=12.9 flashes=0' grey
wait $!
echo 255 >panel/brightness
echo timer >grey/trigger
# Each edge of the blink waits for the next cycle of 10 ms.
shows 'lit=3[12].? flashes=2' grey 2
echo 0 >grey/brightness

# Sysfs does not know of BLANK.
echo 1 >plain/brightness
echo 0 >panel/brightness
[ "$(cat plain/brightness)" = 1 ]
shows 'lit=0.0 flashes=0' plain
echo 255 >panel/brightness

# A CAT3636's current is that of the lit part.
echo 48 >screen/brightness
echo timer >screen/trigger
[[ $(measure screen 2) =~ ^lit=(49\.[5-9]|50\.[0-5])\ flashes=2\ ma=1(1\.9.|2\.0.)$ ]]

refuses "no LED 'gray'; did you mean grey?" gray
refuses 'on-the-soc is not on a CAT9532' on-the-soc
refuses "'0' is not 0.001 to 3600" pin 0

# In suspend an engine blinks on, a retained LED's software blink stays lit, and the rest is dark.
shows 'lit=25.0 flashes=4' --suspended kept 2
shows 'lit=100.0 flashes=0 ma=12.00' --suspended screen
shows 'lit=0.0 flashes=0' --suspended plain
shows 'lit=100.0 flashes=0' plain

shows 'lit=0.0 flashes=0 ma=0.00' --halted screen
shows 'lit=25.0 flashes=2' --halted kept
# The heartbeat trigger takes itself off its LEDs at a real shutdown, retained or not.
[[ $(cat beat/trigger) == *'[none]'* ]]
refuses 'the board is halted' kept
echo 'the script ran to its end'

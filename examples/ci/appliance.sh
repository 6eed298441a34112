#!/bin/bash -e
# SPDX-License-Identifier: GPL-2.0-only
# Tests appliance.dtso on the virtual board. See Documentation/ci.rst.
cd /sys/class/leds
shows() { diff <(echo "$2") <(measure "$1"); }

# The board's one interface stands for port 1. Port 2 has no link.
ip link set lo name lan1 up
for port in 1 2; do
	echo lan$port > green:lan-$port/device_name
	echo 1 > green:lan-$port/link
done
shows green:lan-1 'lit=100.0 flashes=0'
shows green:lan-2 'lit=0.0 flashes=0'

# Night mode dims the whole panel.
echo 51 > panel/brightness
shows green:lan-1 'lit=20.0 flashes=0'
shows green:lan-2 'lit=0.0 flashes=0'

# The locate blink flashes it.
echo 255 > panel/brightness
echo timer > panel/trigger
shows power 'lit=50.0 flashes=1'

# Ending the blink sets the dimmer to 0, so write its level again.
echo none > panel/trigger
shows power 'lit=0.0 flashes=0'
echo 255 > panel/brightness
shows power 'lit=100.0 flashes=0'

# A grey level lights a port that has no link, until the trigger looks at the link again.
echo 8 > green:lan-2/brightness
shows green:lan-2 'lit=25.8 flashes=0'
echo 1 > green:lan-2/link
shows green:lan-2 'lit=0.0 flashes=0'

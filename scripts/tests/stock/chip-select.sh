# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
# A CAT4016 chain whose LATCH is a Pi's CE0, which is GPIO 8. It needs cs-gpios.

load() {
	start_udev
	bank=$(gpio_base)
	mark chip panel cat4016 chips=4 spi=spi0 latch=$((bank + 8)) blank=$((bank + 24))
}

# frame MARK
frame() {
	mark from
	printf %b '\x04\x02\x34\x56\x78\x9a\xbc\xde' >/sys/bus/spi/devices/spi0.0/frame
	mark "$1" panel debc9a7856340204 255
}

step "udev loads the module" load
if [ -e /sys/class/spi_master/spi0/of_node/cs-gpios ]; then
	step "a frame shows at once" frame changes
else
	mark warns "LATCH is open while bits shift; use active-low cs-gpios"
	step "a frame ripples across the LEDs" frame ripples
fi

// SPDX-License-Identifier: GPL-2.0-only
/* QEMU's PC has none of these controllers, so this table stands in for a board's firmware. */

#define PROPERTIES	ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301")

DefinitionBlock ("", "SSDT", 2, "CATLED", "MOCKS", 1)
{
	Device (\_SB.GPI0)
	{
		Name (_HID, "PRP0001")
		Name (_DSD, Package () { PROPERTIES, Package () {
			Package () { "compatible", "cat-leds,board-part" },
			Package () { "kind", "gpio" },
			Package () { "label", "gpio" }
		} })
	}
	Device (\_SB.I2C1)
	{
		Name (_HID, "PRP0001")
		Name (_DSD, Package () { PROPERTIES, Package () {
			Package () { "compatible", "cat-leds,board-part" },
			Package () { "kind", "i2c" },
			Package () { "label", "i2c1" }
		} })
	}
	Device (\_SB.SPI1)
	{
		Name (_HID, "PRP0001")
		Name (_DSD, Package () { PROPERTIES, Package () {
			Package () { "compatible", "cat-leds,board-part" },
			Package () { "kind", "spi" },
			Package () { "label", "spi1" }
		} })
	}
	Device (\_SB.SPI2)
	{
		Name (_HID, "PRP0001")
		Name (_DSD, Package () { PROPERTIES, Package () {
			Package () { "compatible", "cat-leds,board-part" },
			Package () { "kind", "spi" },
			Package () { "label", "spi2" }
		} })
	}
	Device (\_SB.PWM0)
	{
		Name (_HID, "PRP0001")
		Name (_DSD, Package () { PROPERTIES, Package () {
			Package () { "compatible", "cat-leds,board-part" },
			Package () { "kind", "pwm" },
			Package () { "label", "pwm" }
		} })
	}
}

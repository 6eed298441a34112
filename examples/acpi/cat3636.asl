// SPDX-License-Identifier: GPL-2.0-only
/*
 * A CAT3636 with a backlight on banks A and B, and an indicator on bank C. Put the path of your
 * GPIO controller in place of _SB.GPI0, and your pin in place of 17. See Documentation/acpi.rst.
 */

#define PROPERTIES	ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301")
#define CHILDREN	ToUUID ("dbb8e3e6-5886-4ba6-8795-1319f52a966b")

/* From the kernel's dt-bindings/leds/common.h. */
#define WHITE	0
#define BLUE	3

DefinitionBlock ("", "SSDT", 2, "CATLED", "CAT3636", 1)
{
	Device (\_SB.PUMP)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			/* With another pull, Linux would drive the pin too early. */
			GpioIo (Exclusive, PullDefault, 0, 0, IoRestrictionOutputOnly,
				"\\_SB.GPI0") { 17 }
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () {
				Package () { "compatible", "onnn,cat3636" },
				/* The device, which GpioIo, which of its pins, and active low. */
				Package () { "enable-gpios", Package () { ^PUMP, 0, 0, 0 } }
			},
			CHILDREN, Package () {
				Package () { "led@0", "LED0" },
				Package () { "led@2", "LED2" }
			}
		})

		/* A step of brightness is 250 uA, so this starts at 10 mA. */
		Name (LED0, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 0 },
				Package () { "led-sources", Package () { 0, 1 } },
				Package () { "led-max-microamp", 20000 },
				Package () { "color", WHITE },
				Package () { "function", "backlight" },
				Package () { "default-state", "on" },
				Package () { "default-brightness", 40 }
			}
		})
		Name (LED2, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 2 },
				Package () { "led-max-microamp", 6000 },
				Package () { "color", BLUE },
				Package () { "function", "status" },
				Package () { "linux,default-trigger", "default-on" }
			}
		})
	}
}

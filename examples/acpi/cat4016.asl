// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two chains of CAT4016s; keep the one that you need. Put the paths of your controllers in place of
 * _SB.SPI1 and _SB.GPI0, and your pins in place of these. See Documentation/acpi.rst.
 */

#define PROPERTIES	ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301")
#define CHILDREN	ToUUID ("dbb8e3e6-5886-4ba6-8795-1319f52a966b")

/* From the kernel's dt-bindings/leds/common.h. */
#define RED	1
#define GREEN	2
#define BLUE	3
#define RGB	9

DefinitionBlock ("", "SSDT", 2, "CATLED", "CAT4016", 1)
{
	External (\_SB.SPI1, DeviceObj)

	/* Two chips on SPI, with an LED, an RGB LED, a dimmer on BLANK, GPIO lines and a hog. */
	Device (\_SB.SPI1.PANL)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			/* Chip select 0, which stays unconnected; 10 MHz, mode 0. */
			SpiSerialBusV2 (0, PolarityLow, FourWireMode, 8, ControllerInitiated,
					10000000, ClockPolarityLow, ClockPhaseFirst, "\\_SB.SPI1")
			/* With another pull, Linux would drive the pins too early. */
			GpioIo (Exclusive, PullDefault, 0, 0, IoRestrictionOutputOnly,
				"\\_SB.GPI0") { 25, 24 }
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () {
				Package () { "compatible", "onnn,cat4016" },
				Package () { "#daisy-chained-devices", 2 },
				/* The device, which GpioIo, which of its pins, and active low. */
				Package () { "latch-gpios", Package () { ^PANL, 0, 0, 0 } },
				Package () { "blank-gpios", Package () { ^PANL, 0, 1, 0 } },
				Package () { "gpio-controller", 1 },
				Package () { "gpio-line-names", Package () {
					"", "", "", "", "relay", "panel5", "panel6", "panel7"
				} }
			},
			CHILDREN, Package () {
				Package () { "led@0", "LED0" },
				Package () { "multi-led@1", "RGB0" },
				Package () { "relay-hog", "HOG0" },
				Package () { "dimmer", "DIMM" }
			}
		})

		Name (LED0, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 0 },
				Package () { "color", GREEN },
				Package () { "function", "lan" },
				Package () { "default-state", "on" }
			}
		})

		Name (RGB0, Package () {
			PROPERTIES, Package () {
				Package () { "color", RGB },
				Package () { "function", "indicator" },
				Package () { "max-brightness", 255 }
			},
			CHILDREN, Package () {
				Package () { "led@1", "LED1" },
				Package () { "led@2", "LED2" },
				Package () { "led@3", "LED3" }
			}
		})
		Name (LED1, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 1 },
				Package () { "color", RED }
			}
		})
		Name (LED2, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 2 },
				Package () { "color", GREEN }
			}
		})
		Name (LED3, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 3 },
				Package () { "color", BLUE }
			}
		})

		/* A flag needs a value, but only its presence counts. */
		Name (HOG0, Package () {
			PROPERTIES, Package () {
				Package () { "gpio-hog", 1 },
				Package () { "gpios", Package () { 4, 0 } },
				Package () { "output-high", 1 },
				Package () { "line-name", "relay-enable" }
			}
		})

		Name (DIMM, Package () {
			PROPERTIES, Package () {
				Package () { "label", "panel" }
			}
		})
	}

	/* One chip on three GPIOs, with BLANK tied to ground, and two LEDs. */
	Device (\_SB.STRP)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			GpioIo (Exclusive, PullDefault, 0, 0, IoRestrictionOutputOnly,
				"\\_SB.GPI0") { 5, 6, 13 }
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () {
				Package () { "compatible", "onnn,cat4016" },
				Package () { "clk-gpios", Package () { ^STRP, 0, 0, 0 } },
				Package () { "sin-gpios", Package () { ^STRP, 0, 1, 0 } },
				Package () { "latch-gpios", Package () { ^STRP, 0, 2, 0 } }
			},
			CHILDREN, Package () {
				Package () { "led@0", "LED0" },
				Package () { "led@15", "LEDF" }
			}
		})

		/* On for 100 ms, and off for 300. */
		Name (LED0, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 0 },
				Package () { "color", GREEN },
				Package () { "function", "activity" },
				Package () { "linux,default-trigger", "timer" },
				Package () { "led-pattern", Package () { 100, 300 } }
			}
		})
		Name (LEDF, Package () {
			PROPERTIES, Package () {
				Package () { "reg", 15 },
				Package () { "color", RED },
				Package () { "function", "fault" }
			}
		})
	}
}

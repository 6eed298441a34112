// SPDX-License-Identifier: GPL-2.0-only
/* What the examples do not show. guest.sh says what each device must do. */

#define PROPERTIES	ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301")
#define CHILDREN	ToUUID ("dbb8e3e6-5886-4ba6-8795-1319f52a966b")

DefinitionBlock ("", "SSDT", 2, "CATLED", "MORE", 1)
{
	External (\_SB.I2C1, DeviceObj)
	External (\_SB.SPI2, DeviceObj)
	External (\_SB.PWM0, DeviceObj)

	/* A colour alone makes a name, and so does a function. The last child has neither. */
	Device (\_SB.I2C1.ANON)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			I2cSerialBusV2 (0x61, , 400000, , "\\_SB.I2C1")
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () { Package () { "compatible", "onnn,cat9532" } },
			CHILDREN, Package () {
				Package () { "led@1", "LED1" },
				Package () { "led@2", "LED2" },
				Package () { "led@3", "LED3" }
			}
		})
		Name (LED1, Package () { PROPERTIES, Package () {
			Package () { "reg", 1 },
			Package () { "color", 0 },
			Package () { "default-state", "on" }
		} })
		Name (LED2, Package () { PROPERTIES, Package () {
			Package () { "reg", 2 },
			Package () { "function", "disk" }
		} })
		Name (LED3, Package () { PROPERTIES, Package () { Package () { "reg", 3 } } })
	}

	/* A PWM on BLANK, LATCH on a line of the next device, and a child that is absent. */
	Device (\_SB.SPI2.SIGN)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			SpiSerialBusV2 (0, PolarityLow, FourWireMode, 8, ControllerInitiated,
					1000000, ClockPolarityLow, ClockPhaseFirst, "\\_SB.SPI2")
			GpioIo (Exclusive, PullDefault, , , , "\\_SB.I2C1.CAT1") { 7 }
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () {
				Package () { "compatible", "onnn,cat4016" },
				Package () { "latch-gpios", Package () { ^SIGN, 0, 0, 0 } },
				Package () { "pwms", Package () { \_SB.PWM0, 0, 1000000, 0 } },
				Package () { "gpio-controller", 1 },
				Package () { "lines-initial-states", 0x0300 }
			},
			CHILDREN, Package () { Package () { "dimmer", "DIMM" } }
		})
		Name (DIMM, Package () {
			PROPERTIES, Package () {
				Package () { "label", "sign" },
				Package () { "default-brightness", 51 }
			}
		})
		Device (GONE)
		{
			Name (_ADR, 1)
			Name (_STA, 0)
			Name (_DSD, Package () { PROPERTIES, Package () {
				Package () { "reg", 1 },
				Package () { "label", "absent" }
			} })
		}
	}

	/* No children, so every pin is a line. */
	Device (\_SB.I2C1.CAT1)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			I2cSerialBusV2 (0x62, , 400000, , "\\_SB.I2C1")
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () { Package () { "compatible", "onnn,cat9532" } }
		})
	}

	/* Two of a CAT3636's banks as one LED of two colours. */
	Device (\_SB.DUAL)
	{
		Name (_HID, "PRP0001")
		Name (_CRS, ResourceTemplate () {
			GpioIo (Exclusive, PullDefault, , , , "\\_SB.GPI0") { 18 }
		})
		Name (_DSD, Package () {
			PROPERTIES, Package () {
				Package () { "compatible", "onnn,cat3636" },
				Package () { "enable-gpios", Package () { ^DUAL, 0, 0, 0 } }
			},
			CHILDREN, Package () { Package () { "multi-led", "BOTH" } }
		})
		Name (BOTH, Package () {
			PROPERTIES, Package () {
				Package () { "label", "dual" },
				Package () { "color", 8 },
				Package () { "led-max-microamp", 3000 },
				Package () { "default-state", "on" }
			},
			CHILDREN, Package () {
				Package () { "led@0", "LED0" },
				Package () { "led@2", "LED2" }
			}
		})
		Name (LED0, Package () { PROPERTIES, Package () {
			Package () { "reg", 0 },
			Package () { "color", 1 }
		} })
		Name (LED2, Package () { PROPERTIES, Package () {
			Package () { "reg", 2 },
			Package () { "color", 2 },
			Package () { "default-intensity", 4 }
		} })
	}
}

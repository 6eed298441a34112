// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stands in for a USB adapter: loading plugs it in, and unloading unplugs it. Its I2C bus and its
 * GPIO chip are the virtual board's mocks, on devices that no firmware describes.
 */

#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

static const struct property_entry functions[][5] = {
	{
		PROPERTY_ENTRY_STRING("kind", "i2c"),
		PROPERTY_ENTRY_STRING("label", "usb-i2c"),
	}, {
		PROPERTY_ENTRY_STRING("kind", "gpio"),
		PROPERTY_ENTRY_STRING("label", "usb-gpio"),
		PROPERTY_ENTRY_U32("ngpios", 8),
		PROPERTY_ENTRY_BOOL("sleeps"),
	},
};

static struct platform_device *devices[ARRAY_SIZE(functions)];
static struct software_node nodes[ARRAY_SIZE(functions)];

/* A device link may keep a device for longer than its node, so the node is taken off first. */
static void unplug(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(functions) && devices[i]; i++) {
		if (device_is_registered(&devices[i]->dev))
			platform_device_del(devices[i]);
		device_remove_software_node(&devices[i]->dev);
		platform_device_put(devices[i]);
	}
}
module_exit(unplug);

static int __init plug(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(functions); i++) {
		nodes[i].properties = functions[i];
		devices[i] = platform_device_alloc("board-part", PLATFORM_DEVID_AUTO);
		if (!devices[i] || device_add_software_node(&devices[i]->dev, &nodes[i]) ||
		    platform_device_add(devices[i])) {
			unplug();
			return -ENOMEM;
		}
	}

	return 0;
}
module_init(plug);

MODULE_DESCRIPTION("A stand-in for a USB adapter with I2C and GPIOs");
MODULE_LICENSE("GPL");

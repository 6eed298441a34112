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
static struct fwnode_handle *nodes[ARRAY_SIZE(functions)];

static void unplug(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(functions); i++) {
		platform_device_unregister(devices[i]);
		fwnode_remove_software_node(nodes[i]);
	}
}
module_exit(unplug);

static int __init plug(void)
{
	struct platform_device_info info = { .name = "board-part", .id = PLATFORM_DEVID_AUTO };

	for (unsigned int i = 0; i < ARRAY_SIZE(functions); i++) {
		nodes[i] = fwnode_create_software_node(functions[i], NULL);
		info.fwnode = nodes[i];
		devices[i] = IS_ERR(nodes[i]) ? NULL : platform_device_register_full(&info);
		if (IS_ERR_OR_NULL(devices[i])) {
			unplug();
			return -ENOMEM;
		}
	}

	return 0;
}
module_init(plug);

MODULE_DESCRIPTION("A stand-in for a USB adapter with I2C and GPIOs");
MODULE_LICENSE("GPL");

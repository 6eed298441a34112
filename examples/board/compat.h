/* SPDX-License-Identifier: GPL-2.0-only */
/* The one difference between kernels that the example meets. */
#ifndef EXAMPLE_COMPAT_H
#define EXAMPLE_COMPAT_H

#include <linux/device.h>
#include <linux/gpio/driver.h>
#include <linux/string.h>
#include <linux/version.h>

/* get_gpio_adapter() returns the device that provides a GPIO chip, with a reference, or NULL. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 7, 0)
static inline int gpio_chip_has_label(struct gpio_chip *gc, void *label)
{
	return gc->label && !strcmp(gc->label, label);
}

static inline struct device *get_gpio_adapter(char *label)
{
	struct gpio_chip *gc = gpiochip_find(label, gpio_chip_has_label);

	return gc ? get_device(gc->parent) : NULL;
}
#else
static inline struct device *get_gpio_adapter(char *label)
{
	struct gpio_device *gdev __free(gpio_device_put) = gpio_device_find_by_label(label);

	return gdev ? get_device(gpio_device_to_device(gdev)->parent) : NULL;
}
#endif

#endif

/* SPDX-License-Identifier: GPL-2.0-only */
/* Every difference between kernels. The drivers are written for the newest. */
#ifndef CAT_COMPAT_H
#define CAT_COMPAT_H

#include <linux/acpi.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/pwm.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "cat-leds needs Linux 6.1 or later"
#endif

/* By 7.3, of.h and each bus's own header declare their ID tables. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 3, 0)
#include <linux/mod_devicetable.h>
#endif

/* Scope-based cleanup came with 6.5, and was backported to later releases of 6.1. */
#ifndef scoped_guard
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement"

static inline struct mutex *cat_guard_enter_mutex(struct mutex *lock)
{
	mutex_lock(lock);

	return lock;
}

static inline void cat_guard_exit_mutex(struct mutex **lock)
{
	mutex_unlock(*lock);
}

static inline void cat_free_kfree(void *pointer)
{
	kfree(*(void **)pointer);
}

#define CAT_GUARD(type, name) \
	struct type *name __attribute__((__cleanup__(cat_guard_exit_##type), __unused__)) = \
		cat_guard_enter_##type
#define guard(type) CAT_GUARD(type, __UNIQUE_ID(guard))
#define scoped_guard(type, lock) \
	for (CAT_GUARD(type, cat_scope)(lock), *cat_once = cat_scope; cat_once; cat_once = NULL)
#define __free(function) __attribute__((__cleanup__(cat_free_##function)))
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define CAT_I2C_PROBE probe_new
#else
#define CAT_I2C_PROBE probe
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0) && !defined(CAT_HAVE_SPI_GET_CSGPIOD)
#define spi_get_chipselect(spi, index) ((spi)->chip_select)
#define spi_get_csgpiod(spi, index) ((spi)->cs_gpiod)
#endif

#ifndef SPI_MOSI_IDLE_LOW
#define SPI_MOSI_IDLE_LOW 0
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 8, 0) && !defined(CAT_HAVE_PWM_MIGHT_SLEEP)
#define pwm_apply_might_sleep pwm_apply_state
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
static inline void cat_hrtimer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*function)(struct hrtimer *),
				     clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup cat_hrtimer_setup
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 16, 0)
#define CAT_BIN_CONST
#else
#define CAT_BIN_CONST const
#endif

/* Older kernels take every ACPI data node for a disabled one. By 7.3, all are available. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 3, 0)
static inline struct fwnode_handle *cat_next_available_child(const struct fwnode_handle *node,
							     struct fwnode_handle *child)
{
	do {
		child = fwnode_get_next_child_node(node, child);
	} while (child && !is_acpi_data_node(child) && !fwnode_device_is_available(child));

	return child;
}

#define fwnode_get_next_available_child_node cat_next_available_child
#endif

#ifndef fwnode_for_each_available_child_node_scoped
static inline void cat_fwnode_cleanup(struct fwnode_handle **node)
{
	fwnode_handle_put(*node);
}

#define fwnode_for_each_available_child_node_scoped(node, child)			\
	for (struct fwnode_handle *child __attribute__((__cleanup__(cat_fwnode_cleanup))) =	\
		fwnode_get_next_available_child_node(node, NULL);			\
	     child; child = fwnode_get_next_available_child_node(node, child))
#endif

/* Whether the LED core may name an LED after its node. Linux 7.x added software nodes. */
static inline bool cat_node_can_name_led(const struct fwnode_handle *node)
{
	return is_of_node(node) ||
	       (LINUX_VERSION_CODE >= KERNEL_VERSION(7, 0, 0) && is_software_node(node));
}

/*
 * A device takes a reference to its software node when it is added, and drops it when it is
 * removed. The LED core sets the node in between, so take the reference in its place. A node that
 * was set in time points back to the device.
 */
static inline void cat_led_hold_software_node(struct device *led)
{
	struct fwnode_handle *node = dev_fwnode(led);

	if (is_software_node(node) && node->dev != led)
		fwnode_handle_get(node);
}

/*
 * A GPIO chip's setters return an error since 6.17, and under other names since 6.15 or a
 * backport. CAT_GPIO_SETTERS() fills in whichever the kernel has; CAT_GPIO_VOID_SETTERS()
 * defines the wrappers that it needs for the oldest.
 */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0)
#define CAT_GPIO_VOID_SETTERS(one, many)
#define CAT_GPIO_SETTERS(one, many) .set = (one), .set_multiple = (many)
#elif defined(CAT_HAVE_GPIO_SET_RV)
#define CAT_GPIO_VOID_SETTERS(one, many)
#define CAT_GPIO_SETTERS(one, many) .set_rv = (one), .set_multiple_rv = (many)
#else
#define CAT_GPIO_VOID_SETTERS(one, many)						\
static void one##_void(struct gpio_chip *gc, unsigned int offset, int value)		\
{											\
	one(gc, offset, value);								\
}											\
static void many##_void(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)	\
{											\
	many(gc, mask, bits);								\
}

#define CAT_GPIO_SETTERS(one, many) .set = one##_void, .set_multiple = many##_void
#endif

/* Returns a device that is the GPIO's controller or a child of it, or NULL. */
static inline struct device *cat_gpiod_to_device(struct gpio_desc *gpio)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 7, 0)
	return gpiod_to_chip(gpio)->parent;
#else
	return gpio_device_to_device(gpiod_to_gpio_device(gpio));
#endif
}

/* Gets a GPIO that another device has requested. The flag is due to be removed from gpiolib. */
static inline struct gpio_desc *cat_gpiod_get_shared(struct device *dev, const char *name)
{
#ifdef GPIOD_FLAGS_BIT_NONEXCLUSIVE
	return gpiod_get(dev, name, GPIOD_ASIS | GPIOD_FLAGS_BIT_NONEXCLUSIVE);
#else
	return gpiod_get(dev, name, GPIOD_ASIS);
#endif
}

/* Sets an output, and reports a failure of the expander that it may be on. */
static inline int cat_gpiod_set(struct gpio_desc *gpio, int value)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
	/* Only the direction call is sure to pass the error on. */
	if (gpiod_cansleep(gpio))
		return gpiod_direction_output(gpio, value);

	gpiod_set_value(gpio, value);
	return 0;
#else
	return gpiod_set_value_cansleep(gpio, value);
#endif
}

#endif

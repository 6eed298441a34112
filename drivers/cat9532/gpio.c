// SPDX-License-Identifier: GPL-2.0-only
/* The CAT9532's spare pins as open-drain GPIOs: 0 sinks, and 1 floats just as an input does. */

#include <linux/bitops.h>
#include <linux/gpio/driver.h>
#include <linux/pinctrl/pinconf-generic.h>

#include "cat9532.h"

/* Takes the spare pins as they are found. */
void cat9532_gpio_init(struct cat9532 *chip)
{
	unsigned int pin;

	for_each_set_bit(pin, &chip->spare, CAT9532_PINS) {
		if (cat9532_engine(&chip->regs, pin) >= 0)
			chip->as_found |= BIT(pin);
		else if (cat9532_select(&chip->regs, pin) == CAT9532_ON)
			chip->sinking |= BIT(pin);
	}
	chip->output = chip->sinking | chip->as_found;
}

void cat9532_gpio_demand(struct cat9532 *chip, struct cat9532_demand *demand)
{
	unsigned int pin;

	for_each_set_bit(pin, &chip->sinking, CAT9532_PINS)
		demand[pin].need = CAT9532_NEED_ON;
	for_each_set_bit(pin, &chip->as_found, CAT9532_PINS)
		demand[pin].need = CAT9532_NEED_AS_FOUND;
}

static int cat9532_gpio_drive(struct gpio_chip *gc, unsigned long mask, unsigned long high,
			      bool output)
{
	struct cat9532 *chip = gpiochip_get_data(gc);
	int ret;

	mutex_lock(&chip->core.io_lock);
	chip->as_found &= ~mask;
	chip->sinking = (chip->sinking & ~mask) | (mask & ~high);
	WRITE_ONCE(chip->output, output ? chip->output | mask : chip->output & ~mask);
	ret = cat_flush_locked(&chip->core);
	mutex_unlock(&chip->core.io_lock);

	return ret;
}

static int cat9532_gpio_direction_input(struct gpio_chip *gc, unsigned int pin)
{
	return cat9532_gpio_drive(gc, BIT(pin), BIT(pin), false);
}

static int cat9532_gpio_set(struct gpio_chip *gc, unsigned int pin, int value)
{
	return cat9532_gpio_drive(gc, BIT(pin), value ? BIT(pin) : 0, true);
}

static int cat9532_gpio_set_multiple(struct gpio_chip *gc, unsigned long *mask,
				     unsigned long *bits)
{
	return cat9532_gpio_drive(gc, *mask & GENMASK(CAT9532_PINS - 1, 0), *bits, true);
}

CAT_GPIO_VOID_SETTERS(cat9532_gpio_set, cat9532_gpio_set_multiple)

static int cat9532_gpio_get_direction(struct gpio_chip *gc, unsigned int pin)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	return READ_ONCE(chip->output) & BIT(pin) ? GPIO_LINE_DIRECTION_OUT :
						    GPIO_LINE_DIRECTION_IN;
}

static int cat9532_gpio_get(struct gpio_chip *gc, unsigned int pin)
{
	unsigned long levels;

	return cat9532_read_pins(gpiochip_get_data(gc), BIT(pin), &levels) ?: !!levels;
}

static int cat9532_gpio_get_multiple(struct gpio_chip *gc, unsigned long *mask,
				     unsigned long *bits)
{
	return cat9532_read_pins(gpiochip_get_data(gc), *mask & GENMASK(CAT9532_PINS - 1, 0), bits);
}

static int cat9532_gpio_set_config(struct gpio_chip *gc, unsigned int pin, unsigned long config)
{
	switch (pinconf_to_config_param(config)) {
	case PIN_CONFIG_DRIVE_OPEN_DRAIN:
	case PIN_CONFIG_BIAS_DISABLE:
		return 0;
	default:
		return -ENOTSUPP;
	}
}

/* Older kernels check the valid mask only for a chip that has this. */
static int cat9532_gpio_request(struct gpio_chip *gc, unsigned int pin)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	return chip->usable & BIT(pin) ? 0 : -EBUSY;
}

static int cat9532_gpio_init_valid_mask(struct gpio_chip *gc, unsigned long *valid,
					unsigned int ngpios)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	*valid = chip->usable;

	return 0;
}

static const struct gpio_chip cat9532_gpio_template = {
	.owner = THIS_MODULE,
	.request = cat9532_gpio_request,
	.get_direction = cat9532_gpio_get_direction,
	.direction_input = cat9532_gpio_direction_input,
	.direction_output = cat9532_gpio_set,
	.get = cat9532_gpio_get,
	.get_multiple = cat9532_gpio_get_multiple,
	CAT_GPIO_SETTERS(cat9532_gpio_set, cat9532_gpio_set_multiple),
	.set_config = cat9532_gpio_set_config,
	.init_valid_mask = cat9532_gpio_init_valid_mask,
	.base = -1,
	.ngpio = CAT9532_PINS,
	.can_sleep = true,
};

int cat9532_gpio_register(struct cat9532 *chip)
{
	struct device *dev = chip->core.dev;
	int ret;

	if (!chip->spare)
		return 0;

	chip->gpio = cat9532_gpio_template;
	chip->gpio.parent = dev;
	chip->gpio.label = dev_name(dev);

	ret = cat9532_irq_init(chip);
	if (ret)
		return ret;

	ret = devm_gpiochip_add_data(dev, &chip->gpio, chip);
	if (ret)
		return dev_err_probe(dev, ret, "cannot add the GPIO chip\n");

	return 0;
}

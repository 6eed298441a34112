// SPDX-License-Identifier: GPL-2.0-only
/* The CAT9532's spare pins as open-drain GPIOs: 0 sinks, and 1 floats just as an input does. */

#include <linux/bitops.h>
#include <linux/gpio/driver.h>
#include <linux/irqflags.h>
#include <linux/pinctrl/pinconf-generic.h>

#include "cat9532.h"

#define CAT9532_ALL_PINS	GENMASK(CAT9532_PINS - 1, 0)

/* Takes the spare pins as they are found. */
void cat9532_gpio_init(struct cat9532 *chip)
{
	unsigned int pin;

	for_each_set_bit(pin, &chip->spare, CAT9532_PINS) {
		if (cat9532_engine(&chip->regs, pin) >= 0)
			chip->lines.as_found |= BIT(pin);
		else if (cat9532_select(&chip->regs, pin) == CAT9532_ON)
			chip->lines.sinking |= BIT(pin);
	}
	chip->lines.output = chip->lines.sinking | chip->lines.as_found;
}

void cat9532_gpio_demand(struct cat9532 *chip, struct cat9532_demand *demand)
{
	unsigned int pin;

	for_each_set_bit(pin, &chip->lines.sinking, CAT9532_PINS)
		demand[pin].need = CAT9532_NEED_ON;
	for_each_set_bit(pin, &chip->lines.as_found, CAT9532_PINS)
		demand[pin].need = CAT9532_NEED_AS_FOUND;
}

/* Power-off calls with interrupts off, when a CPU that holds the lock may have been stopped. */
static int cat9532_gpio_lock(struct cat9532 *chip)
{
	if (irqs_disabled())
		return mutex_trylock(&chip->core.io_lock) ? 0 : -EAGAIN;

	mutex_lock(&chip->core.io_lock);

	return 0;
}

/*
 * A set that fails stays wanted, for the worker to retry. After any other call that fails, the
 * caller may let go of the line, and the pin must not move later.
 */
static int cat9532_gpio_drive(struct cat9532 *chip, unsigned long mask, unsigned long high,
			      bool output, bool set)
{
	struct cat9532_lines was;
	struct cat9532_plan plan;
	unsigned long force;
	unsigned int pin;
	int ret;

	ret = cat9532_gpio_lock(chip);
	if (ret)
		return ret;

	was = chip->lines;
	plan = chip->plan;
	force = chip->force;
	chip->lines.as_found &= ~mask;
	chip->lines.sinking = (was.sinking & ~mask) | (mask & ~high);
	chip->lines.output = output ? was.output | mask : was.output & ~mask;

	/* The chip may have lost power unseen. That leaves an input as it should be. */
	if (output || set)
		for_each_set_bit(pin, &mask, CAT9532_PINS)
			chip->force |= BIT(CAT9532_LS(pin));

	ret = cat_flush_locked(&chip->core);
	if (ret && !set) {
		/* A pin that was found on an engine gets that back, still running. */
		chip->force &= force | ~chip->plan.restart;
		chip->lines = was;
		chip->plan = plan;
	}
	mutex_unlock(&chip->core.io_lock);

	return ret;
}

/* gpiolib sets an open-drain output by changing its direction. */
static bool cat9532_gpio_is_set(struct cat9532 *chip, unsigned int pin)
{
	return !test_and_clear_bit(pin, &chip->configuring) && test_bit(pin, &chip->driven) &&
	       gpiochip_line_is_open_drain(&chip->gpio, pin);
}

static int cat9532_gpio_direction_input(struct gpio_chip *gc, unsigned int pin)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	return cat9532_gpio_drive(chip, BIT(pin), BIT(pin), false, cat9532_gpio_is_set(chip, pin));
}

static int cat9532_gpio_direction_output(struct gpio_chip *gc, unsigned int pin, int value)
{
	struct cat9532 *chip = gpiochip_get_data(gc);
	int ret;

	ret = cat9532_gpio_drive(chip, BIT(pin), value ? BIT(pin) : 0, true,
				 cat9532_gpio_is_set(chip, pin));
	if (ret)
		return ret;

	set_bit(pin, &chip->driven);
	cat9532_irq_debounce(chip, pin, 0);

	return 0;
}

static int cat9532_gpio_set(struct gpio_chip *gc, unsigned int pin, int value)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	return cat9532_gpio_drive(chip, BIT(pin), value ? BIT(pin) : 0, true, true);
}

static int cat9532_gpio_set_multiple(struct gpio_chip *gc, unsigned long *mask,
				     unsigned long *bits)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	return cat9532_gpio_drive(chip, *mask & CAT9532_ALL_PINS, *bits, true, true);
}

CAT_GPIO_VOID_SETTERS(cat9532_gpio_set, cat9532_gpio_set_multiple)

static int cat9532_gpio_get_direction(struct gpio_chip *gc, unsigned int pin)
{
	struct cat9532 *chip = gpiochip_get_data(gc);
	bool output;

	mutex_lock(&chip->core.io_lock);
	output = chip->lines.output & BIT(pin);
	mutex_unlock(&chip->core.io_lock);

	return output ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int cat9532_gpio_get_multiple(struct gpio_chip *gc, unsigned long *mask,
				     unsigned long *bits)
{
	struct cat9532 *chip = gpiochip_get_data(gc);
	unsigned long pins = *mask & CAT9532_ALL_PINS;
	unsigned long debounced = 0, raw = 0;
	int ret = 0;

	pins &= ~cat9532_irq_levels(chip, pins, &debounced);
	if (pins)
		ret = cat9532_read_pins(chip, pins, &raw);
	*bits = debounced | raw;

	return ret;
}

static int cat9532_gpio_get(struct gpio_chip *gc, unsigned int pin)
{
	unsigned long mask = BIT(pin), levels;

	return cat9532_gpio_get_multiple(gc, &mask, &levels) ?: !!levels;
}

static int cat9532_gpio_set_config(struct gpio_chip *gc, unsigned int pin, unsigned long config)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	switch (pinconf_to_config_param(config)) {
	case PIN_CONFIG_DRIVE_OPEN_DRAIN:
		set_bit(pin, &chip->configuring);
		return 0;
	case PIN_CONFIG_BIAS_DISABLE:
		return 0;
	case PIN_CONFIG_INPUT_DEBOUNCE:
		return cat9532_irq_debounce(chip, pin, pinconf_to_config_argument(config));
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

/* The level stays, as the pin may hold a power switch. */
static void cat9532_gpio_free(struct gpio_chip *gc, unsigned int pin)
{
	struct cat9532 *chip = gpiochip_get_data(gc);

	clear_bit(pin, &chip->driven);
	cat9532_irq_debounce(chip, pin, 0);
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
	.free = cat9532_gpio_free,
	.get_direction = cat9532_gpio_get_direction,
	.direction_input = cat9532_gpio_direction_input,
	.direction_output = cat9532_gpio_direction_output,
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

	if (!chip->spare || chip->no_gpios)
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

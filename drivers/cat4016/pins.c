// SPDX-License-Identifier: GPL-2.0-only
/* Levels and pulses on a CAT4016's inputs, through GPIOs that may sleep or post their writes. */

#include <linux/delay.h>

#include "../common/property.h"
#include "pins.h"

/* The pin is left as it is, so that a probe that goes no further changes nothing. */
int cat4016_pin_get(struct cat_core *core, const char *name, bool required, struct gpio_desc **pin)
{
	struct device *dev = core->dev;

	*pin = devm_gpiod_get_optional(dev, name, GPIOD_ASIS);
	if (IS_ERR(*pin))
		return dev_err_probe(dev, PTR_ERR(*pin), "%pfw: cannot get %s-gpios\n",
				     dev_fwnode(dev), name);
	if (!*pin && required)
		return cat_refuse(core, dev_fwnode(dev),
				  "%s-gpios is missing; without SPI it is required", name);

	return 0;
}

/*
 * Posted writes, such as a Pi 5's, can land together and leave a pulse no width. A read waits for
 * them. Its value is of no use, as many pads cannot read an output.
 */
static int cat4016_pin_land(struct gpio_desc *pin)
{
	if (!gpiod_cansleep(pin))
		gpiod_get_raw_value(pin);

	return 0;
}

int cat4016_pin_drive(struct gpio_desc *pin, bool level)
{
	return gpiod_direction_output(pin, level) ?: cat4016_pin_land(pin);
}

int cat4016_pin_set(struct gpio_desc *pin, bool level)
{
	return cat_gpiod_set(pin, level) ?: cat4016_pin_land(pin);
}

/* A write that failed may still have reached the pin, so the pulse is ended in any case. */
int cat4016_pin_pulse(struct gpio_desc *pin)
{
	int ret = cat4016_pin_set(pin, true);

	ndelay(CAT4016_GPIO_PULSE_NS);

	return cat4016_pin_set(pin, false) ?: ret;
}

int cat4016_latch_close(struct gpio_desc *latch)
{
	int ret;

	if (!latch)
		return 0;

	ret = cat4016_pin_drive(latch, false);
	ndelay(CAT4016_SETTLE_NS);

	return ret;
}

/* The last clock's high time has already covered the hold time. */
int cat4016_latch(struct gpio_desc *latch)
{
	int ret;

	if (!latch)
		return 0;

	ret = cat4016_pin_pulse(latch);
	/* An open latch would show the next user's traffic. */
	if (ret)
		cat4016_latch_close(latch);
	else
		ndelay(CAT4016_SETTLE_NS);

	return ret;
}

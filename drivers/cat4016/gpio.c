// SPDX-License-Identifier: GPL-2.0-only
/* A CAT4016 chain's spare channels as output lines: 1 is on, so the channel sinks. */

#include <linux/bitops.h>
#include <linux/gpio/driver.h>
#include <linux/string.h>
#include <linux/swab.h>

#include "cat4016.h"

static void cat4016_gpio_hold(struct cat4016 *cat, unsigned int line, bool held)
{
	mutex_lock(&cat->core.io_lock);
	cat4016_assign(cat->held, line, held);
	mutex_unlock(&cat->core.io_lock);
}

/* Not through the valid mask, which would refuse an LED's channel without saying why. */
static int cat4016_gpio_request(struct gpio_chip *gc, unsigned int line)
{
	struct cat4016 *cat = gpiochip_get_data(gc);

	if (cat4016_test(cat->owned, line)) {
		dev_err_ratelimited(cat->core.dev, "channel %u has an LED, so it is not a line\n",
				    line);
		return -EBUSY;
	}

	cat4016_gpio_hold(cat, line, true);

	return 0;
}

static void cat4016_gpio_free(struct gpio_chip *gc, unsigned int line)
{
	cat4016_gpio_hold(gpiochip_get_data(gc), line, false);
}

static int cat4016_gpio_get_direction(struct gpio_chip *gc, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int cat4016_gpio_direction_input(struct gpio_chip *gc, unsigned int line)
{
	dev_err_ratelimited(gc->parent, "line %u is an output; it cannot be an input or open drain\n",
			    line);

	return -EOPNOTSUPP;
}

static int cat4016_gpio_get(struct gpio_chip *gc, unsigned int line)
{
	struct cat4016 *cat = gpiochip_get_data(gc);
	bool on;

	mutex_lock(&cat->core.io_lock);
	on = cat4016_test(cat->spare, line);
	mutex_unlock(&cat->core.io_lock);

	return on;
}

static int cat4016_gpio_drive(struct gpio_chip *gc, unsigned int line, bool on, bool retry)
{
	struct cat4016 *cat = gpiochip_get_data(gc);
	bool was_on, was_line;
	int ret;

	mutex_lock(&cat->core.io_lock);
	was_on = cat4016_test(cat->spare, line);
	was_line = cat4016_test(cat->lines, line);
	cat4016_assign(cat->spare, line, on);
	cat4016_assign(cat->lines, line, true);
	ret = cat4016_send_now(cat);
	if (ret && !retry) {
		cat4016_assign(cat->spare, line, was_on);
		cat4016_assign(cat->lines, line, was_line);
	}
	mutex_unlock(&cat->core.io_lock);

	return ret;
}

/* If this fails the caller lets go, and the retry must not switch what nobody holds. */
static int cat4016_gpio_direction_output(struct gpio_chip *gc, unsigned int line, int value)
{
	return cat4016_gpio_drive(gc, line, value, false);
}

static int cat4016_gpio_set(struct gpio_chip *gc, unsigned int line, int value)
{
	return cat4016_gpio_drive(gc, line, value, true);
}

/* A word of a bitmap as a word of a frame, whose first byte has the first channels. */
static unsigned long cat4016_frame_word(unsigned long word)
{
	return IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ? swab(word) : word;
}

static int cat4016_gpio_set_multiple(struct gpio_chip *gc, unsigned long *mask,
				     unsigned long *bits)
{
	struct cat4016 *cat = gpiochip_get_data(gc);
	unsigned long *spare = (void *)cat->spare, *lines = (void *)cat->lines;
	int ret;

	mutex_lock(&cat->core.io_lock);
	for (unsigned int i = 0; i < BITS_TO_LONGS(gc->ngpio); i++) {
		unsigned long some = cat4016_frame_word(mask[i]);

		spare[i] = (spare[i] & ~some) | (cat4016_frame_word(bits[i]) & some);
		lines[i] |= some;
	}
	ret = cat4016_send_now(cat);
	mutex_unlock(&cat->core.io_lock);

	return ret;
}

CAT_GPIO_VOID_SETTERS(cat4016_gpio_set, cat4016_gpio_set_multiple)

static const struct gpio_chip cat4016_gpio_template = {
	.owner = THIS_MODULE,
	.request = cat4016_gpio_request,
	.free = cat4016_gpio_free,
	.get_direction = cat4016_gpio_get_direction,
	.direction_input = cat4016_gpio_direction_input,
	.direction_output = cat4016_gpio_direction_output,
	.get = cat4016_gpio_get,
	CAT_GPIO_SETTERS(cat4016_gpio_set, cat4016_gpio_set_multiple),
	.base = -1,
	.can_sleep = true,
};

/* gpiolib does not free the lines that are in use when their chip goes. */
static void cat4016_gpio_free_all(void *data)
{
	struct cat4016 *cat = data;

	mutex_lock(&cat->core.io_lock);
	memset(cat->held, 0, cat->chain.size);
	mutex_unlock(&cat->core.io_lock);
}

/* Call once the chain runs, so that no set returns before it is shown. */
int cat4016_gpio_register(struct cat4016 *cat)
{
	struct device *dev = cat->core.dev;
	struct gpio_chip *gc;
	int ret;

	if (!cat->gpio_controller)
		return 0;

	gc = devm_kmemdup(dev, &cat4016_gpio_template, sizeof(*gc), GFP_KERNEL);
	if (!gc)
		return -ENOMEM;

	gc->parent = dev;
	gc->label = dev_name(dev);
	gc->ngpio = cat->core.outputs;

	ret = devm_add_action(dev, cat4016_gpio_free_all, cat) ?:
	      devm_gpiochip_add_data(dev, gc, cat);

	return ret ? dev_err_probe(dev, ret, "cannot add a GPIO chip of %u lines\n", gc->ngpio) : 0;
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * The RESET line, which several CAT9532s may share. gpiolib does not count the users of a shared
 * line, and a line that is freed may fall and reset them all. So only the last chip frees it.
 */

#include <linux/gpio/consumer.h>
#include <linux/list.h>
#include <linux/mutex.h>

#include "../common/property.h"
#include "cat9532.h"

/*
 * The chips that have a RESET line. Only probe and unbind take the lock, and with no io_lock held,
 * so the line may be a pin of another CAT9532.
 */
static LIST_HEAD(cat9532_reset_users);
static DEFINE_MUTEX(cat9532_reset_lock);

static bool cat9532_reset_in_use(const struct gpio_desc *reset)
{
	struct cat9532 *chip;

	list_for_each_entry(chip, &cat9532_reset_users, reset_link)
		if (chip->reset == reset)
			return true;

	return false;
}

static struct gpio_desc *cat9532_reset_request(struct device *dev)
{
	struct gpio_desc *reset;

	reset = gpiod_get_optional(dev, "reset", GPIOD_ASIS);
	if (reset != ERR_PTR(-EBUSY) || list_empty(&cat9532_reset_users))
		return reset;

	/* Share the line only with a CAT9532. Another driver might assert it, or free it. */
	reset = cat_gpiod_get_shared(dev, "reset");
	if (!cat9532_reset_in_use(reset))
		return ERR_PTR(-EBUSY);

	return reset;
}

static void cat9532_reset_put(void *data)
{
	struct cat9532 *chip = data;

	guard(mutex)(&cat9532_reset_lock);

	list_del(&chip->reset_link);
	if (!cat9532_reset_in_use(chip->reset))
		gpiod_put(chip->reset);
}

/* Requests the optional RESET line as @chip->reset, without driving it. */
int cat9532_reset_get(struct cat9532 *chip)
{
	struct device *dev = chip->core.dev;

	scoped_guard(mutex, &cat9532_reset_lock) {
		chip->reset = cat9532_reset_request(dev);
		if (IS_ERR(chip->reset))
			return dev_err_probe(dev, PTR_ERR(chip->reset),
					     "%pfw: cannot get reset-gpios\n", dev_fwnode(dev));
		if (!chip->reset)
			return 0;

		list_add(&chip->reset_link, &cat9532_reset_users);
	}

	cat_warn_extra_gpios(&chip->core, "reset");

	return devm_add_action_or_reset(dev, cat9532_reset_put, chip);
}

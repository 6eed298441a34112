// SPDX-License-Identifier: GPL-2.0-only
/* The one platform driver of all mock controllers. A node's "kind" says which it is. */

#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "board.h"

static int board_part_probe(struct platform_device *pdev)
{
	static const char * const kinds[] = { "gpio", "i2c", "spi", "pwm", "supply" };
	static typeof(board_gpio_probe) * const probe[] = {
		board_gpio_probe, board_i2c_probe, board_spi_probe, board_pwm_probe,
		board_supply_probe,
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(kinds); i++)
		if (device_property_match_string(&pdev->dev, "kind", kinds[i]) >= 0)
			return probe[i](&pdev->dev);

	return dev_err_probe(&pdev->dev, -EINVAL, "kind must be gpio, i2c, spi, pwm or supply\n");
}

static const struct dev_pm_ops board_part_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(board_part_suspend, board_part_resume)
	NOIRQ_SYSTEM_SLEEP_PM_OPS(board_part_suspend_noirq, NULL)
};

static const struct of_device_id board_part_of_match[] = {
	{ .compatible = "cat-leds,board-part" },
	{ }
};

struct platform_driver board_part_driver = {
	.driver = {
		.name = "board-part",
		.of_match_table = board_part_of_match,
		.pm = pm_sleep_ptr(&board_part_pm_ops),
	},
	.probe = board_part_probe,
};

// SPDX-License-Identifier: GPL-2.0-only
/*
 * onsemi CAT4016 constant-current shift register: probe and power.
 *
 * Copyright (C) 2026 The cat-leds contributors
 *
 * Datasheet: "16-Channel Constant Current LED Driver",
 * Catalyst Semiconductor, document MD-5028, revision C.
 */

#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/spi/spi.h>

#include "../common/keeper.h"
#include "cat4016.h"
#include "grey.h"

#define CAT4016_VDD_MIN_MV	3000
#define CAT4016_VDD_MAX_MV	5500

static struct cat_keeper_driver cat4016_keeper_driver;

static void cat4016_invalidate(struct cat_core *core)
{
	cat4016_chain_invalidate(&to_cat4016(core)->chain);
}

static const struct cat_ops cat4016_ops = {
	.flush = cat4016_flush,
	.invalidate = cat4016_invalidate,
	.error_text = "cannot update the chain",
	.supply = "vdd",
	.min_mv = CAT4016_VDD_MIN_MV,
	.max_mv = CAT4016_VDD_MAX_MV,
	.lower_inputs = cat4016_lower_inputs,
	.max_brightness = 1,
	.grey_levels = CAT4016_GREY_FULL,
	.led_changed = cat4016_led_changed,
};

static const struct attribute_group *cat4016_groups[] = {
	&cat_group,
	&cat4016_frame_group,
	NULL
};

static int cat4016_probe_powered(struct cat_core *core)
{
	struct cat4016 *cat = to_cat4016(core);
	int ret;

	ret = cat4016_chain_start(&cat->chain, cat->spare_on);
	if (ret)
		return ret;

	ret = cat_register_leds(core);
	if (ret)
		return ret;

	ret = cat_start(core);
	if (ret)
		return ret;

	return cat4016_gpio_register(cat);
}

static int cat4016_probe(struct device *dev, const struct cat4016_transport *transport)
{
	struct cat4016 *cat;
	int ret;

	cat = devm_kzalloc(dev, sizeof(*cat), GFP_KERNEL);
	if (!cat)
		return -ENOMEM;

	cat->chain.core = &cat->core;
	cat->chain.transport = transport;

	ret = cat_init(&cat->core, dev, &cat4016_ops);
	if (ret)
		return ret;

	ret = cat4016_parse(cat);
	if (ret)
		return ret;

	ret = cat4016_chain_get(&cat->chain);
	if (ret)
		return ret;

	ret = cat4016_frame_init_grey(cat);
	if (ret)
		return ret;

	return cat_probe_with_keeper(&cat->core, &cat4016_keeper_driver, cat4016_probe_powered);
}

static DEFINE_SIMPLE_DEV_PM_OPS(cat4016_pm_ops, cat_suspend, cat_resume);

static const struct of_device_id cat4016_of_match[] = {
	{ .compatible = "onnn,cat4016" },
	{ }
};
MODULE_DEVICE_TABLE(of, cat4016_of_match);

static int cat4016_bitbang_probe(struct platform_device *pdev)
{
	return cat4016_probe(&pdev->dev, &cat4016_bitbang_transport);
}

static void cat4016_bitbang_shutdown(struct platform_device *pdev)
{
	cat_stop(platform_get_drvdata(pdev));
}

static struct platform_driver cat4016_bitbang_driver = {
	.driver = {
		.name = "leds-cat4016",
		.of_match_table = cat4016_of_match,
		.dev_groups = cat4016_groups,
		.pm = pm_sleep_ptr(&cat4016_pm_ops),
	},
	.probe = cat4016_bitbang_probe,
	.shutdown = cat4016_bitbang_shutdown,
};
MODULE_ALIAS("platform:leds-cat4016");

static int cat4016_spi_probe(struct spi_device *spi)
{
	return cat4016_probe(&spi->dev, &cat4016_spi_transport);
}

static void cat4016_spi_shutdown(struct spi_device *spi)
{
	cat_stop(spi_get_drvdata(spi));
}

static const struct spi_device_id cat4016_spi_ids[] = {
	{ "cat4016" },
	{ }
};
MODULE_DEVICE_TABLE(spi, cat4016_spi_ids);

static struct spi_driver cat4016_spi_driver = {
	.driver = {
		.name = "leds-cat4016",
		.of_match_table = cat4016_of_match,
		.dev_groups = cat4016_groups,
		.pm = pm_sleep_ptr(&cat4016_pm_ops),
	},
	.probe = cat4016_spi_probe,
	.shutdown = cat4016_spi_shutdown,
	.id_table = cat4016_spi_ids,
};

static int __init cat4016_init(void)
{
	int ret;

	ret = cat_keeper_driver_register(&cat4016_keeper_driver, "leds-cat4016-supply");
	if (ret)
		return ret;

	ret = platform_driver_register(&cat4016_bitbang_driver);
	if (ret)
		goto err_keeper;

	if (IS_ENABLED(CONFIG_SPI_MASTER)) {
		ret = spi_register_driver(&cat4016_spi_driver);
		if (ret)
			goto err_bitbang;
	}

	return 0;

err_bitbang:
	platform_driver_unregister(&cat4016_bitbang_driver);
err_keeper:
	cat_keeper_driver_unregister(&cat4016_keeper_driver);

	return ret;
}
module_init(cat4016_init);

static void __exit cat4016_exit(void)
{
	if (IS_ENABLED(CONFIG_SPI_MASTER))
		spi_unregister_driver(&cat4016_spi_driver);
	platform_driver_unregister(&cat4016_bitbang_driver);
	cat_keeper_driver_unregister(&cat4016_keeper_driver);
}
module_exit(cat4016_exit);

MODULE_DESCRIPTION("onsemi CAT4016 constant-current LED driver");
MODULE_LICENSE("GPL");

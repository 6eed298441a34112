// SPDX-License-Identifier: GPL-2.0-only
/* Stands in for a distribution's gpio-cat9532: it matches the same devices, and takes any. */

#include <linux/i2c.h>
#include <linux/module.h>

static int stand_in_probe(struct i2c_client *client)
{
	return 0;
}

static const struct of_device_id stand_in_of_match[] = {
	{ .compatible = "onnn,cat9532" },
	{ }
};
MODULE_DEVICE_TABLE(of, stand_in_of_match);

static const struct i2c_device_id stand_in_ids[] = {
	{ "cat9532" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, stand_in_ids);

static struct i2c_driver stand_in_driver = {
	.driver = {
		.name = "gpio-cat9532",
		.of_match_table = stand_in_of_match,
	},
	/* This is built for Linux 6.1 alone. */
	.probe_new = stand_in_probe,
	.id_table = stand_in_ids,
};
module_i2c_driver(stand_in_driver);

MODULE_DESCRIPTION("A stand-in for gpio-cat9532, for tests");
MODULE_LICENSE("GPL");

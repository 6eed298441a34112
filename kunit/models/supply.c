// SPDX-License-Identifier: GPL-2.0-only
/* A mock regulator that switches the net "<label>.out", and can fail to. */

#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "board.h"

struct board_supply {
	struct board_part part;
	struct board_net *out;
	struct regulator_dev *rdev;
};

static int board_supply_switch(struct regulator_dev *rdev, int level)
{
	struct board_supply *supply = rdev_get_drvdata(rdev);
	int ret = board_fault(&supply->part);

	if (!ret)
		board_drive(supply->out, level);

	return ret;
}

static int board_supply_enable(struct regulator_dev *rdev)
{
	return board_supply_switch(rdev, BOARD_HIGH);
}

static int board_supply_disable(struct regulator_dev *rdev)
{
	return board_supply_switch(rdev, 0);
}

static int board_supply_is_enabled(struct regulator_dev *rdev)
{
	struct board_supply *supply = rdev_get_drvdata(rdev);

	return board_sense(supply->out);
}

/* A driver may leave its supply on for good, and the next test must not find it so. */
static int board_supply_forget(struct board_part *part, u64 value)
{
	struct board_supply *supply = container_of(part, struct board_supply, part);

	supply->rdev->use_count = 0;
	board_drive(supply->out, 0);

	return 0;
}

static const struct regulator_ops board_supply_ops = {
	.enable = board_supply_enable,
	.disable = board_supply_disable,
	.is_enabled = board_supply_is_enabled,
};

static const struct regulator_desc board_supply_desc = {
	.name = "board-supply",
	.type = REGULATOR_VOLTAGE,
	.ops = &board_supply_ops,
	.owner = THIS_MODULE,
};

int board_supply_probe(struct device *dev)
{
	struct board_supply *supply = board_part_new(dev, sizeof(*supply));
	struct regulator_config config = {
		.dev = dev,
		.of_node = dev->of_node,
		.init_data = of_get_regulator_init_data(dev, dev->of_node, &board_supply_desc),
		.driver_data = supply,
	};

	if (!supply)
		return -ENOMEM;

	supply->out = board_net("%s.out", supply->part.name);
	if (!supply->out)
		return -ENOMEM;

	board_drive(supply->out, 0);

	supply->rdev = devm_regulator_register(dev, &board_supply_desc, &config);
	if (IS_ERR(supply->rdev))
		return PTR_ERR(supply->rdev);

	board_action(&supply->part, "forget", board_supply_forget);

	return 0;
}

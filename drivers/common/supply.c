// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chip's supply. An input that is high would feed a chip without power through its protection
 * diode, so the supply then stays on, even past unbind.
 */

#include <linux/kmemleak.h>
#include <linux/lockdep.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/units.h>

#include "supply.h"

#define CAT_SUPPLY_PROPERTY_SIZE 16

/*
 * A regulator stays on only while a consumer holds it, so the handle has to outlive the binding.
 * The device's next probe takes it back.
 */
struct cat_supply {
	struct list_head link;
	struct cat_core *core;
	struct device *dev;
	struct regulator *regulator;
};

static LIST_HEAD(cat_supplies_left_on);
static DEFINE_MUTEX(cat_supplies_lock);

int cat_supply_set(struct cat_core *core, bool on)
{
	int ret;

	lockdep_assert_held(&core->io_lock);

	if (!core->supply || core->powered == on)
		return 0;
	if (!on && core->ops->lower_inputs && !core->ops->lower_inputs(core))
		return 0;

	ret = on ? regulator_enable(core->supply) : regulator_disable(core->supply);
	if (!ret)
		core->powered = on;

	return ret;
}

/* There is no point in holding one that is always on, or that goes away with our overlay. */
static bool cat_supply_needs_holding(struct cat_core *core)
{
	char property[CAT_SUPPLY_PROPERTY_SIZE];
	struct device_node *node;
	bool needs;

	if (!dev_of_node(core->dev))
		return true;

	snprintf(property, sizeof(property), "%s-supply", core->ops->supply);
	node = of_parse_phandle(dev_of_node(core->dev), property, 0);
	needs = node && !of_property_read_bool(node, "regulator-always-on");
	of_node_put(node);

	return needs;
}

static void cat_supply_release(void *data)
{
	struct cat_supply *supply = data;
	struct cat_core *core = supply->core;

	mutex_lock(&core->io_lock);
	cat_supply_set(core, false);
	mutex_unlock(&core->io_lock);

	if (core->powered && (cat_supply_needs_holding(core) || regulator_disable(core->supply))) {
		/* If the module goes, the supply stays on until the next boot. */
		kmemleak_not_leak(supply);
		mutex_lock(&cat_supplies_lock);
		list_add(&supply->link, &cat_supplies_left_on);
		mutex_unlock(&cat_supplies_lock);
		return;
	}

	regulator_put(supply->regulator);
	put_device(supply->dev);
	kfree(supply);
}

static struct cat_supply *cat_supply_take_back(struct device *dev)
{
	struct cat_supply *supply, *found = NULL;

	mutex_lock(&cat_supplies_lock);
	list_for_each_entry(supply, &cat_supplies_left_on, link) {
		if (supply->dev == dev) {
			list_del(&supply->link);
			found = supply;
			break;
		}
	}
	mutex_unlock(&cat_supplies_lock);

	return found;
}

static struct cat_supply *cat_supply_get(struct device *dev, const char *name)
{
	struct regulator *regulator = regulator_get_optional(dev, name);
	struct cat_supply *supply;

	if (IS_ERR_OR_NULL(regulator))
		return ERR_PTR(PTR_ERR(regulator) ?: -ENODEV);

	supply = kzalloc(sizeof(*supply), GFP_KERNEL);
	if (!supply) {
		regulator_put(regulator);
		return ERR_PTR(-ENOMEM);
	}

	supply->dev = get_device(dev);
	supply->regulator = regulator;

	return supply;
}

static int cat_supply_enable(struct cat_core *core)
{
	struct cat_supply *supply = cat_supply_take_back(core->dev);
	int ret;

	core->powered = supply;
	if (!supply)
		supply = cat_supply_get(core->dev, core->ops->supply);
	if (IS_ERR(supply))
		return PTR_ERR(supply) == -ENODEV ? 0 : PTR_ERR(supply);

	supply->core = core;
	core->supply = supply->regulator;
	ret = devm_add_action_or_reset(core->dev, cat_supply_release, supply);
	if (ret)
		return ret;

	mutex_lock(&core->io_lock);
	ret = cat_supply_set(core, true);
	mutex_unlock(&core->io_lock);

	return ret;
}

int cat_supply_init(struct cat_core *core)
{
	const struct cat_ops *ops = core->ops;
	int ret, mv;

	ret = cat_supply_enable(core);
	if (ret)
		return dev_err_probe(core->dev, ret, "%pfw: cannot turn on %s-supply\n",
				     dev_fwnode(core->dev), ops->supply);

	/* Many supplies do not know their voltage. */
	mv = core->supply ? regulator_get_voltage(core->supply) / (int)MILLI : 0;
	if (mv > 0 && (mv < ops->min_mv || mv > ops->max_mv))
		dev_warn(core->dev, "%s-supply gives %d mV; the chip needs %u to %u mV\n",
			 ops->supply, mv, ops->min_mv, ops->max_mv);

	return 0;
}

// SPDX-License-Identifier: GPL-2.0-only
/* The chip's supply. It stays on while an input is high, which would feed a chip without power. */

#include <linux/lockdep.h>
#include <linux/regulator/consumer.h>
#include <linux/units.h>

#include "supply.h"

/* A regulator on one of the chip's own lines takes io_lock inside the regulator core's locks. */
static int cat_supply_switch(struct cat_core *core, bool on)
{
	int ret;

	mutex_unlock(&core->io_lock);
	ret = on ? regulator_enable(core->supply) : regulator_disable(core->supply);
	mutex_lock(&core->io_lock);

	return ret;
}

int cat_supply_set(struct cat_core *core, bool on)
{
	int ret;

	lockdep_assert_held(&core->io_lock);

	if (!core->supply || core->powered == on)
		return 0;
	if (!on && core->ops->lower_inputs && !core->ops->lower_inputs(core))
		return 0;

	/* Whoever needs the chip meanwhile turns it on, and the regulator core counts us both. */
	core->powered = false;
	ret = cat_supply_switch(core, on);
	if (!on) {
		core->powered |= !!ret;
		return ret;
	}
	if (ret)
		return ret;

	if (core->powered)
		ret = cat_supply_switch(core, false);
	else
		core->powered = true;

	/* A suspend or another flush may have got in, so the caller's plan is out of date. */
	return ret ?: CAT_START_OVER;
}

static int cat_supply_failed(struct cat_core *core, int err)
{
	return dev_err_probe(core->dev, err, "%pfw: cannot turn on %s-supply\n",
			     dev_fwnode(core->dev), core->ops->supply);
}

static void cat_supply_release(void *data)
{
	struct cat_core *core = data;

	if (core->powered)
		regulator_disable(core->supply);
}

int cat_supply_get(struct cat_core *core)
{
	struct regulator *supply = devm_regulator_get_optional(core->dev, core->ops->supply);

	if (IS_ERR(supply))
		return PTR_ERR(supply) == -ENODEV ? 0 : cat_supply_failed(core, PTR_ERR(supply));

	core->supply = supply;

	return devm_add_action(core->dev, cat_supply_release, core);
}

int cat_supply_start(struct cat_core *core)
{
	const struct cat_ops *ops = core->ops;
	int ret, mv;

	mutex_lock(&core->io_lock);
	ret = cat_supply_set(core, true);
	mutex_unlock(&core->io_lock);
	if (ret < 0)
		return cat_supply_failed(core, ret);

	/* Many supplies do not know their voltage. */
	mv = core->supply ? regulator_get_voltage(core->supply) / (int)MILLI : 0;
	if (mv > 0 && (mv < ops->min_mv || mv > ops->max_mv))
		dev_warn(core->dev, "%s-supply gives %d mV; the chip needs %u to %u mV\n",
			 ops->supply, mv, ops->min_mv, ops->max_mv);

	return 0;
}

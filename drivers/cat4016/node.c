// SPDX-License-Identifier: GPL-2.0-only
/* Reads a CAT4016's node: the length of the chain, and what is on its channels. */

#include <linux/property.h>

#include "../common/node.h"
#include "cat4016.h"

static int cat4016_parse_child(struct cat_core *core, struct fwnode_handle *node)
{
	struct cat4016 *cat = to_cat4016(core);
	bool pwm = device_property_present(core->dev, "pwms");

	if (!cat_node_is(node, "dimmer") || fwnode_property_present(node, "reg"))
		return cat_parse_led(core, node);
	if (!pwm && gpiod_count(core->dev, "blank") <= 0)
		return cat_refuse(core, node, "a dimmer needs blank-gpios or pwms");
	if (cat->dimmer)
		return cat_refuse(core, node, "is a second dimmer; only one is allowed");

	cat->dimmer = cat_led_new(core, node, 1);
	if (!cat->dimmer)
		return -ENOMEM;

	cat->dimmer->default_state = LEDS_DEFSTATE_ON;
	if (pwm)
		cat->dimmer->mc.led_cdev.max_brightness = LED_FULL;

	return cat_led_finish(cat->dimmer);
}

int cat4016_parse(struct cat4016 *cat)
{
	struct cat_core *core = &cat->core;
	u32 chips = 1;
	int ret;

	ret = cat_optional_u32(core, dev_fwnode(core->dev), "#daisy-chained-devices", 1,
			       CAT4016_MAX_CHIPS, &chips);
	if (ret)
		return ret;

	cat->chain.size = chips * CAT4016_CHIP_BYTES;

	return cat_parse_children(core, chips * CAT4016_CHANNELS, cat4016_parse_child);
}

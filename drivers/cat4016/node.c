// SPDX-License-Identifier: GPL-2.0-only
/* Reads a CAT4016's node: the length of the chain, and what is on its channels. */

#include <dt-bindings/gpio/gpio.h>
#include <linux/bitmap.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "../common/lines.h"
#include "../common/node.h"
#include "cat4016.h"

#define CAT4016_GPIO_CELLS	2

/* Puts a line into the first frame. @name is the property that asks for it. */
static int cat4016_init_line(struct cat4016 *cat, struct fwnode_handle *node, const char *name,
			     unsigned int line, bool on)
{
	if (line >= cat->core.outputs)
		return cat_refuse(&cat->core, node, "%s names channel %u; it must be 0 to %u",
				  name, line, cat->core.outputs - 1);
	if (test_bit(line, cat->led_mask))
		return cat_refuse(&cat->core, node, "%s names channel %u, which has an LED",
				  name, line);

	__assign_bit(line, cat->spare_on, on);
	__set_bit(line, cat->set_as_line);

	return 0;
}

static int cat4016_parse_initial_states(struct cat4016 *cat, struct fwnode_handle *node)
{
	u32 *states __free(kfree) = NULL;
	const char *name = "lines-initial-states";
	int count, ret;

	if (!fwnode_property_present(node, name))
		return 0;
	if (!cat->gpio_controller) {
		cat_report(&cat->core, node, CAT_IGNORED,
			   "lines-initial-states needs gpio-controller");
		return 0;
	}

	count = cat_read_cells(&cat->core, node, name, false, &states);
	if (count < 0)
		return count;

	for (unsigned int line = 0; line < count * BITS_PER_TYPE(u32); line++) {
		if (!(states[line / BITS_PER_TYPE(u32)] & BIT(line % BITS_PER_TYPE(u32))))
			continue;

		ret = cat4016_init_line(cat, node, name, line, true);
		if (ret)
			return ret;
	}

	return 0;
}

static int cat4016_parse_hog(struct cat_core *core, struct fwnode_handle *hog, u32 line, u32 flags,
			     unsigned long *reserved)
{
	bool active = fwnode_property_present(hog, "output-high");
	bool active_low = flags & GPIO_ACTIVE_LOW;
	struct cat4016 *cat = to_cat4016(core);
	int ret;

	if (!cat->gpio_controller)
		return cat_refuse(core, hog, "a hog needs gpio-controller");
	if (is_of_node(hog) && !device_property_present(core->dev, "#gpio-cells"))
		return cat_refuse(core, hog, "a hog needs gpio-controller and #gpio-cells");
	if (fwnode_property_present(hog, "input") ||
	    fwnode_property_present(hog, "output-low") == active)
		return cat_refuse(core, hog, "a hog must be either output-high or output-low");
	if (flags & GPIO_SINGLE_ENDED)
		return cat_refuse(core, hog, "a line cannot be open drain or open source");
	if (line < core->outputs && test_bit(line, reserved))
		return cat_refuse(core, hog, "gpios names channel %u, which is reserved", line);

	ret = cat4016_init_line(cat, hog, "gpios", line, active != active_low);
	if (ret)
		return ret;

	return cat_claim(core, hog, "gpios", line);
}

static int cat4016_parse_lines(struct cat4016 *cat, struct fwnode_handle *node)
{
	struct cat_core *core = &cat->core;
	unsigned long *reserved;
	u32 cells;
	int ret;

	reserved = devm_bitmap_zalloc(core->dev, core->outputs, GFP_KERNEL);
	if (!reserved)
		return -ENOMEM;

	cat->gpio_controller = fwnode_property_present(node, "gpio-controller");
	if (cat->gpio_controller) {
		ret = cat_optional_u32(core, node, "#gpio-cells", CAT4016_GPIO_CELLS,
				       CAT4016_GPIO_CELLS, &cells);
		if (ret)
			return ret;

		ret = cat_parse_reserved(core, reserved);
		if (ret)
			return ret;
	}

	ret = cat4016_parse_initial_states(cat, node);
	if (ret)
		return ret;

	/* Last, as a hog overrides an initial state. */
	return cat_parse_hogs(core, cat4016_parse_hog, reserved);
}

static int cat4016_parse_dimmer(struct cat4016 *cat, struct fwnode_handle *node)
{
	struct cat_core *core = &cat->core;
	bool pwm = device_property_present(core->dev, "pwms");

	if (!pwm && gpiod_count(core->dev, "blank") <= 0)
		return cat_refuse(core, node, "a dimmer needs blank-gpios or pwms");
	if (cat->dimmer)
		return cat_refuse(core, node, "is a second dimmer; only one is allowed");

	cat->dimmer = cat_led_add(core, node, 1);
	if (!cat->dimmer)
		return -ENOMEM;

	cat->dimmer->default_state = LEDS_DEFSTATE_ON;
	if (pwm)
		cat->dimmer->mc.led_cdev.max_brightness = LED_FULL;

	return cat_led_parse_properties(cat->dimmer);
}

static int cat4016_parse_child(struct cat_core *core, struct fwnode_handle *node)
{
	if (cat_node_is_hog(node))
		return 0;
	if (cat_node_is(node, "dimmer") && !fwnode_property_present(node, "reg"))
		return cat4016_parse_dimmer(to_cat4016(core), node);

	return cat_parse_led(core, node);
}

/*
 * In a node ported from gpio-74x164, these would be ignored in silence: the chain would count as
 * one chip, and stay blanked.
 */
static void cat4016_warn_74x164(struct cat_core *core, struct fwnode_handle *node)
{
	if (fwnode_property_present(node, "registers-number"))
		cat_report(core, node, CAT_IGNORED,
			   "registers-number is for gpio-74x164: use #daisy-chained-devices, with half the count, rounded up");
	if (fwnode_property_present(node, "enable-gpios"))
		cat_report(core, node, CAT_IGNORED,
			   "enable-gpios is for gpio-74x164: use blank-gpios, with the opposite polarity");
}

int cat4016_parse(struct cat4016 *cat)
{
	struct cat_core *core = &cat->core;
	struct fwnode_handle *node = dev_fwnode(core->dev);
	u32 chips = 1;
	int ret;

	cat4016_warn_74x164(core, node);

	ret = cat_optional_u32(core, node, "#daisy-chained-devices", 1, CAT4016_MAX_CHIPS, &chips);
	if (ret)
		return ret;

	ret = cat_parse_children(core, chips * CAT4016_CHANNELS, cat4016_parse_child);
	if (ret)
		return ret;

	ret = cat4016_frame_alloc(cat);
	if (ret)
		return ret;

	return cat4016_parse_lines(cat, node);
}

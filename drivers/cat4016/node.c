// SPDX-License-Identifier: GPL-2.0-only
/* Reads a CAT4016's node: the length of the chain, and what is on its channels. */

#include <dt-bindings/gpio/gpio.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "../common/node.h"
#include "cat4016.h"

#define CAT4016_GPIO_CELLS	2
#define CAT4016_RANGE_CELLS	2
#define CAT4016_INITIAL		"lines-initial-states"

struct cat4016_cells {
	u32 *at;
	int count;
};

/* Reads a list of groups of @group cells. Free @cells->at, whatever the result. */
static int cat4016_read_cells(struct cat_core *core, struct fwnode_handle *node, const char *name,
			      unsigned int group, struct cat4016_cells *cells)
{
	cells->count = fwnode_property_count_u32(node, name);
	if (cells->count <= 0 || cells->count % group)
		return cat_refuse(core, node, "%s must be a list of %s", name,
				  group == 1 ? "cells" : "pairs of cells");

	cells->at = kcalloc(cells->count, sizeof(*cells->at), GFP_KERNEL);
	if (!cells->at)
		return -ENOMEM;

	return fwnode_property_read_u32_array(node, name, cells->at, cells->count);
}

static int cat4016_start_line(struct cat4016 *cat, struct fwnode_handle *node, const char *name,
			      unsigned int line, bool on)
{
	if (line >= cat->core.outputs)
		return cat_refuse(&cat->core, node, "%s names channel %u; it must be 0 to %u",
				  name, line, cat->core.outputs - 1);
	if (cat4016_test(cat->owned, line))
		return cat_refuse(&cat->core, node, "%s names channel %u, which has an LED",
				  name, line);

	cat4016_assign(cat->spare, line, on);
	cat4016_assign(cat->lines, line, true);

	return 0;
}

static int cat4016_parse_initial_states(struct cat4016 *cat, struct fwnode_handle *node)
{
	struct cat4016_cells states = { };
	int ret;

	if (!fwnode_property_present(node, CAT4016_INITIAL))
		return 0;
	if (!cat->gpio_controller) {
		cat_report(&cat->core, node, CAT_IGNORED, CAT4016_INITIAL " needs gpio-controller");
		return 0;
	}

	ret = cat4016_read_cells(&cat->core, node, CAT4016_INITIAL, 1, &states);
	for (unsigned int line = 0; !ret && line < states.count * BITS_PER_TYPE(u32); line++)
		if (states.at[line / BITS_PER_TYPE(u32)] & BIT(line % BITS_PER_TYPE(u32)))
			ret = cat4016_start_line(cat, node, CAT4016_INITIAL, line, true);
	kfree(states.at);

	return ret;
}

static int cat4016_hog_line(struct cat4016 *cat, struct fwnode_handle *hog, u32 line, u32 flags,
			    bool active, const struct cat4016_cells *reserved)
{
	if (flags & GPIO_SINGLE_ENDED)
		return cat_refuse(&cat->core, hog, "a line cannot be open drain or open source");

	for (int i = 0; i < reserved->count; i += CAT4016_RANGE_CELLS)
		if (line >= reserved->at[i] && line - reserved->at[i] < reserved->at[i + 1])
			return cat_refuse(&cat->core, hog,
					  "gpios names channel %u, which is reserved", line);

	return cat4016_start_line(cat, hog, "gpios", line, active != (flags & GPIO_ACTIVE_LOW)) ?:
	       cat_claim(&cat->core, hog, "gpios", line);
}

/* gpiolib takes a hog only after the first frame, and passes over most wrong ones in silence. */
static int cat4016_parse_hog(struct cat4016 *cat, struct fwnode_handle *hog,
			     const struct cat4016_cells *reserved)
{
	bool active = fwnode_property_present(hog, "output-high");
	struct cat4016_cells gpios = { };
	struct cat_core *core = &cat->core;
	int ret;

	if (!cat->gpio_controller || !device_property_present(core->dev, "#gpio-cells"))
		return cat_refuse(core, hog, "a hog needs gpio-controller and #gpio-cells");
	if (fwnode_property_present(hog, "input") ||
	    fwnode_property_present(hog, "output-low") == active)
		return cat_refuse(core, hog, "a hog must be either output-high or output-low");

	ret = cat4016_read_cells(core, hog, "gpios", CAT4016_GPIO_CELLS, &gpios);
	for (int i = 0; !ret && i < gpios.count; i += CAT4016_GPIO_CELLS)
		ret = cat4016_hog_line(cat, hog, gpios.at[i], gpios.at[i + 1], active, reserved);
	kfree(gpios.at);

	return ret;
}

static int cat4016_parse_hogs(struct cat4016 *cat, struct fwnode_handle *node,
			      const struct cat4016_cells *reserved)
{
	int ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
		if (!fwnode_property_present(child, "gpio-hog"))
			continue;

		ret = cat4016_parse_hog(cat, child, reserved);
		if (ret)
			return ret;
	}

	return 0;
}

static int cat4016_parse_lines(struct cat4016 *cat, struct fwnode_handle *node)
{
	struct cat4016_cells reserved = { };
	struct cat_core *core = &cat->core;
	int ret = 0;
	u32 cells;

	cat->gpio_controller = fwnode_property_present(node, "gpio-controller");
	if (cat->gpio_controller)
		ret = cat_optional_u32(core, node, "#gpio-cells", CAT4016_GPIO_CELLS,
				       CAT4016_GPIO_CELLS, &cells);
	if (!ret && cat->gpio_controller && fwnode_property_present(node, "gpio-reserved-ranges"))
		ret = cat4016_read_cells(core, node, "gpio-reserved-ranges", CAT4016_RANGE_CELLS,
					 &reserved);

	/* A hog overrides an initial state. */
	ret = ret ?: cat4016_parse_initial_states(cat, node) ?:
	      cat4016_parse_hogs(cat, node, &reserved);
	kfree(reserved.at);

	return ret;
}

static int cat4016_parse_child(struct cat_core *core, struct fwnode_handle *node)
{
	struct cat4016 *cat = to_cat4016(core);
	bool pwm = device_property_present(core->dev, "pwms");

	if (fwnode_property_present(node, "gpio-hog"))
		return 0;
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
	struct fwnode_handle *node = dev_fwnode(core->dev);
	u32 chips = 1;
	int ret;

	ret = cat_optional_u32(core, node, "#daisy-chained-devices", 1, CAT4016_MAX_CHIPS, &chips);
	if (ret)
		return ret;

	cat->chain.size = chips * CAT4016_CHIP_BYTES;

	return cat_parse_children(core, chips * CAT4016_CHANNELS, cat4016_parse_child) ?:
	       cat4016_frame_alloc(cat) ?: cat4016_parse_lines(cat, node);
}

// SPDX-License-Identifier: GPL-2.0-only
/* What a CAT4016 chain should show, from its LEDs and the frame file. */

#include <linux/string.h>

#include "cat4016.h"

static void cat4016_assign(u8 *frame, unsigned int channel, bool on)
{
	frame[channel / BITS_PER_BYTE] &= ~BIT(channel % BITS_PER_BYTE);
	frame[channel / BITS_PER_BYTE] |= on << channel % BITS_PER_BYTE;
}

void cat4016_led_changed(struct cat_led *led)
{
	struct cat4016 *cat = to_cat4016(led->core);

	if (led != cat->dimmer)
		cat_for_each_output(out, led)
			cat4016_assign(cat->wanted, out->channel, cat_led_level(led, out));
}

/* Fills in the next frame, and returns the level to show it at. */
static int cat4016_compose(struct cat4016 *cat)
{
	struct cat_core *core = &cat->core;
	int level = LED_FULL;
	struct cat_led *led;

	spin_lock_irq(&core->want_lock);
	cat_leds_advance(core);
	memcpy(cat->next, cat->wanted, cat->chain.size);
	if (cat->dimmer)
		level = cat_led_level(cat->dimmer, cat->dimmer->outputs);
	spin_unlock_irq(&core->want_lock);

	if (core->mode == CAT_RUNNING)
		return level;

	for (unsigned int i = 0; i < cat->chain.size; i++)
		cat->next[i] &= cat->owned[i];
	list_for_each_entry(led, &core->leds, link)
		if (led != cat->dimmer && cat_led_forced_dark(led))
			cat_for_each_output(out, led)
				cat4016_assign(cat->next, out->channel, false);

	/* A retained LED needs the dimmer as it is. */
	return memchr_inv(cat->next, 0, cat->chain.size) ? level : 0;
}

int cat4016_flush(struct cat_core *core)
{
	struct cat4016 *cat = to_cat4016(core);
	int level = cat4016_compose(cat);

	if (core->mode != CAT_RUNNING && !memchr_inv(cat->next, 0, cat->chain.size))
		return cat4016_chain_rest(&cat->chain, cat->next);

	return cat4016_chain_show(&cat->chain, cat->next, level);
}

static ssize_t frame_read(struct file *file, struct kobject *kobj,
			  CAT_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			  size_t count)
{
	struct cat4016 *cat = to_cat4016(dev_get_drvdata(kobj_to_dev(kobj)));
	ssize_t ret;

	spin_lock_irq(&cat->core.want_lock);
	ret = memory_read_from_buffer(buf, count, &offset, cat->wanted, cat->chain.size);
	spin_unlock_irq(&cat->core.want_lock);

	return ret;
}

static ssize_t frame_write(struct file *file, struct kobject *kobj,
			   CAT_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			   size_t count)
{
	struct cat_core *core = dev_get_drvdata(kobj_to_dev(kobj));
	struct cat4016 *cat = to_cat4016(core);
	int ret;

	if (offset || count != cat->chain.size) {
		dev_err_ratelimited(core->dev, "frame: got %zu bytes at %lld; must be %u at 0\n",
				    count, offset, cat->chain.size);
		return -EINVAL;
	}

	mutex_lock(&core->io_lock);
	spin_lock_irq(&core->want_lock);
	for (unsigned int i = 0; i < cat->chain.size; i++)
		cat->wanted[i] = (cat->wanted[i] & cat->owned[i]) |
				   (buf[i] & ~cat->owned[i]);
	spin_unlock_irq(&core->want_lock);
	ret = cat_flush_locked(core);
	mutex_unlock(&core->io_lock);

	return ret ?: count;
}

/* With a size, sysfs would cut a write that is too long down to a valid frame. */
static CAT_BIN_CONST BIN_ATTR_RW(frame, 0);

static CAT_BIN_CONST struct bin_attribute *CAT_BIN_CONST cat4016_bin_attrs[] = {
	&bin_attr_frame,
	NULL
};

const struct attribute_group cat4016_frame_group = {
	.bin_attrs = cat4016_bin_attrs,
};

int cat4016_frame_init(struct cat4016 *cat)
{
	struct device *dev = cat->core.dev;
	unsigned int channel;

	cat->owned = devm_kzalloc(dev, cat->chain.size, GFP_KERNEL);
	cat->wanted = devm_kzalloc(dev, cat->chain.size, GFP_KERNEL);
	cat->next = devm_kzalloc(dev, cat->chain.size, GFP_KERNEL);
	if (!cat->owned || !cat->wanted || !cat->next)
		return -ENOMEM;

	for_each_set_bit(channel, cat->core.claimed, cat->core.outputs)
		cat4016_assign(cat->owned, channel, true);

	return 0;
}

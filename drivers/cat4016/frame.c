// SPDX-License-Identifier: GPL-2.0-only
/* Composes what a CAT4016 chain should show, from its LEDs, its lines and the frame file. */

#include <linux/bitmap.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "cat4016.h"
#include "grey.h"

static bool cat4016_led_is_grey(const struct cat4016 *cat, const struct cat_led *led)
{
	return led != cat->dimmer && led->max_brightness > 1;
}

void cat4016_led_changed(struct cat_led *led)
{
	unsigned int full = led->max_brightness * led->scale;
	struct cat4016 *cat = to_cat4016(led->core);

	if (led == cat->dimmer)
		return;

	cat_for_each_output(out, led) {
		unsigned int level = cat_led_level(led, out);

		__assign_bit(out->channel, cat->led_on, level);
		if (cat4016_led_is_grey(cat, led))
			cat4016_cycle_set_level(cat->cycle, out->channel,
						cat4016_grey_level(level, full));
	}
}

/*
 * Whether a consumer may yet set a line. Hogs are requested too, but never change; they are the
 * requested lines that are in core.claimed.
 */
static bool cat4016_lines_in_use(const struct cat4016 *cat)
{
	return !bitmap_subset(cat->requested, cat->core.claimed, cat->core.outputs);
}

/* In suspend and after shutdown only lines and retained LEDs stay on, grey ones at full. */
static int cat4016_show_retained(struct cat4016 *cat, unsigned int dimmer)
{
	unsigned int channels = cat->core.outputs;
	struct cat_led *led;

	if (cat->cycle)
		cat4016_cycle_stop(cat->cycle);

	bitmap_or(cat->next, cat->requested, cat->set_as_line, channels);
	bitmap_and(cat->next, cat->next, cat->spare_on, channels);
	list_for_each_entry(led, &cat->core.leds, link) {
		if (led == cat->dimmer || cat_led_forced_off(led))
			continue;

		cat_for_each_output(out, led)
			__assign_bit(out->channel, cat->next, cat_led_level(led, out));
	}

	/*
	 * After shutdown, keep even a dark chain running while a line is in use. gpio-poweroff may
	 * set it with interrupts off, when a PWM on BLANK could not be started again.
	 */
	if (!bitmap_empty(cat->next, channels) ||
	    (cat->core.mode == CAT_STOPPED && cat4016_lines_in_use(cat)))
		return cat4016_chain_show(&cat->chain, cat->next, dimmer);

	return cat4016_chain_idle(&cat->chain);
}

int cat4016_flush(struct cat_core *core)
{
	struct cat4016 *cat = to_cat4016(core);
	unsigned int dimmer = LED_FULL;

	cat_leds_update(core);
	if (cat->dimmer)
		dimmer = cat_led_level(cat->dimmer, cat->dimmer->outputs);

	if (core->mode != CAT_RUNNING)
		return cat4016_show_retained(cat, dimmer);

	bitmap_or(cat->next, cat->led_on, cat->spare_on, core->outputs);
	if (cat->cycle)
		return cat4016_cycle_show(cat->cycle, cat->next, dimmer);

	return cat4016_chain_show(&cat->chain, cat->next, dimmer);
}

/* Sends the frame even if it has not changed, as the chain may have lost it. Needs io_lock. */
int cat4016_send_now(struct cat4016 *cat)
{
	cat->chain.sent_valid = false;

	return cat_flush_locked(&cat->core);
}

/* Setting a line does not turn the supply on, so it stays on for a line that is in use. */
bool cat4016_lower_inputs(struct cat_core *core)
{
	struct cat4016 *cat = to_cat4016(core);

	return !cat4016_lines_in_use(cat) && cat4016_chain_lower_inputs(&cat->chain);
}

static ssize_t frame_read(struct file *file, struct kobject *kobj,
			  CAT_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			  size_t count)
{
	struct cat_core *core = dev_get_drvdata(kobj_to_dev(kobj));
	struct cat4016 *cat = to_cat4016(core);
	unsigned int first;

	if (offset >= cat->chain.size)
		return 0;

	first = offset;
	count = min_t(size_t, count, cat->chain.size - first);

	guard(mutex)(&core->io_lock);

	cat_leds_copy_requests(core);
	bitmap_or(cat->next, cat->led_on, cat->spare_on, core->outputs);
	for (unsigned int i = 0; i < count; i++)
		buf[i] = bitmap_get_value8(cat->next, (first + i) * BITS_PER_BYTE);

	return count;
}

/* Sets the channels that have no LED and are not requested as a line. */
static void cat4016_set_frame(struct cat4016 *cat, const u8 *bytes)
{
	unsigned int channels = cat->core.outputs;

	for (unsigned int i = 0; i < cat->chain.size; i++)
		bitmap_set_value8(cat->next, bytes[i], i * BITS_PER_BYTE);

	bitmap_andnot(cat->next, cat->next, cat->led_mask, channels);
	bitmap_replace(cat->spare_on, cat->next, cat->spare_on, cat->requested, channels);
	bitmap_and(cat->set_as_line, cat->set_as_line, cat->requested, channels);
}

static ssize_t frame_write(struct file *file, struct kobject *kobj,
			   CAT_BIN_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			   size_t count)
{
	struct cat_core *core = dev_get_drvdata(kobj_to_dev(kobj));
	struct cat4016 *cat = to_cat4016(core);
	u32 into_frame;
	int ret;

	/* A file that is kept open moves on by a frame with each write. */
	div_u64_rem(offset, cat->chain.size, &into_frame);
	if (into_frame || count != cat->chain.size) {
		dev_err_ratelimited(core->dev,
				    "frame: got %zu bytes at %lld; must be %u at 0, or at a multiple of that\n",
				    count, offset, cat->chain.size);
		return -EINVAL;
	}

	guard(mutex)(&core->io_lock);

	cat4016_set_frame(cat, buf);
	ret = cat4016_send_now(cat);
	if (ret)
		return ret;

	return count;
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

/* Allocates the bitmaps. Call once the LEDs, and nothing else, have claimed their channels. */
int cat4016_frame_alloc(struct cat4016 *cat)
{
	unsigned long **bitmaps[] = {
		&cat->led_mask, &cat->led_on, &cat->spare_on, &cat->requested, &cat->set_as_line,
		&cat->next,
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(bitmaps); i++) {
		*bitmaps[i] = devm_bitmap_zalloc(cat->core.dev, cat->core.outputs, GFP_KERNEL);
		if (!*bitmaps[i])
			return -ENOMEM;
	}

	bitmap_copy(cat->led_mask, cat->core.claimed, cat->core.outputs);

	return 0;
}

/* Creates the cycle, if an LED has grey levels. Call before the LEDs are registered. */
int cat4016_frame_init_grey(struct cat4016 *cat)
{
	struct cat_led *led;

	list_for_each_entry(led, &cat->core.leds, link) {
		if (!cat4016_led_is_grey(cat, led))
			continue;

		if (!cat->cycle)
			cat->cycle = cat4016_cycle_create(&cat->chain);
		if (IS_ERR(cat->cycle))
			return dev_err_probe(cat->core.dev, PTR_ERR(cat->cycle),
					     "cannot set up grey levels\n");

		cat_for_each_output(out, led)
			cat4016_cycle_add_channel(cat->cycle, out->channel);

		/* A wide range is rounded to the cycle's steps, so its colours must come exact. */
		if (led->max_brightness > CAT4016_GREY_FULL)
			led->scale = led->max_brightness;
	}

	return 0;
}

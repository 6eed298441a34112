/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CAT4016_H
#define CAT4016_H

#include <linux/sysfs.h>

#include "../common/led.h"
#include "chain.h"

/**
 * struct cat4016 - a chain's outputs; frames here are laid out as the "frame" file is
 * @core: LEDs and the flush worker
 * @chain: the wire
 * @dimmer: the LED that stands for BLANK, or NULL
 * @owned: the channels that belong to an LED
 * @wanted: the frame to show; guarded by want_lock
 * @next: the frame that is being sent; guarded by io_lock
 */
struct cat4016 {
	struct cat_core core;
	struct cat4016_chain chain;
	struct cat_led *dimmer;
	u8 *owned;
	u8 *wanted;
	u8 *next;
};

static inline struct cat4016 *to_cat4016(struct cat_core *core)
{
	return container_of(core, struct cat4016, core);
}

/* node.c */
int cat4016_parse(struct cat4016 *cat);

/* frame.c */
extern const struct attribute_group cat4016_frame_group;

int cat4016_frame_init(struct cat4016 *cat);
void cat4016_led_changed(struct cat_led *led);
int cat4016_flush(struct cat_core *core);

#endif

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CAT3636_H
#define CAT3636_H

#include "../common/flush.h"
#include "../common/node.h"
#include "../common/supply.h"
#include "plan.h"
#include "wire.h"

/**
 * struct cat3636 - one chip
 * @core: LEDs and the flush worker
 * @wire: guarded by io_lock, as are @fell and @settled
 * @sources: the banks that each "reg" stands for
 * @limit: the highest level of each bank; 0 for one without an LED
 * @lockout: the pump is not to return to 1x mode by itself
 * @fell: a current has fallen since the pump last chose its mode
 * @settled: no current has changed for CAT3636_SETTLE_MS
 * @settle: sets @settled
 */
struct cat3636 {
	struct cat_core core;
	struct cat3636_wire wire;
	unsigned long sources[CAT3636_BANKS];
	u8 limit[CAT3636_BANKS];
	bool lockout;
	bool fell;
	bool settled;
	struct delayed_work settle;
};

static inline struct cat3636 *to_cat3636(struct cat_core *core)
{
	return container_of(core, struct cat3636, core);
}

/* node.c */
int cat3636_parse_output(struct cat_led *led, struct fwnode_handle *node, unsigned int reg);
int cat3636_parse(struct cat3636 *chip);

/* update.c */
int cat3636_flush(struct cat_core *core);
unsigned int cat3636_actual(struct cat_core *core, unsigned int reg);
int cat3636_update_init(struct cat3636 *chip);

/* debugfs.c */
int cat3636_debugfs_init(struct cat3636 *chip);

#endif

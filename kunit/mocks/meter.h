/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef BOARD_METER_H
#define BOARD_METER_H

#include "board.h"

/* In place of a CAT4016's channel: what BLANK lets through. */
#define BOARD_LIGHT_BLANK	(-1)

/**
 * struct board_light - what an output does until its chip next changes
 * @share: how much of the time BLANK lets the current flow, out of BOARD_HIGH; 0 is dark
 * @microamp: the current, if the chip sets it
 * @start: when an engine began to count
 * @period_ns: the engine's period, or 0 for an output that is on no engine
 * @lit_ns: the first part of the period, in which the output is lit
 */
struct board_light {
	u32 share;
	u32 microamp;
	u64 start;
	u32 period_ns;
	u32 lit_ns;
};

void board_meter_note(struct board_model *model, u64 when);
void board_meter_asleep(void);
void board_meter_init(struct dentry *dir);

#endif

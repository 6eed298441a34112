/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_REPORT_H
#define REPLAY_REPORT_H

#include "rate.h"

extern const struct model_ops report_ops;

__printf(2, 3) void report_line(u64 when, const char *fmt, ...);
void report_sampling(struct model *model, const struct sampling *sampling);
void report_start(struct model *model, u64 when);
void report_end(struct model *model, u64 when);

#endif

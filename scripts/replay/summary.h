/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_SUMMARY_H
#define REPLAY_SUMMARY_H

#include "common.h"

void summary_state(bool known);
void summary_broken(struct model *model, const struct model_rule *rule, u64 when, u64 measured);
void summary_doubted(struct model *model, const struct model_rule *rule, u64 measured);
void summary_too_fine(struct model *model, const struct model_rule *rule);
u64 summary_print(const struct model *model);

#endif

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_DUTY_H
#define REPLAY_DUTY_H

#include "cat9532.h"

void duty_watch(const struct model_dimmer *chip, u64 when);
void duty_end(const struct model_dimmer *chip);

#endif

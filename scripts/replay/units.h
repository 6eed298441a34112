/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_UNITS_H
#define REPLAY_UNITS_H

#include "common.h"

#define VALUE_LEN	48

const char *format_time(char *text, u64 ns);
const char *format_value(char *text, double value, const char *unit);

#endif

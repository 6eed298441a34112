/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_TIMESTAMP_H
#define REPLAY_TIMESTAMP_H

#include "capture.h"

/**
 * struct timestamp - a time as a table has it
 * @sec: whole seconds, rounded down
 * @fs: the femtoseconds after that
 * @place: the power of ten of its last digit, in seconds
 * @digits: how many significant digits were written
 * @scientific: it has an exponent
 * @padded: its fraction ends in a 0
 * @date: it is a date and a time of day
 */
struct timestamp {
	long long sec;
	u64 fs;
	int place;
	int digits;
	bool scientific;
	bool padded;
	bool date;
};

/**
 * struct rounding - what the times of a table tell of their own precision; it starts zeroed
 * @seen: there has been a time
 * @finest: the lowest place of any
 * @longest: the largest of those with the most digits, without and with an exponent
 * @padded: one with an exponent was padded, so all of those have a fixed number of digits
 */
struct rounding {
	bool seen;
	int finest;
	struct timestamp longest[2];
	bool padded;
};

bool parse_decimal(const char *text, int unit, struct timestamp *time);
bool parse_timestamp(const char *text, int unit, struct timestamp *time);
int timestamp_compare(const struct timestamp *a, const struct timestamp *b);
u64 timestamp_ns(const struct timestamp *time, const struct timestamp *origin);
void rounding_add(struct rounding *rounding, const struct timestamp *time);
u64 rounding_ns(const struct rounding *rounding);

#endif

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_RATE_H
#define REPLAY_RATE_H

#include "capture.h"

/**
 * struct sampling - how exact a capture's times are
 * @period_ns: the time between two samples
 * @slack_ns: a true interval differs from the measured one by less than this plus 1
 * @inferred: nothing stated the rate, so the period comes from the times of the changes
 */
struct sampling {
	double period_ns;
	u64 slack_ns;
	bool inferred;
};

struct sampling find_sampling(struct capture *capture);

#endif

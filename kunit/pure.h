/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Private copies of the blinker and of the CAT9532's planner, whose symbols no module exports. A
 * suite defines PRIVATE() to give them names that link beside all others when built in.
 */
#ifndef CAT_KUNIT_PURE_H
#define CAT_KUNIT_PURE_H

#define cat_blinks_update		PRIVATE(cat_blinks_update)
#define cat_blink_phase		PRIVATE(cat_blink_phase)
#define cat_blink_start		PRIVATE(cat_blink_start)
#define cat_blink_stop		PRIVATE(cat_blink_stop)
#define cat_rate_of_delays	PRIVATE(cat_rate_of_delays)
#define cat9532_mix		PRIVATE(cat9532_mix)
#define cat9532_plan		PRIVATE(cat9532_plan)
#define cat9532_rate_of_setting	PRIVATE(cat9532_rate_of_setting)
#define cat9532_round_rate	PRIVATE(cat9532_round_rate)
#define cat9532_step		PRIVATE(cat9532_step)
#define cat9532_to_check	PRIVATE(cat9532_to_check)

#include "../drivers/cat9532/engine.c"
#include "../drivers/cat9532/level.c"
#include "../drivers/cat9532/step.c"
#include "../drivers/common/blink.c"

#endif

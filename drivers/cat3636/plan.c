// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns the requested currents into CAT3636 register writes. Nothing here does I/O.
 *
 * The chip takes one register at a time, and the LEDs show each step. The same code gives about
 * eight times the current with IMODE set, so the order matters. These rules choose it, the first
 * being the strongest:
 *
 * 1. No write leaves a bank above both its old and its new current. Unless the range changes, none
 *    leaves a bank below both either, so that an LED that is not written stays steady.
 * 2. While its data pulses arrive, a register counts down from 15, which for some microseconds can
 *    take a bank above its limit. No order avoids that in every case, so take the one that
 *    overshoots least.
 * 3. Take the fewest writes.
 *
 * Only a few orders are worth trying: with or without REG2, and with REG1 first or as late as
 * rule 1 needs. Each is built as a candidate, and the best one is the plan.
 */

#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "plan.h"

/**
 * struct cat3636_candidate - an order of writes, while it is being built
 * @plan: the writes so far, and their result
 * @goal: the registers to arrive at; the code of a disabled bank does not matter
 * @ceiling: for rule 1, the higher of each bank's old and new level
 * @floor: the lower of the two, or 0 if the range changes
 * @peak: for rule 2, each bank's limit, or the highest level that it overshoots to
 * @overshoot: by how much the peaks exceed the limits, in sum
 */
struct cat3636_candidate {
	struct cat3636_plan plan;
	struct cat3636_regs goal;
	u8 ceiling[CAT3636_BANKS];
	u8 floor[CAT3636_BANKS];
	u8 peak[CAT3636_BANKS];
	unsigned int overshoot;
};

/* The level that @bank gives with @regs, by table 3 of the datasheet. */
unsigned int cat3636_level(const struct cat3636_regs *regs, unsigned int bank)
{
	if (!(regs->reg1 & CAT3636_REG1_EN(bank)))
		return 0;
	if (regs->reg1 & CAT3636_REG1_IMODE)
		return (regs->code[bank] + 1) * CAT3636_HIGH_STEP;

	return regs->code[bank];
}

/* Changes @regs as a write changes the chip. */
void cat3636_apply(struct cat3636_regs *regs, u8 reg, u8 value)
{
	switch (reg) {
	case CAT3636_REG1:
		regs->reg1 = value;
		break;
	case CAT3636_REG2:
		memset(regs->code, value, sizeof(regs->code));
		break;
	case CAT3636_REG6:
		regs->rtlko = value;
		break;
	default:
		regs->code[reg - CAT3636_REG3] = value;
	}
}

static struct cat3636_regs cat3636_goal(const struct cat3636_regs *from, const u8 *requested,
					const u8 *limit, bool high)
{
	struct cat3636_regs goal = { };

	high |= max3(requested[0], requested[1], requested[2]) > CAT3636_LOW_MAX;
	if (high)
		goal.reg1 = CAT3636_REG1_IMODE;

	for (unsigned int bank = 0; bank < CAT3636_BANKS; bank++) {
		/* The high range starts at 2 mA, so a bank with a lower limit stays off in it. */
		if (requested[bank] && (!high || limit[bank] >= CAT3636_HIGH_STEP))
			goal.reg1 |= CAT3636_REG1_EN(bank);

		if (high)
			goal.code[bank] = max(requested[bank] / CAT3636_HIGH_STEP, 1) - 1;
		else
			goal.code[bank] = requested[bank];
	}

	/*
	 * Addressing REG1 turns every bank off until its data arrives. So within the low range,
	 * where code 0 is dark, a bank that has been enabled stays so.
	 */
	if (!high && !(from->reg1 & CAT3636_REG1_IMODE))
		goal.reg1 |= from->reg1;

	return goal;
}

/* Records how high the banks go at the first data pulse for @reg. */
static void cat3636_add_overshoot(struct cat3636_candidate *cand, u8 reg)
{
	struct cat3636_regs first_pulse = cand->plan.result;

	cat3636_apply(&first_pulse, reg, CAT3636_DATA_MAX);
	for (unsigned int bank = 0; bank < CAT3636_BANKS; bank++) {
		unsigned int level = cat3636_level(&first_pulse, bank);

		if (level > cand->peak[bank]) {
			cand->overshoot += level - cand->peak[bank];
			cand->peak[bank] = level;
		}
	}
}

/* Appends a write, unless it breaks rule 1. Returns whether it was appended. */
static bool cat3636_try_write(struct cat3636_candidate *cand, u8 reg, u8 value)
{
	struct cat3636_plan *plan = &cand->plan;
	struct cat3636_regs result = plan->result;

	cat3636_apply(&result, reg, value);
	for (unsigned int bank = 0; bank < CAT3636_BANKS; bank++) {
		unsigned int level = cat3636_level(&result, bank);

		if (level < cand->floor[bank] || level > cand->ceiling[bank])
			return false;
	}

	/* The value 0 is written without data pulses. */
	if (value)
		cat3636_add_overshoot(cand, reg);

	plan->write[plan->count++] = (struct cat3636_write) { .reg = reg, .value = value };
	plan->result = result;

	return true;
}

/* Appends each write to REG3, REG4 and REG5 that is needed, and that rule 1 allows by now. */
static void cat3636_try_banks(struct cat3636_candidate *cand)
{
	const struct cat3636_regs *goal = &cand->goal;

	for (unsigned int bank = 0; bank < CAT3636_BANKS; bank++)
		if (goal->reg1 & CAT3636_REG1_EN(bank) &&
		    cand->plan.result.code[bank] != goal->code[bank])
			cat3636_try_write(cand, CAT3636_REG3 + bank, goal->code[bank]);
}

/* Returns whether REG1 is right afterwards. */
static bool cat3636_try_reg1(struct cat3636_candidate *cand)
{
	if (cand->plan.result.reg1 == cand->goal.reg1)
		return true;

	return cat3636_try_write(cand, CAT3636_REG1, cand->goal.reg1);
}

/* Appends a write of @code to REG2: at once if rule 1 allows it, or else after REG1. */
static bool cat3636_try_reg2(struct cat3636_candidate *cand, u8 code)
{
	if (cat3636_try_write(cand, CAT3636_REG2, code))
		return true;

	/* REG1 may enable a bank whose old code is too high. Code 0 is never too high. */
	if (!cat3636_try_reg1(cand)) {
		cat3636_try_write(cand, CAT3636_REG2, 0);
		cat3636_try_reg1(cand);
	}

	return cat3636_try_write(cand, CAT3636_REG2, code);
}

/*
 * Completes @cand, and makes it @best if rules 2 and 3 prefer it.
 *
 * The three steps always reach the goal. The first leaves out only an enabled bank that is going
 * from the high range to the low. That bank's old code is safe in the low range, so REG1 can be
 * written, and then its new code.
 */
static void cat3636_complete(struct cat3636_candidate *cand, struct cat3636_candidate *best)
{
	cat3636_try_banks(cand);
	cat3636_try_reg1(cand);
	cat3636_try_banks(cand);

	if (cand->overshoot < best->overshoot ||
	    (cand->overshoot == best->overshoot && cand->plan.count < best->plan.count))
		*best = *cand;
}

/* Tries the orders that begin with @start: without REG2, and with each bank's new code in REG2. */
static void cat3636_search(const struct cat3636_candidate *start, struct cat3636_candidate *best)
{
	struct cat3636_candidate cand = *start;

	cat3636_complete(&cand, best);

	for (unsigned int bank = 0; bank < CAT3636_BANKS; bank++) {
		cand = *start;
		if (cat3636_try_reg2(&cand, cand.goal.code[bank]))
			cat3636_complete(&cand, best);
	}
}

/**
 * cat3636_plan() - choose the writes that bring the banks to new levels
 * @plan: the result
 * @from: what the chip's registers contain
 * @requested: a level for each bank, within its limit; at least one is above 0
 * @limit: the highest level of each bank; 0 for one without an LED
 * @high: use the high range even if no bank needs it
 */
void cat3636_plan(struct cat3636_plan *plan, const struct cat3636_regs *from, const u8 *requested,
		  const u8 *limit, bool high)
{
	struct cat3636_candidate best = { .overshoot = UINT_MAX };
	struct cat3636_candidate start = {
		.plan.result = *from,
		.goal = cat3636_goal(from, requested, limit, high),
	};

	for (unsigned int bank = 0; bank < CAT3636_BANKS; bank++) {
		unsigned int old_level = cat3636_level(from, bank);
		unsigned int new_level = cat3636_level(&start.goal, bank);

		start.ceiling[bank] = max(old_level, new_level);
		if (!((from->reg1 ^ start.goal.reg1) & CAT3636_REG1_IMODE))
			start.floor[bank] = min(old_level, new_level);

		/* A bank without an LED has nothing to protect. */
		start.peak[bank] = limit[bank] ? limit[bank] : CAT3636_HIGH_MAX;
	}

	cat3636_search(&start, &best);

	/*
	 * REG1's first data pulse enables every bank in the high range. That overshoots less while
	 * the codes are still low, so also try REG1 first.
	 */
	if (best.overshoot && from->reg1 != start.goal.reg1 && cat3636_try_reg1(&start))
		cat3636_search(&start, &best);

	*plan = best.plan;
}

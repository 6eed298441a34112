// SPDX-License-Identifier: GPL-2.0-only
/* The order in which to write the registers, so that no pin is wrong on the way. No I/O. */

#include <linux/bitmap.h>
#include <linux/bitops.h>

#include "engine.h"

/* A new transfer costs an address and a command byte, so a gap of two is free to write over. */
#define CAT9532_FREE_GAP	2

/* The pins that must leave @engine before its setting changes. */
static unsigned long cat9532_leaving(const struct cat9532_regs *regs,
				     const struct cat9532_regs *goal, int engine)
{
	return cat9532_users(regs, engine) & ~cat9532_users(goal, engine);
}

/* Joins runs of @dirty registers across short gaps that hold no register of @keep_out. */
static unsigned long cat9532_join(unsigned long dirty, unsigned long keep_out)
{
	unsigned int start, end;

	for_each_clear_bitrange(start, end, &dirty, CAT9532_NR_REGS)
		if (start > 0 && end < CAT9532_NR_REGS && end - start <= CAT9532_FREE_GAP &&
		    !(GENMASK(end - 1, start) & keep_out))
			dirty |= GENMASK(end - 1, start);

	return dirty;
}

/**
 * cat9532_step() - take the next safe step towards a goal
 * @regs: what the chip holds; updated to what it holds after the step
 * @goal: what it should hold in the end
 * @force: registers to write even if they are right
 * @frail: the pins that the power-on duty would take above their limit
 * @burst: the bus can write several registers in one transfer
 *
 * No pin is on an engine while that has a setting meant for others.
 *
 * Return: the registers to write, in ascending order; none once the goal is reached.
 */
unsigned long cat9532_step(struct cat9532_regs *regs, const struct cat9532_regs *goal,
			   unsigned long force, unsigned long frail, bool burst)
{
	unsigned long dirty = force, keep_out = 0, blocked = 0, stuck;
	struct cat9532_regs was = *regs;
	unsigned int pin;

	for (int e = 0; e < CAT9532_ENGINES; e++) {
		/* Writing a PWM register restarts its engine, even with the same value. */
		if (cat9532_users(regs, e))
			keep_out |= BIT(CAT9532_PWM(e));
		if (cat9532_setting(regs, e) == cat9532_setting(goal, e) &&
		    !(force & BIT(CAT9532_PWM(e))))
			continue;

		if (cat9532_leaving(regs, goal, e)) {
			blocked |= BIT(e);
			dirty &= ~BIT(CAT9532_PWM(e));
		} else {
			cat9532_tune(regs, e, cat9532_setting(goal, e));
		}
	}

	for (pin = 0; pin < CAT9532_PINS; pin++)
		if (cat9532_engine(goal, pin) < 0 || !(blocked & BIT(cat9532_engine(goal, pin))))
			cat9532_set_select(regs, pin, cat9532_select(goal, pin));

	/* Pins that swap two changing engines wait for each other, so one side goes dark. */
	stuck = cat9532_leaving(regs, goal, 1) ? cat9532_leaving(regs, goal, 0) : 0;
	for_each_set_bit(pin, &stuck, CAT9532_PINS)
		cat9532_set_select(regs, pin, CAT9532_OFF);

	for (unsigned int i = 0; i < CAT9532_NR_REGS; i++)
		if (regs->reg[i] != was.reg[i])
			dirty |= BIT(i);

	/*
	 * If the chip has lost power unseen, a write of a selector puts its four pins on engines
	 * that run at the power-on duty. So a frail pin's duty goes first.
	 */
	frail &= cat9532_users(regs, 0) | cat9532_users(regs, 1);
	for_each_set_bit(pin, &frail, CAT9532_PINS) {
		keep_out |= BIT(CAT9532_LS(pin));
		if (dirty & BIT(CAT9532_LS(pin)))
			dirty |= BIT(CAT9532_PWM(cat9532_engine(regs, pin)));
	}

	return burst ? cat9532_join(dirty, keep_out) : dirty;
}

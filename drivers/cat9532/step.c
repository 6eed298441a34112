// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order in which to write the registers, so that no pin shows a wrong level on the way.
 *
 * The chip acts on each byte at once, and one step writes in ascending order: first the engines,
 * then the selectors. That is right for a pin that joins an engine. A pin that leaves an engine
 * must do so before the setting changes, which takes a step of its own. Nothing here does I/O.
 */

#include <linux/bitmap.h>
#include <linux/bitops.h>

#include "engine.h"

/* A new transfer costs an address and a command byte, as much as rewriting two registers. */
#define CAT9532_FREE_GAP	2

/* The pins that are on @engine in @regs, but not in @goal. */
static unsigned long cat9532_leaving(const struct cat9532_regs *regs,
				     const struct cat9532_regs *goal, int engine)
{
	return cat9532_users(regs, engine) & ~cat9532_users(goal, engine);
}

/* Joins runs of @dirty registers across short gaps that contain no register of @no_rewrite. */
static unsigned long cat9532_join_runs(unsigned long dirty, unsigned long no_rewrite)
{
	unsigned int start, end;

	for_each_clear_bitrange(start, end, &dirty, CAT9532_NR_REGS)
		if (start > 0 && end < CAT9532_NR_REGS && end - start <= CAT9532_FREE_GAP &&
		    !(GENMASK(end - 1, start) & no_rewrite))
			dirty |= GENMASK(end - 1, start);

	return dirty;
}

/**
 * cat9532_step() - take the next safe step towards a goal
 * @regs: what the chip's registers contain; updated to their contents after the step
 * @goal: what they should contain in the end
 * @force: registers to write even if they are right
 * @low_limit_pins: the pins whose limit is below the duty that an engine has after a reset
 * @burst: the bus can write several registers in one transfer
 *
 * Return: the registers to write, in ascending order; none once the goal is reached.
 */
unsigned long cat9532_step(struct cat9532_regs *regs, const struct cat9532_regs *goal,
			   unsigned long force, unsigned long low_limit_pins, bool burst)
{
	unsigned long dirty = force, no_rewrite = 0, postponed = 0;
	struct cat9532_regs before = *regs;
	unsigned int pin;

	/* Retune each engine that needs it, unless a pin has yet to leave it. */
	for (int e = 0; e < CAT9532_ENGINES; e++) {
		/* Writing PWMx restarts its engine, even with the same value. */
		if (cat9532_users(regs, e))
			no_rewrite |= BIT(CAT9532_PWM(e));

		if (cat9532_setting(regs, e) == cat9532_setting(goal, e) &&
		    !(force & BIT(CAT9532_PWM(e))))
			continue;

		if (cat9532_leaving(regs, goal, e)) {
			postponed |= BIT(e);
			dirty &= ~BIT(CAT9532_PWM(e));
		} else {
			cat9532_tune(regs, e, cat9532_setting(goal, e));
		}
	}

	/* Move each pin, unless its new engine has yet to be tuned. */
	for (pin = 0; pin < CAT9532_PINS; pin++) {
		int engine = cat9532_engine(goal, pin);

		if (engine < 0 || !(postponed & BIT(engine)))
			cat9532_set_select(regs, pin, cat9532_select(goal, pin));
	}

	/*
	 * If pins swap engines and both engines change, each side would wait for the other for
	 * ever. Turn off the pins that are leaving engine 0, so that the next step can tune it.
	 */
	if (cat9532_leaving(regs, goal, 1)) {
		unsigned long waiting = cat9532_leaving(regs, goal, 0);

		for_each_set_bit(pin, &waiting, CAT9532_PINS)
			cat9532_set_select(regs, pin, CAT9532_LS_OFF);
	}

	for (unsigned int i = 0; i < CAT9532_NR_REGS; i++)
		if (regs->reg[i] != before.reg[i])
			dirty |= BIT(i);

	/* Rewriting these would take a read first; see cat9532_to_check(). */
	low_limit_pins &= cat9532_users(regs, 0) | cat9532_users(regs, 1);
	for_each_set_bit(pin, &low_limit_pins, CAT9532_PINS)
		no_rewrite |= BIT(CAT9532_LS(pin));

	return burst ? cat9532_join_runs(dirty, no_rewrite) : dirty;
}

/**
 * cat9532_to_check() - the registers to read back before a step
 * @regs: the registers after the step
 * @dirty: those that it writes
 * @low_limit_pins: as for cat9532_step()
 *
 * If the chip has lost power unnoticed, its engines run at 50%, and a write to LSx may put a pin
 * with a lower limit on one. Writing PWMx again would restart the engine, which shows.
 *
 * Return: the PWM registers that such pins rely on, and that the step does not write.
 */
unsigned long cat9532_to_check(const struct cat9532_regs *regs, unsigned long dirty,
			       unsigned long low_limit_pins)
{
	unsigned long check = 0;
	unsigned int pin;

	for_each_set_bit(pin, &low_limit_pins, CAT9532_PINS)
		if (dirty & BIT(CAT9532_LS(pin)) && cat9532_engine(regs, pin) >= 0)
			check |= BIT(CAT9532_PWM(cat9532_engine(regs, pin)));

	return check & ~dirty;
}

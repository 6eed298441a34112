/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Judges the CAT9532 planner by the sharing rules. Registers are decoded from the datasheet's
 * tables 6 to 10, with none of the planner's helpers or constants.
 */
#ifndef CAT_KUNIT_ENGINE_ORACLE_H
#define CAT_KUNIT_ENGINE_ORACLE_H

#include <kunit/test.h>
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/string.h>

#include "../../drivers/cat9532/engine.h"

#define NR_PINS		16
#define MAX_STEPS	3

enum { PSC0, PWM0, PSC1, PWM1, LS0, LS1, LS2, LS3, NR_REGS };
enum { HI_Z, LOW, BLINK0, BLINK1 };

/* What an eye sees: a prescaler and a duty out of 256. A steady level is just its duty. */
#define LOOK(psc, duty)	((psc) << 16 | (duty))
#define DARK		LOOK(0, 0)
#define FULLY_ON	LOOK(0, 256)

/* The rare cases, counted so that a test can tell that it reached them. */
enum { BORROWED, REPAID, STRANDED, EVICTED, IN_PLACE, HALF_TUNED, SWAPPED, TOO_BRIGHT, CLOSER,
	FOUND_OUT, NR_CASES };

static const struct cat9532_regs power_on = { { [PWM0] = 0x80, [PWM1] = 0x80 } };

struct trial {
	struct kunit *test;
	u32 seed;
	unsigned int step;
	struct cat9532_plan last, next;
	/* The chip, and the restarts that it is still owed. */
	struct cat9532_regs chip;
	unsigned int owed;
	/* A chip that got the same bytes, but lost power on the way. */
	struct cat9532_regs unseen;
	unsigned int seen[NR_CASES];
};

/* Masks of the pins in @trial->next, by how they fare. */
struct census {
	unsigned long on[2], were_on[2];
	unsigned long found, levels, blinks, waiting, exact, unchanged;
};

static void fail(struct trial *t, const char *rule, int index)
{
	for (int pin = 0; pin < NR_PINS; pin++) {
		const struct cat9532_demand *from = &t->last.demand[pin];
		const struct cat9532_demand *to = &t->next.demand[pin];

		if (from->need || to->need)
			kunit_err(t->test,
				  "pin %d: need %u %04x wait %u, then %u %04x wait %u, limit %u\n",
				  pin, from->need, from->setting, from->wait, to->need, to->setting,
				  to->wait, to->limit);
	}
	kunit_err(t->test, "plan %8ph, then %8ph restart %lx; chip %8ph\n", t->last.regs.reg,
		  t->next.regs.reg, t->next.restart, t->chip.reg);
	KUNIT_ASSERT_TRUE_MSG(t->test, false, "seed %u, step %u, pin or engine %d: %s", t->seed,
			      t->step, index, rule);
}

static void require(struct trial *t, bool holds, int index, const char *rule)
{
	if (!holds)
		fail(t, rule, index);
}

static int selector(const struct cat9532_regs *regs, int pin)
{
	return (regs->reg[LS0 + pin / 4] >> (2 * (pin & 3))) & 3;
}

static int waveform(const struct cat9532_regs *regs, int engine)
{
	return LOOK(regs->reg[engine ? PSC1 : PSC0], regs->reg[engine ? PWM1 : PWM0]);
}

static int look(const struct cat9532_regs *regs, int pin)
{
	switch (selector(regs, pin)) {
	case HI_Z:
		return DARK;
	case LOW:
		return FULLY_ON;
	case BLINK0:
		return waveform(regs, 0);
	default:
		return waveform(regs, 1);
	}
}

static unsigned long users(const struct cat9532_regs *regs, int engine)
{
	unsigned long pins = 0;

	for (int pin = 0; pin < NR_PINS; pin++)
		if (selector(regs, pin) == BLINK0 + engine)
			pins |= BIT(pin);

	return pins;
}

static int asked(const struct cat9532_plan *plan, int pin)
{
	return LOOK(plan->demand[pin].setting / 256, plan->demand[pin].setting % 256);
}

/* A plan gives its restarts as registers; the rules speak of engines. */
static unsigned int restarted(const struct cat9532_plan *plan)
{
	return (plan->restart & BIT(PWM0) ? BIT(0) : 0) | (plan->restart & BIT(PWM1) ? BIT(1) : 0);
}

static unsigned long duties_of(unsigned int engines)
{
	return (engines & BIT(0) ? BIT(PWM0) : 0) | (engines & BIT(1) ? BIT(PWM1) : 0);
}

/* A blink is fully on while it is lit. */
static bool within_limit(const struct trial *t, int pin, int shown)
{
	int limit = t->next.demand[pin].limit;

	return !limit || limit == 255 || shown <= limit || !(shown & 0xffff);
}

static bool is_lit_level(int shown)
{
	return shown > DARK && shown <= FULLY_ON;
}

static unsigned int count_settings(const struct cat9532_plan *plan, unsigned long pins)
{
	unsigned int count;

	for (count = 0; pins; count++) {
		int setting = asked(plan, __ffs(pins));

		for (int pin = 0; pin < NR_PINS; pin++)
			if (asked(plan, pin) == setting)
				pins &= ~BIT(pin);
	}

	return count;
}

static void take_census(struct census *c, const struct trial *t)
{
	*c = (struct census) {
		.on = { users(&t->next.regs, 0), users(&t->next.regs, 1) },
		.were_on = { users(&t->last.regs, 0), users(&t->last.regs, 1) },
	};

	for (int pin = 0; pin < NR_PINS; pin++) {
		const struct cat9532_demand *from = &t->last.demand[pin];
		const struct cat9532_demand *to = &t->next.demand[pin];

		if (to->need == CAT9532_NEED_AS_FOUND)
			c->found |= BIT(pin);
		if (to->need == CAT9532_NEED_DIM)
			c->levels |= BIT(pin);
		if (to->need == CAT9532_NEED_BLINK)
			*(to->wait ? &c->waiting : &c->blinks) |= BIT(pin);
		if (look(&t->next.regs, pin) == asked(&t->next, pin))
			c->exact |= BIT(pin) & (c->levels | c->blinks);
		/* Before the first plan, a pin shows what the boot loader asked for. */
		if (from->need == CAT9532_NEED_OFF && selector(&t->last.regs, pin) != HI_Z)
			continue;
		if (from->need == to->need && from->setting == to->setting)
			c->unchanged |= BIT(pin);
	}
}

/* Only a boot loader leaves both engines running with one setting. */
static bool twins(const struct cat9532_regs *regs, const unsigned long *on)
{
	return on[0] && on[1] && waveform(regs, 0) == waveform(regs, 1);
}

static bool runs_on(const struct trial *t, const struct census *c, int engine)
{
	return c->were_on[engine] &&
	       waveform(&t->last.regs, engine) == waveform(&t->next.regs, engine);
}

/* Retuning for one of two borrowers could take the other further off, so they share. */
static bool stranded(const struct trial *t, const struct census *c, int engine)
{
	return count_settings(&t->next, c->were_on[engine] & c->levels & c->unchanged) > 1 &&
	       count_settings(&t->next, c->on[engine] & c->levels) > 1;
}

/* As a brightness, in which fully on is 255. */
static int off_by(const struct trial *t, int pin, int shown)
{
	return abs(min(shown, 255) - asked(&t->next, pin));
}

static void judge_level(struct trial *t, const struct census *c, int pin)
{
	int want = asked(&t->next, pin), got = look(&t->next.regs, pin);
	/* A pin does not leave its selector for a gain of 2. */
	int error = off_by(t, pin, got) -
		    (selector(&t->last.regs, pin) == selector(&t->next.regs, pin) ? 2 : 0);

	require(t, is_lit_level(got) || (got == DARK && !within_limit(t, pin, FULLY_ON)), pin,
		"a level is lit and steady, unless its limit keeps it dark");
	if (got == want || c->unchanged & BIT(pin))
		return;

	t->seen[got == DARK ? TOO_BRIGHT : BORROWED]++;
	require(t, !within_limit(t, pin, FULLY_ON) || error <= off_by(t, pin, FULLY_ON), pin,
		"fully on is nearer");
	for (int e = 0; e < 2; e++) {
		int other = waveform(&t->next.regs, e);

		if (is_lit_level(other) && within_limit(t, pin, other))
			require(t, got != DARK && error <= off_by(t, pin, other), pin,
				"another engine is nearer");
	}
}

static void judge_unchanged(struct trial *t, const struct census *c, int pin)
{
	int from = selector(&t->last.regs, pin), to = selector(&t->next.regs, pin);
	int engine = from - BLINK0;

	if (look(&t->last.regs, pin) == look(&t->next.regs, pin)) {
		require(t, from == to || twins(&t->last.regs, c->were_on), pin,
			"a pin keeps its engine, and so its phase");
		require(t, from != to || engine < 0 || !(restarted(&t->next) & BIT(engine)), pin,
			"a running engine is not restarted");
	} else if (c->exact & BIT(pin)) {
		t->seen[REPAID]++;
	} else if (c->levels & BIT(pin)) {
		t->seen[CLOSER]++;
		require(t, off_by(t, pin, look(&t->next.regs, pin)) <
			off_by(t, pin, look(&t->last.regs, pin)), pin,
			"a level that was not written only comes closer");
	} else {
		t->seen[EVICTED]++;
		require(t, c->blinks & BIT(pin) && engine >= 0, pin, "a bystander does not change");
		require(t, c->on[engine] & c->levels, pin, "only a level evicts a blink");
		require(t, c->on[!engine] & (c->found | c->levels) ||
			(c->on[!engine] && runs_on(t, c, !engine)), pin,
			"a blink is evicted only when the other engine is busy");
	}
}

static void judge_pin(struct trial *t, const struct census *c, int pin)
{
	int got = look(&t->next.regs, pin);

	require(t, within_limit(t, pin, got), pin, "a plan keeps every limit");

	switch (t->next.demand[pin].need) {
	case CAT9532_NEED_OFF:
		require(t, selector(&t->next.regs, pin) == HI_Z, pin, "off is off");
		break;
	case CAT9532_NEED_ON:
		require(t, got == FULLY_ON, pin, "on is on");
		break;
	case CAT9532_NEED_AS_FOUND:
		require(t, selector(&t->next.regs, pin) == selector(&t->last.regs, pin) &&
			got == look(&t->last.regs, pin), pin, "a spare pin stays as found");
		break;
	case CAT9532_NEED_BLINK:
		require(t, c->exact & BIT(pin) || got == FULLY_ON, pin,
			"a blink is left to software, unless it is ready and exact");
		break;
	default:
		judge_level(t, c, pin);
	}

	if ((c->levels | c->blinks) & ~c->exact & BIT(pin))
		for (int e = 0; e < 2; e++)
			require(t, waveform(&t->next.regs, e) != asked(&t->next, pin), pin,
				"equal settings share");

	if (c->unchanged & BIT(pin))
		judge_unchanged(t, c, pin);
}

static void judge_engine(struct trial *t, const struct census *c, int e)
{
	bool kept = waveform(&t->last.regs, e) == waveform(&t->next.regs, e);
	bool fresh = c->on[e] & c->blinks && !runs_on(t, c, e);

	require(t, kept || c->on[e] & (c->exact | c->levels), e,
		"an engine is tuned only to serve a pin");
	require(t, !!(restarted(&t->next) & BIT(e)) == (fresh && !(c->on[e] & c->levels)), e,
		"a new blink, and nothing else, starts its engine afresh");

	if (c->blinks & ~c->exact)
		require(t, c->on[e], e, "a blink gets an idle engine");

	if (c->levels & ~c->exact && !(c->on[e] & (c->found | (c->levels & c->exact)))) {
		t->seen[STRANDED]++;
		require(t, stranded(t, c, e), e, "a level borrows only when no engine can be had");
	}
}

static void judge_sharing(struct trial *t, const struct census *c)
{
	unsigned long levels = c->levels;
	unsigned int engines = 2;

	for (int e = 0; e < 2; e++) {
		if (c->on[e] & c->found) {
			engines--;
			levels &= ~(c->on[e] & c->exact);
		}
	}
	if (count_settings(&t->next, levels) <= engines)
		require(t, !(levels & ~c->exact), -1, "as many levels as engines are exact");

	if (twins(&t->next.regs, c->on))
		require(t, twins(&t->last.regs, c->were_on), -1, "one setting takes one engine");
	if (twins(&t->next.regs, c->on) && (c->levels | c->blinks) & ~c->exact)
		require(t, !engines || stranded(t, c, 0) || stranded(t, c, 1), -1,
			"twins merge when an engine is needed");
}

/*
 * A swap darkens a pin. If no pin stays on one of the engines, the mirrored plan has no swap.
 * The planner does not foresee that a 152 Hz blink will follow a level of the same duty, nor
 * that several borrowers will all find nearer levels, and so set their engine free.
 */
static void judge_swap(struct trial *t, const struct census *c)
{
	for (int e = 0; e < 2; e++)
		if (!(c->were_on[e] & c->on[!e]) || runs_on(t, c, e) ||
		    (c->on[e] & c->levels && c->on[e] & c->blinks) ||
		    count_settings(&t->next, c->were_on[e] & c->levels & c->unchanged) > 1)
			return;

	require(t, c->were_on[0] & c->on[0] && c->were_on[1] & c->on[1], -1,
		"pins swap engines only when they must");
}

/* The rules for a plan in which at most one pin has news. */
static void judge_single_change(struct trial *t, const struct census *c)
{
	unsigned long news = ~c->unchanged & GENMASK(NR_PINS - 1, 0);
	bool borrowers = false;

	for (int pin = 0; pin < NR_PINS; pin++) {
		if (t->last.demand[pin].wait != t->next.demand[pin].wait)
			news |= BIT(pin);
		if (t->last.demand[pin].need == CAT9532_NEED_DIM)
			borrowers |= look(&t->last.regs, pin) != asked(&t->last, pin);
	}

	if (!news)
		require(t, !memcmp(&t->last.regs, &t->next.regs, NR_REGS) && !t->next.restart, -1,
			"the same demands change nothing");
	if (hweight_long(news) != 1 || !(news & (borrowers ? c->levels : c->levels | c->blinks)))
		return;

	for (int e = 0; e < 2; e++) {
		if (c->were_on[e] != news ||
		    (c->were_on[!e] && waveform(&t->last.regs, !e) == asked(&t->next, __ffs(news))))
			continue;

		t->seen[IN_PLACE]++;
		require(t, news & c->on[e] & c->exact, e, "a sole user retunes in place");
	}
}

/* Judges the move from @t->last to @t->next. */
static void judge_plan(struct trial *t)
{
	struct census c;

	take_census(&c, t);
	for (int pin = 0; pin < NR_PINS; pin++)
		judge_pin(t, &c, pin);
	for (int e = 0; e < 2; e++)
		judge_engine(t, &c, e);
	judge_sharing(t, &c);
	judge_swap(t, &c);
	judge_single_change(t, &c);
}

/* One flush, from its first byte to its last. */
struct journey {
	struct cat9532_regs from, goal;
	bool burst;
	/* Pins that stay on each engine; that trade two changing engines; that are done. */
	unsigned long staying[2], swapping, arrived;
	/* Pins that were found above their limit. */
	unsigned long over;
};

static void begin_journey(struct journey *j, const struct trial *t,
			  const struct cat9532_regs *goal, bool burst)
{
	unsigned long crossing[2];

	*j = (struct journey) { .from = t->chip, .goal = *goal, .burst = burst };

	for (int e = 0; e < 2; e++) {
		unsigned long pins = users(&t->chip, e);
		bool changing = waveform(&t->chip, e) != waveform(goal, e) || t->owed & BIT(e);

		j->staying[e] = pins & users(goal, e);
		crossing[e] = changing ? pins & users(goal, !e) : 0;
	}
	if (crossing[0] && crossing[1])
		j->swapping = crossing[0] | crossing[1];

	for (int pin = 0; pin < NR_PINS; pin++)
		if (!within_limit(t, pin, look(&t->chip, pin)))
			j->over |= BIT(pin);
}

/* Writes one byte to @t->chip, and judges what every pin then shows. */
static void judge_byte(struct trial *t, struct journey *j, int reg, u8 value)
{
	bool needed = t->chip.reg[reg] != value;
	int e = reg / 2;

	if (reg == PWM0 || reg == PWM1) {
		unsigned long pins = users(&t->chip, e);

		needed |= t->owed & BIT(e);
		t->owed &= ~BIT(e);
		require(t, needed || !pins, e, "a running engine is not rewritten");
		require(t, !(pins & ~j->staying[e]), e, "only pins that stay see a restart");
	}
	require(t, needed || j->burst, reg, "a lone byte changes something");
	t->chip.reg[reg] = value;
	t->unseen.reg[reg] = value;

	for (int pin = 0; pin < NR_PINS; pin++) {
		int shown = look(&t->chip, pin);

		if (!(j->over & BIT(pin))) {
			require(t, within_limit(t, pin, shown), pin, "each byte keeps the limit");
			require(t, within_limit(t, pin, look(&t->unseen, pin)), pin,
				"a limit holds in a chip that lost power unseen");
		}

		if (shown == look(&j->goal, pin)) {
			j->arrived |= BIT(pin);
			continue;
		}

		require(t, !(j->arrived & BIT(pin)) || j->swapping & BIT(pin), pin,
			"a pin that has arrived stays");
		if (shown == look(&j->from, pin))
			continue;

		/* The two exceptions: no order of bytes avoids either. */
		if ((reg == PSC0 || reg == PSC1) && j->staying[e] & BIT(pin) &&
		    value == j->goal.reg[reg])
			t->seen[HALF_TUNED]++;
		else if (j->swapping & BIT(pin) && selector(&t->chip, pin) == HI_Z)
			t->seen[SWAPPED]++;
		else
			fail(t, "a pin shows its old state or its new one", pin);
	}
}

#endif

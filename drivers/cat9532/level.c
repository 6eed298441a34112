// SPDX-License-Identifier: GPL-2.0-only
/* What the pins show, and how near they can come with more levels than engines. No I/O. */

#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "engine.h"

/* The cost of a mix: its largest error counts first, and then their sum. */
#define CAT9532_COST_LARGEST	GENMASK(27, 20)
#define CAT9532_COST_SUM	GENMASK(19, 8)
/* Pins that trade engines would be dark for a moment, in each step of a fade. */
#define CAT9532_COST_MOVES	GENMASK(7, 0)

unsigned long cat9532_users(const struct cat9532_regs *regs, int engine)
{
	unsigned long pins = 0;

	for (unsigned int pin = 0; pin < CAT9532_PINS; pin++)
		if (cat9532_engine(regs, pin) == engine)
			pins |= BIT(pin);

	return pins;
}

/* A pin that an engine blinks is fully lit. */
unsigned int cat9532_level(const struct cat9532_regs *regs, unsigned int pin)
{
	int engine = cat9532_engine(regs, pin);

	if (engine < 0)
		return cat9532_select(regs, pin) == CAT9532_ON ? CAT9532_FULL : 0;
	if (!regs->reg[CAT9532_PWM(engine)])
		return 0;

	return min_t(unsigned int, cat9532_setting(regs, engine), CAT9532_FULL);
}

/* The selector for the nearest lit level within the limit, or for off if there is none. */
unsigned int cat9532_nearest(const struct cat9532_regs *regs, const struct cat9532_demand *demand)
{
	int limit = demand->limit ?: CAT9532_FULL, level = demand->setting;
	unsigned int select = CAT9532_OFF;
	int error = CAT9532_STEPS;

	if (limit == CAT9532_FULL) {
		select = CAT9532_ON;
		error = CAT9532_FULL - level;
	}

	for (int e = 0; e < CAT9532_ENGINES; e++) {
		int lit = cat9532_setting(regs, e);

		if (lit && lit <= limit && abs(lit - level) <= error) {
			error = abs(lit - level);
			select = CAT9532_ENGINE0 + e;
		}
	}

	return select;
}

struct cat9532_mixer {
	struct cat9532_plan *next;
	const struct cat9532_regs *was;
	unsigned long pins;
	u32 cost;
};

/* Makes @regs the plan if it costs less. With @choose, it first puts each pin on its nearest. */
static void cat9532_try(struct cat9532_mixer *mixer, struct cat9532_regs regs, bool choose)
{
	unsigned int largest = 0, sum = 0, moves = 0, pin;
	u32 cost = 0;

	for_each_set_bit(pin, &mixer->pins, CAT9532_PINS) {
		const struct cat9532_demand *demand = &mixer->next->demand[pin];
		unsigned int error;

		if (choose)
			cat9532_set_select(&regs, pin, cat9532_nearest(&regs, demand));

		error = abs((int)cat9532_level(&regs, pin) - demand->setting);
		largest = max(largest, error);
		sum += error;
		moves += cat9532_select(&regs, pin) != cat9532_select(mixer->was, pin);
		cost = FIELD_PREP(CAT9532_COST_LARGEST, largest) |
		       FIELD_PREP(CAT9532_COST_SUM, sum) | FIELD_PREP(CAT9532_COST_MOVES, moves);
		if (cost >= mixer->cost)
			return;
	}

	mixer->cost = cost;
	mixer->next->regs = regs;
}

/* An engine does best halfway between the two ends of what it serves, or else at a limit. */
static void cat9532_candidates(const struct cat9532_mixer *mixer, unsigned long *levels)
{
	const struct cat9532_demand *demand = mixer->next->demand;
	unsigned int a, b;

	for_each_set_bit(a, &mixer->pins, CAT9532_PINS) {
		if (demand[a].limit && demand[a].limit < CAT9532_FULL)
			__set_bit(demand[a].limit, levels);
		for_each_set_bit(b, &mixer->pins, a + 1)
			__set_bit((demand[a].setting + demand[b].setting) / 2, levels);
	}
}

/* Tries each of @levels on each engine from @engine on that no other pin is on. */
static void cat9532_search(struct cat9532_mixer *mixer, struct cat9532_regs regs, int engine,
			   unsigned long own, const unsigned long *levels)
{
	unsigned int level;

	engine = find_next_bit(&own, CAT9532_ENGINES, engine);
	if (engine == CAT9532_ENGINES) {
		cat9532_try(mixer, regs, true);
		return;
	}

	for_each_set_bit(level, levels, CAT9532_STEPS) {
		cat9532_tune(&regs, engine, level);
		cat9532_search(mixer, regs, engine + 1, own, levels);
	}
}

/**
 * cat9532_mix() - make the largest error of some pins the least that it can be
 * @next: a complete plan, in which no other pin changes
 * @was: the registers of the plan before
 * @pins: pins that want levels
 */
void cat9532_mix(struct cat9532_plan *next, const struct cat9532_regs *was, unsigned long pins)
{
	struct cat9532_mixer mixer = { .next = next, .was = was, .pins = pins, .cost = U32_MAX };
	DECLARE_BITMAP(levels, CAT9532_STEPS) = { };
	unsigned long own = 0;

	cat9532_try(&mixer, next->regs, false);
	if (!FIELD_GET(CAT9532_COST_LARGEST, mixer.cost))
		return;

	for (int e = 0; e < CAT9532_ENGINES; e++)
		if (!(cat9532_users(&next->regs, e) & ~pins))
			own |= BIT(e);

	cat9532_candidates(&mixer, levels);
	cat9532_search(&mixer, next->regs, 0, own, levels);
}

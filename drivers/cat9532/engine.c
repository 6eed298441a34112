// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sixteen pins share two PWM engines. Nothing here does I/O.
 *
 * Pins with equal settings share an engine, and a sole user retunes its own. Levels are served
 * before blinks, as only a blink can be done in software. A level that finds no engine borrows
 * the nearest lit one within its limit, which may be fully on, and is dark if there is none. What
 * a pin shows changes only when it asks for something else, or when it can stop borrowing.
 *
 * The colours of a multi-led count as one: when any of them changes, or they gain an engine, they
 * share their engines so that the largest error is the least.
 */

#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "engine.h"

#define CAT9532_BASE_HZ		152

/* Why a pin should get an engine, weightiest last. The low bits favour evicting a slow blink. */
#define CAT9532_FOR_BORROWER	BIT(8)
#define CAT9532_FOR_SET_ALREADY	BIT(9)
#define CAT9532_FOR_NO_RIVAL	BIT(10)
#define CAT9532_FOR_IN_PLACE	BIT(11)
#define CAT9532_FOR_NO_EVICTION	BIT(12)
#define CAT9532_FOR_RUNNING	BIT(13)

struct cat9532_round {
	struct cat9532_plan *next;
	const struct cat9532_plan *last;
	unsigned int taken;
	/* The engines that the levels leave for blinks; negative if some levels must borrow. */
	int room;
};

static bool cat9532_unchanged(const struct cat9532_round *r, unsigned int pin)
{
	return r->next->demand[pin].need == r->last->demand[pin].need &&
	       r->next->demand[pin].setting == r->last->demand[pin].setting;
}

/* The engine given out so far that has @setting; negative if there is none. */
static int cat9532_find(const struct cat9532_round *r, u16 setting)
{
	for (int e = 0; e < CAT9532_ENGINES; e++)
		if (r->taken & BIT(e) && cat9532_setting(&r->next->regs, e) == setting)
			return e;

	return -1;
}

static bool cat9532_unserved(const struct cat9532_round *r, unsigned int pin, unsigned int need)
{
	const struct cat9532_demand *demand = &r->next->demand[pin];

	return demand->need == need && !demand->wait && cat9532_find(r, demand->setting) < 0;
}

/* How well @engine suits @pin; negative if that would disturb another pin. */
static int cat9532_score(const struct cat9532_round *r, int engine, unsigned int pin)
{
	const struct cat9532_regs *was = &r->last->regs;
	const struct cat9532_demand *demand = r->next->demand;
	bool set_already = cat9532_setting(was, engine) == demand[pin].setting;
	int score = CAT9532_FOR_NO_EVICTION | CAT9532_FOR_NO_RIVAL;

	if (cat9532_engine(was, pin) == engine)
		score |= CAT9532_FOR_IN_PLACE;
	if (set_already && cat9532_users(was, engine))
		return score | CAT9532_FOR_RUNNING;
	if (set_already)
		score |= CAT9532_FOR_SET_ALREADY;
	if (cat9532_unchanged(r, pin))
		score |= CAT9532_FOR_BORROWER;

	/* A rival is a pin that would have to move out, which may take a swap. */
	for (unsigned int other = 0; other < CAT9532_PINS; other++) {
		if (cat9532_engine(was, other) != engine ||
		    demand[other].setting == demand[pin].setting)
			continue;

		if (cat9532_unserved(r, other, CAT9532_NEED_DIM)) {
			if (r->room < 0 && cat9532_unchanged(r, other))
				return -1;
			score &= ~CAT9532_FOR_NO_RIVAL;
		} else if (r->room > 0 && cat9532_unserved(r, other, CAT9532_NEED_BLINK)) {
			score &= ~CAT9532_FOR_NO_RIVAL;
			if (demand[other].setting == cat9532_setting(was, engine))
				score = (score & ~CAT9532_FOR_NO_EVICTION) |
					was->reg[CAT9532_PSC(engine)];
		}
	}

	return score;
}

/* Gives one more engine to the pin with @need that suits it best. */
static bool cat9532_give(struct cat9532_round *r, unsigned int need)
{
	int best = -1, engine = 0;
	u16 setting = 0;

	for (int e = 0; e < CAT9532_ENGINES; e++) {
		for (unsigned int pin = 0; pin < CAT9532_PINS; pin++) {
			int score;

			if (r->taken & BIT(e) || !cat9532_unserved(r, pin, need))
				continue;

			score = cat9532_score(r, e, pin);
			if (score > best) {
				best = score;
				engine = e;
				setting = r->next->demand[pin].setting;
			}
		}
	}
	if (best < 0)
		return false;

	r->taken |= BIT(engine);
	cat9532_tune(&r->next->regs, engine, setting);
	if (need == CAT9532_NEED_BLINK && !(best & CAT9532_FOR_RUNNING))
		r->next->restart |= BIT(CAT9532_PWM(engine));

	return true;
}

static unsigned int cat9532_count_levels(const struct cat9532_round *r)
{
	DECLARE_BITMAP(seen, CAT9532_STEPS) = { };
	unsigned int count = 0;

	for (unsigned int pin = 0; pin < CAT9532_PINS; pin++)
		if (cat9532_unserved(r, pin, CAT9532_NEED_DIM))
			count += !__test_and_set_bit(r->next->demand[pin].setting, seen);

	return count;
}

static unsigned int cat9532_choose(const struct cat9532_round *r, unsigned int pin)
{
	const struct cat9532_demand *demand = &r->next->demand[pin];
	unsigned int was = cat9532_select(&r->last->regs, pin);
	int engine = cat9532_engine(&r->last->regs, pin);

	if (demand->need == CAT9532_NEED_AS_FOUND)
		return was;
	if (demand->need == CAT9532_NEED_OFF)
		return CAT9532_OFF;
	if (demand->need == CAT9532_NEED_ON || demand->wait)
		return CAT9532_ON;
	if (engine >= 0 && cat9532_setting(&r->next->regs, engine) == demand->setting)
		return was;

	engine = cat9532_find(r, demand->setting);
	if (engine >= 0)
		return CAT9532_ENGINE0 + engine;
	if (demand->need == CAT9532_NEED_BLINK)
		return CAT9532_ON;

	return cat9532_unchanged(r, pin) ? was : cat9532_nearest(&r->next->regs, demand);
}

/* Whether an engine has come to serve @pins alone. */
static bool cat9532_gained(const struct cat9532_round *r, unsigned long pins)
{
	for (int e = 0; e < CAT9532_ENGINES; e++)
		if (!(cat9532_users(&r->next->regs, e) & ~pins) &&
		    cat9532_users(&r->last->regs, e) & ~pins)
			return true;

	return false;
}

static void cat9532_mix_colours(const struct cat9532_round *r)
{
	unsigned long dimmed = 0, changed = 0, borrowers = 0;
	const struct cat9532_demand *demand = r->next->demand;
	unsigned int pin;

	for (pin = 0; pin < CAT9532_PINS; pin++) {
		if (demand[pin].need == CAT9532_NEED_DIM)
			dimmed |= BIT(pin);
		if (cat9532_unchanged(r, pin))
			continue;

		changed |= demand[pin].colours;
		if (cat9532_level(&r->next->regs, pin) != demand[pin].setting)
			borrowers |= BIT(pin);
	}

	/* LEDs that change together are mixed together, or each would hold the other's engines. */
	if (changed & dimmed)
		cat9532_mix(r->next, &r->last->regs, (changed | borrowers) & dimmed);

	dimmed &= ~changed;
	for (pin = 0; pin < CAT9532_PINS; pin++) {
		unsigned long pins = demand[pin].colours & dimmed;

		dimmed &= ~pins;
		if (pins && cat9532_gained(r, pins))
			cat9532_mix(r->next, &r->last->regs, pins);
	}
}

/* Returns whether colours were mixed anew. */
static bool cat9532_share(struct cat9532_plan *next, const struct cat9532_plan *last)
{
	struct cat9532_round r = { .next = next, .last = last };
	struct cat9532_regs unmixed;

	next->regs = last->regs;

	for (unsigned int pin = 0; pin < CAT9532_PINS; pin++) {
		const struct cat9532_demand *demand = &next->demand[pin];

		if (demand->need == CAT9532_NEED_AS_FOUND)
			r.taken |= BIT(cat9532_engine(&last->regs, pin));
		if (demand->limit && demand->limit < CAT9532_POWER_ON_PWM)
			next->frail |= BIT(pin);
	}

	r.room = CAT9532_ENGINES - hweight8(r.taken) - cat9532_count_levels(&r);
	while (cat9532_give(&r, CAT9532_NEED_DIM))
		;
	/* An engine that no borrower could be given is not free: it has several. */
	if (r.room < 0)
		r.taken = GENMASK(CAT9532_ENGINES - 1, 0);
	while (cat9532_give(&r, CAT9532_NEED_BLINK))
		;

	for (unsigned int pin = 0; pin < CAT9532_PINS; pin++)
		cat9532_set_select(&next->regs, pin, cat9532_choose(&r, pin));

	unmixed = next->regs;
	cat9532_mix_colours(&r);

	return memcmp(&unmixed, &next->regs, sizeof(unmixed));
}

/* Completes @next, whose demands are filled in, with the least change from @last. */
void cat9532_plan(struct cat9532_plan *next, const struct cat9532_plan *last)
{
	struct cat9532_plan mixed;

	next->restart = 0;
	next->frail = 0;

	/* A colour that moves may leave an engine to a borrower. Each round lessens some error. */
	while (cat9532_share(next, last)) {
		mixed = *next;
		last = &mixed;
	}
}

struct cat_rate cat9532_rate_of_setting(u16 setting)
{
	u64 ticks = FIELD_GET(CAT9532_SETTING_PSC, setting) + 1;
	u64 period_ns = div_u64(ticks * NSEC_PER_SEC, CAT9532_BASE_HZ);

	return (struct cat_rate) {
		.period_ns = period_ns,
		.on_ns = period_ns * FIELD_GET(CAT9532_SETTING_PWM, setting) / CAT9532_STEPS,
		.setting = setting,
	};
}

/*
 * A period within the chip's reach is rounded to what an engine can do, also when it will run in
 * software, so that moving between the two never changes the rate.
 */
void cat9532_round_rate(struct cat_rate *rate)
{
	/* Both delays are below 2^31 ms. */
	u32 period = div_u64(rate->period_ns, NSEC_PER_MSEC);
	u32 on = div_u64(rate->on_ns, NSEC_PER_MSEC);
	u32 ticks = DIV_ROUND_CLOSEST_ULL((u64)period * CAT9532_BASE_HZ, MSEC_PER_SEC);
	u32 duty;

	if (ticks > CAT9532_STEPS)
		return;

	duty = clamp_t(u32, DIV_ROUND_CLOSEST(on * CAT9532_STEPS, period), 1, CAT9532_FULL);
	*rate = cat9532_rate_of_setting(FIELD_PREP(CAT9532_SETTING_PSC, ticks ? ticks - 1 : 0) |
					FIELD_PREP(CAT9532_SETTING_PWM, duty));
}

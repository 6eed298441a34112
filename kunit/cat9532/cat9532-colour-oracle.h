/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Judges the CAT9532's levels by the manual's rule for colours, with a search of every pair of
 * duties. Registers are decoded from the datasheet, with none of the planner's helpers.
 */
#ifndef CAT_KUNIT_COLOUR_ORACLE_H
#define CAT_KUNIT_COLOUR_ORACLE_H

#include <kunit/test.h>
#include <linux/math.h>

#include "../../drivers/cat9532/engine.h"

#define PINS		15
#define ON		255
#define SMALL_GAIN	2
/* Added to an LED's error for being wholly dark, which is worse than any error. */
#define UNLIT		1000
#define FORBIDDEN	100000

/* The first @colours pins are RGB LEDs, three pins to each. The rest are mono LEDs. None blinks. */
struct panel {
	struct kunit *test;
	int colours;
	u8 limit[PINS];
	struct cat9532_plan last, next;
	/* The requests, and what is shown, before and after the last write. */
	u8 asked[PINS], asks[PINS], showed[PINS], shows[PINS];
	/* How often the search found no exact plan, and how often an LED came closer unwritten. */
	unsigned int inexact, closer;
};

#define for_each_led(p, led) for (int led = 0; led < PINS; led += width(p, led))
#define for_each_pin(p, led, pin) for (int pin = (led); pin < (led) + width(p, led); pin++)

#define REQUIRE(p, holds, rule)								\
	KUNIT_ASSERT_TRUE_MSG((p)->test, holds,						\
			      "%s\nlimits %15ph\n%15ph gave %15ph\n%15ph gave %15ph",	\
			      rule, (p)->limit, (p)->asked, (p)->showed, (p)->asks, (p)->shows)

static int width(const struct panel *p, int led)
{
	return led < p->colours ? 3 : 1;
}

static int select_of(const struct cat9532_plan *plan, int pin)
{
	return plan->regs.reg[4 + pin / 4] >> 2 * (pin % 4) & 3;
}

static int shown(const struct cat9532_plan *plan, int pin)
{
	int levels[] = { 0, ON, plan->regs.reg[1], plan->regs.reg[3] };

	return levels[select_of(plan, pin)];
}

static bool same(const struct panel *p, int led, const u8 *a, const u8 *b)
{
	for_each_pin(p, led, pin)
		if (a[pin] != b[pin])
			return false;

	return true;
}

static bool is_dark(const struct panel *p, int led, const u8 *levels)
{
	return same(p, led, levels, (const u8 [PINS]) { });
}

/* Rule 1. */
static int error_of(const struct panel *p, int led, const u8 *levels)
{
	int error = 0;

	for_each_pin(p, led, pin)
		error = max(error, abs(levels[pin] - p->asks[pin]));

	return error;
}

/* What it costs that @led shows @levels; FORBIDDEN if that breaks a limit or rule 2. */
static int price(const struct panel *p, int led, const u8 *levels)
{
	bool written = !same(p, led, p->asked, p->asks);
	int error = error_of(p, led, levels);

	for_each_pin(p, led, pin)
		if (levels[pin] > (p->asks[pin] ? p->limit[pin] ?: ON : 0))
			return FORBIDDEN;

	if (!written && same(p, led, levels, p->showed))
		return error;
	if (!written && error >= error_of(p, led, p->showed))
		return FORBIDDEN;

	return is_dark(p, led, levels) && !is_dark(p, led, p->asks) ? UNLIT + error : error;
}

/* The least price of @led, over every choice of a selector for each of its pins. */
static int least_price(const struct panel *p, int led, const u8 *choices)
{
	int least = FORBIDDEN;
	u8 levels[PINS];

	for (int choice = 0; choice < 1 << 2 * width(p, led); choice++) {
		for_each_pin(p, led, pin)
			levels[pin] = choices[choice >> 2 * (pin - led) & 3];
		least = min(least, price(p, led, levels));
	}

	return least;
}

/* Rule 4 lets a mono LED that is exact keep a duty, whatever the others would gain from it. */
static bool is_pinned(const struct panel *p, int pin)
{
	return pin >= p->colours && p->shows[pin] == p->asks[pin];
}

/* A quick test that spares most pairs the search of every choice. */
static bool is_in_reach(const struct panel *p, const u8 *choices, int error)
{
	for (int pin = 0; pin < PINS; pin++) {
		int ask = p->asks[pin], allowed = is_pinned(p, pin) ? 0 : error;

		if (ask > allowed && ON - ask > allowed && abs(choices[2] - ask) > allowed &&
		    abs(choices[3] - ask) > allowed)
			return false;
	}

	return true;
}

/* The least worst price of any plan, if that is below @least. */
static int search(const struct panel *p, int least)
{
	for (int first = 1; first < ON; first++) {
		for (int second = first; second < ON && least; second++) {
			const u8 choices[] = { 0, ON, first, second };
			int worst = 0;

			if (!is_in_reach(p, choices, least - 1))
				continue;

			for (int led = 0; led < PINS && worst < least; led += width(p, led))
				worst = max(worst, least_price(p, led, choices));
			least = min(least, worst);
		}
	}

	return least;
}

static int worst_price(const struct panel *p)
{
	int worst = 0;

	for_each_led(p, led)
		worst = max(worst, price(p, led, p->shows));

	return worst;
}

static bool regrouped(const struct panel *p)
{
	for (int pin = 0; pin < PINS; pin++)
		if (p->asks[pin] && p->asks[pin] != ON && !is_pinned(p, pin) &&
		    select_of(&p->next, pin) != select_of(&p->last, pin))
			return true;

	return false;
}

/* The least price of the first LED if its pins keep their selectors. */
static int search_in_place(const struct panel *p)
{
	int least = FORBIDDEN;

	for (int first = 1; first < ON; first++) {
		for (int second = 1; second < ON; second++) {
			const u8 choices[] = { 0, ON, first, second };
			u8 levels[PINS];

			for_each_pin(p, 0, pin)
				levels[pin] = p->asks[pin] && p->asks[pin] != ON ?
					      choices[select_of(&p->last, pin)] : p->asks[pin];
			least = min(least, price(p, 0, levels));
		}
	}

	return least;
}

/* Rule 3, which is slow to judge. */
static void judge_worst_error(struct panel *p)
{
	int worst = worst_price(p), least = search(p, worst);

	p->inexact += least > 0;
	/* Where a limit leaves an LED dark, the rule says nothing of the others. */
	if (least >= UNLIT)
		return;

	REQUIRE(p, least || !worst, "an exact plan is taken");
	REQUIRE(p, worst <= least + (regrouped(p) ? 0 : SMALL_GAIN), "the worst error is least");

	if (p->colours && !memchr_inv(p->asks + 3, 0, PINS - 3) && least && regrouped(p))
		REQUIRE(p, search_in_place(p) > least + SMALL_GAIN, "the grouping is kept");
}

/* Rules 2 and 4. */
static void judge_write(struct panel *p)
{
	int written = 0;

	for_each_led(p, led) {
		REQUIRE(p, price(p, led, p->shows) != FORBIDDEN,
			"limits hold, and another LED stays as it is or comes strictly closer");
		REQUIRE(p, price(p, led, p->shows) < UNLIT || p->limit[led] ||
			(width(p, led) > 1 && (p->limit[led + 1] || p->limit[led + 2])),
			"only a limit leaves an LED dark");

		if (same(p, led, p->asked, p->asks))
			p->closer += !same(p, led, p->showed, p->shows);
		else
			written++;
	}

	for (int pin = p->colours; pin < PINS && written == 1; pin++) {
		bool alone = select_of(&p->last, pin) > 1 && p->asked[pin] == p->showed[pin];

		for (int other = 0; other < PINS; other++)
			alone &= other == pin ||
				 select_of(&p->last, other) != select_of(&p->last, pin);
		REQUIRE(p, !alone || p->shows[pin] == p->asks[pin],
			"a mono LED with an engine to itself stays exact");
	}
}

#endif

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Step 5 of engine.c, which has the rule: the levels that LEDs get when there are more levels than
 * engines. Nothing here does I/O.
 */

#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "engine.h"

#define CAT9532_SELECTS		(CAT9532_LS_BLINK0 + CAT9532_ENGINES)
/* Pins that trade engines jump in level, so a gain of this much or less is not worth it. */
#define CAT9532_SMALL_GAIN	2
/* Pins and levels settle in two or three rounds; this only bounds the time. */
#define CAT9532_MAX_ROUNDS	8
/* Above every limit and every error. */
#define CAT9532_NO_LEVEL	(2 * CAT9532_STEPS)

/* The cost of a mix. Each field outweighs those below it. */
#define CAT9532_COST_WORST	GENMASK_ULL(47, 32)	/* the worst error; going dark is worse */
#define CAT9532_COST_SQUARES	GENMASK_ULL(31, 8)	/* the pins' squared errors, in sum */
#define CAT9532_COST_MOVES	GENMASK_ULL(7, 0)	/* pins that change their selector */

/**
 * struct cat9532_target - one LED of a mix
 * @pins: its dimmed pins
 * @last_error: its error in the last plan; CAT9532_NO_LEVEL if it has been written since
 * @lit: it has a further colour, which is fully on
 */
struct cat9532_target {
	unsigned long pins;
	int last_error;
	bool lit;
};

/**
 * struct cat9532_mix - one way to serve the targets
 * @level: what each selector gives
 * @select: each pin's selector
 * @error: each target's error
 * @cost: U64_MAX until a mix has been found
 */
struct cat9532_mix {
	u16 level[CAT9532_SELECTS];
	u8 select[CAT9532_PINS];
	u8 error[CAT9532_PINS];
	u64 cost;
};

/**
 * struct cat9532_mixer - the search for the best mix
 * @demand: the demands of all pins
 * @targets: the LEDs, up to one without pins
 * @tunable: the selectors of the engines that are being tuned
 * @last: the levels and selectors of the last plan
 * @best: the cheapest mix so far
 * @kept: the cheapest with the selectors of @last
 */
struct cat9532_mixer {
	const struct cat9532_demand *demand;
	struct cat9532_target targets[CAT9532_PINS + 1];
	unsigned long tunable;
	struct cat9532_mix last, best, kept;
};

static int cat9532_mix_level(const struct cat9532_mix *mix, unsigned int pin)
{
	return mix->level[mix->select[pin]];
}

static int cat9532_error(const struct cat9532_mixer *mixer, unsigned int pin, int level)
{
	const struct cat9532_demand *demand = &mixer->demand[pin];

	return level > cat9532_limit(demand) ? CAT9532_NO_LEVEL : abs(level - demand->setting);
}

/* The selector, from @first on, that suits @pin best. In a tie the pin stays where it was. */
static unsigned int cat9532_nearest(const struct cat9532_mixer *mixer,
				    const struct cat9532_mix *mix, unsigned int pin,
				    unsigned int first, int *error)
{
	unsigned int best = max_t(unsigned int, mixer->last.select[pin], first);

	*error = cat9532_error(mixer, pin, mix->level[best]);
	for (unsigned int select = CAT9532_SELECTS; select-- > first;) {
		int other = cat9532_error(mixer, pin, mix->level[select]);

		if (other < *error) {
			*error = other;
			best = select;
		}
	}

	return best;
}

/* Puts @t back as it was, if it has not been written and @mix still has its levels. */
static bool cat9532_leave(const struct cat9532_mixer *mixer, struct cat9532_mix *mix,
			  const struct cat9532_target *t)
{
	unsigned int pin;

	if (t->last_error == CAT9532_NO_LEVEL)
		return false;

	for_each_set_bit(pin, &t->pins, CAT9532_PINS) {
		unsigned int select = mixer->last.select[pin];

		/* A boot loader may have left one level on both engines. */
		if (mix->level[select] != mixer->last.level[select])
			select = CAT9532_LS_BLINK0 + (select == CAT9532_LS_BLINK0);
		if (mix->level[select] != cat9532_mix_level(&mixer->last, pin))
			return false;

		mix->select[pin] = select;
	}

	return true;
}

/*
 * A pin accepts an interval of levels: those within @error of its request, up to its limit. Returns
 * the lowest end of an interval that has no level of @mix, or CAT9532_NO_LEVEL.
 */
static int cat9532_lowest_unmet(const struct cat9532_mixer *mixer, struct cat9532_mix *mix,
				int error)
{
	int lowest = CAT9532_NO_LEVEL;

	for (const struct cat9532_target *t = mixer->targets; t->pins; t++) {
		int allowed = min(error, t->last_error - 1), highest = 0;
		bool lit = t->lit;
		unsigned int pin;

		if (t->last_error <= error && cat9532_leave(mixer, mix, t))
			continue;

		for_each_set_bit(pin, &t->pins, CAT9532_PINS) {
			int level = mixer->demand[pin].setting, nearest;
			int end = min_t(int, level + allowed, cat9532_limit(&mixer->demand[pin]));

			cat9532_nearest(mixer, mix, pin, CAT9532_LS_ON, &nearest);
			if (nearest > allowed && level > allowed)
				lowest = min(lowest, end);

			lit |= nearest <= allowed || level > allowed;
			highest = max(highest, end);
		}

		/* Each colour could be dark, but one of them must not be. */
		if (!lit)
			lowest = min(lowest, highest);
	}

	return lowest;
}

/*
 * Tunes the engines so that no LED is off by more than @error, and returns whether that worked. No
 * level serves more pins than the end of the lowest interval, so each engine takes that in turn.
 */
static bool cat9532_fit(const struct cat9532_mixer *mixer, struct cat9532_mix *mix, int error)
{
	unsigned int select;

	for_each_set_bit(select, &mixer->tunable, CAT9532_SELECTS)
		mix->level[select] = CAT9532_NO_LEVEL;
	for_each_set_bit(select, &mixer->tunable, CAT9532_SELECTS)
		mix->level[select] = max(cat9532_lowest_unmet(mixer, mix, error), 1);

	return cat9532_lowest_unmet(mixer, mix, error) == CAT9532_NO_LEVEL;
}

static void cat9532_fit_least(const struct cat9532_mixer *mixer, struct cat9532_mix *mix)
{
	int low = 0, high = CAT9532_FULL;

	while (low < high) {
		int error = (low + high) / 2;

		if (cat9532_fit(mixer, mix, error))
			high = error;
		else
			low = error + 1;
	}

	cat9532_fit(mixer, mix, high);
}

/* Puts each pin of @t on its nearest level, unless @t would be no closer for that. */
static void cat9532_assign(const struct cat9532_mixer *mixer, struct cat9532_mix *mix,
			   const struct cat9532_target *t)
{
	int error, worst = 0, least = CAT9532_NO_LEVEL;
	unsigned int pin, lit_pin = 0;
	bool lit = t->lit;

	for_each_set_bit(pin, &t->pins, CAT9532_PINS) {
		cat9532_nearest(mixer, mix, pin, CAT9532_LS_ON, &error);
		if (error < least) {
			least = error;
			lit_pin = pin;
		}

		mix->select[pin] = cat9532_nearest(mixer, mix, pin, CAT9532_LS_OFF, &error);
		lit |= mix->select[pin] != CAT9532_LS_OFF;
		worst = max(worst, error);
	}

	if (!lit && least < CAT9532_NO_LEVEL) {
		mix->select[lit_pin] = cat9532_nearest(mixer, mix, lit_pin, CAT9532_LS_ON, &error);
		worst = max(worst, error);
	}

	if (worst >= t->last_error)
		cat9532_leave(mixer, mix, t);
}

/* Tunes each engine to the middle of its pins, within limits and rule 2. Returns if any moved. */
static bool cat9532_center(const struct cat9532_mixer *mixer, struct cat9532_mix *mix)
{
	unsigned int select, pin;
	bool moved = false;

	for_each_set_bit(select, &mixer->tunable, CAT9532_SELECTS) {
		int before = mix->level[select];
		int lowest = CAT9532_FULL, highest = 0, floor = 1, ceiling = CAT9532_FULL;

		for (const struct cat9532_target *t = mixer->targets; t->pins; t++) {
			for_each_set_bit(pin, &t->pins, CAT9532_PINS) {
				const struct cat9532_demand *demand = &mixer->demand[pin];
				int level = demand->setting, limit = cat9532_limit(demand);

				if (mix->select[pin] != select)
					continue;

				lowest = min(lowest, level);
				highest = max(highest, level);
				floor = max(floor, level - t->last_error + 1);
				ceiling = min3(ceiling, level + t->last_error - 1, limit);
			}
		}

		if (highest && floor <= ceiling)
			mix->level[select] = clamp((lowest + highest) / 2, floor, ceiling);
		moved |= mix->level[select] != before;
	}

	return moved;
}

/* Makes @mix the new @best if it keeps the limits and rule 2, and costs less. */
static void cat9532_try(const struct cat9532_mixer *mixer, struct cat9532_mix *mix,
			struct cat9532_mix *best)
{
	unsigned int dark = 0, squares = 0, moves = 0, pin;
	int worst = 0;

	for (const struct cat9532_target *t = mixer->targets; t->pins; t++) {
		bool lit = t->lit, same = t->last_error < CAT9532_NO_LEVEL;
		int error = 0;

		for_each_set_bit(pin, &t->pins, CAT9532_PINS) {
			int level = cat9532_mix_level(mix, pin);
			int off_by = cat9532_error(mixer, pin, level);

			error = max(error, off_by);
			squares += off_by * off_by;
			moves += mix->select[pin] != mixer->last.select[pin];
			same &= level == cat9532_mix_level(&mixer->last, pin);
			lit |= level > 0;
		}
		if (!same && error >= t->last_error)
			return;

		mix->error[t - mixer->targets] = error;
		worst = max(worst, error);
		dark += !same && !lit;
	}

	mix->cost = FIELD_PREP(CAT9532_COST_WORST, dark * CAT9532_NO_LEVEL + worst) |
		    FIELD_PREP(CAT9532_COST_SQUARES, squares) |
		    FIELD_PREP(CAT9532_COST_MOVES, moves);
	if (mix->cost < best->cost)
		*best = *mix;
}

/* Groups the pins around the levels of @mix. Centering may then bring another level nearer. */
static void cat9532_regroup(struct cat9532_mixer *mixer, struct cat9532_mix mix)
{
	for (unsigned int round = 0; round < CAT9532_MAX_ROUNDS; round++) {
		for (const struct cat9532_target *t = mixer->targets; t->pins; t++)
			cat9532_assign(mixer, &mix, t);
		if (!cat9532_center(mixer, &mix))
			break;
	}

	cat9532_try(mixer, &mix, &mixer->best);
}

/* An LED that stays as it is needs its engine untouched, so try each subset of @free in turn. */
static void cat9532_search(struct cat9532_mixer *mixer, const struct cat9532_mix *start,
			   unsigned long free)
{
	for (mixer->tunable = 0; mixer->tunable <= free; mixer->tunable += BIT(CAT9532_LS_BLINK0)) {
		struct cat9532_mix mix = *start;
		unsigned long untouched = free & ~mixer->tunable;
		unsigned int select;

		if (mixer->tunable & ~free)
			continue;

		for_each_set_bit(select, &untouched, CAT9532_SELECTS)
			mix.level[select] = mixer->last.level[select];

		/* Where the worst error cannot be helped, these levels may suit the others best. */
		cat9532_regroup(mixer, mix);

		cat9532_center(mixer, &mix);
		cat9532_try(mixer, &mix, &mixer->kept);
		if (!mixer->tunable)
			continue;

		cat9532_regroup(mixer, mix);
		cat9532_fit_least(mixer, &mix);
		cat9532_regroup(mixer, mix);
		if (hweight_long(mixer->tunable) == CAT9532_ENGINES) {
			swap(mix.level[CAT9532_LS_BLINK0], mix.level[CAT9532_LS_BLINK1]);
			cat9532_regroup(mixer, mix);
		}
	}
}

static bool cat9532_worth_regrouping(const struct cat9532_mixer *mixer)
{
	const struct cat9532_mix *best = &mixer->best, *kept = &mixer->kept;
	u64 worst = FIELD_GET(CAT9532_COST_WORST, best->cost);
	int gain = 0, loss = 0;

	if (best->cost >= kept->cost)
		return false;
	if (!worst || worst + CAT9532_SMALL_GAIN < FIELD_GET(CAT9532_COST_WORST, kept->cost))
		return true;

	/* One LED that is far off either way must not hide what another would gain. */
	for (unsigned int i = 0; mixer->targets[i].pins; i++) {
		gain = max(gain, kept->error[i] - best->error[i]);
		loss = max(loss, best->error[i] - kept->error[i]);
	}

	return gain - loss > CAT9532_SMALL_GAIN;
}

static void cat9532_read_levels(struct cat9532_mix *mix, const struct cat9532_regs *regs)
{
	mix->level[CAT9532_LS_OFF] = 0;
	mix->level[CAT9532_LS_ON] = CAT9532_FULL;

	/* The setting of an engine that blinks is above every limit. */
	for (int e = 0; e < CAT9532_ENGINES; e++)
		mix->level[CAT9532_LS_BLINK0 + e] = cat9532_setting(regs, e) ?: CAT9532_NO_LEVEL;
}

/* The LED whose pins are @led, of which @pins are to be mixed. */
static struct cat9532_target cat9532_target(const struct cat9532_mixer *mixer, unsigned long led,
					    unsigned long pins, bool written)
{
	struct cat9532_target t = { .pins = pins, .last_error = written ? CAT9532_NO_LEVEL : 0 };
	unsigned int pin;

	for_each_set_bit(pin, &led, CAT9532_PINS) {
		int level = cat9532_mix_level(&mixer->last, pin);

		if (pins & BIT(pin))
			t.last_error = max(t.last_error, cat9532_error(mixer, pin, level));
		t.lit |= mixer->demand[pin].need == CAT9532_NEED_ON;
	}

	return t;
}

/**
 * cat9532_mix() - give levels to the pins that have no engine of their own
 * @next: the plan after step 4
 * @last: the registers of the last plan
 * @pins: the pins to mix, all of which have CAT9532_NEED_DIM
 * @written: the pins whose request has changed
 * @engines: those that may be tuned
 */
void cat9532_mix(struct cat9532_plan *next, const struct cat9532_regs *last, unsigned long pins,
		 unsigned long written, unsigned long engines)
{
	struct cat9532_mixer mixer = { .demand = next->demand };
	struct cat9532_target *t = mixer.targets;
	struct cat9532_regs *regs = &next->regs;
	struct cat9532_mix mix;
	unsigned int pin, e;

	cat9532_read_levels(&mixer.last, last);
	for (pin = 0; pin < CAT9532_PINS; pin++)
		mixer.last.select[pin] = cat9532_select(last, pin);

	for_each_set_bit(pin, &pins, CAT9532_PINS) {
		unsigned long led = next->demand[pin].colors | BIT(pin);

		if (pin == __ffs(led & pins))
			*t++ = cat9532_target(&mixer, led, led & pins, led & written);
	}

	mix = mixer.last;
	if (written) {
		mixer.best.cost = U64_MAX;
		mixer.kept.cost = U64_MAX;
		cat9532_read_levels(&mix, regs);
		cat9532_search(&mixer, &mix, engines << CAT9532_LS_BLINK0);
		mix = cat9532_worth_regrouping(&mixer) ? mixer.best : mixer.kept;
	}

	for_each_set_bit(pin, &pins, CAT9532_PINS)
		cat9532_set_select(regs, pin, mix.select[pin]);

	/* Retuning an engine that no pin is on would be a wasted write. */
	for_each_set_bit(e, &engines, CAT9532_ENGINES)
		cat9532_tune(regs, e, cat9532_users(regs, e) & pins ?
			     mix.level[CAT9532_LS_BLINK0 + e] : cat9532_setting(last, e));
}

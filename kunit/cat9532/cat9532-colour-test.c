// SPDX-License-Identifier: GPL-2.0-only
/* Tests of the levels that the CAT9532's planner gives when there are more than it has engines. */

#include <kunit/test.h>
#include <linux/prandom.h>
#include <linux/sched.h>

#include "../fixture/fixture.h"

#define PRIVATE(name) colour_test_##name
#include "../pure.h"

#include "cat9532-colour-oracle.h"

#define SEED		9532
#define SEQUENCES	300
#define STEPS		40
#define EVENTS		400
#define ROUNDS		10
#define FADES		200
/* In long runs, one step in so many is compared with the search. */
#define SEARCH_EVERY	16

static struct panel *new_panel(struct kunit *test, int rgb_leds)
{
	struct panel *p = kunit_kzalloc(test, sizeof(*p), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, p);
	p->test = test;
	p->colours = 3 * rgb_leds;

	return p;
}

static void want(struct panel *p, const u8 *level)
{
	p->last = p->next;
	memcpy(p->asked, p->asks, PINS);
	memcpy(p->showed, p->shows, PINS);
	memcpy(p->asks, level, PINS);

	for (int pin = 0; pin < PINS; pin++) {
		struct cat9532_demand *demand = &p->next.demand[pin];

		*demand = (struct cat9532_demand) { .limit = p->limit[pin] };
		if (pin < p->colours)
			demand->colors = GENMASK(2, 0) << rounddown(pin, 3);

		if (level[pin] == ON) {
			demand->need = CAT9532_NEED_ON;
		} else if (level[pin]) {
			demand->need = CAT9532_NEED_DIM;
			demand->setting = level[pin];
		}
	}

	cat9532_plan(&p->next, &p->last);
	for (int pin = 0; pin < PINS; pin++)
		p->shows[pin] = shown(&p->next, pin);
	judge_write(p);
}

/* A flush for a blink or for a line plans again, and must not change the light. */
static void want_again(struct panel *p)
{
	u8 level[PINS];

	want(p, memcpy(level, p->asks, PINS));
	REQUIRE(p, !memcmp(&p->last.regs, &p->next.regs, sizeof(p->next.regs)),
		"the same requests change nothing");
}

static const struct scene {
	const char *name;
	int rgb_leds;
	struct {
		u8 level[PINS], shown[PINS];
	} rows[4];
	u8 limit[PINS];
} scenes[] = {
	{ "two levels are exact", 1, { { { 240, 10, 240 }, { 240, 10, 240 } } } },
	{ "near colours share an engine", 1, { { { 240, 230, 10 }, { 235, 235, 10 } } } },
	{ "fully on is a level", 1, { { { 250, 100, 10 }, { ON, 100, 10 } } } },
	{ "dark is a level", 1, { { { 1, 100, 200 }, { 0, 100, 200 } } } },
	{ "but not for a whole LED", 1, {
		{ { [3] = 100, 200 }, { [3] = 100, 200 } },
		{ { 1, 3, 2, 100, 200, 4 }, { 0, 100, 0, 100, 200, 100 } },
	} },
	{ "one colour that changes moves the others", 1, {
		{ { 240, 230, 0 }, { 240, 230, 0 } },
		{ { 240, 230, 10 }, { 235, 235, 10 } },
		{ { 240, 20, 10 }, { 240, 15, 15 } },
	} },
	{ "a mono LED keeps its engine, and gives it back", 1, {
		{ { [6] = 128 }, { [6] = 128 } },
		{ { 240, 230, 40, [6] = 128 }, { ON, ON, 40, [6] = 128 } },
		{ { 240, 230, 40, [6] = 232 }, { 232, 232, 40, [6] = 232 } },
		{ { 240, 230, 40 }, { 235, 235, 40 } },
	} },
	{ "a later LED borrows", 1, {
		{ { 240, 230, 10 }, { 235, 235, 10 } },
		{ { 240, 230, 10, [6] = 50 }, { 235, 235, 10, [6] = 10 } },
	} },
	{ "a borrower moves to a nearer level", 0, {
		{ { 1, 2 }, { 1, 2 } },
		{ { 1, 2, 100 }, { 1, 2, 2 } },
		{ { 101, 2, 100 }, { 101, 2, 101 } },
	} },
	{ "an LED that is far off does not keep another from the nearest level", 0, {
		{ { 20, 40 }, { 20, 40 } },
		{ { 20, 40, 140, 21 }, { 20, 40, 40, 20 } },
		{ { 20, 40, 140, 39 }, { 20, 40, 40, 40 } },
	} },
	{ "a limit holds the shared level down", 1, {
		{ { 30, 60, 200 }, { 35, 35, 200 } },
	}, { 35 } },
	{ "two that change together", 2, {
		{ { 240, 230, 10, 240, 230, 10 }, { 235, 235, 10, 235, 235, 10 } },
	} },
	{ "two that change in turn", 2, {
		{ { 240, 230, 10, 240, 230, 10 }, { 235, 235, 10, 235, 235, 10 } },
		{ { 10, 120, 240, 240, 230, 10 }, { 10, 10, 235, 235, 235, 10 } },
		{ { 10, 120, 240, 10, 120, 240 }, { 0, 120, 240, 0, 120, 240 } },
	} },
};

FIXTURE_TABLE(scenes);

static void colour_test_scene(struct kunit *test)
{
	const struct scene *scene = test->param_value;
	struct panel *p = new_panel(test, scene->rgb_leds);

	memcpy(p->limit, scene->limit, PINS);
	for (int i = 0; i < ARRAY_SIZE(scene->rows); i++) {
		want(p, scene->rows[i].level);
		judge_worst_error(p);
		for (int pin = 0; pin < PINS; pin++)
			KUNIT_EXPECT_EQ_MSG(test, p->shows[pin], scene->rows[i].shown[pin],
					    "row %d, pin %d", i, pin);
	}
}

/* Fades the first LED from @colour to nearly dark. Counts the steps that brighten a pin. */
static int fade(struct panel *p, const u8 *colour, int search_every)
{
	int brighter = 0;
	u8 level[PINS];

	memcpy(level, p->asks, PINS);
	for (int brightness = ON; brightness; brightness--) {
		bool rose = false;

		for (int pin = 0; pin < 3; pin++)
			level[pin] = DIV_ROUND_CLOSEST(colour[pin] * brightness, ON);
		want(p, level);
		if (!(brightness % search_every))
			judge_worst_error(p);

		for (int pin = 0; pin < 3; pin++)
			rose |= p->shows[pin] > p->showed[pin] + 1;
		brighter += rose && brightness < ON;
	}
	cond_resched();

	return brighter;
}

static u8 any_level(struct rnd_state *dice, unsigned int off_in_8, u8 limit)
{
	u32 roll = prandom_u32_state(dice);

	return roll % 8 < off_in_8 ? 0 : 1 + roll / 8 % (limit ?: ON);
}

static void colour_test_fades(struct kunit *test)
{
	struct panel *p = new_panel(test, 1);
	u8 colour[] = { 192, 128, 64 };
	struct rnd_state dice;

	prandom_seed_state(&dice, SEED);
	for (int i = 0; i < FADES; i++) {
		KUNIT_EXPECT_LE_MSG(test, fade(p, colour, i ? ON : 1), 3, "colour %3ph", colour);
		for (int pin = 0; pin < 3; pin++)
			colour[pin] = any_level(&dice, 0, 0);
	}
}

/* A pin that changed engines would be dark for a transfer. */
static void colour_test_fade_stays_in_place(struct kunit *test)
{
	struct panel *p = new_panel(test, 1);

	for (int full = 200; full >= 50; full--) {
		want(p, (const u8 [PINS]) { full / 2, full, full * 9 / 10 });
		KUNIT_ASSERT_TRUE(test, full == 200 || !regrouped(p));
	}
}

/* The middle colour ends up halfway between the others, and could share with either. */
static void colour_test_a_tie_moves_no_pin(struct kunit *test)
{
	for (int start = 199; start <= 201; start += 2) {
		struct panel *p = new_panel(test, 1);

		want(p, (const u8 [PINS]) { 180, start, 220 });
		want(p, (const u8 [PINS]) { 178, 198, 218 });
		KUNIT_EXPECT_FALSE(test, regrouped(p));
	}
}

/* The lamp may only come closer, so it soon has nothing left to gain. */
static void colour_test_a_lamp_beside_a_fade(struct kunit *test)
{
	static const u8 colour[] = { 192, 128, 64 };
	struct panel *p = new_panel(test, 2);

	want(p, (const u8 [PINS]) { 192, 128, 64 });
	want(p, (const u8 [PINS]) { 192, 128, 64, 110, 120, 220 });
	fade(p, colour, SEARCH_EVERY);
	KUNIT_EXPECT_GT(test, p->closer, 0);

	p->closer = 0;
	fade(p, colour, SEARCH_EVERY);
	KUNIT_EXPECT_EQ(test, p->closer, 0);
}

/* A pastel wheel of 768 steps, in which no colour is off or full. */
static void wheel(u8 *level, int step)
{
	for (int pin = 0; pin < 3; pin++)
		level[pin] = 20 + abs((step + 256 * pin) % 768 - 384) * 220 / 384;
}

static void colour_test_wheel(struct kunit *test)
{
	for (int mono = 0; mono <= 77; mono += 77) {
		struct panel *p = new_panel(test, 1);
		u8 level[PINS] = { [3] = mono };

		want(p, level);
		for (int step = 0; step < 768; step++) {
			wheel(level, step);
			want(p, level);
			if (!(step % 4))
				judge_worst_error(p);
			cond_resched();
		}
		KUNIT_EXPECT_EQ(test, p->shows[3], mono);
	}
}

/* Whatever the lamps showed before, they end as near as one lamp alone would. */
static void colour_test_five_lamps_in_turn(struct kunit *test)
{
	struct panel *p = new_panel(test, 5), *alone = new_panel(test, 1);
	u8 level[PINS] = { }, colour[PINS] = { };
	struct rnd_state dice;

	prandom_seed_state(&dice, SEED);
	for (int round = 0; round < ROUNDS; round++) {
		for (int pin = 0; pin < 3; pin++)
			colour[pin] = any_level(&dice, 1, 0);

		for (int led = 0; led < PINS; led += 3) {
			memcpy(level + led, colour, 3);
			want(p, level);
			judge_worst_error(p);
			cond_resched();
		}

		want(alone, colour);
		KUNIT_EXPECT_LE(test, worst_price(p), worst_price(alone) + SMALL_GAIN);
	}
}

static void colour_test_sequences(struct kunit *test)
{
	unsigned int inexact = 0, closer = 0;
	struct rnd_state dice;

	for (u32 seed = SEED; seed < SEED + SEQUENCES; seed++) {
		struct panel *p = new_panel(test, seed % 4);
		/* A sequence keeps to the first pins, so that it comes back to each often. */
		int pins = p->colours + 4;
		u8 level[PINS] = { };

		prandom_seed_state(&dice, seed);
		for (int pin = 0; pin < pins && seed & 4; pin++)
			p->limit[pin] = any_level(&dice, 5, 0);

		for (int step = 0; step < STEPS; step++) {
			int at = prandom_u32_state(&dice) % pins;
			int led = at < p->colours ? rounddown(at, 3) : at;

			for_each_pin(p, led, pin)
				if (pin == at || step % 4)
					level[pin] = any_level(&dice, led < p->colours ? 1 : 4,
							       p->limit[pin]);

			want(p, level);
			if (!((seed + step) % SEARCH_EVERY) && memcmp(p->asked, level, PINS))
				judge_worst_error(p);
			want_again(p);
		}

		inexact += p->inexact;
		closer += p->closer;
		cond_resched();
	}

	KUNIT_EXPECT_GT(test, inexact, SEQUENCES / 4);
	KUNIT_EXPECT_GT(test, closer, SEQUENCES / 4);
}

static void colour_test_five_leds_on_one_trigger(struct kunit *test)
{
	struct panel *p = new_panel(test, 5);

	want(p, (const u8 [PINS]) {
		249, 100, 155,  212, 82, 121,  116, 129, 163,  161, 122, 237,  77, 21, 35,
	});
	judge_worst_error(p);
}

/* Lights up to five LEDs at once, as one trigger event does. */
static void colour_test_events(struct kunit *test)
{
	struct rnd_state dice;

	prandom_seed_state(&dice, SEED);
	for (int event = 0; event < EVENTS; event++) {
		struct panel *p = new_panel(test, event % 4 ? 1 : 2 + event / 4 % 4);
		u8 level[PINS] = { };

		for (int pin = 0; pin < p->colours; pin++) {
			p->limit[pin] = any_level(&dice, event % 3 ? 4 : 8, 0);
			level[pin] = any_level(&dice, 0, p->limit[pin]);
		}
		want(p, level);
		judge_worst_error(p);
		want_again(p);
		cond_resched();
	}
}

static struct kunit_case colour_cases[] = {
	FIXTURE_CASE(colour_test_scene, scenes),
	KUNIT_CASE(colour_test_fades),
	KUNIT_CASE(colour_test_fade_stays_in_place),
	KUNIT_CASE(colour_test_a_tie_moves_no_pin),
	KUNIT_CASE(colour_test_a_lamp_beside_a_fade),
	KUNIT_CASE(colour_test_wheel),
	KUNIT_CASE(colour_test_five_lamps_in_turn),
	KUNIT_CASE(colour_test_sequences),
	KUNIT_CASE(colour_test_five_leds_on_one_trigger),
	KUNIT_CASE(colour_test_events),
	{ }
};

static struct kunit_suite colour_suite = {
	.name = "cat9532-colour",
	.test_cases = colour_cases,
};

kunit_test_suite(colour_suite);

MODULE_DESCRIPTION("KUnit tests of the CAT9532's colour mixing");
MODULE_LICENSE("GPL");

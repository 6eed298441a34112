// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tests of the CAT3636's planner. The oracle is the datasheet's tables 1 to 3, and uses none of
 * the planner's helpers or constants.
 */

#include <kunit/test.h>
#include <linux/bitmap.h>
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/sched.h>

/* A private copy, which links beside the driver's when both are built in. */
#define cat3636_level	tested_cat3636_level
#define cat3636_apply	tested_cat3636_apply
#define cat3636_plan	tested_cat3636_plan
#include "../../drivers/cat3636/plan.c"

#define SEED		3636
#define GOALS_PER_STATE	10
#define SEARCHES	2000
#define LIMITED		30000

/* A chip is four hex digits: REG1, and the codes of banks A, B and C. */
#define NR_CHIPS	0x10000
#define SHUT_DOWN	0x0000
#define IMODE		0x8000
#define ENA		0x4000
#define ENABLES		0x7000

enum { REG1 = 1, REG2, REG3, REG4, REG5, REG6 };

/* Table 3 in microamps, by IMODE and code. */
static const u16 table3[2][16] = {
	{ 0, 250, 500, 750, 1000, 1250, 1500, 1750,
	  2000, 2250, 2500, 2750, 3000, 3250, 3500, 3750 },
	{ 2000, 4000, 6000, 8000, 10000, 12000, 14000, 16000,
	  18000, 20000, 22000, 24000, 26000, 28000, 30000, 32000 },
};

static unsigned int code_of(u16 chip, int bank)
{
	return (chip >> (8 - 4 * bank)) & 0xf;
}

static unsigned int microamps(u16 chip, int bank)
{
	return chip & (ENA >> bank) ? table3[!!(chip & IMODE)][code_of(chip, bank)] : 0;
}

static u16 written(u16 chip, int reg, unsigned int value)
{
	static const u16 digits[] = {
		[REG1] = 0x1000, [REG2] = 0x0111, [REG3] = 0x0100, [REG4] = 0x0010, [REG5] = 0x0001,
	};

	return (chip & ~(0xf * digits[reg])) | value * digits[reg];
}

static struct cat3636_regs state_of(u16 chip)
{
	return (struct cat3636_regs) {
		.reg1 = chip >> 12,
		.code = { code_of(chip, 0), code_of(chip, 1), code_of(chip, 2) },
	};
}

struct trial {
	struct kunit *test;
	unsigned int step;
	u16 from;
	u8 requested[3];
	/* 0 is a bank without a limit. */
	u8 limit[3];
	/* What the oracle makes of those. */
	bool high, needs_reg1;
	u16 goal_ua[3], ceiling_ua[3];
	/* The most that any data pulse of the plan gives. */
	u16 peak_ua[3];
	struct cat3636_plan plan;
};

static void broken(const struct trial *t, const char *rule)
{
	for (int i = 0; i < t->plan.count && i < ARRAY_SIZE(t->plan.write); i++)
		kunit_err(t->test, "REG%u = %#x\n", t->plan.write[i].reg, t->plan.write[i].value);
	KUNIT_ASSERT_TRUE_MSG(t->test, false, "seed %u, step %u, from %04x to %u %u %u: %s", SEED,
			      t->step, t->from, t->requested[0], t->requested[1], t->requested[2],
			      rule);
}

static void require(const struct trial *t, bool holds, const char *rule)
{
	if (!holds)
		broken(t, rule);
}

static void set_goal(struct trial *t)
{
	t->high = t->requested[0] > 15 || t->requested[1] > 15 || t->requested[2] > 15;
	t->needs_reg1 = t->high != !!(t->from & IMODE);

	for (int bank = 0; bank < 3; bank++) {
		unsigned int ua = t->requested[bank] * 250;
		bool enabled = t->from & (ENA >> bank);

		if (t->high && ua)
			ua = ua < 2000 ? 2000 : ua - ua % 2000;
		if (t->limit[bank] && ua > t->limit[bank] * 250)
			ua = 0;
		t->goal_ua[bank] = ua;
		t->peak_ua[bank] = 0;
		t->ceiling_ua[bank] = max(ua, microamps(t->from, bank));
		/* Only the low range has a dark code. */
		t->needs_reg1 |= ua ? !enabled : enabled && t->high;
	}
}

static bool safe(const struct trial *t, u16 chip)
{
	for (int bank = 0; bank < 3; bank++)
		if (microamps(chip, bank) > t->ceiling_ua[bank])
			return false;

	return true;
}

/* Between frames, only a change of range may leave a bank dimmer than before and after. */
static bool steady(const struct trial *t, u16 chip)
{
	if (t->high != !!(t->from & IMODE))
		return true;

	for (int bank = 0; bank < 3; bank++)
		if (microamps(chip, bank) < min_t(u16, t->goal_ua[bank], microamps(t->from, bank)))
			return false;

	return true;
}

static bool arrived(const struct trial *t, u16 chip)
{
	/* Enabling a bank again would darken the others, and the low range has no need to. */
	if (!t->high && !(t->from & IMODE) && t->from & ~chip & ENABLES)
		return false;

	for (int bank = 0; bank < 3; bank++)
		if (microamps(chip, bank) != t->goal_ua[bank])
			return false;

	return t->high == !!(chip & IMODE);
}

static void count_down(struct trial *t, u16 chip, int reg, unsigned int value)
{
	for (unsigned int count = 0xf; value && count >= value; count--)
		for (int bank = 0; bank < 3; bank++)
			t->peak_ua[bank] = max_t(u16, t->peak_ua[bank],
						 microamps(written(chip, reg, count), bank));
}

/* Plans from @t->from to @t->requested, and judges every frame. */
static void run(struct trial *t)
{
	struct cat3636_regs from = state_of(t->from), result;
	unsigned int reg1_writes = 0;
	bool limited = memchr_inv(t->limit, 0, sizeof(t->limit));
	u16 chip = t->from;
	u8 limit[3];

	for (int bank = 0; bank < 3; bank++)
		limit[bank] = t->limit[bank] ?: 128;
	set_goal(t);
	cat3636_plan(&t->plan, &from, t->requested, limit, false);
	require(t, t->plan.count <= 4 + limited, "four writes do, or five for a limit");

	for (int i = 0; i < t->plan.count; i++) {
		unsigned int reg = t->plan.write[i].reg, value = t->plan.write[i].value;

		require(t, reg >= REG1 && reg <= REG5 && value <= 0xf, "a write is valid");
		require(t, !arrived(t, chip), "nothing is written once the currents are right");
		require(t, written(chip, reg, value) != chip, "a register that is right is left");
		require(t, limited || reg < REG3 || code_of(t->from, reg - REG3) != value,
			"a bank that was right is not disturbed and written again");
		/* Addressing a register clears it, and the frame may end there. */
		require(t, safe(t, written(chip, reg, 0)), "no bank overshoots within a frame");
		if (limited)
			count_down(t, chip, reg, value);
		chip = written(chip, reg, value);
		require(t, safe(t, chip), "no bank overshoots between frames");
		require(t, steady(t, chip), "no bank dips between frames");
		reg1_writes += reg == REG1;
	}

	require(t, arrived(t, chip), "the plan arrives");
	result = state_of(chip);
	require(t, !memcmp(&t->plan.result, &result, sizeof(result)), "the plan knows its result");
	require(t, reg1_writes == t->needs_reg1, "REG1 is written only when it must change");

	if (!(++t->step % 256))
		cond_resched();
}

struct search {
	DECLARE_BITMAP(seen, NR_CHIPS);
	u16 *queue;
};

/* Breadth first over all safe writes, with REG1 among them only if it must change. */
static bool reachable(const struct trial *t, struct search *s, unsigned int frames)
{
	unsigned int head = 0, tail = 0, first = t->needs_reg1 ? REG1 : REG2;

	bitmap_zero(s->seen, NR_CHIPS);
	s->queue[tail++] = t->from;
	__set_bit(t->from, s->seen);

	while (frames--) {
		for (unsigned int end = tail; head < end; head++) {
			for (int move = first * 16; move < REG6 * 16; move++) {
				u16 chip = written(s->queue[head], move / 16, move % 16);

				if (__test_and_set_bit(chip, s->seen) || !safe(t, chip) ||
				    !steady(t, chip))
					continue;
				if (arrived(t, chip))
					return true;

				s->queue[tail++] = chip;
			}
		}
	}

	return arrived(t, t->from);
}

static struct search *new_search(struct kunit *test)
{
	struct search *s = kunit_kzalloc(test, sizeof(*s), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, s);
	s->queue = kunit_kmalloc_array(test, NR_CHIPS, sizeof(*s->queue), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, s->queue);

	return s;
}

static void require_shortest(const struct trial *t, struct search *s)
{
	require(t, !t->plan.count || !reachable(t, s, t->plan.count - 1), "no plan is shorter");
	cond_resched();
}

static const struct example {
	const char *name;
	u16 from;
	u8 requested[3];
	struct cat3636_write writes[5];
	u8 limit[3];
} examples[] = {
	{ "six LEDs at 32 mA", SHUT_DOWN, { 128, 128, 128 }, { { REG2, 15 }, { REG1, 0xf } } },
	{ "six LEDs at 20 mA", SHUT_DOWN, { 80, 80, 80 }, { { REG2, 9 }, { REG1, 0xf } } },
	{ "six LEDs at 1 mA", SHUT_DOWN, { 4, 4, 4 }, { { REG2, 4 }, { REG1, 0x7 } } },
	{ "one bank from shutdown", SHUT_DOWN, { 0, 0, 80 }, { { REG5, 9 }, { REG1, 0x9 } } },
	{ "the same step again", 0xf999, { 80, 87, 81 } },
	{ "one bank changes", 0xf999, { 80, 40, 80 }, { { REG4, 4 } } },
	{ "two banks change beside a third", 0x7511, { 5, 3, 3 }, { { REG4, 3 }, { REG5, 3 } } },
	{ "two of three banks agree", 0x7111, { 5, 3, 3 }, { { REG2, 3 }, { REG3, 5 } } },
	{ "REG2 would overshoot", 0x7111, { 2, 9, 9 }, { { REG3, 2 }, { REG4, 9 }, { REG5, 9 } } },
	{ "REG2 would dip", 0x7555, { 9, 3, 3 }, { { REG3, 9 }, { REG4, 3 }, { REG5, 3 } } },
	{ "two banks take turns beside a third", 0x5509, { 5, 4, 0 },
	  { { REG4, 4 }, { REG5, 0 }, { REG1, 0x7 } }, { 80, 80, 80 } },
	{ "a low bank goes dark by its code", 0x7555, { 5, 0, 5 }, { { REG4, 0 } } },
	{ "a high bank goes dark by REG1", 0xf555, { 48, 0, 48 }, { { REG1, 0xd } } },
	{ "a dim bank gets 2 mA beside a bright one", 0x6110, { 16, 1, 0 },
	  { { REG4, 0 }, { REG1, 0xe } } },
	{ "up a range, where code 15 is 32 mA", 0x7fff, { 16, 16, 16 },
	  { { REG2, 1 }, { REG1, 0xf } } },
	{ "down a range", 0xf111, { 15, 15, 15 }, { { REG1, 0x7 }, { REG2, 15 } } },
	{ "down a range, past stale codes", 0xc1ff, { 5, 5, 5 },
	  { { REG2, 0 }, { REG1, 0x7 }, { REG2, 5 } } },
	{ "a limit under 2 mA is dark in the high range", 0x6100, { 16, 1, 0 },
	  { { REG1, 0xc } }, { 80, 7, 80 } },
	{ "its code is cleared before REG1 counts through it", 0x6110, { 16, 1, 0 },
	  { { REG2, 0 }, { REG3, 1 }, { REG1, 0xc } }, { 80, 7, 80 } },
	{ "it is lit again in the low range", 0xc110, { 1, 1, 0 },
	  { { REG1, 0x6 } }, { 80, 7, 80 } },
	{ "REG1 would count through 32 mA after REG2", SHUT_DOWN, { 15, 15, 15 },
	  { { REG1, 0x7 }, { REG2, 15 } }, { 80, 80, 80 } },
	{ "REG1 would count a dark bank through REG2's code", SHUT_DOWN, { 80, 80, 0 },
	  { { REG3, 9 }, { REG4, 9 }, { REG1, 0xe } }, { 80, 80, 16 } },
};

static void example_name(const struct example *example, char *name)
{
	strscpy(name, example->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(example, examples, example_name);

static void plan_test_example(struct kunit *test)
{
	const struct example *example = test->param_value;
	struct trial t = { .test = test, .from = example->from };
	struct search *s = new_search(test);

	memcpy(t.requested, example->requested, sizeof(t.requested));
	memcpy(t.limit, example->limit, sizeof(t.limit));
	run(&t);
	require(&t, !example->writes[t.plan.count].reg &&
		!memcmp(t.plan.write, example->writes, t.plan.count * sizeof(t.plan.write[0])),
		"the writes are the table's");
	if (!t.limit[0])
		require_shortest(&t, s);
	require(&t, reachable(&t, s, t.plan.count), "the search finds a plan as short");
}

/* The driver tracks the chip through these two. */
static void plan_test_level_and_apply(struct kunit *test)
{
	struct trial t = { .test = test };

	for (; t.step < NR_CHIPS; t.step++) {
		struct cat3636_write write = { REG1 + t.step % 5, t.step % 17 % 16 };
		struct cat3636_regs state = state_of(t.step);
		struct cat3636_regs after = state_of(written(t.step, write.reg, write.value));

		t.from = t.step;
		for (int bank = 0; bank < 3; bank++)
			require(&t, cat3636_level(&state, bank) * 250 == microamps(t.from, bank),
				"a level is the datasheet's current");

		state.rtlko = true;
		after.rtlko = t.step & 1;
		cat3636_apply(&state, write.reg, write.value);
		require(&t, state.rtlko, "only REG6 changes the lockout");
		cat3636_apply(&state, REG6, after.rtlko);
		require(&t, !memcmp(&state, &after, sizeof(state)), "a write has its effect");
		cond_resched();
	}
}

static unsigned int random_below(struct rnd_state *rng, unsigned int limit)
{
	return prandom_u32_state(rng) % limit;
}

/* Even odds for each range, and many banks that agree or are dark: those are the hard cases. */
static void request_any(struct trial *t, struct rnd_state *rng)
{
	unsigned int top = random_below(rng, 2) ? 15 : 128;
	u8 common = 1 + random_below(rng, top);

	do {
		for (int bank = 0; bank < 3; bank++)
			t->requested[bank] = random_below(rng, 2) ? common :
					  random_below(rng, 3) ? 1 + random_below(rng, top) : 0;
	} while (!memchr_inv(t->requested, 0, sizeof(t->requested)));
}

/* Cut frames leave the chip in states that no plan ends in, so start from every one. */
static void plan_test_every_state(struct kunit *test)
{
	struct trial t = { .test = test };
	struct rnd_state rng;

	prandom_seed_state(&rng, SEED);
	while (t.step < NR_CHIPS * GOALS_PER_STATE) {
		t.from = t.step % NR_CHIPS;
		request_any(&t, &rng);
		run(&t);
	}
}

/* Every set of currents that the chip can give, from shutdown and from the top of each range. */
static void plan_test_every_goal(struct kunit *test)
{
	static const u16 starts[] = { SHUT_DOWN, 0x7fff, 0xffff };
	struct trial t = { .test = test };

	for (int goal = 0; goal < NR_CHIPS; goal++) {
		for (int bank = 0; bank < 3; bank++)
			t.requested[bank] = microamps(goal, bank) / 250;
		if (!memchr_inv(t.requested, 0, sizeof(t.requested)))
			continue;

		t.from = starts[goal % ARRAY_SIZE(starts)];
		run(&t);
	}
}

/* Every pair of a state and a goal that are made of the values at which a rule changes. */
static void plan_test_corners(struct kunit *test)
{
	static const u8 levels[] = { 0, 1, 8, 15, 16, 128 }, codes[] = { 0, 1, 15 };
	struct trial t = { .test = test };

	for (int state = 0; state < 16 * 3 * 3 * 3; state++) {
		t.from = state / 27 << 12 | codes[state / 9 % 3] << 8 | codes[state / 3 % 3] << 4 |
			 codes[state % 3];
		for (int goal = 1; goal < 6 * 6 * 6; goal++) {
			t.requested[0] = levels[goal / 36];
			t.requested[1] = levels[goal / 6 % 6];
			t.requested[2] = levels[goal % 6];
			run(&t);
		}
	}
}

static void plan_test_fewest_frames(struct kunit *test)
{
	struct search *s = new_search(test);
	struct trial t = { .test = test };
	struct rnd_state rng;

	prandom_seed_state(&rng, SEED);
	while (t.step < SEARCHES) {
		t.from = random_below(&rng, NR_CHIPS);
		request_any(&t, &rng);
		run(&t);
		require_shortest(&t, s);
	}
}

static void request_within_limits(struct trial *t, struct rnd_state *rng)
{
	request_any(t, rng);
	for (int bank = 0; bank < 3; bank++) {
		t->limit[bank] = 1 + random_below(rng, random_below(rng, 2) ? 16 : 128);
		t->requested[bank] = min(t->requested[bank], t->limit[bank]);
	}
}

static void plan_test_limits(struct kunit *test)
{
	struct trial t = { .test = test };
	struct rnd_state rng;

	prandom_seed_state(&rng, SEED);
	while (t.step < LIMITED) {
		t.from = random_below(&rng, NR_CHIPS);
		request_within_limits(&t, &rng);
		run(&t);
	}
}

/* No order of writes lights a bank without counting through 2 mA, or in the low range 3.75. */
static void plan_test_waking_counts_within_limits(struct kunit *test)
{
	struct trial t = { .test = test, .from = SHUT_DOWN };
	struct rnd_state rng;
	int floor_ua;

	prandom_seed_state(&rng, SEED);
	while (t.step < LIMITED) {
		request_within_limits(&t, &rng);
		run(&t);
		floor_ua = t.high ? 2000 : 3750;
		for (int bank = 0; bank < 3; bank++)
			require(&t, t.peak_ua[bank] <= max(t.limit[bank] * 250, floor_ua),
				"no data pulse exceeds a limit that can be kept");
	}
}

static struct kunit_case plan_cases[] = {
	KUNIT_CASE_PARAM(plan_test_example, example_gen_params),
	KUNIT_CASE(plan_test_level_and_apply),
	KUNIT_CASE(plan_test_every_state),
	KUNIT_CASE(plan_test_every_goal),
	KUNIT_CASE(plan_test_corners),
	KUNIT_CASE(plan_test_fewest_frames),
	KUNIT_CASE(plan_test_limits),
	KUNIT_CASE(plan_test_waking_counts_within_limits),
	{ }
};

static struct kunit_suite plan_suite = {
	.name = "cat3636-plan",
	.test_cases = plan_cases,
};

kunit_test_suite(plan_suite);

MODULE_DESCRIPTION("KUnit tests of the CAT3636's write planner");
MODULE_LICENSE("GPL");

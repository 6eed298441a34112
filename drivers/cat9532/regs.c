// SPDX-License-Identifier: GPL-2.0-only
/* The CAT9532's registers: every transfer, and what is known of the chip. */

#include <linux/bitops.h>
#include <linux/regmap.h>

#include "cat9532.h"

#define CAT9532_REG_INPUT0	0x00
#define CAT9532_REG_PSC0	0x02
#define CAT9532_AUTO_INCREMENT	BIT(4)

const struct regmap_config cat9532_regmap_config = {
	.reg_bits = 8,
	.val_bits = 8,
	.read_flag_mask = CAT9532_AUTO_INCREMENT,
	.write_flag_mask = CAT9532_AUTO_INCREMENT,
	.max_register = CAT9532_REG_PSC0 + CAT9532_NR_REGS - 1,
};

/* Reads only the input registers that @mask touches. Takes io_lock. */
int cat9532_read_pins(struct cat9532 *chip, unsigned long mask, unsigned long *levels)
{
	unsigned int first = __ffs(mask) / BITS_PER_BYTE, last = __fls(mask) / BITS_PER_BYTE;
	u8 input[CAT9532_PINS / BITS_PER_BYTE] = { };
	int ret;

	mutex_lock(&chip->core.io_lock);
	ret = regmap_bulk_read(chip->regmap, CAT9532_REG_INPUT0 + first, &input[first],
			       last - first + 1);
	if (ret) {
		/* A chip without power does not answer, and comes back empty. */
		chip->stale = true;
		cat_retry(&chip->core, "cannot read the pins", ret);
	}
	mutex_unlock(&chip->core.io_lock);

	*levels = (input[1] << BITS_PER_BYTE | input[0]) & mask;

	return ret;
}

int cat9532_regs_read(struct cat9532 *chip)
{
	struct cat9532_regs regs;
	int ret;

	ret = regmap_bulk_read(chip->regmap, CAT9532_REG_PSC0, regs.reg, CAT9532_NR_REGS);
	if (ret)
		return ret;

	chip->regs = regs;
	chip->stale = false;

	return 0;
}

/* An engine that has lost its setting has lost its phase too, even if its duty is right. */
static int cat9532_regs_check(struct cat9532 *chip)
{
	struct cat9532_regs was = chip->regs;
	int ret = cat9532_regs_read(chip);

	for (unsigned int e = 0; e < CAT9532_ENGINES; e++)
		if (cat9532_setting(&chip->regs, e) != cat9532_setting(&was, e))
			chip->force |= BIT(CAT9532_PWM(e));

	return ret;
}

static int cat9532_regs_write(struct cat9532 *chip, const struct cat9532_regs *regs,
			      unsigned long dirty)
{
	unsigned int start, end;
	int ret;

	for_each_set_bitrange(start, end, &dirty, CAT9532_NR_REGS) {
		ret = regmap_bulk_write(chip->regmap, CAT9532_REG_PSC0 + start, &regs->reg[start],
					end - start);
		if (ret) {
			/* Part of it may have arrived, or the chip may have lost power. */
			chip->stale = true;
			return ret;
		}

		chip->force &= ~GENMASK(end - 1, start);
		memcpy(&chip->regs.reg[start], &regs->reg[start], end - start);
		for (unsigned int e = 0; e < CAT9532_ENGINES; e++)
			if (GENMASK(end - 1, start) & BIT(CAT9532_PWM(e)))
				chip->started[e] = ktime_get();
	}

	return 0;
}

/* Brings the chip to @goal, in the steps that the engines' pins need. */
int cat9532_regs_sync(struct cat9532 *chip, const struct cat9532_regs *goal)
{
	bool burst = regmap_can_raw_write(chip->regmap);
	int ret = chip->stale ? cat9532_regs_check(chip) : 0;

	while (!ret) {
		struct cat9532_regs regs = chip->regs;
		unsigned long dirty;

		dirty = cat9532_step(&regs, goal, chip->force, chip->plan.frail, burst);
		if (!dirty)
			break;

		ret = cat9532_regs_write(chip, &regs, dirty);
	}

	return ret;
}

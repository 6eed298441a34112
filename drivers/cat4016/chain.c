// SPDX-License-Identifier: GPL-2.0-only
/* Drives a CAT4016 chain, on either transport, so that it never shows a frame nobody asked for. */

#include <linux/delay.h>
#include <linux/string.h>

#include "../common/node.h"
#include "chain.h"

/* Its last byte is not zero, even when it is shifted by a bit. */
#define CAT4016_MARKER		0xca74016dU

/* The marker, then enough zeros to push it out of the longest chain and leave that clear. */
#define CAT4016_CHECK_BYTES	(sizeof(u32) + (CAT4016_MAX_CHIPS + 1) * CAT4016_CHIP_BYTES)

unsigned int cat4016_longest_send(const struct cat4016_chain *chain)
{
	return chain->loopback ? CAT4016_CHECK_BYTES : chain->size;
}

/* The latch is transparent while LATCH is high, so nothing may be shifted until it is low. */
static int cat4016_close_latch(struct cat4016_chain *chain)
{
	int ret;

	if (!chain->latch || chain->latch_low)
		return 0;

	ret = gpiod_direction_output(chain->latch, 0);
	chain->latch_low = !ret;
	ndelay(CAT4016_SETTLE_NS);

	return ret;
}

/* A transport calls this straight after a frame, before anyone else can use the clock. */
int cat4016_latch(struct cat4016_chain *chain)
{
	int ret;

	if (!chain->latch)
		return 0;

	ndelay(CAT4016_PULSE_NS);
	ret = cat_gpiod_set(chain->latch, 1);
	ndelay(CAT4016_GPIO_PULSE_NS);
	if (cat_gpiod_set(chain->latch, 0)) {
		chain->latch_low = false;
		return cat4016_close_latch(chain) ?: ret;
	}
	ndelay(CAT4016_SETTLE_NS);

	return ret;
}

static int cat4016_set_level(struct cat4016_chain *chain, int level)
{
	struct pwm_state state;
	int ret = 0;

	if (level == chain->level)
		return 0;

	if (chain->pwm) {
		pwm_init_state(chain->pwm, &state);
		pwm_set_relative_duty_cycle(&state, LED_FULL - level, LED_FULL);
		state.enabled = true;
		ret = pwm_apply_might_sleep(chain->pwm, &state);
	} else if (chain->blank) {
		ret = gpiod_direction_output(chain->blank, !level);
	}
	chain->level = ret ? -1 : level;

	return ret;
}

static int cat4016_send(struct cat4016_chain *chain, const u8 *frame)
{
	int ret;

	if (chain->latched && !memcmp(frame, chain->shown, chain->size))
		return 0;

	/* The first bit travels furthest. */
	for (unsigned int i = 0; i < chain->size; i++)
		chain->tx[i] = frame[chain->size - 1 - i];

	ret = cat4016_close_latch(chain) ?: chain->bus->send(chain, chain->size, false);
	chain->latched = !ret;
	if (!ret)
		memcpy(chain->shown, frame, chain->size);

	return ret;
}

/* Call with a dark frame latched: BLANK no longer matters then. */
static int cat4016_power_down(struct cat4016_chain *chain)
{
	int ret = 0;

	if (chain->pwm) {
		pwm_disable(chain->pwm);
		chain->level = -1;
	} else if (chain->core->supply && chain->latch) {
		/* No input may be above the supply, and another user may turn that off later. */
		ret = cat4016_set_level(chain, LED_FULL);
	}

	return ret ?: cat_supply_set(chain->core, false);
}

/* Shows @frame with BLANK at @level, of LED_FULL. Sends nothing that the chain already has. */
int cat4016_chain_show(struct cat4016_chain *chain, const u8 *frame, int level)
{
	/* Dim before the frame and brighten after it: neither frame then shows too brightly. */
	return cat_supply_set(chain->core, true) ?:
	       cat4016_set_level(chain, clamp(chain->level, 0, level)) ?:
	       cat4016_send(chain, frame) ?: cat4016_set_level(chain, level);
}

/* Shows @dark, a frame of zeros, and turns off what can be. */
int cat4016_chain_rest(struct cat4016_chain *chain, const u8 *dark)
{
	if (chain->core->supply && !chain->core->powered)
		return 0;

	/* A dark frame does as well if this fails. */
	cat4016_set_level(chain, 0);

	return cat4016_send(chain, dark) ?: cat4016_power_down(chain);
}

/* The chain may have lost power in suspend. If it did not, what it shows must not flicker. */
void cat4016_chain_forget(struct cat4016_chain *chain)
{
	int level = chain->level;

	chain->latched = false;
	chain->latch_low = false;
	chain->level = -1;
	if (level > 0 && memchr_inv(chain->shown, 0, chain->size))
		cat4016_set_level(chain, level);
}

/* What the chain held comes out first, so the marker is the last thing that is not zero. */
static unsigned int cat4016_count_chips(const u8 *rx)
{
	unsigned int end = CAT4016_CHECK_BYTES;
	__be32 last;

	while (end && !rx[end - 1])
		end--;
	if (end <= sizeof(last) || end % CAT4016_CHIP_BYTES)
		return 0;

	/* A controller that samples after the clock edge, as spi-gpio does, sees each bit early. */
	memcpy(&last, rx + end - sizeof(last), sizeof(last));
	if (be32_to_cpu(last) != CAT4016_MARKER && be32_to_cpu(last) != CAT4016_MARKER << 1)
		return 0;

	return (end - sizeof(last)) / CAT4016_CHIP_BYTES;
}

static int cat4016_check_wiring(struct cat4016_chain *chain)
{
	unsigned int expected = chain->size / CAT4016_CHIP_BYTES, found;
	struct device *dev = chain->core->dev;
	__be32 marker = cpu_to_be32(CAT4016_MARKER);
	int ret;

	memcpy(chain->tx, &marker, sizeof(marker));
	ret = chain->bus->send(chain, CAT4016_CHECK_BYTES, true);
	if (ret)
		return dev_err_probe(dev, ret, "cannot check the chain\n");

	found = cat4016_count_chips(chain->rx);
	if (found != expected)
		return dev_err_probe(dev, -EIO, "found %u chips, but %s is %u%s\n", found,
				     "#daisy-chained-devices", expected,
				     found ? "" : ": the chain or its loopback is broken");

	return 0;
}

/* Hides whatever the chain was left with, and takes its pins. */
int cat4016_chain_take_over(struct cat4016_chain *chain)
{
	int ret;

	chain->level = -1;
	ret = cat4016_set_level(chain, 0) ?: cat4016_close_latch(chain) ?: chain->bus->start(chain);
	if (ret)
		return dev_err_probe(chain->core->dev, ret, "cannot drive the chain's pins\n");

	return chain->loopback ? cat4016_check_wiring(chain) : 0;
}

/* The pin is left as it is, so that a probe that goes no further changes nothing. */
int cat4016_get_gpio(struct cat4016_chain *chain, const char *name, bool required,
		     struct gpio_desc **gpio)
{
	struct device *dev = chain->core->dev;

	*gpio = devm_gpiod_get_optional(dev, name, GPIOD_ASIS);
	if (IS_ERR(*gpio))
		return dev_err_probe(dev, PTR_ERR(*gpio), "%pfw: cannot get %s-gpios\n",
				     dev_fwnode(dev), name);
	if (!*gpio && required)
		return cat_refuse(chain->core, dev_fwnode(dev),
				  "%s-gpios is missing; without SPI it is required", name);

	return 0;
}

static int cat4016_get_blank(struct cat4016_chain *chain)
{
	struct device *dev = chain->core->dev;
	struct pwm_state state;

	if (!device_property_present(dev, "pwms"))
		return cat4016_get_gpio(chain, "blank", false, &chain->blank);
	if (gpiod_count(dev, "blank") > 0)
		return cat_refuse(chain->core, dev_fwnode(dev),
				  "has both pwms and blank-gpios; only one is allowed");

	chain->pwm = devm_pwm_get(dev, NULL);
	if (IS_ERR(chain->pwm))
		return dev_err_probe(dev, PTR_ERR(chain->pwm), "%pfw: cannot get pwms%s\n",
				     dev_fwnode(dev),
				     IS_ENABLED(CONFIG_PWM) ? "" : ": no CONFIG_PWM");

	pwm_init_state(chain->pwm, &state);
	if (!state.period)
		return cat_refuse(chain->core, dev_fwnode(dev), "pwms must have a period above 0");

	return 0;
}

/* Looks up the pins and drives none. Call with the core, the bus and the size filled in. */
int cat4016_chain_get(struct cat4016_chain *chain)
{
	struct device *dev = chain->core->dev;
	unsigned int longest;
	int ret;

	/* BLANK comes last: on a refusal it would be freed, which many SoCs take for "input". */
	ret = chain->bus->get(chain) ?: cat4016_get_blank(chain);
	if (ret)
		return ret;

	longest = cat4016_longest_send(chain);
	chain->shown = devm_kzalloc(dev, chain->size, GFP_KERNEL);
	chain->tx = devm_kzalloc(dev, longest, GFP_KERNEL);
	chain->rx = devm_kzalloc(dev, chain->loopback ? longest : 0, GFP_KERNEL);

	return chain->shown && chain->tx && chain->rx ? 0 : -ENOMEM;
}

// SPDX-License-Identifier: GPL-2.0-only
/* A CAT4016 chain on plain GPIOs, which may sleep. */

#include <linux/delay.h>
#include <linux/irqflags.h>
#include <linux/sched.h>

#include "chain.h"
#include "pins.h"

struct cat4016_bitbang {
	struct gpio_desc *clk;
	struct gpio_desc *sin;
	struct gpio_desc *sout;
	/* What SIN carries; negative if unknown. Each write may cost an expander a transfer. */
	int sin_level;
};

/* Clocks @bit in. Returns the bit that it pushes out if @check is set, else 0, or an error. */
static int cat4016_bitbang_bit(struct cat4016_bitbang *bus, bool bit, bool check)
{
	int ret = bit == bus->sin_level ? 0 : cat4016_pin_set(bus->sin, bit);
	int out = 0;

	if (ret)
		return ret;

	bus->sin_level = bit;
	ndelay(CAT4016_GPIO_PULSE_NS);
	if (check)
		out = gpiod_get_value_cansleep(bus->sout);

	return cat4016_pin_pulse(bus->clk) ?: out;
}

static int cat4016_bitbang_start(struct cat4016_chain *chain)
{
	struct cat4016_bitbang *bus = chain->bus_data;

	return cat4016_pin_drive(bus->clk, false) ?: cat4016_pin_drive(bus->sin, false) ?:
	       gpiod_direction_input(bus->sout);
}

static int cat4016_bitbang_send(struct cat4016_chain *chain, unsigned int len, bool check)
{
	struct cat4016_bitbang *bus = chain->bus_data;
	/* A failure, a suspend or an expander's loss of power may have left the pins anywhere. */
	int ret = chain->pins_known ? 0 : cat4016_bitbang_start(chain);

	if (ret)
		return ret;

	bus->sin_level = -1;
	for (unsigned int i = 0; i < len; i++) {
		for (int bit = BITS_PER_BYTE - 1; bit >= 0; bit--) {
			ret = cat4016_bitbang_bit(bus, chain->tx[i] & BIT(bit), check);
			if (ret < 0)
				return ret;
			if (check)
				chain->rx[i] = chain->rx[i] << 1 | ret;
		}
		/* gpio-poweroff sets its line with interrupts off. */
		if (!irqs_disabled())
			cond_resched();
	}

	return check ? 0 : cat4016_latch(chain->latch);
}

static bool cat4016_bitbang_lower(struct cat4016_chain *chain)
{
	return !cat4016_bitbang_start(chain);
}

static int cat4016_bitbang_get(struct cat4016_chain *chain)
{
	struct cat4016_bitbang *bus = devm_kzalloc(chain->core->dev, sizeof(*bus), GFP_KERNEL);
	int ret;

	if (!bus)
		return -ENOMEM;

	chain->bus_data = bus;
	ret = cat4016_pin_get(chain->core, "clk", true, &bus->clk) ?:
	      cat4016_pin_get(chain->core, "sin", true, &bus->sin) ?:
	      cat4016_pin_get(chain->core, "latch", true, &chain->latch) ?:
	      cat4016_pin_get(chain->core, "sout", false, &bus->sout);
	chain->loopback = bus->sout;

	return ret;
}

const struct cat4016_bus cat4016_bitbang_bus = {
	.get = cat4016_bitbang_get,
	.start = cat4016_bitbang_start,
	.send = cat4016_bitbang_send,
	.lower = cat4016_bitbang_lower,
};

// SPDX-License-Identifier: GPL-2.0-only
/* A CAT4016 chain on an SPI bus. */

#include <linux/gpio/driver.h>
#include <linux/spi/spi.h>

#include "../common/property.h"
#include "chain.h"
#include "neighbours.h"
#include "pins.h"

#define CAT4016_MAX_HZ		25000000U
/* A Tegra counts no more cycles of set-up than these, so the clock must let them settle LATCH. */
#define CAT4016_SETTLE_CYCLES	16
#define CAT4016_CYCLES_MAX_HZ	(CAT4016_SETTLE_CYCLES * (u32)(NSEC_PER_SEC / CAT4016_SETTLE_NS))

/**
 * struct cat4016_spi - the transport's state
 * @spi: the chain's device
 * @others: the rest of the bus
 * @message: the last message
 * @built: @message is a whole frame, and serves for the next
 * @transfers: enough for the longest message
 * @max_transfer: the most bytes in a transfer
 * @max_message: the most bytes in a message
 */
struct cat4016_spi {
	struct spi_device *spi;
	struct cat4016_neighbours others;
	struct spi_message message;
	bool built;
	struct spi_transfer *transfers;
	unsigned int max_transfer;
	unsigned int max_message;
};

static void cat4016_spi_build(struct cat4016_chain *chain, unsigned int start, unsigned int end,
			      bool check)
{
	struct cat4016_spi *bus = chain->bus_data;
	struct spi_transfer *transfer = bus->transfers;

	bus->built = !check && end - start == chain->size;
	spi_message_init(&bus->message);
	for (; start < end; start += bus->max_transfer) {
		*transfer = (struct spi_transfer) {
			.tx_buf = chain->tx + start,
			.rx_buf = check ? chain->rx + start : NULL,
			.len = min(end - start, bus->max_transfer),
		};
		spi_message_add_tail(transfer++, &bus->message);
	}
}

static int cat4016_spi_message(struct cat4016_chain *chain, unsigned int start, unsigned int end,
			       bool check)
{
	struct cat4016_spi *bus = chain->bus_data;

	/* A message that failed may have been left in any state. */
	if (!bus->built || !chain->pins_known)
		cat4016_spi_build(chain, start, end, check);

	return chain->latch ? spi_sync_locked(bus->spi, &bus->message) :
			      spi_sync(bus->spi, &bus->message);
}

static int cat4016_spi_send(struct cat4016_chain *chain, unsigned int len, bool check)
{
	struct cat4016_spi *bus = chain->bus_data;
	int ret = 0;

	if (!chain->latch)
		return cat4016_spi_message(chain, 0, len, check);

	/* The chip has no chip select: other traffic before the latch would replace the frame. */
	cat4016_neighbours_hold(&bus->others);
	for (unsigned int start = 0; start < len && !ret; start += bus->max_message)
		ret = cat4016_spi_message(chain, start, min(start + bus->max_message, len), check);
	if (!ret && !check)
		ret = cat4016_latch(chain->latch);
	cat4016_neighbours_release(&bus->others);

	return ret;
}

/* Chip select idles high, neighbours drive CLK and SIN, and MOSI idles anywhere unless asked. */
static bool cat4016_spi_lower(struct cat4016_chain *chain)
{
	struct cat4016_spi *bus = chain->bus_data;

	return chain->latch && !bus->others.any && (bus->spi->mode & SPI_MOSI_IDLE_LOW);
}

static bool cat4016_spi_carries(struct spi_controller *controller, struct gpio_desc *gpio)
{
	struct gpio_chip *gc = gpiod_to_chip(gpio);

	for (struct device *dev = gc ? gc->parent : NULL; dev; dev = dev->parent)
		if (dev == &controller->dev)
			return true;

	return false;
}

/* Names each wiring that can show a wrong frame, whatever the driver does. */
static void cat4016_spi_warn(struct cat4016_chain *chain)
{
	struct cat4016_spi *bus = chain->bus_data;
	struct spi_device *spi = bus->spi;

	if (cat4016_is_mux(spi->controller)) {
		dev_warn(&spi->dev,
			 "behind an spi-mux, other traffic can show on the LEDs; put the node beside the mux, with latch-gpios\n");
		return;
	}
	if (chain->latch)
		return;

	if (!spi_get_csgpiod(spi, 0))
		dev_warn(&spi->dev,
			 "LATCH is a native chip select, which may rise in mid-frame; use cs-gpios or latch-gpios\n");
	if (spi->mode & SPI_CS_HIGH)
		dev_warn(&spi->dev,
			 "with spi-cs-high, LATCH is open while bits shift, unless the board inverts it; use latch-gpios\n");
	if (bus->others.any)
		dev_warn(&spi->dev,
			 "chip select is LATCH, so other devices on the bus, or on its spi-mux, show on the LEDs; use latch-gpios\n");
}

static int cat4016_spi_get(struct cat4016_chain *chain)
{
	struct device *dev = chain->core->dev;
	struct cat4016_spi *bus;
	unsigned int longest;
	int ret;

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;

	bus->spi = to_spi_device(dev);
	chain->bus_data = bus;

	if (bus->spi->mode & (SPI_MODE_X_MASK | SPI_LSB_FIRST))
		return cat_refuse(chain->core, dev_fwnode(dev),
				  "spi-cpol, spi-cpha and spi-lsb-first are not allowed");

	ret = cat4016_pin_get(chain->core, "latch", false, &chain->latch);
	if (ret)
		return ret;
	if (cat4016_spi_carries(bus->spi->controller, chain->latch))
		return cat_refuse(chain->core, dev_fwnode(dev),
				  "latch-gpios must not be on an expander on the same bus");

	chain->loopback = device_property_present(dev, "onnn,sout-loopback");
	longest = cat4016_longest_send(chain);
	bus->max_message = min_t(size_t, spi_max_message_size(bus->spi), longest);
	bus->max_transfer = min_t(size_t, spi_max_transfer_size(bus->spi), bus->max_message);
	if (!chain->latch && bus->max_message < longest)
		return cat_refuse(chain->core, dev_fwnode(dev),
				  "latch-gpios is needed: chip select holds for %u bytes, not %u",
				  bus->max_message, longest);

	bus->transfers = devm_kcalloc(dev, DIV_ROUND_UP(bus->max_message, bus->max_transfer),
				      sizeof(*bus->transfers), GFP_KERNEL);
	if (!bus->transfers)
		return -ENOMEM;

	return cat4016_neighbours_watch(&bus->others, chain->core);
}

/* Only a controller that times chip select itself can take cycles, and not each of those does. */
static bool cat4016_spi_try_cycles(struct spi_device *spi)
{
	struct spi_delay cycle = { .value = 1, .unit = SPI_DELAY_UNIT_SCK };

	if (!spi->controller->set_cs_timing || spi_get_csgpiod(spi, 0))
		return false;

	/* It has already taken the node's own delays, which are in nanoseconds. */
	if (spi_delay_to_ns(&spi->cs_setup, NULL) > 0 || spi_delay_to_ns(&spi->cs_hold, NULL) > 0 ||
	    spi_delay_to_ns(&spi->cs_inactive, NULL) > 0)
		return false;

	spi->cs_setup = (struct spi_delay) { CAT4016_SETTLE_CYCLES, SPI_DELAY_UNIT_SCK };
	spi->cs_hold = cycle;
	spi->cs_inactive = cycle;

	return true;
}

static void cat4016_spi_at_least(struct spi_delay *delay, int ns)
{
	if (spi_delay_to_ns(delay, NULL) < ns)
		*delay = (struct spi_delay) { .value = ns, .unit = SPI_DELAY_UNIT_NSECS };
}

/* Gives chip select the timing of LATCH. The last clock's high time covers the hold time. */
static int cat4016_spi_setup_select(struct spi_device *spi)
{
	u32 hz = spi->max_speed_hz;

	/* Cycles first, as a controller that wants them logs an error for any other unit. */
	if (cat4016_spi_try_cycles(spi)) {
		spi->max_speed_hz = min(hz, CAT4016_CYCLES_MAX_HZ);
		if (!spi_setup(spi))
			return 0;

		spi->max_speed_hz = hz;
		spi->cs_hold.value = 0;
	}

	cat4016_spi_at_least(&spi->cs_setup, CAT4016_SETTLE_NS);
	cat4016_spi_at_least(&spi->cs_inactive, CAT4016_PULSE_NS);

	return spi_setup(spi);
}

static int cat4016_spi_start(struct cat4016_chain *chain)
{
	struct spi_device *spi = to_spi_device(chain->core->dev);

	cat4016_spi_warn(chain);
	spi->bits_per_word = BITS_PER_BYTE;
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, CAT4016_MAX_HZ);
	spi->mode |= spi->controller->mode_bits & SPI_MOSI_IDLE_LOW;

	return chain->latch ? spi_setup(spi) : cat4016_spi_setup_select(spi);
}

const struct cat4016_bus cat4016_spi_bus = {
	.get = cat4016_spi_get,
	.start = cat4016_spi_start,
	.send = cat4016_spi_send,
	.lower = cat4016_spi_lower,
};

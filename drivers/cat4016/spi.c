// SPDX-License-Identifier: GPL-2.0-only
/* A CAT4016 chain on an SPI bus. */

#include <linux/gpio/driver.h>
#include <linux/spi/spi.h>

#include "../common/node.h"
#include "chain.h"

/**
 * struct cat4016_spi - the transport's state
 * @chain: the chain
 * @spi: its device
 * @transfers: enough for the longest message
 * @max_transfer: the most bytes in a transfer
 * @max_message: the most bytes in a message
 */
struct cat4016_spi {
	struct cat4016_chain *chain;
	struct spi_device *spi;
	struct spi_transfer *transfers;
	unsigned int max_transfer;
	unsigned int max_message;
};

static int cat4016_spi_message(struct cat4016_spi *bus, unsigned int start, unsigned int end,
			       bool check)
{
	struct spi_transfer *transfer = bus->transfers;
	struct spi_message message;

	spi_message_init(&message);
	for (; start < end; start += bus->max_transfer) {
		*transfer = (struct spi_transfer) {
			.tx_buf = bus->chain->tx + start,
			.rx_buf = check ? bus->chain->rx + start : NULL,
			.len = min(end - start, bus->max_transfer),
		};
		spi_message_add_tail(transfer++, &message);
	}

	return spi_sync_locked(bus->spi, &message);
}

/* The chip has no chip select: any other traffic before the latch would replace the frame. */
static int cat4016_spi_send(struct cat4016_chain *chain, unsigned int len, bool check)
{
	struct cat4016_spi *bus = chain->bus_data;
	int ret = 0;

	spi_bus_lock(bus->spi->controller);
	for (unsigned int start = 0; start < len && !ret; start += bus->max_message)
		ret = cat4016_spi_message(bus, start, min(start + bus->max_message, len), check);
	if (!ret && !check)
		ret = cat4016_latch(chain);
	spi_bus_unlock(bus->spi->controller);

	return ret;
}

static bool cat4016_spi_carries(struct spi_controller *controller, struct gpio_desc *gpio)
{
	struct gpio_chip *gc = gpiod_to_chip(gpio);

	for (struct device *dev = gc ? gc->parent : NULL; dev; dev = dev->parent)
		if (dev == &controller->dev)
			return true;

	return false;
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

	bus->chain = chain;
	bus->spi = to_spi_device(dev);
	chain->bus_data = bus;

	if (bus->spi->mode & (SPI_MODE_X_MASK | SPI_LSB_FIRST))
		return cat_refuse(chain->core, dev_fwnode(dev),
				  "spi-cpol, spi-cpha and spi-lsb-first are not allowed");

	ret = cat4016_get_gpio(chain, "latch", false, &chain->latch);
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

	return bus->transfers ? 0 : -ENOMEM;
}

static void cat4016_spi_at_least(struct spi_delay *delay, int ns)
{
	if (spi_delay_to_ns(delay, NULL) < ns)
		*delay = (struct spi_delay) { .value = ns, .unit = SPI_DELAY_UNIT_NSECS };
}

static int cat4016_spi_start(struct cat4016_chain *chain)
{
	struct spi_device *spi = to_spi_device(chain->core->dev);

	spi->bits_per_word = BITS_PER_BYTE;
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, CAT4016_MAX_HZ);
	if (!chain->latch) {
		cat4016_spi_at_least(&spi->cs_setup, CAT4016_SETTLE_NS);
		cat4016_spi_at_least(&spi->cs_hold, CAT4016_PULSE_NS);
		cat4016_spi_at_least(&spi->cs_inactive, CAT4016_PULSE_NS);
	}

	return spi_setup(spi);
}

const struct cat4016_bus cat4016_spi_bus = {
	.get = cat4016_spi_get,
	.start = cat4016_spi_start,
	.send = cat4016_spi_send,
};

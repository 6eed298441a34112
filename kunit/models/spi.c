// SPDX-License-Identifier: GPL-2.0-only
/* A mock SPI controller with 8-bit words, on the nets "<label>.sclk", mosi, miso and cs0 to cs3. */

#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>
#include <linux/workqueue.h>

#include "board.h"

#define CHIP_SELECTS	4
#define MAX_HZ		100000000
#define NEIGHBOUR_HZ	1000000

struct board_spi {
	struct board_part part;
	struct board_net *sclk, *mosi, *miso, *cs[CHIP_SELECTS];
	u32 max_transfer;
	u32 max_message;
	/* Count bytes and take no time, to measure the driver alone. */
	bool mute;
	/* After each transfer of another device, the one on the last chip select wants the bus. */
	bool chatter;
	struct spi_device *neighbour;
	struct work_struct neighbour_work;
};

static struct board_spi *board_spi_of(struct spi_device *spi)
{
	return spi_controller_get_devdata(spi->controller);
}

static void board_spi_neighbour(struct work_struct *work)
{
	struct board_spi *bus = container_of(work, struct board_spi, neighbour_work);
	static const u8 noise[] = { 0xde, 0xad, 0xbe, 0xef };

	spi_write_then_read(bus->neighbour, noise, sizeof(noise), NULL, 0);
}

static u8 board_spi_byte(struct board_spi *bus, u8 out, unsigned int half_ns)
{
	u8 in = 0;

	for (int bit = BITS_PER_BYTE - 1; bit >= 0; bit--) {
		board_drive(bus->mosi, out & BIT(bit) ? BOARD_HIGH : 0);
		board_delay(half_ns);
		in = in << 1 | board_sense(bus->miso);
		board_drive(bus->sclk, BOARD_HIGH);
		board_delay(half_ns);
		board_drive(bus->sclk, 0);
	}

	return in;
}

static bool board_spi_dma_safe(const void *buffer)
{
	return !buffer || (!is_vmalloc_addr(buffer) && !object_is_on_stack(buffer));
}

static size_t board_spi_max_transfer(struct spi_device *spi)
{
	return board_spi_of(spi)->max_transfer ?: SIZE_MAX;
}

static size_t board_spi_max_message(struct spi_device *spi)
{
	return board_spi_of(spi)->max_message ?: SIZE_MAX;
}

static int board_spi_transfer(struct spi_controller *host, struct spi_device *spi,
			      struct spi_transfer *transfer)
{
	unsigned int half_ns = DIV_ROUND_UP(NSEC_PER_SEC / 2, transfer->speed_hz);
	struct board_spi *bus = board_spi_of(spi);
	const u8 *tx = transfer->tx_buf;
	u8 *rx = transfer->rx_buf;
	unsigned int len;
	int ret;

	if (WARN_ON(!board_spi_dma_safe(tx) || !board_spi_dma_safe(rx)))
		return -EFAULT;
	if (transfer->len > board_spi_max_transfer(spi) ||
	    host->cur_msg->frame_length > board_spi_max_message(spi))
		return -EMSGSIZE;

	/* A transfer that fails gets halfway. */
	ret = board_fault(&bus->part);
	len = ret ? DIV_ROUND_UP(transfer->len, 2) : transfer->len;
	for (unsigned int i = 0; i < len && !bus->mute; i++) {
		u8 in = board_spi_byte(bus, tx ? tx[i] : 0, half_ns);

		if (rx)
			rx[i] = in;
	}
	board_drive(bus->mosi, 0);

	if (spi != bus->neighbour) {
		bus->part.bytes += len;
		bus->part.transfers++;
		if (bus->chatter)
			queue_work(system_highpri_wq, &bus->neighbour_work);
	}

	return ret;
}

static void board_spi_set_cs(struct spi_device *spi, bool high)
{
	board_drive(board_spi_of(spi)->cs[spi_get_chipselect(spi, 0)], high ? BOARD_HIGH : 0);
}

static void board_spi_quiet(void *work)
{
	cancel_work_sync(work);
}

static int board_spi_wire(struct board_spi *bus)
{
	bus->sclk = board_net("%s.sclk", bus->part.name);
	bus->mosi = board_net("%s.mosi", bus->part.name);
	bus->miso = board_net("%s.miso", bus->part.name);
	for (unsigned int i = 0; i < CHIP_SELECTS; i++) {
		bus->cs[i] = board_net("%s.cs%u", bus->part.name, i);
		if (!bus->cs[i])
			return -ENOMEM;

		board_drive(bus->cs[i], BOARD_HIGH);
	}

	return bus->sclk && bus->mosi && bus->miso ? 0 : -ENOMEM;
}

int board_spi_probe(struct device *dev)
{
	struct board_spi *bus = board_part_new(dev, sizeof(*bus));
	struct spi_controller *host = devm_spi_alloc_host(dev, 0);
	struct spi_board_info neighbour = {
		.modalias = "neighbour",
		.max_speed_hz = NEIGHBOUR_HZ,
		.chip_select = CHIP_SELECTS - 1,
	};
	int ret;

	if (!bus || !host || board_spi_wire(bus))
		return -ENOMEM;

	spi_controller_set_devdata(host, bus);
	host->dev.of_node = dev->of_node;
	host->bus_num = -1;
	host->num_chipselect = CHIP_SELECTS;
	host->use_gpio_descriptors = true;
	host->mode_bits = SPI_MODE_X_MASK | SPI_CS_HIGH | SPI_LSB_FIRST;
	host->bits_per_word_mask = SPI_BPW_MASK(8);
	host->max_speed_hz = MAX_HZ;
	host->max_transfer_size = board_spi_max_transfer;
	host->max_message_size = board_spi_max_message;
	host->set_cs = board_spi_set_cs;
	host->transfer_one = board_spi_transfer;
	INIT_WORK(&bus->neighbour_work, board_spi_neighbour);

	ret = devm_spi_register_controller(dev, host);
	if (ret)
		return ret;

	/* A tree may have a use of its own for that chip select. */
	bus->neighbour = spi_new_device(host, &neighbour);
	if (bus->neighbour)
		board_knob(&bus->part, "chatter", &bus->chatter);
	board_knob(&bus->part, "mute", &bus->mute);
	board_knob(&bus->part, "max_transfer", &bus->max_transfer);
	board_knob(&bus->part, "max_message", &bus->max_message);

	return devm_add_action(dev, board_spi_quiet, &bus->neighbour_work);
}

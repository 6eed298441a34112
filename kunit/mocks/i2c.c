// SPDX-License-Identifier: GPL-2.0-only
/*
 * A mock I2C adapter. It counts bytes, addresses included, and any written byte can be NACKed.
 * It has a polled path for power-off, whose transfers it counts apart.
 */

#include <linux/acpi.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/property.h>

#include "board.h"

#define CLOCKS_PER_BYTE	9

struct board_i2c {
	struct board_part part;
	struct i2c_adapter adapter;
	bool smbus_only;
	/* Offer only the SMBus quick command, which cannot reach a register. */
	bool quick_only;
	/* Count bytes and take no time, to measure the driver alone. */
	bool mute;
	u64 atomic_transfers;
	/* What a transfer waits before it starts, as for a request over USB. */
	u32 request_us;
};

static u32 board_i2c_hz(struct board_i2c *bus)
{
	u32 hz = 0;

	device_property_read_u32(bus->part.dev, "clock-frequency", &hz);

	return hz ?: I2C_MAX_FAST_MODE_FREQ;
}

/* Byte 0 is the address. Returns the model that answered, or NULL. */
static struct board_model *board_i2c_byte(struct board_i2c *bus, struct board_model *target,
					  struct i2c_msg *msg, unsigned int index, u32 hz)
{
	bool read = msg->flags & I2C_M_RD;
	struct board_model *model;
	unsigned long flags;

	bus->part.bytes++;
	if ((!index || !read) && board_fault(&bus->part))
		return NULL;

	raw_spin_lock_irqsave(&board_lock, flags);
	if (!index) {
		list_for_each_entry(model, &board_models, link)
			if (model->chip->i2c_address &&
			    model->chip->i2c_address(model, bus->part.name, msg->addr, hz))
				target = model;
	} else if (read) {
		msg->buf[index - 1] = target->chip->i2c_read(target);
	} else {
		target->chip->i2c_write(target, msg->buf[index - 1]);
	}
	raw_spin_unlock_irqrestore(&board_lock, flags);

	return target;
}

static int board_i2c_run(struct board_i2c *bus, struct i2c_msg *msgs, int count, bool atomic)
{
	u32 hz = board_i2c_hz(bus);

	bus->part.transfers++;
	for (struct i2c_msg *msg = msgs; msg < msgs + count; msg++) {
		unsigned long us = (msg->len + 1UL) * CLOCKS_PER_BYTE * (NSEC_PER_SEC / hz) /
				   NSEC_PER_USEC;
		struct board_model *target = NULL;

		if (bus->smbus_only && msg->len > (msg->flags & I2C_M_RD ? 1 : 2))
			return -EOPNOTSUPP;

		if (bus->mute) {
			bus->part.bytes += msg->len + 1;
			continue;
		}

		if (atomic)
			udelay(us);
		else
			usleep_range(us, us + 1);

		for (unsigned int i = 0; i <= msg->len; i++) {
			target = board_i2c_byte(bus, target, msg, i, hz);
			if (!target)
				return i ? -EIO : -ENXIO;
		}
	}

	return count;
}

static int board_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct board_i2c *bus = i2c_get_adapdata(adapter);

	if (bus->request_us)
		usleep_range(bus->request_us, bus->request_us + 1);

	return board_i2c_run(bus, msgs, count, false);
}

static int board_i2c_xfer_atomic(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct board_i2c *bus = i2c_get_adapdata(adapter);

	bus->atomic_transfers++;

	return board_i2c_run(bus, msgs, count, true);
}

static u32 board_i2c_functionality(struct i2c_adapter *adapter)
{
	struct board_i2c *bus = i2c_get_adapdata(adapter);

	if (bus->quick_only)
		return I2C_FUNC_SMBUS_QUICK;

	return bus->smbus_only ? I2C_FUNC_SMBUS_BYTE_DATA : I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm board_i2c_algorithm = {
	.master_xfer = board_i2c_xfer,
	.master_xfer_atomic = board_i2c_xfer_atomic,
	.functionality = board_i2c_functionality,
};

int board_i2c_probe(struct device *dev)
{
	struct board_i2c *bus = board_part_new(dev, sizeof(*bus));

	if (!bus)
		return -ENOMEM;

	bus->adapter.owner = THIS_MODULE;
	bus->adapter.algo = &board_i2c_algorithm;
	bus->adapter.dev.parent = dev;
	bus->adapter.dev.of_node = dev->of_node;
	ACPI_COMPANION_SET(&bus->adapter.dev, ACPI_COMPANION(dev));
	strscpy(bus->adapter.name, bus->part.name, sizeof(bus->adapter.name));
	i2c_set_adapdata(&bus->adapter, bus);
	board_knob(&bus->part, "smbus_only", &bus->smbus_only);
	board_knob(&bus->part, "quick_only", &bus->quick_only);
	board_knob(&bus->part, "request_us", &bus->request_us);
	board_knob(&bus->part, "mute", &bus->mute);
	board_knob(&bus->part, "atomic_transfers", &bus->atomic_transfers);

	return devm_i2c_add_adapter(dev, &bus->adapter);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeps other devices off the bus from a frame's first bit to the end of its latch pulse.
 *
 * spi_bus_lock() does that, but makes spi_async() fail. spi-mux passes every message on with that
 * call, and never finishes one that was refused. So each mux on the bus is stopped first, by the
 * mutex that its controller holds for the length of a message: its messages then wait their turn.
 */

#include <linux/device.h>
#include <linux/property.h>

#include "neighbours.h"

/* Two chains on one bus may have met its muxes in different orders. */
static DEFINE_MUTEX(cat4016_muxes_lock);

bool cat4016_is_mux(struct spi_controller *controller)
{
	struct device *parent = controller->dev.parent;

	return controller->must_async && parent && parent->bus == &spi_bus_type;
}

void cat4016_neighbours_hold(struct cat4016_neighbours *others)
{
	lockdep_assert_held(&others->core->io_lock);

	if (others->mux_count)
		mutex_lock(&cat4016_muxes_lock);
	for (unsigned int i = 0; i < others->mux_count; i++)
		mutex_lock_nest_lock(&others->muxes[i]->io_mutex, &cat4016_muxes_lock);
	spi_bus_lock(others->spi->controller);
}

void cat4016_neighbours_release(struct cat4016_neighbours *others)
{
	spi_bus_unlock(others->spi->controller);
	for (unsigned int i = 0; i < others->mux_count; i++)
		mutex_unlock(&others->muxes[i]->io_mutex);
	if (others->mux_count)
		mutex_unlock(&cat4016_muxes_lock);
}

/* Muxes that were unbound make room, so there is never more than one to a chip select. */
static void cat4016_add_mux(struct cat4016_neighbours *others, struct spi_controller *mux)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < others->mux_count; i++) {
		struct spi_controller *known = others->muxes[i];

		if (known != mux && device_is_registered(&known->dev))
			others->muxes[count++] = known;
		else
			spi_controller_put(known);
	}
	others->muxes[count] = spi_controller_get(mux);
	others->mux_count = count + 1;
}

static void cat4016_meet(struct cat4016_neighbours *others, struct spi_device *spi)
{
	struct spi_controller *controller = spi->controller;
	bool muxed = controller != others->spi->controller && cat4016_is_mux(controller);

	if (muxed)
		spi = to_spi_device(controller->dev.parent);
	if (spi == others->spi || spi->controller != others->spi->controller)
		return;

	mutex_lock(&others->core->io_lock);
	others->any = true;
	if (muxed)
		cat4016_add_mux(others, controller);
	mutex_unlock(&others->core->io_lock);
}

static int cat4016_meet_all(struct device *dev, void *others)
{
	if (dev->bus == &spi_bus_type)
		cat4016_meet(others, to_spi_device(dev));

	return device_for_each_child(dev, others, cat4016_meet_all);
}

static int cat4016_notify(struct notifier_block *notifier, unsigned long event, void *dev)
{
	if (event == BUS_NOTIFY_ADD_DEVICE)
		cat4016_meet(container_of(notifier, struct cat4016_neighbours, notifier),
			     to_spi_device(dev));

	return NOTIFY_DONE;
}

static void cat4016_unwatch(void *data)
{
	struct cat4016_neighbours *others = data;

	bus_unregister_notifier(&spi_bus_type, &others->notifier);
	while (others->mux_count)
		spi_controller_put(others->muxes[--others->mux_count]);
}

int cat4016_neighbours_watch(struct cat4016_neighbours *others, struct cat_core *core)
{
	struct spi_device *spi = to_spi_device(core->dev);
	struct spi_controller *controller = spi->controller;
	int ret;

	others->core = core;
	others->spi = spi;
	others->notifier.notifier_call = cat4016_notify;
	others->any = cat4016_is_mux(controller) ||
		      device_get_child_node_count(&controller->dev) > 1;
	others->muxes = devm_kcalloc(&spi->dev, controller->num_chipselect, sizeof(*others->muxes),
				     GFP_KERNEL);
	if (!others->muxes)
		return -ENOMEM;

	ret = bus_register_notifier(&spi_bus_type, &others->notifier);
	if (ret)
		return ret;

	cat4016_meet_all(&controller->dev, others);

	return devm_add_action_or_reset(&spi->dev, cat4016_unwatch, others);
}

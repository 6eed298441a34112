/* SPDX-License-Identifier: GPL-2.0-only */
/* The other devices on a CAT4016's SPI bus, all of whose traffic shifts through the chain. */
#ifndef CAT4016_NEIGHBOURS_H
#define CAT4016_NEIGHBOURS_H

#include <linux/notifier.h>
#include <linux/spi/spi.h>

#include "../common/core.h"

/**
 * struct cat4016_neighbours - who else is on the bus
 * @core: the chain; its io_lock guards the last three fields
 * @spi: the chain's own device
 * @notifier: learns of new devices before they can send
 * @any: there is another device, or has been, or the firmware describes one
 * @muxes: the controller of each spi-mux on the bus, referenced
 * @mux_count: how many of @muxes are filled in
 */
struct cat4016_neighbours {
	struct cat_core *core;
	struct spi_device *spi;
	struct notifier_block notifier;
	bool any;
	struct spi_controller **muxes;
	unsigned int mux_count;
};

int cat4016_neighbours_watch(struct cat4016_neighbours *others, struct cat_core *core);
bool cat4016_is_mux(struct spi_controller *controller);

/* In between, only spi_sync_locked() reaches the controller. Hold io_lock throughout. */
void cat4016_neighbours_hold(struct cat4016_neighbours *others);
void cat4016_neighbours_release(struct cat4016_neighbours *others);

#endif

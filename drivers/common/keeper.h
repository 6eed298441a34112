/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeps a chip's supply on after unbind, if ops->lower_inputs() says that it is still needed. */
#ifndef CAT_KEEPER_H
#define CAT_KEEPER_H

#include <linux/platform_device.h>

#include "core.h"

/**
 * struct cat_keeper_driver - the driver of one module's keeper devices
 * @driver: binds them
 * @lock: guards @keepers
 * @keepers: those whose chip has been unbound
 */
struct cat_keeper_driver {
	struct platform_driver driver;
	struct mutex lock;	/* held while a keeper is removed */
	struct list_head keepers;
};

/* Register it before the chip's driver, and unregister it after. */
int cat_keeper_driver_register(struct cat_keeper_driver *drv, const char *name);
void cat_keeper_driver_unregister(struct cat_keeper_driver *drv);

/*
 * Calls cat_supply_init(), runs @probe as the rest of the probe, and adds a keeper unless that
 * defers. Request the chip's inputs first, so that they can still be driven when the supply is
 * released.
 */
int cat_probe_with_keeper(struct cat_core *core, struct cat_keeper_driver *drv,
			  int (*probe)(struct cat_core *core));

#endif

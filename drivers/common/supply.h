/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CAT_SUPPLY_H
#define CAT_SUPPLY_H

#include "core.h"

/*
 * Looks up the optional supply and turns it on, until unbind. Get the chip's inputs first, so that
 * they are still held when ops->lower_inputs() is called.
 */
int cat_supply_init(struct cat_core *core);

/* A supply that an input needs is left on, which is no error. Hold io_lock. */
int cat_supply_set(struct cat_core *core, bool on);

#endif

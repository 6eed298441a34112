/* SPDX-License-Identifier: GPL-2.0-only */
/* The GPIOs of a CAT4016 chain, as the chain and both transports use them. */
#ifndef CAT4016_PINS_H
#define CAT4016_PINS_H

#include <linux/gpio/consumer.h>

/* The least width of a CLK or LATCH pulse, which also covers every set-up and hold time. */
#define CAT4016_PULSE_NS	20
/* ndelay() can fall two ticks short, and arm64's counter may tick at only 19.2 MHz. */
#define CAT4016_GPIO_PULSE_NS	125
/* From an edge of LATCH to the next clock. */
#define CAT4016_SETTLE_NS	800

struct cat_core;

int cat4016_pin_get(struct cat_core *core, const char *name, bool required, struct gpio_desc **pin);

/* Each returns once the level has reached the pin. Only the first makes the pin an output. */
int cat4016_pin_drive(struct gpio_desc *pin, bool level);
int cat4016_pin_set(struct gpio_desc *pin, bool level);
int cat4016_pin_pulse(struct gpio_desc *pin);

/* Each returns when the next clock may come, and does nothing if @latch is NULL. */
int cat4016_latch_close(struct gpio_desc *latch);
int cat4016_latch(struct gpio_desc *latch);

#endif

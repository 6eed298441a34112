/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CAT9532_H
#define CAT9532_H

#include <linux/gpio/driver.h>
#include <linux/ktime.h>
#include <linux/regmap.h>

#include "../common/flush.h"
#include "../common/led.h"
#include "../common/supply.h"
#include "engine.h"

struct cat9532_irq;

/**
 * struct cat9532_lines - what is wanted of the spare pins
 * @output: the outputs
 * @sinking: those that are low
 * @as_found: those that still run on the engine they were found on
 */
struct cat9532_lines {
	unsigned long output;
	unsigned long sinking;
	unsigned long as_found;
};

/**
 * struct cat9532 - one chip; io_lock guards what changes
 * @core: LEDs and the flush worker
 * @regmap: uncached, since a cache would take a failed write for done
 * @regs: what the chip holds
 * @stale: @regs must be read again
 * @force: registers to write even if @regs says that they are right
 * @plan: who has which engine
 * @started: when each engine's counter was last started
 * @gpio: the spare pins
 * @spare: the pins that have no LED
 * @usable: the spare pins that are not reserved
 * @lines: what is wanted of them
 * @driven: the lines that their holder has made outputs; atomic
 * @configuring: the lines that gpiolib is about to make open-drain outputs; atomic
 * @no_gpios: the node is wrong about the spare pins, so they stay as they are found
 * @poll_ms: how often to look for edges
 * @irq: the poller
 * @reset: NULL if the node names none
 * @reset_link: in the list of chips that hold a RESET line
 */
struct cat9532 {
	struct cat_core core;
	struct regmap *regmap;
	struct cat9532_regs regs;
	bool stale;
	unsigned long force;
	struct cat9532_plan plan;
	ktime_t started[CAT9532_ENGINES];

	struct gpio_chip gpio;
	unsigned long spare;
	unsigned long usable;
	struct cat9532_lines lines;
	unsigned long driven;
	unsigned long configuring;
	bool no_gpios;
	u32 poll_ms;
	struct cat9532_irq *irq;

	struct gpio_desc *reset;
	struct list_head reset_link;
};

static inline struct cat9532 *to_cat9532(struct cat_core *core)
{
	return container_of(core, struct cat9532, core);
}

extern const struct regmap_config cat9532_regmap_config;

int cat9532_read_pins(struct cat9532 *chip, unsigned long mask, unsigned long *levels);
int cat9532_regs_read(struct cat9532 *chip);
int cat9532_regs_sync(struct cat9532 *chip, const struct cat9532_regs *goal);

int cat9532_reset_get(struct cat9532 *chip);

int cat9532_parse(struct cat9532 *chip);

int cat9532_led_register(struct cat9532 *chip);
unsigned int cat9532_led_actual(struct cat_core *core, unsigned int pin);
unsigned long cat9532_led_plan(struct cat9532 *chip, struct cat9532_plan *next);

void cat9532_gpio_init(struct cat9532 *chip);
void cat9532_gpio_demand(struct cat9532 *chip, struct cat9532_demand *demand);
int cat9532_gpio_register(struct cat9532 *chip);

#ifdef CONFIG_GPIOLIB_IRQCHIP
int cat9532_irq_init(struct cat9532 *chip);
void cat9532_irq_stop(struct cat9532 *chip);
int cat9532_irq_debounce(struct cat9532 *chip, unsigned int pin, u32 period_us);
unsigned long cat9532_irq_levels(struct cat9532 *chip, unsigned long mask, unsigned long *levels);
#else
static inline int cat9532_irq_init(struct cat9532 *chip) { return 0; }
static inline void cat9532_irq_stop(struct cat9532 *chip) { }

static inline int cat9532_irq_debounce(struct cat9532 *chip, unsigned int pin, u32 period_us)
{
	return -ENOTSUPP;
}

static inline unsigned long cat9532_irq_levels(struct cat9532 *chip, unsigned long mask,
					       unsigned long *levels)
{
	return 0;
}
#endif

#endif

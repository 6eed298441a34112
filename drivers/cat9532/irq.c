// SPDX-License-Identifier: GPL-2.0-only
/*
 * Interrupts and debouncing for the CAT9532's spare pins. The chip has no interrupt output, so a
 * pin is polled while it has a handler or a debounce period.
 *
 * A disabled interrupt is still polled. The core then keeps its edge as pending, and asks for it
 * again when the interrupt is enabled.
 */

#include <linux/bitops.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/workqueue.h>

#include "cat9532.h"

/**
 * struct cat9532_irq - the poller of one chip
 * @chip: the chip
 * @lock: the irqchip's bus lock; guards @started to @stopped, and is taken before io_lock
 * @started: pins whose interrupt is in use
 * @debounced: pins that have a debounce period
 * @sampled: pins whose bit in @levels is valid
 * @levels: the levels that count
 * @unsettled: pins that were last read at the other level, but not yet for long enough
 * @replay: pins whose interrupt the core wants again
 * @debounce_us: how long a new level must last
 * @settles: when the new level of an unsettled pin will count
 * @due: the next regular poll; 0 while no pin is polled
 * @stopped: the chip is going away
 * @timer: queues @work, since a delay in jiffies cannot keep the period
 * @work: freezable, so that it never finds the bus suspended
 */
struct cat9532_irq {
	struct cat9532 *chip;
	struct mutex lock;	/* held across transfers */
	unsigned long started;
	unsigned long debounced;
	unsigned long sampled;
	unsigned long levels;
	unsigned long unsettled;
	unsigned long replay;
	u32 debounce_us[CAT9532_PINS];
	ktime_t settles[CAT9532_PINS];
	ktime_t due;
	bool stopped;
	struct hrtimer timer;
	struct work_struct work;
};

static unsigned long cat9532_irq_polled(const struct cat9532_irq *irq)
{
	return irq->stopped ? 0 : irq->started | irq->debounced;
}

/* Reads @pins, and takes over each new level that has lasted. */
static int cat9532_irq_sample(struct cat9532_irq *irq, unsigned long pins)
{
	unsigned long levels, changed;
	unsigned int pin;
	ktime_t now;
	int ret;

	ret = cat9532_read_pins(irq->chip, pins, &levels);
	if (ret) {
		irq->unsettled = 0;
		return ret;
	}

	now = ktime_get();
	changed = (levels ^ irq->levels) & pins;
	irq->unsettled &= changed | ~pins;

	for_each_set_bit(pin, &changed, CAT9532_PINS) {
		if (!__test_and_set_bit(pin, &irq->unsettled))
			irq->settles[pin] = ktime_add_us(now, irq->debounce_us[pin]);

		if (now >= irq->settles[pin] || !(irq->sampled & BIT(pin))) {
			irq->levels ^= BIT(pin);
			irq->unsettled &= ~BIT(pin);
		}
	}
	irq->sampled |= pins;

	return 0;
}

static void cat9532_irq_arm(struct cat9532_irq *irq)
{
	ktime_t next = irq->replay ? ktime_get() : irq->due;
	unsigned int pin;

	for_each_set_bit(pin, &irq->unsettled, CAT9532_PINS)
		next = min(next, irq->settles[pin]);

	hrtimer_start(&irq->timer, next, HRTIMER_MODE_ABS);
}

/* Follows a change in what is polled. An edge counts from now, not from the first poll. */
static void cat9532_irq_update(struct cat9532_irq *irq)
{
	unsigned long pins = cat9532_irq_polled(irq);

	irq->sampled &= pins;
	irq->unsettled &= irq->sampled;
	irq->replay &= irq->sampled;
	if (!pins) {
		hrtimer_cancel(&irq->timer);
		irq->due = 0;
		return;
	}

	if (pins & ~irq->sampled)
		cat9532_irq_sample(irq, pins & ~irq->sampled);
	if (!irq->due)
		irq->due = ktime_add_ms(ktime_get(), irq->chip->poll_ms);
	cat9532_irq_arm(irq);
}

static enum hrtimer_restart cat9532_irq_due(struct hrtimer *timer)
{
	struct cat9532_irq *irq = container_of(timer, struct cat9532_irq, timer);

	queue_work(system_freezable_wq, &irq->work);

	return HRTIMER_NORESTART;
}

/* Keeps the schedule, and skips the polls that it is too late for. */
static void cat9532_irq_advance(struct cat9532_irq *irq)
{
	s64 period = ms_to_ktime(irq->chip->poll_ms);
	s64 late = ktime_get() - irq->due;

	if (late >= 0)
		irq->due += (ktime_divns(late, period) + 1) * period;
}

static void cat9532_irq_poll(struct work_struct *work)
{
	struct cat9532_irq *irq = container_of(work, struct cat9532_irq, work);
	unsigned long pins, before, known, levels, replay;
	unsigned int pin;

	mutex_lock(&irq->lock);
	pins = cat9532_irq_polled(irq);
	if (!pins) {
		mutex_unlock(&irq->lock);
		return;
	}

	before = irq->levels;
	known = irq->sampled;
	replay = irq->replay;
	irq->replay = 0;
	if (cat9532_irq_sample(irq, pins))
		pins = replay;
	pins &= irq->started;
	levels = irq->levels;
	cat9532_irq_advance(irq);
	cat9532_irq_arm(irq);
	mutex_unlock(&irq->lock);

	/* Unlocked, as a handler may read its pin or disable its interrupt. */
	for_each_set_bit(pin, &pins, CAT9532_PINS) {
		unsigned int virq = irq_find_mapping(irq->chip->gpio.irq.domain, pin);
		unsigned int seen = levels & BIT(pin) ? IRQ_TYPE_LEVEL_HIGH : IRQ_TYPE_LEVEL_LOW;

		if ((before ^ levels) & known & BIT(pin))
			seen |= levels & BIT(pin) ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;
		if (replay & BIT(pin) || seen & irq_get_trigger_type(virq))
			handle_nested_irq(virq);
	}
}

static struct cat9532_irq *to_cat9532_irq(struct irq_data *data)
{
	struct cat9532 *chip = gpiochip_get_data(irq_data_get_irq_chip_data(data));

	return chip->irq;
}

static void cat9532_irq_bus_lock(struct irq_data *data)
{
	mutex_lock(&to_cat9532_irq(data)->lock);
}

static void cat9532_irq_bus_sync_unlock(struct irq_data *data)
{
	struct cat9532_irq *irq = to_cat9532_irq(data);

	cat9532_irq_update(irq);
	mutex_unlock(&irq->lock);
}

static void cat9532_irq_enable(struct irq_data *data)
{
	gpiochip_enable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static void cat9532_irq_disable(struct irq_data *data)
{
	gpiochip_disable_irq(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static unsigned int cat9532_irq_startup(struct irq_data *data)
{
	struct cat9532_irq *irq = to_cat9532_irq(data);

	cat9532_irq_enable(data);
	irq->started |= BIT(irqd_to_hwirq(data));
	irq->sampled &= ~BIT(irqd_to_hwirq(data));

	return 0;
}

static void cat9532_irq_shutdown(struct irq_data *data)
{
	to_cat9532_irq(data)->started &= ~BIT(irqd_to_hwirq(data));
	cat9532_irq_disable(data);
}

/* An edge that is pending on a pin not yet sampled was meant for an earlier handler. */
static int cat9532_irq_retrigger(struct irq_data *data)
{
	struct cat9532_irq *irq = to_cat9532_irq(data);
	unsigned long pin = irq->sampled & BIT(irqd_to_hwirq(data));

	irq->replay |= pin;

	return !!pin;
}

/* Every type works, and the core remembers which was chosen. */
static int cat9532_irq_set_type(struct irq_data *data, unsigned int type)
{
	return IRQ_SET_MASK_OK;
}

static const struct irq_chip cat9532_irq_chip = {
	.name = "cat9532",
	.irq_startup = cat9532_irq_startup,
	.irq_shutdown = cat9532_irq_shutdown,
	.irq_enable = cat9532_irq_enable,
	.irq_disable = cat9532_irq_disable,
	.irq_retrigger = cat9532_irq_retrigger,
	.irq_set_type = cat9532_irq_set_type,
	.irq_bus_lock = cat9532_irq_bus_lock,
	.irq_bus_sync_unlock = cat9532_irq_bus_sync_unlock,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

/* Takes no lock to leave a pin without a period, so that it can do so with interrupts off. */
int cat9532_irq_debounce(struct cat9532 *chip, unsigned int pin, u32 period_us)
{
	struct cat9532_irq *irq = chip->irq;

	if (!period_us && !test_bit(pin, &irq->debounced))
		return 0;

	mutex_lock(&irq->lock);
	irq->debounce_us[pin] = period_us;
	assign_bit(pin, &irq->debounced, period_us);
	cat9532_irq_update(irq);
	mutex_unlock(&irq->lock);

	return 0;
}

/* Gives the levels of the debounced pins in @mask, and returns which pins those are. */
unsigned long cat9532_irq_levels(struct cat9532 *chip, unsigned long mask, unsigned long *levels)
{
	struct cat9532_irq *irq = chip->irq;

	mask &= READ_ONCE(irq->debounced);
	if (!mask)
		return 0;

	mutex_lock(&irq->lock);
	mask &= irq->sampled;
	*levels = irq->levels & mask;
	mutex_unlock(&irq->lock);

	return mask;
}

/* Call before the GPIO chip is removed, which takes the interrupts from under the poller. */
void cat9532_irq_stop(struct cat9532 *chip)
{
	struct cat9532_irq *irq = chip->irq;

	if (!irq)
		return;

	mutex_lock(&irq->lock);
	irq->stopped = true;
	cat9532_irq_update(irq);
	mutex_unlock(&irq->lock);
	cancel_work_sync(&irq->work);
}

int cat9532_irq_init(struct cat9532 *chip)
{
	struct gpio_irq_chip *girq = &chip->gpio.irq;
	struct cat9532_irq *irq;

	irq = devm_kzalloc(chip->core.dev, sizeof(*irq), GFP_KERNEL);
	if (!irq)
		return -ENOMEM;

	irq->chip = chip;
	mutex_init(&irq->lock);
	hrtimer_setup(&irq->timer, cat9532_irq_due, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	INIT_WORK(&irq->work, cat9532_irq_poll);
	chip->irq = irq;

	gpio_irq_chip_set_chip(girq, &cat9532_irq_chip);
	girq->handler = handle_simple_irq;
	girq->threaded = true;

	return 0;
}

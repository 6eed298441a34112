// SPDX-License-Identifier: GPL-2.0-only
/*
 * A mock GPIO chip on the nets "<label>.<line>". With "sleeps" it acts like an expander.
 *
 * With link_wakes_ns it sits behind a link that sleeps when idle, as a Pi 5's does. A write
 * returns at once; those made while the link wakes all land together. A read waits for them.
 */

#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/property.h>

#include "board.h"
#include "compat.h"

#define MAX_LINES	64
#define EXPANDER_US	70
#define MAX_POSTED	64
#define LINK_IDLES_NS	32000

struct board_link {
	u32 idles_ns;
	u32 wakes_ns;
	/* A read's round trip, once the link is up. */
	u32 read_ns;
	raw_spinlock_t lock;	/* guards the rest */
	u64 up_at;
	u64 used_at;
	unsigned int count;
	struct {
		struct board_net *net;
		int level;
	} posted[MAX_POSTED];
	struct hrtimer timer;
};

struct board_gpio {
	struct board_part part;
	struct gpio_chip gc;
	struct board_net *net[MAX_LINES];
	/* The write that reaches 0 is held up, before or after its edge, as by an NMI. */
	u32 stall_in;
	u32 stall_every;
	u32 stall_ns;
	bool stall_after;
	/* Writes made with interrupts on. */
	atomic_t interruptible;
	/* A freed output becomes an input, as on a Pi 4 or a BeagleBone. */
	bool free_floats;
	struct board_link link;
};

static void board_link_deliver(struct board_link *link)
{
	for (unsigned int i = 0; i < link->count; i++)
		board_drive_at(link->posted[i].net, link->posted[i].level, link->up_at);
	link->count = 0;
}

static enum hrtimer_restart board_link_up(struct hrtimer *timer)
{
	struct board_link *link = container_of(timer, struct board_link, timer);
	unsigned long flags;

	raw_spin_lock_irqsave(&link->lock, flags);
	board_link_deliver(link);
	raw_spin_unlock_irqrestore(&link->lock, flags);

	return HRTIMER_NORESTART;
}

/* Starts an access, under the link's lock. Returns how long it will be until the link is up. */
static u64 board_link_use(struct board_link *link)
{
	u64 now = board_now();

	if (now >= link->up_at)
		board_link_deliver(link);
	if (now > link->used_at + link->idles_ns)
		link->up_at = now + link->wakes_ns;
	link->used_at = max(now, link->up_at);

	return link->used_at - now;
}

static void board_link_write(struct board_link *link, struct board_net *net, int level)
{
	unsigned long flags;
	u64 wait;

	if (!link->wakes_ns) {
		board_drive(net, level);
		return;
	}

	raw_spin_lock_irqsave(&link->lock, flags);
	wait = board_link_use(link);
	/* A full queue holds the CPU. */
	if (link->count == MAX_POSTED) {
		board_delay(wait);
		board_link_deliver(link);
		wait = 0;
	}
	if (wait) {
		link->posted[link->count].net = net;
		link->posted[link->count++].level = level;
		hrtimer_start(&link->timer, wait, HRTIMER_MODE_REL_HARD);
	} else {
		board_drive(net, level);
	}
	raw_spin_unlock_irqrestore(&link->lock, flags);
}

static void board_link_read(struct board_link *link)
{
	unsigned long flags;

	if (!link->wakes_ns)
		return;

	raw_spin_lock_irqsave(&link->lock, flags);
	board_delay(board_link_use(link));
	board_link_deliver(link);
	board_delay(link->read_ns);
	raw_spin_unlock_irqrestore(&link->lock, flags);
}

static void board_link_remove(void *timer)
{
	hrtimer_cancel(timer);
}

static int board_gpio_access(struct board_gpio *gpio)
{
	if (!gpio->gc.can_sleep)
		return 0;

	usleep_range(EXPANDER_US, EXPANDER_US + 1);

	return board_fault(&gpio->part);
}

static int board_gpio_set(struct gpio_chip *gc, unsigned int line, int value)
{
	struct board_gpio *gpio = gpiochip_get_data(gc);
	bool stall = gpio->stall_in && !--gpio->stall_in;
	int ret = board_gpio_access(gpio);

	if (ret)
		return ret;

	if (stall)
		gpio->stall_in = gpio->stall_every;
	if (stall && !gpio->stall_after)
		board_delay(gpio->stall_ns);
	board_link_write(&gpio->link, gpio->net[line], value ? BOARD_HIGH : 0);
	if (stall && gpio->stall_after)
		board_delay(gpio->stall_ns);

	/* Tests read this count only when one thread writes. */
	data_race(gpio->part.transfers++);
	if (!irqs_disabled())
		atomic_inc(&gpio->interruptible);
	board_load_wake();

	return 0;
}

static int board_gpio_set_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	unsigned int line;
	int ret = 0;

	for_each_set_bit(line, mask, gc->ngpio)
		ret = ret ?: board_gpio_set(gc, line, test_bit(line, bits));

	return ret;
}

CAT_GPIO_VOID_SETTERS(board_gpio_set, board_gpio_set_multiple)

static int board_gpio_get(struct gpio_chip *gc, unsigned int line)
{
	struct board_gpio *gpio = gpiochip_get_data(gc);

	board_link_read(&gpio->link);

	return board_gpio_access(gpio) ?: board_sense(gpio->net[line]);
}

static int board_gpio_request(struct gpio_chip *gc, unsigned int line)
{
	struct board_gpio *gpio = gpiochip_get_data(gc);

	return board_fault(&gpio->part);
}

static void board_gpio_free(struct gpio_chip *gc, unsigned int line)
{
	struct board_gpio *gpio = gpiochip_get_data(gc);

	if (gpio->free_floats)
		board_link_write(&gpio->link, gpio->net[line], BOARD_FLOATING);
}

static int board_gpio_output(struct gpio_chip *gc, unsigned int line, int value)
{
	return (gc->can_sleep ? 0 : board_gpio_request(gc, line)) ?:
	       board_gpio_set(gc, line, value);
}

static int board_gpio_input(struct gpio_chip *gc, unsigned int line)
{
	struct board_gpio *gpio = gpiochip_get_data(gc);
	int ret = board_fault(&gpio->part);

	if (!ret)
		board_link_write(&gpio->link, gpio->net[line], BOARD_FLOATING);

	return ret;
}

static int board_gpio_get_direction(struct gpio_chip *gc, unsigned int line)
{
	struct board_gpio *gpio = gpiochip_get_data(gc);

	/* A line has one user, who does not change its direction while asking. */
	return data_race(gpio->net[line]->driven) == BOARD_FLOATING ? GPIO_LINE_DIRECTION_IN :
								      GPIO_LINE_DIRECTION_OUT;
}

int board_gpio_probe(struct device *dev)
{
	struct board_gpio *gpio = board_part_new(dev, sizeof(*gpio));
	u32 count = MAX_LINES;

	if (!gpio)
		return -ENOMEM;

	device_property_read_u32(dev, "ngpios", &count);
	gpio->gc = (struct gpio_chip) {
		.label = gpio->part.name,
		.parent = dev,
		.owner = THIS_MODULE,
		.request = board_gpio_request,
		.free = board_gpio_free,
		.get_direction = board_gpio_get_direction,
		.direction_input = board_gpio_input,
		.direction_output = board_gpio_output,
		.get = board_gpio_get,
		CAT_GPIO_SETTERS(board_gpio_set, board_gpio_set_multiple),
		.base = -1,
		.ngpio = min_t(u32, count, MAX_LINES),
		.can_sleep = device_property_present(dev, "sleeps"),
	};
	for (unsigned int line = 0; line < gpio->gc.ngpio; line++) {
		gpio->net[line] = board_net("%s.%u", gpio->part.name, line);
		if (!gpio->net[line])
			return -ENOMEM;
	}

	board_knob(&gpio->part, "stall_in", &gpio->stall_in);
	board_knob(&gpio->part, "stall_every", &gpio->stall_every);
	board_knob(&gpio->part, "stall_ns", &gpio->stall_ns);
	board_knob(&gpio->part, "stall_after", &gpio->stall_after);
	board_knob(&gpio->part, "interruptible", &gpio->interruptible);
	board_knob(&gpio->part, "free_floats", &gpio->free_floats);

	gpio->link.idles_ns = LINK_IDLES_NS;
	raw_spin_lock_init(&gpio->link.lock);
	hrtimer_setup(&gpio->link.timer, board_link_up, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	board_knob(&gpio->part, "link_idles_ns", &gpio->link.idles_ns);
	board_knob(&gpio->part, "link_wakes_ns", &gpio->link.wakes_ns);
	board_knob(&gpio->part, "link_read_ns", &gpio->link.read_ns);

	return devm_add_action(dev, board_link_remove, &gpio->link.timer) ?:
	       devm_gpiochip_add_data(dev, &gpio->gc, gpio);
}

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CAT3636_WIRE_H
#define CAT3636_WIRE_H

#include <linux/gpio/consumer.h>
#include <linux/ktime.h>

#include "plan.h"

/**
 * struct cat3636_stats - what debugfs shows
 * @frames: registers written
 * @misses: frames that went wrong, in either of the next two ways
 * @late_gaps: the sleep between address and data ran over, so the data was not sent
 * @restarts: an edge was late, so the chip was shut down
 * @held_gaps: gaps for which the CPU was held
 * @longest_burst_ns: the longest time with interrupts off
 */
struct cat3636_stats {
	u64 frames;
	u64 misses;
	u64 late_gaps;
	u64 restarts;
	u64 held_gaps;
	u64 longest_burst_ns;
};

/**
 * struct cat3636_wire - the EN/SET pin, and what it has told the chip
 * @gpio: the pin
 * @driven: it has been made an output
 * @high: its level; between frames, whether the chip is awake
 * @state: what the chip holds
 * @ready: when the pause, or the shutdown, is over
 * @before: a time no later than the last edge
 * @after: a time no earlier than the last edge
 * @stats: counters
 */
struct cat3636_wire {
	struct gpio_desc *gpio;
	bool driven;
	bool high;
	struct cat3636_state state;
	ktime_t ready;
	ktime_t before;
	ktime_t after;
	struct cat3636_stats stats;
};

int cat3636_wire_start(struct cat3636_wire *wire);
void cat3636_wire_wait(struct cat3636_wire *wire);
void cat3636_wire_drop(struct cat3636_wire *wire);
int cat3636_wire_write(struct cat3636_wire *wire, struct cat3636_write write, bool hold_cpu);

#endif

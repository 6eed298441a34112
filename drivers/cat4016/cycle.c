// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs the cycle of frames that dims the grey channels.
 *
 * The clock alone says which frame belongs on the wire, so any flush sends the right one, and a
 * late frame never delays the next. Levels change only as a cycle begins. The cycle is stopped
 * while it would change nothing, and from a failure until the retry.
 *
 * Frames are timed as they go out. A slow wire gets fewer of them in a cycle, and is never kept
 * busy for more than half of the time. If that stops the cycle, a frame every 2 s times the wire.
 */

#include <linux/bitmap.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/math64.h>
#include <linux/sched.h>

#include "cat4016.h"
#include "grey.h"

/* The wire's speed is that of the fastest of this many frames, as any one may have been delayed. */
#define CAT4016_FIRST_SAMPLES	3
#define CAT4016_LATER_SAMPLES	32
#define CAT4016_RETIME_MS	2000

/* The shortest frame of a cycle with all grey levels. */
#define CAT4016_STEP_US		(CAT4016_CYCLE_NS / CAT4016_GREY_FULL / (u32)NSEC_PER_USEC)

/**
 * struct cat4016_cycle - the state of the cycle; guarded by io_lock
 * @chain: the wire
 * @thread: flushes when a frame is due
 * @mask: the channels that have grey levels
 * @frames: made from @levels when a cycle begins
 * @bits: how many of @frames there are
 * @frames_differ: some channel is between off and full
 * @levels_changed: @frames must be made again
 * @running: a cycle is under way
 * @start: when this cycle began
 * @due: when the next frame is to be sent; KTIME_MAX for never
 * @idle_until: when the wire will have been idle for as long as it was busy
 * @max_bits: how many frames a cycle the wire is fast enough for; 0 until it has been timed
 * @samples: the frames that were timed since @max_bits was chosen
 * @fastest_ns: the time of the fastest of those
 * @sampled: when the last frame was timed
 * @warned: the wire has been reported as too slow
 * @levels: each channel's level, which is 0 outside @mask
 */
struct cat4016_cycle {
	struct cat4016_chain *chain;
	struct task_struct *thread;
	unsigned long *mask;
	unsigned long *frames;
	unsigned int bits;
	bool frames_differ;
	bool levels_changed;
	bool running;
	ktime_t start;
	ktime_t due;
	ktime_t idle_until;
	unsigned int max_bits;
	unsigned int samples;
	u64 fastest_ns;
	ktime_t sampled;
	bool warned;
	u16 levels[];
};

void cat4016_cycle_add_channel(struct cat4016_cycle *cycle, unsigned int channel)
{
	__set_bit(channel, cycle->mask);
}

void cat4016_cycle_set_level(struct cat4016_cycle *cycle, unsigned int channel, unsigned int level)
{
	cycle->levels_changed |= cycle->levels[channel] != level;
	cycle->levels[channel] = level;
}

void cat4016_cycle_stop(struct cat4016_cycle *cycle)
{
	cycle->running = false;
	cycle->due = KTIME_MAX;
}

/* The bits for a wire on which a frame takes @ns. */
static unsigned int cat4016_cycle_bits(const struct cat4016_cycle *cycle, u64 ns)
{
	unsigned int bits;

	/* A frame must also last for two ticks of the timer. */
	ns = max_t(u64, ns, 2 * hrtimer_resolution);
	bits = cat4016_grey_bits(ns);

	/*
	 * Add bits only with an eighth of the time to spare, or a wire whose speed is at a
	 * threshold would keep changing between two numbers of levels.
	 */
	if (cycle->max_bits && bits > cycle->max_bits)
		return max(cycle->max_bits, cat4016_grey_bits(ns + ns / 8));

	return bits;
}

static void cat4016_cycle_choose_bits(struct cat4016_cycle *cycle)
{
	unsigned int bits = cat4016_cycle_bits(cycle, cycle->fastest_ns);

	if (bits < CAT4016_GREY_BITS && !cycle->warned) {
		dev_warn(cycle->chain->core->dev,
			 "too slow for 31 grey levels, so using %u: a frame takes %llu us of the %u allowed, with a timer step of %u ns\n",
			 cat4016_grey_steps(bits), div_u64(cycle->fastest_ns, NSEC_PER_USEC),
			 CAT4016_STEP_US, hrtimer_resolution);
		cycle->warned = true;
	}

	cycle->max_bits = bits;
	cycle->samples = 0;
}

static void cat4016_cycle_add_sample(struct cat4016_cycle *cycle, ktime_t began, u64 ns)
{
	unsigned int needed = cycle->max_bits ? CAT4016_LATER_SAMPLES : CAT4016_FIRST_SAMPLES;

	/*
	 * Each frame adds its own time and as much idle time. Lines and the frame file send without
	 * waiting for idle_until, so a flood of them may put it only one cycle ahead.
	 */
	cycle->idle_until = clamp(cycle->idle_until, began, began + CAT4016_CYCLE_NS) + 2 * ns;

	if (!cycle->samples || ns < cycle->fastest_ns)
		cycle->fastest_ns = ns;
	cycle->samples++;
	cycle->sampled = began + ns;

	/* A frame can be delayed but not sped up, so one is enough to add bits. */
	if (cycle->samples == needed ||
	    (cycle->max_bits && cat4016_cycle_bits(cycle, ns) > cycle->max_bits))
		cat4016_cycle_choose_bits(cycle);
}

/* Whether a faster wire would show some level better. */
static bool cat4016_cycle_is_coarse(const struct cat4016_cycle *cycle)
{
	unsigned int channel;

	if (cat4016_cycle_bits(cycle, 0) <= cycle->max_bits)
		return false;

	for_each_set_bit(channel, cycle->mask, cycle->chain->core->outputs)
		if (cycle->levels[channel] && cycle->levels[channel] < CAT4016_LEVEL_FULL)
			return true;

	return false;
}

/* Puts the cycle's frame @index into the grey channels of @frame, and shows that. */
static int cat4016_cycle_send(struct cat4016_cycle *cycle, unsigned long *frame, unsigned int index,
			      unsigned int dimmer)
{
	unsigned int channels = cycle->chain->core->outputs;
	const unsigned long *grey = cycle->frames + index * BITS_TO_LONGS(channels);
	ktime_t began;
	bool unchanged;
	int ret;

	bitmap_replace(frame, frame, grey, cycle->mask, channels);
	unchanged = cat4016_chain_has_latched(cycle->chain, frame);

	began = ktime_get();
	ret = cat4016_chain_show(cycle->chain, frame, dimmer);
	if (ret || unchanged)
		return ret;

	/* The wait for another device's message says nothing of the wire's speed. */
	began = max(began, cycle->chain->bus_locked);
	cat4016_cycle_add_sample(cycle, began, ktime_get() - began);

	return 0;
}

/* Times the wire before any grey channel is lit. */
static int cat4016_cycle_calibrate(struct cat4016_cycle *cycle, unsigned long *frame,
				   unsigned int dimmer)
{
	int ret = 0;

	/* Early in boot, timers switch to high resolution only at the next tick. */
	if (hrtimer_resolution > NSEC_PER_USEC)
		schedule_timeout_uninterruptible(2);

	while (!cycle->max_bits && !ret) {
		cycle->chain->sent_valid = false;
		ret = cat4016_cycle_send(cycle, frame, 0, dimmer);
	}
	cycle->idle_until = 0;

	return ret;
}

static void cat4016_cycle_begin(struct cat4016_cycle *cycle, ktime_t start)
{
	cycle->start = start;
	if (!cycle->levels_changed && cycle->bits == cycle->max_bits)
		return;

	cycle->levels_changed = false;
	cycle->bits = cycle->max_bits;
	cycle->frames_differ = cat4016_grey_frames(cycle->levels, cycle->chain->core->outputs,
						   cycle->bits, cycle->frames);
}

/* Shows @frame with its grey channels as they should be now, and sets the time of the next. */
int cat4016_cycle_show(struct cat4016_cycle *cycle, unsigned long *frame, unsigned int dimmer)
{
	ktime_t was_due = cycle->due, now;
	bool was_running = cycle->running;
	unsigned int index;
	u32 phase = 0, end;
	int ret;

	cat4016_cycle_stop(cycle);
	if (!cycle->max_bits) {
		ret = cat4016_cycle_calibrate(cycle, frame, dimmer);
		if (ret)
			return ret;
	}

	now = ktime_get();
	if (!was_running) {
		cat4016_cycle_begin(cycle, now);
		/* Send even a frame that has not changed, if one is due to time the wire. */
		if (now >= was_due)
			cycle->chain->sent_valid = false;
	} else {
		u64 cycles_over = div_u64_rem(now - cycle->start, CAT4016_CYCLE_NS, &phase);

		if (cycles_over)
			cat4016_cycle_begin(cycle, now - phase);
	}

	index = cat4016_grey_frame_at(cycle->bits, phase, &end);
	ret = cat4016_cycle_send(cycle, frame, index, dimmer);
	if (ret)
		return ret;

	/*
	 * The cycle stays stopped while the chain is blanked, or every channel is off or full.
	 * Otherwise the next frame is due at the end of this one, or later if the wire is owed more
	 * than a cycle of idle time.
	 */
	cycle->running = dimmer && (cycle->frames_differ || cycle->bits != cycle->max_bits);
	if (cycle->running)
		cycle->due = max(cycle->start + end, cycle->idle_until - CAT4016_CYCLE_NS);
	else if (dimmer && cat4016_cycle_is_coarse(cycle))
		cycle->due = ktime_add_ms(cycle->sampled, CAT4016_RETIME_MS);
	if (cycle->due < was_due)
		wake_up_process(cycle->thread);

	return 0;
}

static int cat4016_cycle_thread(void *data)
{
	struct cat4016_cycle *cycle = data;
	struct cat_core *core = cycle->chain->core;
	ktime_t due = KTIME_MAX;

	for (;;) {
		scoped_guard(mutex, &core->io_lock) {
			if (ktime_get() >= cycle->due)
				cat_flush_locked(core);
			due = cycle->due;
			/* Under the lock, so that the wake-up for an earlier time is not lost. */
			set_current_state(TASK_IDLE);
		}

		if (kthread_should_stop())
			break;

		schedule_hrtimeout(due == KTIME_MAX ? NULL : &due, HRTIMER_MODE_ABS);
	}
	__set_current_state(TASK_RUNNING);

	return 0;
}

static void cat4016_cycle_release(void *thread)
{
	kthread_stop(thread);
}

/* Returns a cycle that is stopped and has no channels, or an error pointer. */
struct cat4016_cycle *cat4016_cycle_create(struct cat4016_chain *chain)
{
	unsigned int channels = chain->core->outputs;
	struct device *dev = chain->core->dev;
	struct cat4016_cycle *cycle;
	int ret;

	cycle = devm_kzalloc(dev, struct_size(cycle, levels, channels), GFP_KERNEL);
	if (!cycle)
		return ERR_PTR(-ENOMEM);

	chain->timed = true;
	cycle->chain = chain;
	cycle->mask = devm_bitmap_zalloc(dev, channels, GFP_KERNEL);
	cycle->frames = devm_kcalloc(dev, CAT4016_GREY_BITS * BITS_TO_LONGS(channels),
				     sizeof(*cycle->frames), GFP_KERNEL);
	if (!cycle->mask || !cycle->frames)
		return ERR_PTR(-ENOMEM);

	if (chain->pwm && chain->pwm->args.period > CAT4016_STEP_US * NSEC_PER_USEC)
		dev_warn(dev, "pwms has a period of %llu ns; above %u us it upsets grey levels\n",
			 chain->pwm->args.period, CAT4016_STEP_US);

	cat4016_cycle_stop(cycle);
	cycle->thread = kthread_run(cat4016_cycle_thread, cycle, "grey/%s", dev_name(dev));
	if (IS_ERR(cycle->thread))
		return ERR_CAST(cycle->thread);

	/* A worker would wait its turn behind other tasks, and the light would show it. */
	sched_set_fifo_low(cycle->thread);
	ret = devm_add_action_or_reset(dev, cat4016_cycle_release, cycle->thread);
	if (ret)
		return ERR_PTR(ret);

	return cycle;
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * The light of one output of any chip over time, for the suites and the command "measure".
 *
 * Each open of the file "light" is a meter of its own. Write "MODEL OUTPUT MILLISECONDS" to start
 * it, or add " asleep" to have it start once the board is suspended. A read waits for the end, and
 * gives the three numbers of a struct board_seen.
 */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "meter.h"

/* A write to sysfs may not have reached the chip yet. */
#define SETTLE_NS	(50 * NSEC_PER_MSEC)
/* An eye bridges a shorter gap. Those of dimming are under 10 ms. */
#define VISIBLE_GAP_NS	(15 * NSEC_PER_MSEC)
#define LONGEST_MS	3600000
#define NOT_YET		U64_MAX

/* Under board_lock. */
struct board_meter {
	struct list_head link;
	/* Only compared, so the model may go at any time. */
	const struct board_model *model;
	int output;
	struct board_light light;
	/* The sums are of the time from @from to @until, and have got as far as @at. */
	u64 span, from, until, at;
	/* When the gap after the last light becomes visible; 0 once it has. */
	u64 gap_seen_at;
	u64 exposure, lit_ns, charge;
	unsigned int flashes;
};

static LIST_HEAD(meters);

/* Returns whether @light is lit at @when, and brings @end forward to its next edge. */
static bool board_light_is_lit(const struct board_light *light, u64 when, u64 *end)
{
	u32 phase;
	bool lit;

	if (!light->period_ns)
		return light->share;

	div_u64_rem(when - light->start, light->period_ns, &phase);
	lit = phase < light->lit_ns;
	*end = min(*end, when - phase + (lit ? light->lit_ns : light->period_ns));

	return lit;
}

static void board_meter_advance(struct board_meter *meter, u64 now)
{
	now = min(now, meter->until);
	for (u64 end = now; meter->at < now; meter->at = end, end = now) {
		if (board_light_is_lit(&meter->light, meter->at, &end)) {
			u64 ns = max(end, meter->from) - max(meter->at, meter->from);

			meter->lit_ns += ns;
			meter->exposure += ns * meter->light.share;
			meter->charge += ns * meter->light.microamp;
			meter->gap_seen_at = end + VISIBLE_GAP_NS;
		} else if (meter->gap_seen_at && meter->gap_seen_at < end) {
			meter->flashes += meter->gap_seen_at >= meter->from;
			meter->gap_seen_at = 0;
		}
	}
}

/* Call with board_lock held, whenever a model's outputs may have changed. */
void board_meter_note(struct board_model *model, u64 when)
{
	struct board_meter *meter;

	list_for_each_entry(meter, &meters, link) {
		if (meter->model == model) {
			board_meter_advance(meter, when);
			model->chip->light(model, meter->output, &meter->light);
		}
	}
}

static void board_meter_start(struct board_meter *meter, u64 delay_ns)
{
	meter->from = board_now() + delay_ns;
	meter->until = meter->from + meter->span;
}

/* Rounds up, so that a sleep this long reaches @when. */
static unsigned int board_ms_until(u64 when)
{
	u64 now = board_now();

	return when > now ? div_u64(when - now, NSEC_PER_MSEC) + 1 : 0;
}

/* Starts the meters that wait for suspend, and keeps the board asleep until they are done. */
void board_meter_asleep(void)
{
	struct board_meter *meter;
	u64 last = 0;

	raw_spin_lock_irq(&board_lock);
	list_for_each_entry(meter, &meters, link) {
		if (meter->from == NOT_YET) {
			board_meter_start(meter, SETTLE_NS);
			last = max(last, meter->until);
		}
	}
	raw_spin_unlock_irq(&board_lock);

	while (board_ms_until(last))
		msleep(board_ms_until(last));
}

static struct board_meter *board_meter_alloc(void)
{
	struct board_meter *meter = kzalloc(sizeof(*meter), GFP_KERNEL);

	if (!meter)
		return NULL;

	INIT_LIST_HEAD(&meter->link);
	meter->from = NOT_YET;
	meter->until = NOT_YET;

	return meter;
}

static void board_meter_free(struct board_meter *meter)
{
	raw_spin_lock_irq(&board_lock);
	list_del(&meter->link);
	raw_spin_unlock_irq(&board_lock);
	kfree(meter);
}

/* With NOT_YET as @delay_ns, the meter starts once the board is suspended. */
static int board_meter_attach(struct board_meter *meter, const char *name, int output,
			      unsigned int ms, u64 delay_ns)
{
	struct board_model *model = board_look(name);
	int ret;

	if (!model)
		return -ENOENT;

	raw_spin_lock_irq(&board_lock);
	ret = meter->model ? -EBUSY : model->chip->light(model, output, &meter->light);
	if (!ret) {
		meter->model = model;
		meter->output = output;
		meter->span = (u64)ms * NSEC_PER_MSEC;
		meter->at = board_now();
		if (delay_ns != NOT_YET)
			board_meter_start(meter, delay_ns);
		list_add_tail(&meter->link, &meters);
	}
	raw_spin_unlock_irq(&board_lock);

	return ret;
}

/* Call once the meter's time is over. */
static struct board_seen board_meter_sum(struct board_meter *meter)
{
	struct board_seen seen;

	/* A model handles its time-outs only when it is looked at. */
	board_look("");
	raw_spin_lock_irq(&board_lock);
	board_meter_advance(meter, meter->until);
	seen.share = DIV64_U64_ROUND_CLOSEST(meter->exposure, meter->span);
	seen.flashes = meter->flashes;
	seen.microamp = DIV64_U64_ROUND_CLOSEST(meter->charge, meter->lit_ns ?: 1);
	raw_spin_unlock_irq(&board_lock);

	return seen;
}

/* Watches an output for the next @ms. Returns NULL if there is no such output. */
struct board_meter *board_meter_begin(const char *name, int output, unsigned int ms)
{
	struct board_meter *meter = board_meter_alloc();

	if (meter && board_meter_attach(meter, name, output, ms, 0)) {
		board_meter_free(meter);
		return NULL;
	}

	return meter;
}
EXPORT_SYMBOL_GPL(board_meter_begin);

bool board_meter_is_done(const struct board_meter *meter)
{
	return board_now() >= meter->until;
}
EXPORT_SYMBOL_GPL(board_meter_is_done);

/* Frees @meter, which must be done. */
struct board_seen board_meter_end(struct board_meter *meter)
{
	struct board_seen seen = board_meter_sum(meter);

	board_meter_free(meter);

	return seen;
}
EXPORT_SYMBOL_GPL(board_meter_end);

static ssize_t board_meter_write(struct file *file, const char __user *from, size_t size,
				 loff_t *offset)
{
	char text[BOARD_NAME_LEN] = "", name[BOARD_NAME_LEN], when[BOARD_NAME_LEN] = "";
	unsigned int ms;
	int output, ret;

	if (size >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, size))
		return -EFAULT;
	if (sscanf(text, "%s %d %u %s", name, &output, &ms, when) < 3 || !ms || ms > LONGEST_MS ||
	    (*when && strcmp(when, "asleep")))
		return -EINVAL;

	ret = board_meter_attach(file->private_data, name, output, ms, *when ? NOT_YET : SETTLE_NS);

	return ret ?: size;
}

static ssize_t board_meter_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct board_meter *meter = file->private_data;
	char text[BOARD_NAME_LEN];
	struct board_seen seen;
	int len;

	if (meter->until == NOT_YET)
		return -ENODATA;

	/* A long timer of the kernel's may be an eighth late, so close in on the end. */
	while (board_ms_until(meter->until)) {
		msleep_interruptible(DIV_ROUND_UP(board_ms_until(meter->until), 2));
		if (signal_pending(current))
			return -ERESTARTSYS;
	}

	seen = board_meter_sum(meter);
	len = scnprintf(text, sizeof(text), "%u %u %u\n", seen.share, seen.flashes, seen.microamp);

	return simple_read_from_buffer(to, size, offset, text, len);
}

static int board_meter_open(struct inode *inode, struct file *file)
{
	file->private_data = board_meter_alloc();

	return file->private_data ? 0 : -ENOMEM;
}

static int board_meter_release(struct inode *inode, struct file *file)
{
	board_meter_free(file->private_data);

	return 0;
}

static const struct file_operations board_meter_fops = {
	.owner = THIS_MODULE,
	.open = board_meter_open,
	.read = board_meter_read,
	.write = board_meter_write,
	.release = board_meter_release,
};

void board_meter_init(struct dentry *dir)
{
	debugfs_create_file("light", 0600, dir, NULL, &board_meter_fops);
}

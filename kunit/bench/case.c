// SPDX-License-Identifier: GPL-2.0-only
/* The start and end of a case, its memory and its time. */

#include <linux/delay.h>
#include <linux/moduleparam.h>
#include <linux/slab.h>

#ifdef CONFIG_UML_TIME_TRAVEL_SUPPORT
#include <linux/time-internal.h>
#endif

#include "private.h"

/* Long enough for any update. */
#define SETTLE_MS		30
#define REAL_SETTLE_MS		100
#define MAX_UNDO		128

static bool virtual_time;
module_param(virtual_time, bool, 0);
MODULE_PARM_DESC(virtual_time, "the host cannot hold the clock up, as with QEMU's -icount");

static struct {
	void (*undo)(void *data);
	void *data;
} undos[MAX_UNDO];
static unsigned int undo_count;

void *bench_alloc(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);

	return memory;
}

char *bench_vtext(struct kunit *test, const char *fmt, va_list args)
{
	va_list copy;
	size_t size;
	char *text;

	va_copy(copy, args);
	size = vsnprintf(NULL, 0, fmt, copy) + 1;
	va_end(copy);
	text = bench_alloc(test, size);
	vsnprintf(text, size, fmt, args);

	return text;
}

char *bench_text(struct kunit *test, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = bench_vtext(test, fmt, args);
	va_end(args);

	return text;
}
EXPORT_SYMBOL_GPL(bench_text);

const char *bench_led_nodes(struct kunit *test, unsigned int first, unsigned int count,
			    const char *more)
{
	size_t size = count * (sizeof(DT_LED(99999)) + strlen(more)) + 1, len = 0;
	char *text = bench_alloc(test, size);

	for (unsigned int reg = first; reg < first + count; reg++)
		len += scnprintf(text + len, size - len,
				 "l%u: led@%u { reg = <%u>; label = 'led%u';%s};",
				 reg, reg, reg, reg, more);

	return text;
}
EXPORT_SYMBOL_GPL(bench_led_nodes);

bool bench_time_is_virtual(void)
{
#ifdef CONFIG_UML_TIME_TRAVEL_SUPPORT
	if (time_travel_mode == TT_MODE_INFCPU)
		return true;
#endif
	return virtual_time;
}

void bench_needs_virtual_time(struct kunit *test)
{
	if (!bench_time_is_virtual())
		kunit_skip(test, "needs virtual time");
}
EXPORT_SYMBOL_GPL(bench_needs_virtual_time);

void bench_needs_nanoseconds(struct kunit *test)
{
	bench_needs_virtual_time(test);
	if (board_clock_is_coarse())
		kunit_skip(test, "needs cat_board.virtual_time");
}
EXPORT_SYMBOL_GPL(bench_needs_nanoseconds);

/* Not msleep(), which rounds up to a tick. */
void bench_wait_ms(unsigned int ms)
{
	usleep_range(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC);
}

void bench_sleep_ms(struct kunit *test, unsigned int ms)
{
	bench_needs_virtual_time(test);
	bench_wait_ms(ms);
}
EXPORT_SYMBOL_GPL(bench_sleep_ms);

void bench_settle(struct kunit *test)
{
	bench_wait_ms(bench_time_is_virtual() ? SETTLE_MS : REAL_SETTLE_MS);
}
EXPORT_SYMBOL_GPL(bench_settle);

void bench_at_clear(struct kunit *test, void (*undo)(void *data), void *data)
{
	KUNIT_ASSERT_LT(test, undo_count, MAX_UNDO);
	undos[undo_count].undo = undo;
	undos[undo_count++].data = data;
}
EXPORT_SYMBOL_GPL(bench_at_clear);

static void bench_undo(unsigned int index)
{
	typeof(undos[0]) entry = undos[index];

	memmove(&undos[index], &undos[index + 1], (--undo_count - index) * sizeof(entry));
	entry.undo(entry.data);
}

void bench_undo_all(void)
{
	while (undo_count)
		bench_undo(undo_count - 1);
}

void bench_undo_now(void *data)
{
	for (unsigned int i = undo_count; i--; )
		if (undos[i].data == data)
			return bench_undo(i);
}

int bench_init(struct kunit *test)
{
	bench_log_start();
	bench_mocks_init(test);

	return bench_sysfs_init();
}
EXPORT_SYMBOL_GPL(bench_init);

void bench_exit(struct kunit *test)
{
	/* A case that was cut short could not take what it had caused. */
	bool skipped = test->status == KUNIT_SKIPPED;

	bench_clear(test);
	board_command("clear; reset");
	if (!skipped)
		BENCH_SILENT(test);

	/* The next case must not find a message over its rate limit. */
	if (bench_log_was_used() && bench_time_is_virtual())
		bench_wait_ms(BENCH_RECOVER_MS);
}
EXPORT_SYMBOL_GPL(bench_exit);

static void __exit bench_module_exit(void)
{
	bench_mocks_exit();
	bench_sysfs_exit();
}
module_exit(bench_module_exit);

MODULE_DESCRIPTION("The fixture of the KUnit tests for the CAT9532, CAT4016 and CAT3636");
MODULE_LICENSE("GPL");

/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The fixture of the suites that bind a driver. A case gives device-tree text; the bench applies
 * it as an overlay, wires a model to each chip's node, and takes it all away afterwards. A case
 * fails if a model saw a broken rule, or if the kernel logged a warning that it did not expect.
 *
 * Models are "cat9532-0", "cat4016-0", "cat4016-1" and so on, in the order of the text. Strings
 * and arrays that are returned last until the case ends. test->priv is left to the suite.
 */
#ifndef BENCH_H
#define BENCH_H

#include <kunit/test.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/leds.h>
#include <linux/module.h>

#include "../models/board.h"
#include "nodes.h"

/* Beyond the longest delay before a retry, and the kernel's limit on the rate of messages. */
#define BENCH_RECOVER_MS	6000
/* In place of the index of a word: all that a model shows. */
#define BENCH_WHOLE		(-1)

/**
 * struct bench_chip - one of our nodes
 * @test: the case
 * @kind: "cat9532", "cat4016" or "cat3636"
 * @name: its model's name
 * @model: NULL if no chip could sit where the node says
 * @dev: NULL until its bus is up
 * @rules_may_break: set it if the case breaks a rule of the datasheet on purpose
 */
struct bench_chip {
	struct kunit *test;
	const char *kind;
	char name[BOARD_NAME_LEN];
	struct board_model *model;
	struct device *dev;
	bool rules_may_break;
};

struct bench_event {
	u64 ns;
	const char *text;
};

struct bench_events {
	unsigned int count;
	struct bench_event at[];
};

int bench_init(struct kunit *test);
void bench_exit(struct kunit *test);

#define BENCH_SUITE(title, cases)				\
	static struct kunit_suite cases##_suite = {		\
		.name = title,					\
		.init = bench_init,				\
		.exit = bench_exit,				\
		.test_cases = cases,				\
	};							\
	kunit_test_suite(cases##_suite)

/* For an array of rows that have a name. BENCH_CASE() runs once a row, with test->param_value. */
#define BENCH_TABLE(rows)						\
	static void rows##_name(typeof(&(rows)[0]) row, char *text)	\
	{								\
		strscpy(text, row->name, KUNIT_PARAM_DESC_SIZE);	\
	}								\
	KUNIT_ARRAY_PARAM(rows, rows, rows##_name)
#define BENCH_CASE(function, rows) KUNIT_CASE_PARAM(function, rows##_gen_params)

/*
 * The life of a board. bench_fit() takes away any earlier board, applies the text, probes all but
 * our chips, and returns the first of those. bench_probe() binds them all, and settles.
 * bench_boot() is both. The history starts at bench_fit(), and anew after bench_boot().
 */
__printf(2, 3) struct bench_chip *bench_fit(struct kunit *test, const char *fmt, ...);
void bench_probe(struct kunit *test);
__printf(2, 3) struct bench_chip *bench_boot(struct kunit *test, const char *fmt, ...);
void bench_clear(struct kunit *test);
struct bench_chip *bench_chip(struct kunit *test, const char *name);
/* The device of any node of the text, by the node's name. */
struct device *bench_device(struct kunit *test, const char *node);
/* Calls @undo before the board is taken away, also after a failed assertion. Last in, first out. */
void bench_at_clear(struct kunit *test, void (*undo)(void *data), void *data);

/* None of these settles. bench_bind() returns the probe's error, or -EAGAIN if it defers. */
int bench_bind(struct bench_chip *chip);
void bench_unbind(struct bench_chip *chip);
void bench_shutdown(struct bench_chip *chip);
/* All devices, and the mocks last: see "asleep" events and the board's "sleep_cuts_power". */
void bench_suspend(struct kunit *test);
void bench_resume(struct kunit *test);
bool bench_bound(struct bench_chip *chip);
bool bench_has_gpiochip(struct bench_chip *chip);
/* The names of its LEDs in the order of registration, with a space between. */
const char *bench_leds(struct bench_chip *chip);

/*
 * Time. In virtual time a wait costs nothing, but KUnit ends a case after 300 s of it. In real
 * time a case is skipped at bench_needs_virtual_time(), which bench_sleep_ms() calls.
 */
void bench_settle(struct kunit *test);
void bench_sleep_ms(struct kunit *test, unsigned int ms);
void bench_needs_virtual_time(struct kunit *test);
/* For a case that measures less than 256 ns, which is the step of ktime under UML. */
void bench_needs_nanoseconds(struct kunit *test);

/*
 * sysfs. @owner is the name of an LED or of a model, or a directory such as "/class/net/lo".
 * bench_write() returns 0 or the error at once; bench_put() must succeed, and settles.
 * bench_read() must succeed, and drops the last newline. The _bytes calls return a length.
 */
__printf(4, 5) int bench_write(struct kunit *test, const char *owner, const char *file,
			       const char *fmt, ...);
__printf(4, 5) void bench_put(struct kunit *test, const char *owner, const char *file,
			      const char *fmt, ...);
const char *bench_read(struct kunit *test, const char *owner, const char *file);
long bench_read_number(struct kunit *test, const char *owner, const char *file);
ssize_t bench_write_bytes(struct kunit *test, const char *owner, const char *file,
			  const void *data, size_t size, loff_t offset);
ssize_t bench_read_bytes(struct kunit *test, const char *owner, const char *file, void *data,
			 size_t size, loff_t offset);

/* LEDs. The last three go through sysfs, and settle. */
struct led_classdev *bench_led(struct kunit *test, const char *led);
void bench_set(struct kunit *test, const char *led, unsigned int brightness);
void bench_trigger(struct kunit *test, const char *led, const char *trigger);
void bench_blink(struct kunit *test, const char *led, unsigned long on_ms, unsigned long off_ms);

/* Requests a line of a mock ("gpio") or of a chip ("cat9532-0"); may return an ERR_PTR(). */
struct gpio_desc *bench_gpio(struct kunit *test, const char *owner, unsigned int offset,
			     enum gpiod_flags flags);
/* Needed only to free a line before the board is taken away. */
void bench_gpio_put(struct kunit *test, struct gpio_desc *line);

/* The board's commands, knobs and nets; see models/command.c. Each must succeed. */
__printf(2, 3) void bench_command(struct kunit *test, const char *fmt, ...);
void bench_knob(struct kunit *test, const char *owner, const char *name, u64 value);
u64 bench_get(struct kunit *test, const char *owner, const char *name);
const char *bench_reading(struct bench_chip *chip, const char *name);
/* In millionths of the time that it is high; and whether the host drives it. */
int bench_net(struct kunit *test, const char *net);
bool bench_net_driven(struct kunit *test, const char *net);

/* The bytes on @bus from before @action until it has settled. */
#define BENCH_COST(test, bus, action) ({			\
	u64 bytes_before = bench_get(test, bus, "bytes");	\
								\
	action;							\
	bench_settle(test);					\
	bench_get(test, bus, "bytes") - bytes_before;		\
})

/*
 * What a model shows now: one word, or BENCH_WHOLE. A whole CAT9532 is always given without the
 * "off" pins at its end, so "off on" is pin 1 alone and "off" is all dark.
 */
const char *bench_shown(struct bench_chip *chip, int word);
/* The same; but in real time it first gives the model some seconds to show @text. */
const char *bench_await(struct bench_chip *chip, int word, const char *text);
#define BENCH_SHOWS(chip, text) BENCH_WORD_SHOWS(chip, BENCH_WHOLE, text)
#define BENCH_WORD_SHOWS(chip, word, text) \
	KUNIT_EXPECT_STREQ((chip)->test, bench_await(chip, word, text), text)

/* Starts the history anew. */
void bench_mark(struct kunit *test);
/* The board's events since then. NULL for @source or @kind stands for any. */
const struct bench_events *bench_events(struct kunit *test, const char *source, const char *kind);
/* Each change of one word, or of BENCH_WHOLE, from what it was at the mark. */
const struct bench_events *bench_changes(struct bench_chip *chip, int word);
/* The texts of events, with ", " between. */
const char *bench_texts(struct kunit *test, const struct bench_events *events);
#define bench_history(chip, word) bench_texts((chip)->test, bench_changes(chip, word))

/* NULL if, after its first change, the word went between two texts on time at least 4 times. */
const char *bench_blink_fault(struct bench_chip *chip, int word, const char *lit, const char *dark,
			      u32 on_us, u32 off_us, u32 within_us);
#define BENCH_BLINKS(chip, word, lit, dark, on_ms, off_ms)				\
	BENCH_NO_FAULT((chip)->test, bench_blink_fault(chip, word, lit, dark,		\
						       1000 * (on_ms), 1000 * (off_ms), 500))

/*
 * The kernel's warnings and errors since the last look. BENCH_LOGGED() expects exactly one for
 * each pattern, in order: a part of the line, in which "*" stands for any text.
 * bench_log_take() takes them all, and counts those that match.
 */
const char *bench_log_fault(struct kunit *test, const char * const *patterns);
unsigned int bench_log_take(struct kunit *test, const char *pattern);
#define BENCH_LOGGED(test, ...) \
	BENCH_NO_FAULT(test, bench_log_fault(test, (const char * const []) { __VA_ARGS__, NULL }))
#define BENCH_SILENT(test) BENCH_LOGGED(test, NULL)

/* Binding fails with one message, and leaves no LED and no GPIO chip. */
const char *bench_refusal_fault(struct bench_chip *chip, const char *pattern);
#define BENCH_REFUSED(chip, pattern) \
	BENCH_NO_FAULT((chip)->test, bench_refusal_fault(chip, pattern))

#define BENCH_NO_FAULT(test, call) do {			\
	const char *bench_fault = call;			\
							\
	if (bench_fault)				\
		KUNIT_FAIL(test, "%s", bench_fault);	\
} while (0)

/* For building text in a loop. */
__printf(2, 3) char *bench_text(struct kunit *test, const char *fmt, ...);
/* @count nodes as from DT_LED(), from @first on. */
const char *bench_led_nodes(struct kunit *test, unsigned int first, unsigned int count,
			    const char *more);

#endif

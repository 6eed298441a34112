// SPDX-License-Identifier: GPL-2.0-only
/* The board's side: its commands and knobs, what the models show, and their history. */

#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "private.h"

#define PATIENCE_MS	10000
#define LEAST_EDGES	6

void bench_command(struct kunit *test, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = bench_vtext(test, fmt, args);
	va_end(args);
	KUNIT_ASSERT_EQ_MSG(test, board_command("%s", text), 0, "the board refuses: %s", text);
}
EXPORT_SYMBOL_GPL(bench_command);

void bench_knob(struct kunit *test, const char *owner, const char *name, u64 value)
{
	bench_command(test, "set %s %s %llu", owner, name, value);
}
EXPORT_SYMBOL_GPL(bench_knob);

u64 bench_get(struct kunit *test, const char *owner, const char *name)
{
	u64 value = 0;

	KUNIT_ASSERT_EQ_MSG(test, board_get(owner, name, &value), 0, "%s has no %s", owner, name);

	return value;
}
EXPORT_SYMBOL_GPL(bench_get);

const char *bench_reading(struct bench_chip *chip, const char *name)
{
	char *text = bench_alloc(chip->test, BOARD_TEXT_LEN);

	KUNIT_ASSERT_EQ_MSG(chip->test, board_reading(chip->name, name, text), 0, "%s has no %s",
			    chip->name, name);

	return text;
}
EXPORT_SYMBOL_GPL(bench_reading);

static struct board_net *bench_find_net(struct kunit *test, const char *name)
{
	struct board_net *net = board_net("%s", name);

	KUNIT_ASSERT_NOT_NULL(test, net);

	return net;
}

int bench_net(struct kunit *test, const char *net)
{
	return READ_ONCE(bench_find_net(test, net)->level);
}
EXPORT_SYMBOL_GPL(bench_net);

bool bench_net_driven(struct kunit *test, const char *net)
{
	return READ_ONCE(bench_find_net(test, net)->driven) != BOARD_FLOATING;
}
EXPORT_SYMBOL_GPL(bench_net_driven);

/* Cuts @text down to the word that is asked for. */
static char *bench_pick(char *text, int word)
{
	size_t len = strlen(text), off = strlen(" off");

	if (word == BENCH_WHOLE) {
		for (; len > off && !strcmp(text + len - off, " off"); len -= off)
			text[len - off] = '\0';
		return text;
	}

	while (word-- && text)
		strsep(&text, " ");

	return strsep(&text, " ") ?: "";
}

static char *bench_copy_shown(struct bench_chip *chip, char *text)
{
	unsigned long flags;

	KUNIT_ASSERT_NOT_NULL_MSG(chip->test, board_look(chip->name), "%s has no model",
				  chip->name);
	raw_spin_lock_irqsave(&board_lock, flags);
	strscpy(text, chip->model->shown, BOARD_TEXT_LEN);
	raw_spin_unlock_irqrestore(&board_lock, flags);

	return text;
}

const char *bench_shown(struct bench_chip *chip, int word)
{
	return bench_pick(bench_copy_shown(chip, bench_alloc(chip->test, BOARD_TEXT_LEN)), word);
}
EXPORT_SYMBOL_GPL(bench_shown);

const char *bench_await(struct bench_chip *chip, int word, const char *text)
{
	unsigned long end = jiffies + msecs_to_jiffies(PATIENCE_MS);
	char *buffer = bench_alloc(chip->test, BOARD_TEXT_LEN);

	for (;; bench_wait_ms(1)) {
		const char *shown = bench_pick(bench_copy_shown(chip, buffer), word);

		if (bench_time_is_virtual() || !strcmp(shown, text) || time_after(jiffies, end))
			return shown;
	}
}
EXPORT_SYMBOL_GPL(bench_await);

void bench_mark(struct kunit *test)
{
	bench_for_each_node(node)
		if (node->chip && node->chip->model)
			node->marked = bench_copy_shown(node->chip,
							bench_alloc(test, BOARD_TEXT_LEN));
	board_log_take(NULL, SIZE_MAX);
}
EXPORT_SYMBOL_GPL(bench_mark);

static struct bench_events *bench_parse_log(struct kunit *test, const char *source,
					    const char *kind)
{
	struct bench_events *events;
	unsigned int lines = 0;
	char *rest, *line;
	const char *log;
	size_t size;

	/* Looking lets the time-outs of every model take effect. */
	board_look("");
	log = board_log_peek(&size);
	rest = memcpy(bench_alloc(test, size + 1), log, size);
	for (size_t i = 0; i < size; i++)
		lines += rest[i] == '\n';
	events = bench_alloc(test, struct_size(events, at, lines));

	while ((line = strsep(&rest, "\n")) && rest) {
		const char *time = strsep(&line, " "), *from = strsep(&line, " ");
		const char *what = strsep(&line, " ");
		struct bench_event *event = &events->at[events->count];

		KUNIT_ASSERT_FALSE_MSG(test, kstrtou64(time, 10, &event->ns), "the log ran over");
		event->text = line;
		if (!kind && !strcmp(what, "rule") && !bench_time_is_virtual())
			continue;

		events->count += (!source || !strcmp(from, source)) &&
				 (!kind || !strcmp(what, kind));
	}

	return events;
}

const struct bench_events *bench_events(struct kunit *test, const char *source, const char *kind)
{
	struct bench_events *events = bench_parse_log(test, source, kind);

	for (unsigned int i = 0; i < events->count; i++)
		bench_pick((char *)events->at[i].text, BENCH_WHOLE);

	return events;
}
EXPORT_SYMBOL_GPL(bench_events);

const struct bench_events *bench_changes(struct bench_chip *chip, int word)
{
	struct bench_events *events = bench_parse_log(chip->test, chip->name, "show");
	unsigned int count = events->count;
	const char *last = "";

	bench_for_each_node(node)
		if (node->chip == chip && node->marked)
			last = bench_pick(bench_text(chip->test, "%s", node->marked), word);

	events->count = 0;
	for (unsigned int i = 0; i < count; i++) {
		struct bench_event event = events->at[i];

		event.text = bench_pick((char *)event.text, word);
		if (strcmp(event.text, last))
			events->at[events->count++] = event;
		last = event.text;
	}

	return events;
}
EXPORT_SYMBOL_GPL(bench_changes);

const char *bench_texts(struct kunit *test, const struct bench_events *events)
{
	size_t size = 1, len = 0;
	char *text;

	for (unsigned int i = 0; i < events->count; i++)
		size += strlen(events->at[i].text) + strlen(", ");
	text = bench_alloc(test, size);
	for (unsigned int i = 0; i < events->count; i++)
		len += scnprintf(text + len, size - len, "%s%s", i ? ", " : "", events->at[i].text);

	return text;
}
EXPORT_SYMBOL_GPL(bench_texts);

const char *bench_blink_fault(struct bench_chip *chip, int word, const char *lit, const char *dark,
			      u32 on_us, u32 off_us, u32 within_us)
{
	const struct bench_events *edges = bench_changes(chip, word);
	struct kunit *test = chip->test;

	bench_needs_virtual_time(test);
	if (edges->count < LEAST_EDGES)
		return bench_text(test, "it does not blink: %s", bench_texts(test, edges));

	for (unsigned int i = 1; i + 1 < edges->count; i++) {
		s64 us = div_u64(edges->at[i + 1].ns - edges->at[i].ns, NSEC_PER_USEC);
		const char *text = edges->at[i].text;
		bool on = !strcmp(text, lit);

		if ((!on && strcmp(text, dark)) || abs(us - (on ? on_us : off_us)) > within_us)
			return bench_text(test, "change %u shows %s for %lld us", i, text, us);
	}

	return NULL;
}
EXPORT_SYMBOL_GPL(bench_blink_fault);

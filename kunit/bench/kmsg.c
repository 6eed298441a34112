// SPDX-License-Identifier: GPL-2.0-only
/* The warnings and errors in the kernel's log. */

#include <linux/kmsg_dump.h>
#include <linux/printk.h>
#include <linux/string.h>

#include "private.h"

#define LINE_LEN	1024
#define MOST_QUOTED	8

static const char * const noise[] = {
	/* What the driver core and the device-tree code add to a refusal. */
	"probe *failed with error",
	"OF: size of * is not a multiple",
	"callbacks suppressed",
	/* The regulator core, about a supply that is not named, if the tree at boot was empty. */
	"incomplete constraints, dummy supplies not allowed",
	/* A slow host. */
	"hrtimer: interrupt took",
	/* KUnit's own reports. */
	"# *: *ION FAILED",
	"Test should be marked slow",
};

static struct kmsg_dump_iter reader;
static char line[LINE_LEN];
static bool used;

static bool bench_matches(const char *text, const char *pattern)
{
	while (*pattern) {
		size_t len = strcspn(pattern, "*");

		while (strncmp(text, pattern, len))
			if (!*text++)
				return false;
		text += len;
		pattern += len + (pattern[len] == '*');
	}

	return true;
}

static bool bench_is_noise(const char *text)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(noise); i++)
		if (bench_matches(text, noise[i]))
			return true;

	return false;
}

/* Each line begins with its level, as in "<4>". */
static const char *bench_next_line(void)
{
	size_t len;

	while (kmsg_dump_get_line(&reader, true, line, sizeof(line) - 1, &len)) {
		line[len] = '\0';
		if (line[1] - '0' <= LOGLEVEL_WARNING && line[2] == '>' && !bench_is_noise(line)) {
			used = true;
			return strim(line + strlen("<4>"));
		}
	}

	return NULL;
}

void bench_log_start(void)
{
	kmsg_dump_rewind(&reader);
	reader.cur_seq = reader.next_seq;
	used = false;
}

bool bench_log_was_used(void)
{
	return used;
}

const char *bench_log_fault(struct kunit *test, const char * const *patterns)
{
	const char *text, *fault = "";
	unsigned int wrong = 0;

	while ((text = bench_next_line())) {
		if (*patterns && bench_matches(text, *patterns))
			patterns++;
		else if (wrong++ < MOST_QUOTED)
			fault = bench_text(test, "%sthe kernel logged: %s\n", fault, text);
	}
	if (*patterns)
		fault = bench_text(test, "%sthe kernel did not log: %s\n", fault, *patterns);

	return *fault ? fault : NULL;
}
EXPORT_SYMBOL_GPL(bench_log_fault);

unsigned int bench_log_take(struct kunit *test, const char *pattern)
{
	unsigned int count = 0;
	const char *text;

	while ((text = bench_next_line())) {
		/* A case can expect a message, but never a backtrace. */
		if (bench_matches(text, "WARNING:") || bench_matches(text, "BUG:"))
			KUNIT_FAIL(test, "the kernel logged: %s", text);
		count += bench_matches(text, pattern);
	}

	return count;
}
EXPORT_SYMBOL_GPL(bench_log_take);

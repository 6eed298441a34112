/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_COMMON_H
#define REPLAY_COMMON_H

#include <stdnoreturn.h>

#include "model.h"

#define EXIT_BROKEN	1
#define EXIT_BAD_INPUT	2

#define __printf(string, first)	__attribute((format(printf, string, first)))

__printf(1, 2) void note(const char *fmt, ...);
__printf(1, 2) noreturn void die(const char *fmt, ...);
void *checked(void *memory);
FILE *temporary_file(void);
void flush_or_die(FILE *file, const char *what);
__printf(1, 2) char *format_text(const char *fmt, ...);
char *printable(char *text);
char *trim(char *text);
bool starts_with(const char *text, const char *prefix);
bool parse_number(const char *text, u64 *value);
struct model *new_model(const char *chip, const char *chips, const char *address,
			const struct model_ops *ops);

#endif

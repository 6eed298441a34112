/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_PROGRESS_H
#define REPLAY_PROGRESS_H

#include "model.h"

/* How many lines or words a reader may take between two calls of progress_show(). */
#define PROGRESS_STEP	4096

void progress_begin(const char *pass);
void progress_show(u64 bytes, u64 total);
void progress_clear(void);
void progress_make_room(void);

#endif

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_ZIP_H
#define REPLAY_ZIP_H

#include "capture.h"

#define ZIP_NAME_LEN	256

FILE *zip_list(const struct capture *capture);
bool zip_next_entry(FILE *list, char *name, u64 *size);
FILE *zip_read(const struct capture *capture, const char *pattern);
void zip_close(const struct capture *capture, FILE *pipe);

#endif

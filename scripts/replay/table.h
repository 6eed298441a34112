/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef REPLAY_TABLE_H
#define REPLAY_TABLE_H

#include "capture.h"

#define TABLE_LINE_LEN	65536
#define MAX_COLUMNS	1024

/**
 * struct table - a text file as lines and cells
 * @capture: the file
 * @offset: where the present line starts
 * @text: the line, until it is split
 * @garbled: it has control characters, or is too long for @text
 * @separator: what stands between cells
 * @cell: the cells, without quotes and outer spaces
 * @cells: how many there are, up to the last one that is not empty
 */
struct table {
	struct capture *capture;
	off_t offset;
	char text[TABLE_LINE_LEN];
	bool garbled;
	char separator;
	char *cell[MAX_COLUMNS];
	unsigned int cells;

	/* private: */
	off_t next_offset;
};

void table_seek(struct table *table, off_t offset, unsigned long line);
bool table_next_line(struct table *table);
void table_guess_separator(struct table *table);
void table_split(struct table *table);

#endif

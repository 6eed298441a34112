/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the bench share. Only one case runs at a time, so its state is global. */
#ifndef BENCH_PRIVATE_H
#define BENCH_PRIVATE_H

#include "bench.h"

#define BENCH_MAX_NODES	32
#define BENCH_PART	"cat-leds,board-part"

struct device_node;

/* A node of the text that has a "compatible". */
struct bench_node {
	struct device_node *np;
	struct device *dev;
	/* These two only for our chips: @marked is what the model showed when the history began. */
	struct bench_chip *chip;
	const char *marked;
};

struct bench_overlay {
	int id;
	unsigned int count;
	struct bench_node nodes[BENCH_MAX_NODES];
};

extern struct bench_overlay bench_board;

#define bench_for_each_node(node) \
	for (struct bench_node *node = bench_board.nodes; \
	     node < bench_board.nodes + bench_board.count; node++)

/* case.c */
void *bench_alloc(struct kunit *test, size_t size);
__printf(2, 0) char *bench_vtext(struct kunit *test, const char *fmt, va_list args);
bool bench_time_is_virtual(void);
void bench_wait_ms(unsigned int ms);
void bench_undo_all(void);
void bench_undo_now(void *data);

/* tree.c */
struct device_node *bench_find_part(const char *label);
void bench_overlay_apply(struct kunit *test, struct bench_overlay *overlay, const char *text);
int bench_overlay_remove(struct bench_overlay *overlay);

/* wiring.c */
void bench_wire(struct kunit *test);

/* life.c */
void bench_mocks_init(struct kunit *test);
void bench_mocks_exit(void);

/* user.c */
int bench_sysfs_init(void);
void bench_sysfs_exit(void);
void bench_autoprobe(struct kunit *test, bool on);

/* kmsg.c */
void bench_log_start(void);
bool bench_log_was_used(void);

#endif

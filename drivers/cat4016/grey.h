/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Grey levels as frames in a cycle. With n bits a cycle has 2^n - 1 steps, and frame k is shown for
 * 2^k of them, the longest first. Nothing here has state or touches the chip.
 */
#ifndef CAT4016_GREY_H
#define CAT4016_GREY_H

#include <linux/types.h>

#define CAT4016_GREY_BITS	5
#define CAT4016_GREY_FULL	31
#define CAT4016_CYCLE_NS	10000000U

/*
 * The range of a level. Each point halfway between two of 31, 15, 7 or 3 steps is a whole level, so
 * a level that was rounded down is still nearest to the same step.
 */
#define CAT4016_LEVEL_FULL	(2 * 31 * 15 * 7)

static inline unsigned int cat4016_grey_steps(unsigned int bits)
{
	return (1U << bits) - 1;
}

unsigned int cat4016_grey_level(unsigned int brightness, unsigned int max_brightness);
bool cat4016_grey_frames(const u16 *levels, unsigned int channels, unsigned int bits,
			 unsigned long *frames);
unsigned int cat4016_grey_frame_at(unsigned int bits, u32 phase_ns, u32 *end_ns);
unsigned int cat4016_grey_bits(u64 frame_ns);

#endif

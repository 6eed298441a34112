// SPDX-License-Identifier: GPL-2.0-only
/* Turns grey levels into frames, and says when each frame is due. */

#include <linux/bitmap.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "grey.h"

/* Rounds to the nearest, but never from above 0 to 0. */
static unsigned int cat4016_grey_scale(unsigned int value, unsigned int from, unsigned int to)
{
	return value ? clamp(DIV_ROUND_CLOSEST(value * to, from), 1U, to) : 0;
}

/* Turns a brightness into a level, which does not depend on the speed of the bus. */
unsigned int cat4016_grey_level(unsigned int brightness, unsigned int max_brightness)
{
	/* A range that has a step for each value always takes that step. */
	if (max_brightness <= CAT4016_GREY_FULL)
		return cat4016_grey_scale(brightness, max_brightness, CAT4016_GREY_FULL) *
		       (CAT4016_LEVEL_FULL / CAT4016_GREY_FULL);

	return brightness ? max(brightness * CAT4016_LEVEL_FULL / max_brightness, 1U) : 0;
}

/**
 * cat4016_grey_frames() - turn levels into the frames of a cycle
 * @levels: for each channel, 0 to CAT4016_LEVEL_FULL
 * @channels: how many channels there are
 * @bits: how many frames to make, 1 to CAT4016_GREY_BITS
 * @frames: receives them, frame 0 first, each as BITS_TO_LONGS(@channels) words
 *
 * Return: whether the frames differ, so that the cycle has to run.
 */
bool cat4016_grey_frames(const u16 *levels, unsigned int channels, unsigned int bits,
			 unsigned long *frames)
{
	unsigned int full = cat4016_grey_steps(bits);
	unsigned int words = BITS_TO_LONGS(channels);
	bool differ = false;

	bitmap_zero(frames, bits * words * BITS_PER_LONG);
	for (unsigned int channel = 0; channel < channels; channel++) {
		unsigned long steps = cat4016_grey_scale(levels[channel], CAT4016_LEVEL_FULL, full);
		unsigned int frame;

		differ |= steps && steps != full;
		for_each_set_bit(frame, &steps, CAT4016_GREY_BITS)
			__set_bit(channel, frames + frame * words);
	}

	return differ;
}

/* Returns the frame to show @phase_ns into a cycle, and in @end_ns the phase at which it ends. */
unsigned int cat4016_grey_frame_at(unsigned int bits, u32 phase_ns, u32 *end_ns)
{
	unsigned int full = cat4016_grey_steps(bits), frame = bits;

	do {
		frame--;
		*end_ns = CAT4016_CYCLE_NS * (full - cat4016_grey_steps(frame)) / full;
	} while (frame && *end_ns <= phase_ns);

	return frame;
}

/* The most bits at which a frame fits into one step, and all of them into half a cycle. */
unsigned int cat4016_grey_bits(u64 frame_ns)
{
	unsigned int bits = CAT4016_GREY_BITS;

	while (bits > 1 && frame_ns > CAT4016_CYCLE_NS / max(cat4016_grey_steps(bits), 2 * bits))
		bits--;

	return bits;
}

// SPDX-License-Identifier: GPL-2.0-only
/* Grey levels to frames, and when each frame is due. */

#include <linux/bits.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "grey.h"

/* To the nearest, but what is lit stays lit. */
static unsigned int cat4016_grey_scale(unsigned int value, unsigned int from, unsigned int to)
{
	return value ? clamp(DIV_ROUND_CLOSEST(value * to, from), 1U, to) : 0;
}

/* An LED's brightness out of CAT4016_GREY_FULL. */
unsigned int cat4016_grey_level(unsigned int brightness, unsigned int max_brightness)
{
	return cat4016_grey_scale(brightness, max_brightness, CAT4016_GREY_FULL);
}

/**
 * cat4016_grey_frames() - turn levels into the frames of a cycle
 * @levels: for each channel, 0 to CAT4016_GREY_FULL
 * @size: bytes in a frame
 * @bits: how many frames to make, 1 to CAT4016_GREY_BITS
 * @frames: takes them, frame 0 first
 *
 * Return: whether the frames differ, so that the cycle has to run.
 */
bool cat4016_grey_frames(const u8 *levels, unsigned int size, unsigned int bits, u8 *frames)
{
	unsigned int full = cat4016_grey_steps(bits);
	bool differ = false;

	memset(frames, 0, bits * size);
	for (unsigned int channel = 0; channel < size * BITS_PER_BYTE; channel++) {
		unsigned int steps = cat4016_grey_scale(levels[channel], CAT4016_GREY_FULL, full);
		u8 *byte = frames + channel / BITS_PER_BYTE;

		differ |= steps && steps != full;
		for (; steps; steps >>= 1, byte += size)
			*byte |= (steps & 1) << channel % BITS_PER_BYTE;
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

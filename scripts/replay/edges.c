// SPDX-License-Identifier: GPL-2.0-only
/* Turns a capture's changes into edges on a chip's pins, one at a time. */

#include "wires.h"

void wires_rewind(struct wires *wires)
{
	for (unsigned int i = 0; i < wires->count; i++) {
		wires->wire[i].level = MODEL_UNKNOWN;
		wires->wire[i].known_from = MODEL_NEVER;
		wires->wire[i].since = MODEL_NEVER;
		wires->wire[i].shortest_ns = MODEL_NEVER;
	}
	capture_rewind(wires->capture);
	wires->more = capture_next(wires->capture, &wires->ahead);
	wires->now = wires->capture->ns;
	wires->changed = 0;
	wires->started = false;
}

/*
 * Gathers the changes that have one time. If a wire changes twice in it, the file's clock was too
 * coarse for a pulse, so the second change starts a new sample.
 */
static void read_sample(struct wires *wires)
{
	u64 ticks = wires->capture->ticks;

	wires->now = wires->capture->ns;
	wires->first_sample = !wires->started;
	wires->started = true;
	do {
		for (unsigned int i = 0; i < wires->count; i++) {
			struct wire *wire = &wires->wire[i];

			if (wire->channel->signal != wires->ahead.signal)
				continue;
			if (wires->changed & BIT(i) && !wires->first_sample)
				return;

			wire->pending = wires->ahead.level;
			wires->changed |= BIT(i);
		}
		wires->more = capture_next(wires->capture, &wires->ahead);
	} while (wires->more && wires->capture->ticks == ticks);
}

static int pending_level(const struct wire *wire)
{
	return wire->pending == LEVEL_FLOATING ? wire->info->pulled_to : wire->pending;
}

static unsigned int order(const struct wire *wire)
{
	return pending_level(wire) > wire->level ? wire->info->rise_order : wire->info->fall_order;
}

static struct wire *take_earliest(struct wires *wires)
{
	struct wire *earliest = &wires->wire[__builtin_ctz(wires->changed)];

	for (unsigned int i = 0; i < wires->count; i++)
		if (wires->changed & BIT(i) && order(&wires->wire[i]) < order(earliest))
			earliest = &wires->wire[i];
	wires->changed &= ~BIT(earliest - wires->wire);

	return earliest;
}

static void apply(struct wire *wire, u64 now)
{
	int level = pending_level(wire);

	wire->floating = wire->pending == LEVEL_FLOATING;
	if (level == wire->level)
		return;

	if (level == MODEL_UNKNOWN || wire->level == MODEL_UNKNOWN) {
		wire->since = MODEL_NEVER;
	} else {
		if (wire->since != MODEL_NEVER && now - wire->since < wire->shortest_ns)
			wire->shortest_ns = now - wire->since;
		wire->since = now;
	}
	if (wire->known_from == MODEL_NEVER)
		wire->known_from = now;
	wire->level = level;
}

/* Returns the next wire to be given a value, which may be the one that it had, or NULL. */
const struct wire *wires_next(struct wires *wires)
{
	struct wire *wire;

	while (!wires->changed) {
		if (!wires->more) {
			wires->now = wires->capture->ns;
			wires->first_sample = false;
			return NULL;
		}
		read_sample(wires);
	}

	wire = take_earliest(wires);
	apply(wire, wires->now);

	return wire;
}

// SPDX-License-Identifier: GPL-2.0-only
/* Shows how well the system keeps the CAT3636's timing. */

#include <linux/debugfs.h>
#include <linux/limits.h>

#include "cat3636.h"

static void cat3636_debugfs_remove(void *dir)
{
	debugfs_remove_recursive(dir);
}

int cat3636_debugfs_init(struct cat3636 *chip)
{
	struct cat3636_stats *stats = &chip->wire.stats;
	char name[NAME_MAX];
	struct dentry *dir;

	snprintf(name, sizeof(name), "cat3636-%s", dev_name(chip->core.dev));
	dir = debugfs_create_dir(name, NULL);
	debugfs_create_u64("frames", 0444, dir, &stats->frames);
	debugfs_create_u64("misses", 0444, dir, &stats->misses);
	debugfs_create_u64("late_gaps", 0444, dir, &stats->late_gaps);
	debugfs_create_u64("restarts", 0444, dir, &stats->restarts);
	debugfs_create_u64("held_gaps", 0444, dir, &stats->held_gaps);
	debugfs_create_u64("longest_burst_ns", 0444, dir, &stats->longest_burst_ns);

	return devm_add_action_or_reset(chip->core.dev, cat3636_debugfs_remove, dir);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * A power-off that stops short of cutting the power. The kernel's own code runs, so triggers and
 * consumers do what they do on a real board. User space goes on, and can look at the models.
 */

#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/reboot.h>
#include <linux/sched.h>

#include "board.h"

static DECLARE_COMPLETION(devices_down);
static struct task_struct *halter;
static bool halted;

/* Runs after every device's shutdown method. The power-off that ends the guest passes through. */
static int board_halt_hold(struct sys_off_data *data)
{
	if (current != halter)
		return NOTIFY_DONE;

	complete_all(&devices_down);
	for (;;)
		schedule_timeout_idle(MAX_SCHEDULE_TIMEOUT);
}

static int board_halt_thread(void *data)
{
	halter = current;
	kernel_power_off();

	return 0;
}

static int board_halt(struct board_part *part, u64 value)
{
	struct sys_off_handler *handler;
	struct task_struct *task;

	if (!halted) {
		halted = true;
		/* The thread never leaves this module's code. */
		__module_get(THIS_MODULE);
		handler = register_sys_off_handler(SYS_OFF_MODE_POWER_OFF_PREPARE,
						   SYS_OFF_PRIO_DEFAULT, board_halt_hold, NULL);
		task = IS_ERR(handler) ? ERR_CAST(handler) :
					 kthread_run(board_halt_thread, NULL, "board-halt");
		if (IS_ERR(task)) {
			halted = false;
			return PTR_ERR(task);
		}
	}

	return wait_for_completion_interruptible(&devices_down);
}

void board_halt_init(void)
{
	board_action(&board_itself, "halt", board_halt);
	board_knob(&board_itself, "halted", &halted);
}

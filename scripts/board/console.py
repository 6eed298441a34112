# SPDX-License-Identifier: GPL-2.0-only
"""Tells from a guest's console how its run ended."""

import re

from . import BoardError

WARNING = re.compile(r"WARNING:(?! memory leak will occur)|BUG:|Oops|Kernel panic|UBSAN:|"
                     r"INFO: (task|rcu|trying)|ODEBUG|ERROR: memory leak|Call [Tt]race:|"
                     r"Trying to free|kmemleak: .*disabled")
# Linux 6.1 prints this one under UML with no module loaded.
NOT_OURS = re.compile(r"=+\n[^\n]*WARNING: suspicious RCU usage\n(?:[^\n]*\n){2}"
                      r"[^\n]*(?:lib/maple_tree\.c|include/linux/maple_tree\.h).*?Call Trace:",
                      re.DOTALL)
# The kernel has races of its own. Ours have one side in a driver or in the LED core.
FOREIGN_RACE = re.compile(r"BUG: KCSAN: data-race in (?!.*(\[leds_cat|\bled_|brightness))")
# The panic is that of kunit/mocks/part.c.
ENDINGS = {
    r"reboot: (Power down|System halted|Power off not available)":
        "a command shut the board down, which ends the run. To see an LED after shutdown, use "
        "'measure --halted LED'",
    r"Kernel panic.*nothing can wake the board":
        "a command suspended the board, and nothing can wake it. To see an LED in suspend, use "
        "'measure --suspended LED', which also resumes",
}


class KernelWarned(BoardError):
    """The kernel printed a warning with a trace, or worse."""


def outcome(console: str, status: str) -> int:
    """The status of the guest's command, if it has one and the kernel kept quiet."""
    console = FOREIGN_RACE.sub("", NOT_OURS.sub("", console))
    # The panic says nothing; the cause is what init printed before it.
    console = re.split(r".*Attempted to kill init", console)[0]
    cause = None
    for pattern, text in ENDINGS.items():
        if ending := re.search(pattern, console):
            console, cause = console[:ending.start()], text
    if warning := WARNING.search(console):
        start = console.rfind("\n", 0, warning.start()) + 1
        raise KernelWarned("the kernel warned:\n" + "\n".join(console[start:].splitlines()[:70]))
    if not status.strip().isdigit():
        raise BoardError(cause or "the guest died:\n" + "\n".join(console.splitlines()[-30:]))
    return int(status)

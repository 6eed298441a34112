# SPDX-License-Identifier: GPL-2.0-only
"""Runs a user's commands on the board."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

SCRATCH = Path(os.environ["SCRATCH"])
# Without this, a test that fails under -e ends the script without a word.
NAME_THE_FAILURE = """unset BASH_ENV; set -E
trap '[[ $- != *e* ]] || echo "$BASH_SOURCE:$LINENO: failed: $BASH_COMMAND" >&2' ERR
"""

Chore = Callable[[], object] | None


def separate_errors() -> None:
    """The host passes this file on as its own standard error."""
    os.dup2(os.open(SCRATCH / "errors", os.O_WRONLY), sys.stderr.fileno())


def bash(directory: str, *arguments: str, chore: Chore = None, startup: str = "",
         **streams: Any) -> int:
    """Does @chore now and then while bash runs."""
    environment = {**os.environ, "PS1": r"board:\W\$ ", "HISTFILE": "", "BASH_ENV": startup}
    with subprocess.Popen(["bash", "--norc", *arguments], env=environment, cwd=directory,
                          **streams) as process:
        while chore and process.poll() is None:
            time.sleep(0.1)
            chore()
    return process.returncode


def batch(directory: str, *arguments: str, **options: Any) -> int:
    """Runs bash with no terminal, and returns its status."""
    # Through pipes, since writing to /dev/stdout would start a plain file afresh.
    output, errors = (subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=stream)
                      for stream in (sys.stdout, sys.stderr))
    # Without a tick to preempt it, a loop that spins would hold back what was printed before it.
    for pipe in output, errors:
        os.sched_setscheduler(pipe.pid, os.SCHED_FIFO, os.sched_param(1))
    status = bash(directory, *arguments, stdout=output.stdin, stderr=errors.stdin, **options)
    # What the commands left running keeps the pipes open, so there is no end to wait for.
    # Virtual time moves on only when both are drained.
    time.sleep(0.1)
    return status if status >= 0 else 128 - status


def script(directory: str, path: str) -> int:
    """Runs a file until a command fails."""
    (SCRATCH / "startup").write_text(NAME_THE_FAILURE)
    return batch(directory, "-e", "--", path, startup=str(SCRATCH / "startup"),
                 stdin=subprocess.DEVNULL)

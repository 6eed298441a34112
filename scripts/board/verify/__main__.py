# SPDX-License-Identifier: GPL-2.0-only
"""Prints the findings, and runs the user's script."""

import argparse
import sys
import time
import traceback
from collections.abc import Iterable

from .. import SCRIPT_BEGAN, BoardError, consumers, shell
from ..shell import SCRATCH
from ..stage import Stage
from . import findings, unbound
from .messages import Messages
from .tree import is_ours

PASSED, FAILED, CANNOT_RUN = 0, 1, 2
# The kernel stops waiting for a supplier that a driver can do without after 10 s.
DEFERRED_SECONDS = 15


class Report:
    def __init__(self, allowed: list[str]) -> None:
        self.allowed = allowed
        self.failing = self.accepted = 0

    def add(self, kind: str, texts: Iterable[str]) -> None:
        for text in texts:
            accepted = kind in self.allowed
            print(f"{kind}: {' '.join(text.splitlines())}{' (allowed)' * accepted}")
            self.accepted += accepted
            self.failing += not accepted

    def end(self, status: int) -> int:
        """@status is the script's."""
        parts = {f"{self.failing} finding{'s' * (self.failing > 1)}": self.failing,
                 f"{self.accepted} allowed": self.accepted,
                 f"SCRIPT ended with status {status}": status}
        failed = self.failing or status
        print(f"verify {'failed' if failed else 'passed'}",
              *(text for text, count in parts.items() if count), sep="; ")
        return FAILED if failed else PASSED


def run_script(directory: str, path: str) -> int:
    (SCRATCH / SCRIPT_BEGAN).touch()
    status = shell.script(directory, path)
    # A finding has to start a line.
    if (SCRATCH / "output").read_bytes()[-1:] not in (b"", b"\n"):
        print()
    return status


def verify(args: argparse.Namespace, report: Report) -> int:
    """Returns the status of the script, or 0 if it did not run."""
    report.add("property", findings.properties())
    stage = Stage(False, True, args.directory, args.boot_loader)
    chips = [chip for chip in stage.chips if is_ours(chip.node)]
    broken: dict[str, int] = {}

    def what_happened(messages: Messages) -> None:
        report.add("rule", findings.rules(chips, broken))
        report.add("warning", findings.warnings(chips, messages))
        for line in messages.lines:
            print(f"kernel: {line}", file=sys.stderr)

    if consumers.deferred():
        time.sleep(DEFERRED_SECONDS)
    messages = Messages(stage.take_messages())
    report.add("unbound", unbound.findings(chips, messages, (SCRATCH / "board.dtbo").read_bytes()))
    report.add("trigger", findings.triggers())
    report.add("polarity", findings.polarities(chips))
    report.add("warning", findings.orders(chips))
    what_happened(messages)
    for text in findings.notes():
        print(f"note: {text}", file=sys.stderr)
    if report.failing or not args.script:
        return 0

    status = run_script(args.directory, args.script)
    what_happened(Messages(stage.take_messages()))
    return status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--directory", required=True, help="where the scripts start")
    parser.add_argument("--script", default="")
    parser.add_argument("--boot-loader", default="")
    parser.add_argument("--allow", nargs="*", default=[])
    args = parser.parse_args()

    shell.separate_errors()
    report = Report(args.allow)
    try:
        return report.end(verify(args, report))
    except (BoardError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
    except Exception:
        # Python's own status would say that the overlay is at fault.
        traceback.print_exc()
    return FAILED if report.failing else CANNOT_RUN


if __name__ == "__main__":
    sys.exit(main())

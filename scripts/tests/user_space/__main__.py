# SPDX-License-Identifier: GPL-2.0-only
"""Runs the tests whose names match any of the arguments, or all. A skipped test is a failure."""

import re
import sys
import time
import unittest
from pathlib import Path

from board import coverage, guest
from .harness import PINNED

KMEMLEAK = Path("/sys/kernel/debug/kmemleak")
# Leaks of the kernel's own, in memory of a kind that the drivers never allocate:
KERNELS_OWN = re.compile("|".join((
    # 6.1: names from before any module was loaded.
    'comm "swapper", pid 1,',
    # 6.18: the pointer of an ordered workqueue that ran out of memory, in gpiolib.
    r"^ \(percpu\) \S+ \(size 8\)",
    # 6.18 and 7.3: the label of a line that is held while its chip goes.
    r"  (board\.lines|consumer|fixture|gpioset|gpiomon)\.")))


def flatten(suite):
    for item in suite:
        yield from flatten(item) if isinstance(item, unittest.TestSuite) else [item]


def report(name, problems):
    print("FAILED" if problems else "ok    ", name)
    for problem in problems[:3]:
        print("    " + problem[-3000:].replace("\n", "\n    "))
    return not problems


def leaks():
    # An object is reported once it is 5 s old and has not changed between two scans.
    for _ in range(2):
        time.sleep(6)
        guest.write(KMEMLEAK, "scan")
    return [text for text in guest.read(KMEMLEAK).split("unreferenced object")
            if text and not KERNELS_OWN.search(text)]


def main(patterns):
    first_failure_ends = "--fail-fast" in patterns
    patterns = [pattern for pattern in patterns if pattern != "--fail-fast"] or [""]
    guest.write(KMEMLEAK, "scan=off")
    guest.start()
    for driver in guest.DRIVERS:
        guest.load(driver)

    passed, ran = True, 0
    for path in sorted(Path(__file__).parent.glob("test_*.py")):
        module = f"{__package__}.{path.stem}"
        tests = list(flatten(unittest.defaultTestLoader.loadTestsFromName(module)))
        if not tests:
            passed = report(path.name, ["it has no tests"])
        for test in tests:
            name = test.id().removeprefix(f"{__package__}.test_").replace(".test_", ".")
            if not any(re.search(pattern, name) for pattern in patterns):
                continue
            result = unittest.TestResult()
            test.run(result)
            ran += 1
            passed &= report(name, [text for _, text in
                                    result.errors + result.failures + result.skipped])
            if first_failure_ends and not passed:
                return 1

    for driver in set(guest.DRIVERS) - PINNED:
        guest.unload(driver)
    coverage.save_counts()
    passed &= report(f"kmemleak finds nothing after {' '.join(patterns) or 'all'}", leaks())
    return 0 if passed and ran else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

# SPDX-License-Identifier: GPL-2.0-only
"""Loads one KUnit module, whose results go to the console, and then looks for leaks.

usage: suite.py MODULE [CASE_GLOB]
"""

import sys

from board import coverage, guest
from ..user_space.__main__ import KMEMLEAK, leaks, report


def main(module, cases="*"):
    guest.write(KMEMLEAK, "scan=off")
    if cases != "*":
        guest.write("/sys/module/kunit/parameters/filter_glob", f"*.{cases}")
    guest.start()
    modules = (*guest.DRIVERS, "cat-bench", module)
    for name in modules:
        guest.load(name)
    for name in reversed(modules):
        guest.unload(name)
    coverage.save_counts()
    return 0 if report("kmemleak finds nothing", leaks()) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

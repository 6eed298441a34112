# SPDX-License-Identifier: GPL-2.0-only
"""Adds up the gcov counts that guests saved. A line in a header counts once.

usage: coverage.py MODULE_BUILD_DIR ZIP_OF_COUNTS...
"""

import json
import os
import shutil
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .overlay import tool

LEAST_LINES = 0.95


def save_counts() -> None:
    """Runs in a guest."""
    with zipfile.ZipFile(Path(os.environ["SCRATCH"]) / "gcov", "w") as counts:
        for path in Path("/sys/kernel/debug/gcov").glob("**/drivers/*/*.gcda"):
            counts.writestr(f"{path.parent.name}/{path.name}", path.read_bytes())


def reports(build: Path, archive: str) -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as work, zipfile.ZipFile(archive) as counts:
        for name in counts.namelist():
            data = Path(counts.extract(name, work))
            shutil.copy((build / "drivers" / name).with_suffix(".gcno"), data.parent)
            yield from json.loads(tool("gcov", "-b", "--json-format", "-t", str(data)))["files"]


def share(reached: dict[Any, bool]) -> str:
    return (f"{sum(reached.values()):5}/{len(reached):<5}"
            f"{sum(reached.values()) / len(reached) if reached else 1:7.1%}")


def main(build: Path, archives: list[str]) -> int:
    lines: dict[tuple[str, int], bool] = defaultdict(bool)
    branches: dict[tuple[str, int, int], bool] = defaultdict(bool)
    for report in (report for archive in archives for report in reports(build, archive)):
        path = (build / report["file"]).resolve()
        if not path.is_relative_to(build / "drivers"):
            continue
        name = str(path.relative_to(build))
        for line in report["lines"]:
            lines[name, line["line_number"]] |= line["count"] > 0
            for number, branch in enumerate(line["branches"]):
                branches[name, line["line_number"], number] |= branch["count"] > 0

    print(f"{'':28}{'lines':^18}{'branches':^18}  lines not reached")
    for name in sorted({name for name, _ in lines}):
        own = {key[1]: reached for key, reached in lines.items() if key[0] == name}
        print(f"{name:28}{share(own)}{share({k: v for k, v in branches.items() if k[0] == name})} ",
              *sorted(number for number, reached in own.items() if not reached))
    print(f"{'all':28}{share(lines)}{share(branches)}")
    return 0 if lines and sum(lines.values()) >= LEAST_LINES * len(lines) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))

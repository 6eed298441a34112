# SPDX-License-Identifier: GPL-2.0-only
"""Sets a parameter of a Raspberry Pi overlay, in place, as the Pi's loader does.

usage: dtparam.py FILE.dtbo NAME VALUE

It knows only what our overlays use: cells, node names and lookup tables.
"""

import re
import sys
from pathlib import Path
from typing import Iterator

# It has no type hints, and the versions of mypy have different codes for that.
import libfdt  # type: ignore

# The loader ends a property's name at any of these characters, wherever it stands.
TARGET = re.compile(r"([^.;:#?!\[{=]+)(?::(\d+))?(?:\{(.*)\})?")


def targets(data: bytes) -> Iterator[tuple[int, str]]:
    while data:
        text, _, rest = data[4:].partition(b"\0")
        yield int.from_bytes(data[:4], "big"), text.decode()
        data = rest


def look_up(table: str, value: str) -> str:
    rows = {key: result or key for key, _, result in (r.partition("=") for r in table.split(","))}
    return rows.get(value) or rows.get("") or sys.exit(f"error: no match for '{value}'")


def set_target(tree: libfdt.Fdt, phandle: int, target: str, value: str) -> None:
    match = TARGET.fullmatch(target) or sys.exit(f"error: cannot follow the target '{target}'")
    name, offset, table = match.groups()
    node = tree.node_offset_by_phandle(phandle)
    if table:
        value = look_up(table, value)

    if offset:
        start, number = int(offset), int(value, 0)
        found = tree.getprop(node, name, libfdt.QUIET_NOTFOUND)
        old = b"" if isinstance(found, int) else bytes(found)
        cell = number.to_bytes(4, "big")
        tree.setprop(node, name, old[:start].ljust(start, b"\0") + cell + old[start + 4:])
    elif name == "name":
        tree.set_name(node, value)
    else:
        sys.exit(f"error: cannot follow the target '{target}'")


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    path, name, value = Path(sys.argv[1]), sys.argv[2], sys.argv[3]
    tree = libfdt.Fdt(path.read_bytes())
    tree.resize(2 * tree.totalsize())
    data = bytes(tree.getprop(tree.path_offset("/__overrides__"), name))
    for phandle, target in targets(data):
        set_target(tree, phandle, target, value)
    path.write_bytes(tree.as_bytearray())


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-2.0-only
"""Finds our nodes in the live tree, and what a node refers to."""

from collections.abc import Iterator
from pathlib import Path

from ..labels import GPIOS
from ..wiring import TREE, cells, enabled, strings
from .spelling import COMPATIBLES


def is_ours(node: Path) -> bool:
    return any(name in COMPATIBLES for name in strings(node, "compatible"))


def chip_of(node: Path) -> Path | None:
    """Our chip that a node is, or is in."""
    return next((above for above in (node, *node.parents) if is_ours(above)), None)


def title(node: Path) -> str:
    """A node's name, after that of its chip or device. The rest of its path is this board's."""
    top = next((above for above in (node, *node.parents) if (above / "compatible").exists()), node)
    return str(node.relative_to(top.parent)) if top != TREE else node.name


def nodes(top: Path = TREE, disabled: bool = False) -> Iterator[Path]:
    if disabled or enabled(top):
        yield top
        for child in sorted(filter(Path.is_dir, top.iterdir())):
            if not child.name.startswith("__"):
                yield from nodes(child, disabled)


def links(node: Path, phandles: dict[int, Path]) -> Iterator[tuple[str, Path, int]]:
    """Each property of a device that names a supplier: its name, that node, and the cells left."""
    for inner in nodes(node):
        for name in sorted(path.name for path in inner.iterdir() if path.is_file()):
            counter = "#gpio-cells" if GPIOS.fullmatch(name) else f"#{name[:-1]}-cells"
            if (inner / "gpio-hog").exists() or not (
                    GPIOS.fullmatch(name) or name in ("pwms", "leds") or name.endswith("-supply")):
                continue
            rest = cells(inner, name)
            while rest and (supplier := phandles.get(rest[0])):
                yield name, supplier, len(rest) - 1 - sum(cells(supplier, counter))
                rest = rest[1 + sum(cells(supplier, counter)):]


def all_phandles() -> dict[int, Path]:
    return {cell: node for node in nodes(disabled=True) for cell in cells(node, "phandle")}

# SPDX-License-Identifier: GPL-2.0-only
"""Reads a compiled device tree. Unlike sysfs, it keeps the children in their order."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

BEGIN_NODE, END_NODE, PROPERTY = 1, 2, 3


class Node(NamedTuple):
    path: str
    properties: dict[str, bytes]
    children: list["Node"]

    def strings(self, name: str) -> list[str]:
        return self.properties.get(name, b"").decode(errors="replace").split("\0")[:-1]

    def cell(self, name: str, offset: int = 0) -> int:
        """The cell that starts at a byte of a property; 0 if there is none."""
        return int.from_bytes(self.properties.get(name, b"")[offset:offset + 4], "big")

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


def read(blob: bytes) -> dict[str, Node]:
    """Every node by its path. The root's path is empty."""
    at, names = struct.unpack_from(">II", blob, 8)
    stack: list[Node] = []

    def text(start: int) -> str:
        return blob[start:blob.index(b"\0", start)].decode("latin-1")

    while True:
        tag, size = struct.unpack_from(">I", blob, at)[0], 0
        if tag == BEGIN_NODE:
            name = text(at + 4)
            size = len(name) + 1
            stack.append(Node(f"{stack[-1].path}/{name}" if stack else "", {}, []))
        elif tag == PROPERTY:
            length, offset = struct.unpack_from(">II", blob, at + 4)
            size = 8 + length
            stack[-1].properties[text(names + offset)] = blob[at + 12:at + 12 + length]
        elif tag == END_NODE:
            node = stack.pop()
            if not stack:
                return {inner.path: inner for inner in node.walk()}
            stack[-1].children.append(node)
        at = (at + 4 + size + 3) & ~3


def table(tree: dict[str, Node], path: str) -> dict[str, list[str]]:
    """The strings of each property of a node such as /__symbols__, which may be absent."""
    node = tree.get(path, Node(path, {}, []))
    return {name: node.strings(name) for name in node.properties}

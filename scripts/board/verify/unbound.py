# SPDX-License-Identifier: GPL-2.0-only
"""The nodes that should have a driver and have none, and what to change for each."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from .. import consumers, fdt
from ..guest import LEDS, Chip
from ..wiring import CAT9532_ADDRESSES, TREE, cells, enabled, strings
from .messages import Messages, cause
from .spelling import COMPATIBLES, meant_compatible
from .tree import all_phandles, chip_of, is_ours, links

PLACES = {"cat9532": "on one of the board's I2C buses, with a reg that no other node has",
          "cat4016": "on one of the board's SPI buses, with a reg of 0 to 3 that no other node "
                     "has, or with clk-gpios under &{/}",
          "cat3636": "under &{/}"}


def waits_for(node: Path, unbound: dict[Path, str], phandles: dict[int, Path]) -> Iterator[str]:
    for name, supplier, _ in links(node, phandles):
        above = [other for other in (supplier, *supplier.parents) if other.is_relative_to(TREE)]
        if node in above:
            continue
        if off := next((other for other in above if not enabled(other)), None):
            yield f'{name} names {supplier.name}, so give {off.name} status = "okay"'
        elif lost := next((other for other in above if other in unbound), None):
            yield (f"{name} names {supplier.name}, so mend {lost.name} first" if is_ours(lost) else
                   f"{name} names {supplier.name}, and no driver took {lost.name}: mend that "
                   "node, or leave it out and give the label a stand-in with LABELS")
        elif name == "leds" and not any(consumers.node_of(led.name) == supplier
                                        for led in LEDS.iterdir()):
            yield f"leds names {supplier.name}, which is no LED: name the LED's own node"


def why_refused(chip: Chip, said: list[str], reason: str) -> str:
    address = (*cells(chip.node, "reg"), 0)[0]
    on_i2c = strings(chip.node.parent, "kind") == ["i2c"]
    if on_i2c != (chip.kind == "cat9532") or not chip.device:
        return f"it is not probed under {chip.node.parent.name}; put it {PLACES[chip.kind]}"
    if on_i2c and address not in CAT9532_ADDRESSES:
        return f"reg is {address:#x}; a CAT9532's address is 0x60 to 0x67"
    return cause(said, reason)


def meant_for(node: Path) -> str | None:
    """The chip of ours that a node was to be. The slip may be in the word "compatible" too."""
    names = ["compatible"] if (node / "compatible").exists() else sorted(os.listdir(node))
    return next(filter(None, (meant_compatible(text) for name in names if name != "name"
                              for text in strings(node, name))), None)


def dropped(overlay: bytes) -> Iterator[str]:
    for path, node in fdt.read(overlay).items():
        if set(node.strings("compatible")) & set(COMPATIBLES) and "/__" not in path:
            yield (f"{path[1:]}: an overlay's loader drops the nodes in a plain / {{ }}; "
                   "write &{/} { } around it")


def findings(chips: list[Chip], messages: Messages, overlay: bytes) -> Iterator[str]:
    """Our nodes, and their consumers. Another maker's node may have no driver on this board."""
    lost, devices, phandles = consumers.unbound(), consumers.devices_by_node(), all_phandles()

    def line(node: Path, reason: str) -> str:
        reason = re.sub(rf"\S+: /{re.escape(str(node.relative_to(TREE)))}: ", "", reason)
        return "; ".join(dict.fromkeys((f"{node.name}: {reason}",
                                        *waits_for(node, lost, phandles))))

    for chip in chips:
        if not chip.bound:
            yield line(chip.node, why_refused(chip, messages.of_device(chip.device, chip.node),
                                              lost.get(chip.node, "no driver took it")))
    for node in (node for node in lost if not is_ours(node)):
        if meant := meant_for(node):
            yield f'{node.name}: no driver matches it; write compatible = "{meant}"'
        elif any(chip_of(supplier) for _, supplier, _ in links(node, phandles)):
            said = messages.of_device(device := devices.get(node), node)
            # Only a device that has a driver gets a message, or is deferred.
            if said or (device and device.name in consumers.deferred()):
                reason = cause(said, "")
                yield line(node, f"{reason}; see that the lines and LEDs that it names are there, "
                           "and free" if reason else lost[node])
    yield from dropped(overlay)
    if not chips:
        yield ("/: the overlay has no enabled node for our chips; give one the compatible "
               f'{", ".join(COMPATIBLES[:-1])} or {COMPATIBLES[-1]}, and its bus status = "okay"')

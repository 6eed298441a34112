# SPDX-License-Identifier: GPL-2.0-only
"""LABELS: gives the virtual board the labels of a product's own tree."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from . import BoardError, fdt

# What is suggested for each kind of label, the best first. "other" is a node that does nothing.
CHOICES = {"i2c": ("i2c1", "i2c2", "i2c0"), "spi": ("spi1", "spi0"),
           "gpio": ("gpio2", "gpio3", "gpio1", "gpio0", "gpio", "expander"), "pwm": ("pwm",),
           "3v3": ("vdd_3v3_reg",), "5v": ("vdd_5v0_reg",), "soc": ("soc",), "other": ("other",)}
GPIOS = re.compile(r"(.*[-,])?gpios?")
MOST_LINES = 256


class Use(NamedTuple):
    """Where an overlay names a label."""

    node: fdt.Node
    name: str
    offset: int


def uses(overlay: dict[str, fdt.Node]) -> dict[str, list[Use]]:
    return {label: [Use(overlay[path.rstrip("/")], name, int(offset))
                    for path, name, offset in (place.rsplit(":", 2) for place in places)]
            for label, places in fdt.table(overlay, "/__fixups__").items()}


def kinds(label: str, places: list[Use]) -> Iterator[str]:
    """What a label has to be, by what the overlay does with it."""
    for use in places:
        if GPIOS.fullmatch(use.name):
            yield "gpio"
        elif use.name == "pwms":
            yield "pwm"
        elif use.name.endswith("-supply"):
            yield "5v" if re.search(r"(?<!\d)5(v|p0)", label.lower()) else "3v3"
        elif use.name == "target":
            for node in use.node.walk():
                compatible = " ".join(node.strings("compatible"))
                if "cat9532" in compatible:
                    yield "i2c"
                elif re.search("cat4016|cat3636|spi-mux", compatible):
                    yield "spi" if "reg" in node.properties else "soc"


class Labels:
    def __init__(self, board: bytes, text: str = "") -> None:
        self.board = fdt.read(board)
        self.paths = {label: path for label, (path,) in
                      fdt.table(self.board, "/__symbols__").items()}
        self.given: dict[str, str] = {}
        for word in re.sub(r"\s*=\s*", "=", text).replace(",", " ").split():
            if not (match := re.fullmatch(r"&?(\w+)=&?(\w+)", word, re.ASCII)):
                raise BoardError(f"LABELS: '{word}' is not YOURS=THE_BOARDS, such as i2c3=i2c1")
            own, ours = match.groups()
            if ours not in self.paths:
                raise BoardError(f"LABELS: {word}: the virtual board has no {ours}, and its label "
                                 f"goes on the right; it has {', '.join(sorted(self.paths))}")
            if self.given.setdefault(own, ours) != ours:
                raise BoardError(f"LABELS gives {own} twice")

    def symbols(self) -> dict[str, str]:
        """The paths that the board's tree needs in /__symbols__."""
        return {own: self.paths[ours] for own, ours in self.given.items()}

    def widths(self, overlay: dict[str, fdt.Node]) -> dict[str, int]:
        """A product's GPIO controller may have more lines than the mock that stands for it."""
        widths: dict[str, int] = {}
        for label, places in uses(overlay).items():
            if path := self.symbols().get(label):
                has = widths.get(path, self.board[path].cell("ngpios"))
                needs = max((use.node.cell(use.name, use.offset + 4) + 1 for use in places
                             if GPIOS.fullmatch(use.name)), default=0)
                if 0 < has < needs <= MOST_LINES:
                    widths[path] = needs
        return widths

    def line_to_add(self, overlay: dict[str, fdt.Node], missing: list[str]) -> str:
        """Gives each label a part of its own, while there are any."""
        places, line = uses(overlay), dict(self.given)
        taken = {self.paths.get(line.get(label, label)) for label in places}
        for label in missing:
            choices = CHOICES[next(kinds(label, places[label]), "other")]
            line[label] = next((ours for ours in choices if self.paths[ours] not in taken),
                               choices[0])
            taken.add(self.paths[line[label]])
        return "LABELS='" + " ".join(f"{own}={ours}" for own, ours in line.items()) + "'"

# SPDX-License-Identifier: GPL-2.0-only
"""What is wrong with a product's overlay, but for the nodes that have no driver."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from .. import BoardError, bindings, guest, survey
from ..guest import LEDS, Chip
from ..wiring import TREE, cells, strings
from . import spelling
from .messages import Messages
from .tree import all_phandles, chip_of, is_ours, links, nodes, title

STATUSES = re.compile("okay|ok|disabled|reserved|fail(-.*)?")
# The property that gives a pin, where the model has another name for it.
PIN_PROPERTIES = {"en": "enable"}
# A supply's switch may well be active low, so an inverter there is no finding.
SUPPLIES = ("vcc", "vdd", "vin")


def rules(chips: list[Chip], before: dict[str, int]) -> Iterator[str]:
    """Those broken since the last call with the same @before."""
    states = guest.states()
    for chip in chips:
        if (state := states.get(chip.name)) and state.broken > before.get(chip.name, 0):
            count, before[chip.name] = state.broken - before.get(chip.name, 0), state.broken
            cure = ("give its bus a clock-frequency of 400000 or less" if "SCL" in state.last_rule
                    else "keep its supply on, with regulator-always-on"
                    if "without" in state.last_rule
                    else "let nothing but the driver send to the chip, or drive its pins")
            times = f" (the last of {count} faults)" if count > 1 else ""
            yield f"{chip.node.name}: {state.last_rule}{times}; {cure}"


def properties() -> Iterator[str]:
    for text in bindings.unknown_properties(TREE, Path(os.environ["KERNEL"]) / "source"):
        if ": unknown property" not in text:
            raise BoardError(text)
        yield text if text.endswith("?") else f"{text}; remove it, as no driver reads it"

    phandles = all_phandles()
    for node in nodes(disabled=True):
        status = "".join(strings(node, "status"))
        if chip_of(node) and (node / "status").exists() and not STATUSES.fullmatch(status):
            yield (f'{title(node)}: status is "{status}", which turns the node off; write "okay" '
                   'or "disabled"')
    for node in filter(is_ours, nodes()):
        # What is left after the last entry of each list.
        for name, (supplier, left) in {name: (supplier, left) for name, supplier, left
                                       in links(node, phandles)}.items():
            if left:
                yield (f"{node.name}: {name} has {abs(left)} too {'many' if left > 0 else 'few'} "
                       f"cells for {supplier.name}; on this board, write <&LABEL "
                       f"{'CHANNEL PERIOD' if name == 'pwms' else 'LINE'} FLAGS>")


def unknown_triggers() -> Iterator[tuple[Path, str]]:
    here = next((guest.read(led / "trigger") for led in LEDS.iterdir()), "")
    for node in nodes():
        for name in strings(node, "linux,default-trigger")[:1]:
            if name and not spelling.is_trigger(name, re.findall(r"[^\s\[\]]+", here)):
                yield node, name


def triggers() -> Iterator[str]:
    for node, name in unknown_triggers():
        if meant := spelling.meant_trigger(name):
            yield f'{title(node)}: Linux has no trigger "{name}"; did you mean "{meant}"?'


def notes() -> Iterator[str]:
    """What cannot be judged here."""
    for node, name in unknown_triggers():
        if not spelling.meant_trigger(name):
            yield f'{title(node)}: "{name}" is no trigger of mainline; see that your kernel has it'


def inverted_by(node: Path, pin: str) -> str:
    """The property that asks for an inverter, and what to write in its place."""
    name = PIN_PROPERTIES.get(pin, pin)
    for prop in (f"{name}-gpios", f"{name}-gpio"):
        if spec := cells(node, prop):
            has, other = ("low", "HIGH") if spec[2] & 1 else ("high", "LOW")
            return f"{prop} is active {has}, which needs an inverter; write GPIO_ACTIVE_{other}"
    if pin == "blank":
        return "the polarity in pwms needs an inverter before BLANK; write PWM_POLARITY_NORMAL"
    if pin == "latch":
        return "spi-cs-high needs an inverter before LATCH; remove it"
    return f"{pin.upper()} needs an inverter; change the polarity of its GPIO in {node.parent.name}"


def polarities(chips: list[Chip]) -> Iterator[str]:
    for chip in chips:
        for pin, net in chip.options.items():
            if net.startswith("!") and pin not in SUPPLIES:
                yield (f"{chip.node.name}: {inverted_by(chip.node, pin)}, or give ALLOW=polarity "
                       "if the board has one")


def warnings(chips: list[Chip], messages: Messages) -> Iterator[str]:
    accept = "mend that, or accept it with ALLOW=warning"
    for chip in chips:
        for text in messages.of_device(chip.device, chip.node):
            yield f"{chip.node.name}: {text}; {accept}"
    # The device that keeps a supply on after unbind has no node.
    for line in messages.of_our_drivers():
        yield f"{line}; {accept}"


def orders(chips: list[Chip]) -> Iterator[str]:
    for chip in chips:
        if loose := survey.without_reg(chip):
            yield (f"{chip.node.name}: {', '.join(loose)} have no reg, so their order sets their "
                   "pins, and an overlay's loader reverses it; give each child reg = <PIN>")

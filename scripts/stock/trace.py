# SPDX-License-Identifier: GPL-2.0-only
"""Reads a guest's trace from its console, and plays it into the chips' models."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

FEED = Path(__file__).parents[1] / "replay/feed.sh"
TRACED = re.compile(r"trace: (\d+) (\w+): (.*)")
# After the trace has been printed, the kernel logs each event, with a time in microseconds.
LOGGED = re.compile(r"<\d>\[ *(\d+)\.(\d{6})\] ((?:gpio|spi|i2c)_\w+): (.*)")
# The i.MX6's clock ticks at 3 MHz; a Pi's is finer.
TRACED_STEP_NS, LOGGED_STEP_NS = 334, 1334
DARK = {"cat9532": " ".join(["off"] * 16), "cat4016": "0 0", "cat3636": "0 0 0"}
# The registers of QEMU's PCA9552 at reset, from PSC0 on, as a boot loader might have left them.
STAND_IN = "12 ff 80 ff 80 55 55 55 55"


class Event(NamedTuple):
    ns: int
    kind: str
    text: str


def read_events(console: str) -> Iterator[Event]:
    for line in console.splitlines():
        if match := TRACED.fullmatch(line):
            yield Event(int(match[1]), match[2].replace("tracing_mark_write", "mark"), match[3])
        elif match := LOGGED.fullmatch(line):
            yield Event(int(match[1] + match[2]) * 1000, match[3], match[4])
        elif line.startswith("lost events:"):
            yield Event(0, "end", "")


@dataclass
class Chip:
    """A chip with its wiring: GPIO numbers by pin, "spi" or "i2c" for a bus, and "chips"."""

    model: str
    wiring: dict[str, str]
    states: list[Event] = field(default_factory=list)
    faults: list[Event] = field(default_factory=list)
    replies: list[str] = field(default_factory=list)

    def on_spi(self, event: Event) -> Iterator[str]:
        if event.kind == "spi_transfer_start":
            yield "spi " + event.text.split("tx=[")[1].split("]")[0]
        elif not re.search(r"mode 0, (cs_high, )?8 bits/w", event.text):
            self.faults.append(event)

    def on_i2c(self, event: Event) -> Iterator[str]:
        if match := re.search(r"a=(\w+) .* l=(\d+) \[(.*)\]", event.text):
            address, count, data = match.groups()
            if event.kind == "i2c_write":
                yield f"write 0x{address} {data}"
            else:
                self.replies.append(data.replace("-", ""))
                yield f"read 0x{address} {count}"
        elif "ret=-" in event.text:
            self.faults.append(event)

    def inputs(self, event: Event) -> Iterator[str]:
        source, *words = event.text.split()
        if event.kind == "gpio_value":
            yield from (f"{pin} {words[1]}" for pin, gpio in self.wiring.items()
                        if gpio == source and pin != "chips")
        elif source.split(".")[0] == self.wiring.get("spi"):
            yield from self.on_spi(event)
        elif source == self.wiring.get("i2c"):
            yield from self.on_i2c(event)

    def play(self, events: list[Event]) -> None:
        """Fills in the states that the chip showed, and the rules that were broken."""
        lines = [f"0 resolution {TRACED_STEP_NS}"]
        lines += ["0 blank 1"] * ("blank" in self.wiring)
        lines += [f"0 write 0x60 {STAND_IN}"] * ("i2c" in self.wiring)
        now = 0
        for event in events:
            now = max(now, event.ns)
            if event.kind == "end":
                lines.append(f"{now} resolution {LOGGED_STEP_NS}")
            elif event.kind != "mark":
                lines += (f"{now} {text}" for text in self.inputs(event))
        lines.append(f"{now + 10**9} wait\n")

        options = [f"chips={self.wiring['chips']}"] if "chips" in self.wiring else []
        done = subprocess.run([str(FEED), self.model, *options], input="\n".join(lines),
                              stdout=subprocess.PIPE, text=True, check=False)
        if done.returncode not in (0, 1):
            raise SystemExit(f"the {self.model}'s model could not read the trace")

        self.states.append(Event(0, "show", DARK[self.model]))
        for line in done.stdout.splitlines():
            ns, kind, text = line.split(" ", 2)
            event = Event(int(ns), kind, text)
            if kind == "show":
                self.states.append(event)
            elif kind == "rule":
                self.faults.append(event)
            # The model and QEMU's chip agree only if the controller delivered every write.
            elif kind == "read" and text != (reply := self.replies.pop(0)):
                self.faults.append(event._replace(text=f"{reply}, but the model has {text}"))

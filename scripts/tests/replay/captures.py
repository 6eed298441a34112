# SPDX-License-Identifier: GPL-2.0-only
"""Makes captures, and runs replay on them."""

import os
import re
import subprocess
import tempfile
import unittest
from fractions import Fraction
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

TOP = Path(__file__).parents[3]
US, MS = 1000, 1_000_000
AnyCapture = TypeVar("AnyCapture", bound="Capture")


class Capture:
    """Changes of level, each at the present time, which wait() moves on."""

    chip = ""
    idle: dict[str, int | str] = {}

    def __init__(self, **levels: int | str) -> None:
        self.now = 0
        self.changes = [(0, name, str(level)) for name, level in (self.idle | levels).items()]

    def set(self: AnyCapture, **levels: int | str) -> AnyCapture:
        self.changes += ((self.now, name, str(level)) for name, level in levels.items())
        return self

    def wait(self: AnyCapture, ns: int) -> AnyCapture:
        self.now += ns
        return self

    def since(self: AnyCapture, start: int) -> AnyCapture:
        """Leaves what an analyser that started late would have seen."""
        first = {name: level for ns, name, level in self.changes if ns <= start}
        self.changes = [(0, name, level) for name, level in first.items()] + [
            (ns - start, name, level) for ns, name, level in self.changes if ns > start]
        self.now -= start
        return self

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for _, name, _ in self.changes))

    def samples(self, hz: int) -> dict[int, dict[str, str]]:
        """The levels that are set before each sample, by the sample's time in nanoseconds."""
        period = Fraction(10**9, hz)
        samples: dict[int, dict[str, str]] = {}
        for ns, name, level in self.changes:
            samples.setdefault(round(ceil(ns / period) * period), {})[name] = level
        samples.setdefault(round(ceil(self.now / period) * period), {})
        return samples

    def vcd(self, hz: int = 10**9, state_rate: bool = True) -> str:
        ids = {name: chr(ord("!") + number) for number, name in enumerate(self.names)}
        lines = [f"$comment Acquisition with 8/8 channels at {hz} Hz $end"] if state_rate else []
        lines += ["$timescale 1 ns $end", *(f"$var wire 1 {ids[name]} {name} $end" for name in ids),
                  "$enddefinitions $end"]
        lines += (" ".join([f"#{ns}", *(level + ids[name] for name, level in levels.items())])
                  for ns, levels in self.samples(hz).items())
        return "\n".join([*lines, ""])


class Chain(Capture):
    chip = "cat4016"
    idle = {"clk": 0, "sin": 0, "latch": 0}

    def __init__(self, **levels: int | str) -> None:
        super().__init__(**levels)
        self.wait(US)

    def shift(self, value: int, bits: int = 16, half: int = 100) -> "Chain":
        for bit in reversed(range(bits)):
            self.set(sin=value >> bit & 1).wait(half).set(clk=1).wait(half).set(clk=0)
        return self.wait(half)

    def latch(self, width: int = 100) -> "Chain":
        return self.set(latch=1).wait(width).set(latch=0).wait(US)

    def frame(self, value: int, bits: int = 16, half: int = 100) -> "Chain":
        return self.shift(value, bits, half).latch(half)


class Pump(Capture):
    chip = "cat3636"
    idle = {"enset": 0}

    def wake(self, setup: int = 20 * US) -> "Pump":
        return self.set(enset=0).wait(2 * MS).set(enset=1).wait(setup)

    def pulses(self, count: int, low: int = US, high: int = US) -> "Pump":
        for number in range(count):
            self.wait(high if number else 0).set(enset=0).wait(low).set(enset=1)
        return self

    def write(self, address: int, data: int, pause: int = 2100 * US) -> "Pump":
        return self.pulses(address).wait(600 * US).pulses(data).wait(pause)


class Bus(Capture):
    chip = "cat9532"
    idle = {"scl": 1, "sda": 1}

    def __init__(self, period: int = 10 * US, **levels: int | str) -> None:
        super().__init__(**levels)
        self.low, self.high = period - period // 2, period // 2
        self.wait(period)

    def clock(self, sda: int) -> "Bus":
        """SDA changes as SCL falls, since its hold time may be 0."""
        return self.set(scl=0, sda=sda).wait(self.low).set(scl=1).wait(self.high)

    def message(self, *data: int, nack: int = -1, stop: bool = True) -> "Bus":
        """The first byte is the address and the direction. Byte number nack gets no ACK."""
        self.set(sda=0).wait(self.high)
        for number, byte in enumerate(data):
            for bit in reversed(range(8)):
                self.clock(byte >> bit & 1)
            self.clock(int(number == nack))
        return self.clock(0).set(sda=1).wait(self.low) if stop else self.clock(1)


class Result(NamedTuple):
    status: int
    out: str
    err: str

    def lines(self, pattern: str) -> list[str]:
        """The lines whose text after the time starts with a match, without that time."""
        return re.findall(rf"^\d+\.\d{{9}} s  ((?:{pattern}).*)$", self.out, re.M)

    @property
    def states(self) -> list[str]:
        return self.lines("0x|unknown|A |0=")

    @property
    def broken(self) -> list[str]:
        return self.lines("broken ")

    @property
    def not_judged(self) -> list[str]:
        return re.findall(r"^not judged: ([^ ,]+)", self.out, re.M)


def run(*command: str | Path, stdin: str = "", **variables: str) -> Result:
    inherited = {name: value for name, value in os.environ.items()
                 if name not in ("CAPTURE", "CHIP", "CHIPS", "WIRES", "ADDRESS", "RATE")}
    done = subprocess.run(command, input=stdin, env={**inherited, **variables}, text=True,
                          errors="replace", capture_output=True, timeout=300, check=False)
    return Result(done.returncode, done.stdout, done.stderr)


class ReplayTest(unittest.TestCase):
    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory(prefix="my captures ")
        self.addCleanup(directory.cleanup)
        self.work = Path(directory.name)

    def replay(self, capture: Capture | str | bytes, **variables: Any) -> Result:
        """Runs the program that $REPLAY names, which is quicker than going through make."""
        if isinstance(capture, Capture):
            return self.replay(capture.vcd(), CHIP=capture.chip, **variables)
        path = self.work / "capture"
        path.write_bytes(capture.encode() if isinstance(capture, str) else capture)
        result = run(os.environ["REPLAY"], path, **{"CHIP": "cat4016", **variables})
        self.assertIn(result.status, (0, 1, 2), result.err)
        return result

    def clean(self, capture: Capture | str | bytes, **variables: Any) -> Result:
        result = self.replay(capture, **variables)
        self.assertEqual((result.status, result.broken), (0, []), result.err)
        return result

    def assert_refused(self, result: Result, message: str) -> None:
        self.assertEqual((result.status, result.out), (2, ""), result.err)
        self.assertRegex(result.err, f"(?m)^error: .*{message}")

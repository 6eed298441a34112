# SPDX-License-Identifier: GPL-2.0-only
"""Judges a guest's console. Prints a line for each step: its name, a tab, and what was wrong.

The guest puts these marks into its trace. A STATE is as the chip's model shows it.

  chip CHIP MODEL KEY=VALUE...    a chip and its wiring
  step NAME, status N, fail TEXT  a step's start and end, and what the guest found wrong itself
  warns TEXT                      the kernel must warn with this text
  shows CHIP STATE                the chip shows this now
  ends CHIP STATE                 it will show this after power-off
  from                            starts the time that the next four look at
  changes CHIP STATE              it went straight to this state
  ripples CHIP STATE              it went to this state through many others
  blinks CHIP STATE,MS,STATE,MS   it went to and fro
  grey CHIP STATE,LEVEL           it showed this for LEVEL / 31 of each cycle

usage: judge.py CONSOLE
"""

import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from .trace import LOGGED, Chip, Event, read_events

MS = 10**6
# A CAT3636 takes a few frames to light and 1.5 ms to go dark, and an I2C write takes time.
BLINK_SLACK_NS = 6 * MS
GREY_CYCLE_NS, GREY_LEVELS = 10 * MS, 31
SPLAT = re.compile(r"WARNING:|BUG[: ]|Oops|Call [Tt]race|Kernel panic|Misaligned")
# What the stock kernels say when udev loads their own drivers, or any module from outside.
NOT_OURS = re.compile("|".join([
    "raspberrypi-exp-gpio soc:firmware:gpio: Failed to get GPIO",
    "leds-gpio leds: probe with driver leds-gpio failed",
    "i2c-bcm2835 3f805000.i2c: Could not read clock-frequency",
    "gpio gpiochip[0-6]: Static allocation of GPIO base is deprecated",
    # The SABRE Lite's own buttons, whose probe races with that of gpio-mxc.
    "gpio-keys gpio-keys: ",
    # Its GPU's power domain never probes here, which the kernel reports 10 s after the last module.
    r"platform imx-pgc-power-domain\.1: deferred probe pending",
    "loading out-of-tree module taints kernel",
    "] reboot: ",
]))
TAINT_OUT_OF_TREE, TAINT_UNSIGNED = 1 << 12, 1 << 13


def spans(chip: Chip, start: int, end: int) -> list[tuple[str, int]]:
    """Each state that the chip showed in that time, and for how long."""
    return [(state.text, min(after.ns, end) - max(state.ns, start))
            for state, after in pairwise([*chip.states, Event(end + 1, "", "")])
            if state.ns <= end and after.ns > start]


def judge_blink(shown: list[tuple[str, int]], wanted: str) -> Iterator[str]:
    lit, lit_ms, dark, dark_ms = wanted.split(",")
    lengths = {lit: int(lit_ms) * MS, dark: int(dark_ms) * MS}
    whole = [span for span in shown[1:-1] if span[1] > BLINK_SLACK_NS]
    if len(whole) < 6:
        yield f"only {len(whole)} phases of a blink"
    for state, ns in whole:
        if state not in lengths or abs(ns - lengths[state]) > BLINK_SLACK_NS:
            yield f"'{state}' for {ns / MS:.1f} ms in a blink of {wanted}"


def judge_grey(chip: Chip, start: int, end: int, wanted: str) -> Iterator[str]:
    lit, level = wanted.split(",")
    cycles = range(start, end - GREY_CYCLE_NS, GREY_CYCLE_NS)
    if not cycles:
        yield "not one whole grey cycle"
    for cycle in cycles:
        shown = spans(chip, cycle, cycle + GREY_CYCLE_NS)
        steps = sum(ns for state, ns in shown if state == lit) * GREY_LEVELS / GREY_CYCLE_NS
        if round(steps) != int(level):
            yield f"a cycle of grey level {level} showed {steps:.2f}"


def judge_mark(kind: str, chip: Chip, wanted: str, start: int, now: int) -> Iterator[str]:
    shown = spans(chip, start, now)
    last = chip.states[-1].text if kind == "ends" else shown[-1][0]
    if kind == "blinks":
        yield from judge_blink(shown, wanted)
    elif kind == "grey":
        yield from judge_grey(chip, start, now, wanted)
    elif last != wanted:
        yield f"the {chip.model} shows '{last}', not '{wanted}'"
    elif (kind == "changes" and len(shown) != 2) or (kind == "ripples" and len(shown) < 16):
        yield f"the {chip.model} took {len(shown) - 1} changes to show '{wanted}'"


def judge_log(console: str, expected: list[str]) -> Iterator[str]:
    """Before the first step, a stock kernel complains of what QEMU lacks; only a splat counts."""
    yield from (line for line in console.splitlines() if SPLAT.search(line))
    warnings = [line for line in console.partition("step: ")[2].splitlines()
                if re.match("<[0-4]>", line) and not (LOGGED.match(line) or NOT_OURS.search(line))]
    yield from (line for line in warnings if not any(text in line for text in expected))
    yield from (f"no warning says '{text}'" for text in expected
                if not any(text in line for line in warnings))
    if f"\ntainted: {TAINT_OUT_OF_TREE | TAINT_UNSIGNED}\n" not in console:
        yield "the kernel is tainted by more than a module from outside"


def judge(console: str) -> dict[str, list[str]]:
    events = list(read_events(console))
    marks = [(event.ns, *event.text.partition(" ")[::2]) for event in events
             if event.kind == "mark"]
    chips: dict[str, Chip] = {}
    for name, model, *wiring in (text.split() for _, kind, text in marks if kind == "chip"):
        chips[name] = Chip(model, dict(word.partition("=")[::2] for word in wiring))
        chips[name].play(events)

    steps: dict[str, list[str]] = {}
    faults: list[str] = []
    start = 0
    for now, kind, text in marks:
        name, _, wanted = text.partition(" ")
        if kind == "step":
            faults = steps.setdefault(text, [])
        elif kind == "from":
            start = now
        elif kind == "fail" or (kind == "status" and text != "0"):
            faults.append(f"{kind} {text}")
        elif kind in ("shows", "ends", "changes", "ripples", "blinks", "grey") and name in chips:
            faults += judge_mark(kind, chips[name], wanted, start, now)
        elif kind not in ("chip", "status", "warns"):
            faults.append(f"cannot judge the mark '{kind} {text}'")

    whole = (chips and "\nlost events: 0\n" in console
             and list(steps) == re.findall("^step: (.*)", console, re.MULTILINE))
    steps["the trace is whole"] = [] if whole else ["steps or events are missing"]
    if chips:
        steps["the wires break no rule"] = [
            f"{name} at {fault.ns} ns: {fault.kind} {fault.text}"
            for name, chip in chips.items() for fault in chip.faults]
    steps["the kernel's log is clean"] = list(
        judge_log(console, [text for _, kind, text in marks if kind == "warns"]))
    return steps


if __name__ == "__main__":
    for step, found in judge(Path(sys.argv[1]).read_text(errors="replace")).items():
        print(step, "; ".join(found[:5]), sep="\t")

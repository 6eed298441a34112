# SPDX-License-Identifier: GPL-2.0-only
"""Replays each chip in a file from VCD=FILE, and compares with the states that the board showed.

usage: python3 -m tests.replay.recorded FILE CHAIN=CHIPS...     (such as cat4016-0=16)
"""

import re
import sys
from pathlib import Path

from .captures import TOP, run

DARK = ("0 0", "0 0 0")


def as_the_board_shows(state: str) -> str:
    if currents := re.findall(r"([\d.]+) mA", state):
        return " ".join(str(round(1000 * float(current))) for current in currents)
    share = re.search(r"BLANK low ([\d.]+)%", state)
    light = round(2.55 * float(share[1])) if share else 255
    return "0 0" if state == "0x0" else f"{state.split()[0][2:]} {light}"


def compare(path: Path, model: str, chips: str) -> None:
    text = path.read_text()
    channels = re.findall(rf" ({model.replace('-', '_')}_(\w+)) \$end", text)
    wires = " ".join(f"{'enset' if pin == 'en' else pin}={name}" for name, pin in channels
                     if pin != "sout")
    # The first of each kind is found without WIRES.
    result = run("make", "-sC", TOP, "replay", f"CAPTURE={path}", f"CHIP={model[:7]}",
                 f"CHIPS={chips}", f"WIRES={'' if model.endswith('-0') else wires}")
    print(*result.lines("channel|broken"), result.err, sep="\n")
    replayed = [(int(seconds + ns), as_the_board_shows(state)) for seconds, ns, state in
                re.findall(r"^(\d+)\.(\d+) s  ((?:0x|A ).*)$", result.out, re.M)]
    shown = [(int(ns), state) for ns, state in re.findall(rf"^(\d+) {model} (.*)$", text, re.M)]
    # The board knows that the chip starts dark, and the replay has to find that out.
    if replayed and replayed[0][1] in DARK:
        del replayed[0]
    if result.status or not shown or replayed != shown:
        sys.exit(f"{model}: {len(shown)} states shown, {len(replayed)} replayed; first difference: "
                 f"{next((pair for pair in zip(shown, replayed) if pair[0] != pair[1]), None)}")
    print(f"{model}: {len(shown)} states agree")


def main() -> None:
    path = Path(sys.argv[1])
    lengths = dict(argument.split("=") for argument in sys.argv[2:])
    models = set(re.findall(r" (cat\d+)_(\d+)_\w+ \$end", path.read_text()))
    if not models:
        sys.exit(f"{path} has no chip")
    for model in sorted(map("-".join, models)):
        compare(path, model, lengths.get(model, "1"))


if __name__ == "__main__":
    main()

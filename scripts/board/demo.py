# SPDX-License-Identifier: GPL-2.0-only
"""What `make demo` and `make shell` do on the board."""

import argparse
import contextlib
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from . import BoardError, gpiod, guest, picture, survey
from .guest import LEDS
from .stage import Stage
from .tour import tour

SCRATCH = Path(os.environ["SCRATCH"])
HELP = """This is the virtual board. The host's files are here, read-only. Try:
  leds                      show the LEDs
  ls /sys/class/leds        and write to a brightness or trigger file there
  gpioinfo, gpioget, gpioset, gpiomon, from the host's libgpiod {}
  press PIN [down|up]       a button from a CAT9532 pin to ground
  exit"""


def warn_of_order(stage: Stage) -> None:
    for chip in stage.chips:
        for text in survey.order_warnings(chip):
            print(f"\nwarning: {text}", file=sys.stderr)


def overlay(stage: Stage) -> None:
    if not stage.chips:
        raise BoardError("the overlay has no enabled onnn,cat9532, cat4016 or cat3636 node")
    working = [chip for chip in stage.chips if chip.bound]
    at_boot = [picture.draw(chip) for chip in working]
    places = survey.places(stage)
    for chip, drawing in zip(working, at_boot):
        print(f"\n{chip.node.name} has the LEDs:{'' if places[chip] else ' none'}")
        for name, place in places[chip].items():
            print(f"  {name:{max(map(len, places[chip]))}}  {place}")
        print(f"\n{drawing}")
    for chip in working:
        if places[chip]:
            print()
            stage.run(*(f"echo {guest.read(LEDS / name / 'max_brightness')} > "
                        f"{shlex.quote(f'{name}/brightness')}" for name in places[chip]), show=chip)
    warn_of_order(stage)
    if refused := [chip.node.name for chip in stage.chips if not chip.bound]:
        with contextlib.suppress(OSError):
            print(guest.read("/sys/kernel/debug/devices_deferred"))
        raise BoardError(f"no driver took {', '.join(refused)}; the kernel's words are above")


def bash(stage: Stage, directory: str, **options: Any) -> int:
    environment = {**os.environ, "PS1": r"board:\W\$ ", "HISTFILE": ""}
    with subprocess.Popen(["bash", "--norc"], env=environment, cwd=directory, **options) as process:
        while stage.recorder and process.poll() is None:
            time.sleep(0.1)
            stage.take_events()
    return process.returncode


def script(stage: Stage, directory: str) -> int:
    """Runs the commands that the host read from its standard input, and returns their status."""
    # Through pipes, since writing to /dev/stdout would start a plain file afresh.
    output, errors = (subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=stream)
                      for stream in (sys.stdout, sys.stderr))
    with (SCRATCH / "stdin").open("rb") as commands:
        status = bash(stage, directory, stdin=commands, stdout=output.stdin, stderr=errors.stdin)
    # What the commands left running keeps the pipes open, so there is no end to wait for.
    # Virtual time moves on only when both are drained.
    time.sleep(0.1)
    return status if status >= 0 else 128 - status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=("tour", "overlay", "prompt", "script"))
    parser.add_argument("--vcd", action="store_true")
    parser.add_argument("--own-overlay", action="store_true")
    parser.add_argument("--directory", default=".", help="where a shell starts")
    args = parser.parse_args()

    if args.mode == "script":
        os.dup2(os.open(SCRATCH / "errors", os.O_WRONLY), sys.stderr.fileno())
    stage = None
    try:
        stage = Stage(args.vcd, quiet=args.mode == "script")
        if args.mode in ("tour", "overlay"):
            {"tour": tour, "overlay": overlay}[args.mode](stage)
            return 0
        if args.own_overlay:
            warn_of_order(stage)
        if args.mode == "script":
            return script(stage, args.directory)
        print(HELP.format(gpiod.version()))
        bash(stage, args.directory)
        return 0
    except (BoardError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    finally:
        if stage and stage.recorder:
            stage.recorder.save(SCRATCH / "vcd")


if __name__ == "__main__":
    sys.exit(main())

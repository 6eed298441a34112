# SPDX-License-Identifier: GPL-2.0-only
"""Processes on two CPUs work all three drivers at once; then each model must show what was last
asked. A bit-banged CAT4016 hangs on the CAT9532's spare pins. Only that one refreshes itself, as a
refresh would hide an update that was lost.

usage: stress.py ROUNDS SECONDS_A_ROUND
"""

import ast
import contextlib
import errno
import os
import random
import sys
import time
import traceback
from pathlib import Path

from board import guest
from board.lines import Lines
from board.nodes import (DIMMER, GPIO, IRQ, PWM, bank, cat3636, cat4016_gpio, cat4016_spi, cat9532,
                         chips, led, leds)
from board.stalls import currents
from .harness import read_led, write_led

KCSAN = Path("/sys/kernel/debug/kcsan")
PUMP = "".join(bank(n, 20000).replace(f'"led{n}"', f'"led{20 + n}"').replace(f"l{n}:", "")
               for n in range(3))
GREY, CHAIN_LINES = 13, range(16, 20)
BOARD = (cat9532(leds(range(8)), GPIO + IRQ) + cat3636(PUMP) +
         cat4016_spi(leds((8, 9, 10, 12)) + led(GREY, "max-brightness = <31>;") + DIMMER,
                     chips(2) + PWM + GPIO) +
         cat4016_gpio(led(11), "onnn,refresh-interval-ms = <500>;",
                      latch="latch-gpios = <&x60 10 0>;", port="x60")
         .replace("x60 1 0", "x60 8 0").replace("x60 2 0", "x60 9 0"))
# Each of these has one writer, who knows what it asked last. The rest are fought over.
OWNED = ((0, 1, 8, 20), (2, 3, 11, 21, "dimmer"))
BLINKED, STORMED, SHARED = (4, 5, 12), (6, 9, 22), (7, 10)
LEVELS = (0, 0, 255, 20, 200, 3)


def brightness(names):
    def step(chance, last):
        name = chance.choice(names + SHARED)
        # Two dim levels on the CAT9532, so that each must end up exact.
        level = chance.choice(LEVELS if name in (20, 21) else LEVELS[:-1])
        write_led(name, level)
        if name not in SHARED:
            last[name] = level
    return step


def blinking(chance, last):
    name = chance.choice(BLINKED)
    write_led(name, "timer", "trigger")
    write_led(name, chance.randrange(1, 60), "delay_on")
    write_led(name, chance.choice((5, 40, 3000)), "delay_off")
    time.sleep(chance.random() / 20)
    last[name] = chance.choice((0, 255))
    write_led(name, 0)
    write_led(name, last[name])


def grey(chance, last):
    write_led(GREY, chance.choice(("none", "timer")), "trigger")
    write_led(GREY, chance.randrange(1, 31))
    time.sleep(chance.random() / 20)
    last[GREY] = chance.choice((0, 31))
    write_led(GREY, 0)
    write_led(GREY, last[GREY])
    time.sleep(chance.random() / 20)


def refreshes(found, browned_out):
    def step(chance, last):
        chip = chance.choice(found)
        if chip in browned_out:
            guest.command(f"cycle {chip.name}")
        try:
            guest.write(chip.path / "refresh", 1)
        except OSError as error:
            # A busy host can make the CAT3636 miss; its worker then carries on.
            if (chip.kind, error.errno) != ("cat3636", errno.ETIME):
                raise
        time.sleep(chance.random() / 5)
    return step


def chain_gpios(lines):
    def step(chance, last):
        last["chain lines"] = chance.randrange(16)
        lines.set(last["chain lines"])
        time.sleep(0.005)
    return step


def frames(chip, size):
    def step(chance, last):
        data = chance.randbytes(size)
        guest.write(chip.path / "frame", data)
        last[chip.name] = int.from_bytes(data, "little")
    return step


def gpios(lines, expander):
    def step(chance, last):
        last["lines"] = chance.randrange(16)
        lines.set(last["lines"])
        with Lines(expander.gpiochip, [11], listen=True):
            guest.command(f"force {expander.name}.11 {chance.choice('0z')}")
            read_led(0, "actual_brightness")
            time.sleep(0.03)
    return step


def suspend(chance, last):
    time.sleep(chance.random())
    guest.suspend()


def fork(step, seed, seconds):
    """Repeats a step in a process of its own. The pipe brings its count and its last wishes."""
    source, sink = os.pipe()
    if not os.fork():
        chance, last, count, end = random.Random(seed), {}, 0, time.monotonic() + seconds
        try:
            while not count or time.monotonic() < end:
                step(chance, last)
                count += 1
            os.write(sink, repr((count, last)).encode())
        except BaseException:
            traceback.print_exc()
        os._exit(0)
    os.close(sink)
    return open(source)


def chain(frame, lit, light):
    for channel, on in lit.items():
        frame = frame & ~(1 << channel) | bool(on) << channel
    return f"{frame:x} {light}" if frame and light else "0 0"


def mismatches(asked, expander, stacked, spi, pump):
    pins = [{0: "off", 255: "on"}.get(asked[pin], f"0/{asked[pin]}") for pin in range(8)]
    pins += ["off" if asked["lines"] >> bit & 1 else "on" for bit in range(4)]
    channels = {n: asked[n] for n in (8, 9, 10, 12, GREY)}
    channels.update({n: asked["chain lines"] >> bit & 1 for bit, n in enumerate(CHAIN_LINES)})
    wanted = {expander.name: " ".join(pins),
              stacked.name: chain(asked[stacked.name], {11: asked[11]}, 255),
              spi.name: chain(asked[spi.name], channels, asked["dimmer"]),
              pump.name: " ".join(map(str, currents([min(asked[n], 80) for n in (20, 21, 22)])))}
    shown = {name: state.shown for name, state in guest.states().items()}
    shown[expander.name] = " ".join(shown[expander.name].split()[:8] +
                                    shown[expander.name].split()[12:])
    return {name: (shown[name], text) for name, text in wanted.items() if shown[name] != text}


def counter(name):
    return guest.read(f"/sys/kernel/debug/cat3636-pump/{name}")


def settle(asked, found):
    """Waits 30 s, and anew while a busy host keeps the CAT3636 trying. The guest's run is timed."""
    misses = None
    while wrong := mismatches(asked, *found):
        if misses != (misses := counter("misses")):
            end = time.monotonic() + 30
        if time.monotonic() > end:
            break
        time.sleep(0.1)
    return wrong


def kcsan(state):
    if KCSAN.exists():
        guest.write(KCSAN, state)


def main(rounds, seconds):
    assert os.cpu_count() == 2, os.cpu_count()
    print(os.uname().version)
    guest.start()
    for driver in guest.DRIVERS:
        guest.load(driver)
    overlay = guest.Overlay(BOARD)
    expander, stacked, spi, pump = found = guest.find_chips()
    for chip in found:
        chip.fit()
    overlay.probe()
    guest.put("spi1/chatter", 1)

    asked, total = {**dict.fromkeys(range(23), 0), "dimmer": 255}, 0
    with Lines(expander.gpiochip, range(12, 16)) as lines, \
         Lines(spi.gpiochip, CHAIN_LINES) as chain_lines:
        steps = (*map(brightness, OWNED), blinking, grey, frames(spi, 4), frames(stacked, 2),
                 gpios(lines, expander), chain_gpios(chain_lines), refreshes(found, (spi, pump)),
                 suspend)
        for number in range(rounds):
            for name in STORMED:
                write_led(name, "board", "trigger")
            guest.put("storm_ms", 4)
            kcsan("on")
            for pipe in [fork(step, 100 * number + n, seconds) for n, step in enumerate(steps)]:
                with pipe:
                    count, last = ast.literal_eval(pipe.read())
                os.wait()
                total += count
                asked.update(last)
            # Its delays alone make the CAT3636 miss.
            kcsan("off")
            guest.put("storm_ms", 0)
            for name in STORMED:
                write_led(name, 0)
            asked.update({name: int(read_led(name)) for name in SHARED})

            wrong = settle(asked, found)
            assert not wrong, f"round {number}: shown and wanted: {wrong}"
            with contextlib.suppress(guest.BoardError):
                guest.events()

    # An emulated CPU does stall the CAT3636's edges; the others have only least times to keep.
    broken = {chip.name: chip.state.last_rule for chip in found[:3] if chip.state.broken}
    assert not broken, broken
    print(f"{total} operations in {rounds} rounds; the CAT3636 had "
          f"{counter('frames')} frames, {counter('misses')} misses")
    overlay.remove()


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))

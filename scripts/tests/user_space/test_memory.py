# SPDX-License-Identifier: GPL-2.0-only
"""Allocations fail, in probe and in an update. KUnit's cat-faults has the faults of the buses."""

import contextlib
import itertools
import os
import time
from pathlib import Path

from board import guest
from board.nodes import (BLANK, DIMMER, GPIO, IRQ, ON, PWM, bank, cat3636, cat4016_gpio,
                         cat4016_spi, cat9532, chips, led, rgb)
from .harness import LOG, RECOVER, BoardTest, set_led

SUPPLY = Path("/sys/bus/platform/devices/soc:supply-mock")
FAILSLAB = Path("/sys/kernel/debug/failslab")
ON_EXPANDER = "latch-gpios = <&expander 3 0>;"


class NoMemory:
    """A subclass gives NODE, and what the chip shows before and after led1 is set to LEVEL."""
    ALLOCATES = False

    def start(self):
        self.addCleanup(LOG.take)
        for name in ("ignore-gfp-wait", "verbose"):
            guest.write(FAILSLAB / name, 0)
        return self.boot(self.NODE)

    def finish_probe(self):
        if not self.chip.bound:
            self.assertEqual((self.chip.leds, self.chip.gpiochip), ([], None))
            self.assertEqual(guest.read(next(SUPPLY.glob("regulator/*/num_users"))), "0")
            # That file lists a line, with its user after a bar, only while it is held.
            self.assertNotIn("|", guest.read("/sys/kernel/debug/gpio"))
            self.chip.bind()
        time.sleep(0.1)
        self.assertShows(self.BEFORE)
        self.assertIn("|", guest.read("/sys/kernel/debug/gpio"))
        self.chip.unbind()

    def test_probe(self):
        chip = self.start()
        bind = os.open(chip.path.joinpath("driver/bind").resolve(), os.O_WRONLY)
        self.addCleanup(os.close, bind)
        chip.unbind()
        with open("/proc/thread-self/fail-nth", "r+b", buffering=0) as nth:
            for count in itertools.count(1):
                os.write(nth.fileno(), b"%d" % count)
                with contextlib.suppress(OSError):
                    os.write(bind, chip.path.name.encode())
                left = int(os.pread(nth.fileno(), 16, 0))
                os.write(nth.fileno(), b"0")
                self.finish_probe()
                if left:
                    break
        self.assertGreater(count, 50)

    def test_update(self):
        self.start()
        # The first updates make the workqueue start its threads.
        for level in (self.LEVEL, 0):
            set_led(1, level)
        time.sleep(1)
        workers = [path.parent for path in Path("/proc").glob("[0-9]*/comm")
                   if guest.read(path).startswith("kworker")]
        for name, value in {"task-filter": 1, "times": 1000, "probability": 100}.items():
            guest.write(FAILSLAB / name, value)
        try:
            for worker in workers:
                guest.write(worker / "make-it-fail", 1)
            set_led(1, self.LEVEL)
        finally:
            guest.write(FAILSLAB / "probability", 0)
        self.assertEqual(guest.read(FAILSLAB / "times") != "1000", self.ALLOCATES)
        time.sleep(RECOVER)
        self.assertShows(self.AFTER)


class Cat9532(NoMemory, BoardTest):
    NODE = cat9532(led(0, ON + "max-brightness = <77>;") + led(1) + rgb(4),
                   GPIO + IRQ + "vcc-supply = <&supply>; reset-gpios = <&gpio 7 1>;")
    # regmap copies what it is given to write.
    ALLOCATES = True
    LEVEL, BEFORE, AFTER = 200, "0/77" + " off" * 15, "0/77 0/200" + " off" * 14


class Cat4016Spi(NoMemory, BoardTest):
    NODE = cat4016_spi(led(0, ON) + led(1) + led(2, "max-brightness = <31>;") + rgb(4) + DIMMER,
                       chips(2) + PWM + GPIO + "onnn,sout-loopback;", ON_EXPANDER)
    LEVEL, BEFORE, AFTER = 1, "1 255", "3 255"


class Cat4016Gpio(NoMemory, BoardTest):
    NODE = cat4016_gpio(led(0, ON) + led(1), BLANK + "vdd-supply = <&supply>;", ON_EXPANDER,
                        "expander")
    LEVEL, BEFORE, AFTER = 1, "1 255", "3 255"


class Cat3636(NoMemory, BoardTest):
    NODE = cat3636(bank(0, 20000, ON) + bank(1, 20000), "vin-supply = <&supply>;")
    LEVEL, BEFORE, AFTER = 40, "20000 0 0", "20000 10000 0"

# SPDX-License-Identifier: GPL-2.0-only
"""A CAT9532 is unbound, or its overlay removed, while gpiomon waits on one of its lines.

This needs SPARSE_IRQ, which UML lacks: there the kernel warns when gpiomon lets go.

usage: unbind.py ROUNDS
"""

import contextlib
import subprocess
import sys
import time

from board import gpiod, guest
from board.nodes import GPIO, IRQ, cat9532, led

BOARD = cat9532(led(0), GPIO + IRQ + "poll-interval = <1>;")
PIN = 9


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


def interrupts():
    """How many interrupts each of the chip's lines has had, if it has a handler."""
    rows = (row.split() for row in guest.read("/proc/interrupts").splitlines())
    return [sum(map(int, row[1:row.index("cat9532")])) for row in rows
            if "cat9532" in row and "gpiomon" in row[-1]]


@contextlib.contextmanager
def gpiomon(chip):
    """Runs gpiomon, and shows that it gets edges."""
    with subprocess.Popen(gpiod.monitor_command(chip.gpiochip, [PIN]), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as monitor:
        try:
            # The poller starts after the handler is listed, so wait for both.
            wait_for(interrupts)
            transfers = guest.get("i2c1/transfers")
            wait_for(lambda: guest.get("i2c1/transfers") > transfers + 2)
            for force, level in (("0", 0), ("z", 1)):
                guest.command(f"force {chip.name}.{PIN} {force}")
                assert gpiod.parse_edges(monitor.stdout.readline()) == [(PIN, level)]
            yield
        finally:
            monitor.terminate()


def assert_gone():
    assert interrupts() == [], "a handler is left"
    transfers = guest.get("i2c1/transfers")
    time.sleep(0.05)
    assert guest.get("i2c1/transfers") == transfers, "the poller runs on"


def main(rounds):
    guest.start()
    guest.load("leds-cat9532")
    log = guest.KernelLog()
    overlay = guest.Overlay(BOARD)
    chip, = guest.find_chips()
    chip.fit()
    overlay.probe()

    for _ in range(rounds):
        with gpiomon(chip):
            chip.unbind()
            assert_gone()
            chip.bind()
    with gpiomon(chip):
        overlay.remove()
        assert_gone()

    # This fails if a line or an interrupt has kept its reference.
    guest.unload("leds-cat9532")
    assert (lines := log.take()) == [], lines


if __name__ == "__main__":
    main(int(sys.argv[1]))

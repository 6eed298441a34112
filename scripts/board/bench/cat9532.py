# SPDX-License-Identifier: GPL-2.0-only
"""The CAT9532 beside leds-pca9532."""

import time

from .. import gpiod, guest, nodes
from . import board, cost, put, table


def costs_of(compatible: str) -> list[int]:
    """The node is in the PCA9532's shape, which both drivers take."""
    children = "".join(f'p{pin} {{ label = "led{pin}"; type = <{1 if pin < 8 else 3}>; }};'
                       for pin in range(16))
    with board(nodes.cat9532(children, nodes.GPIO, compatible=compatible), False) as (chip, new):
        probe = cost("i2c1", new.probe)
        costs = [cost("i2c1", lambda: put(0, 255)) for _ in range(2)]
        put(0, 10)
        costs.append(cost("i2c1", lambda: put(0, 11)))
        for led in range(8):
            put(led, 0)
            put(led, "board", "trigger")
        costs.append(cost("i2c1", lambda: guest.put("trigger", 255)))
        guest.put("trigger", 0)
        costs.append(cost("i2c1", lambda: gpiod.gpioget(str(chip.gpiochip), range(8, 16))))
        for led, delay in ((0, 500), (1, 250)):
            put(led, "timer", "trigger")
            put(led, delay, "delay_on")
            put(led, delay, "delay_off")
        return [*costs, cost("i2c1", lambda: time.sleep(9.5)), probe]


def wire() -> None:
    names = ("One LED on", "The same value again", "One step of a fade",
             "8 LEDs on one trigger event", "``gpioget`` of pins 8 to 15",
             "Blinks at 1 and 2 Hz, for 10 s", "Probe with 8 LEDs, all off")
    # Address and command, then data; a read has a second address. Probe reads eight registers.
    table(("CAT9532, beside ``leds-pca9532``", "cat-leds", "Mainline", "Floor"), list(zip(
        names, costs_of('"onnn,cat9532"'), costs_of('"nxp,pca9532"'), (3, 0, 3, 4, 4, 0, 11))))

# SPDX-License-Identifier: GPL-2.0-only
"""The models, checked with things that this project did not write."""

import random
import time

from board import gpiod
from board.lines import Lines
from board.nodes import GPIO, cat4016_spi, cat9532, chips, leds, root
from .harness import LOG, SETTLE, BoardTest, blink, run, set_led
from .test_removal import GPIOLIB_LEAKS

EXAMPLE = {**dict.fromkeys(range(4), "on"), **dict.fromkeys(range(4, 8), "0/77"),
           **dict.fromkeys(range(8, 12), "75/128")}


class Mainline(BoardTest):
    def test_leds_pca9532_drives_the_cat9532_model(self):
        self.module("leds-pca9532")
        children = "".join(f'pin{pin} {{ label = "led{pin}"; type = <1>; }};' for pin in range(16))
        self.boot(cat9532(children, compatible='"nxp,pca9532"'))
        set_led(2, 255)
        set_led(13, 255)
        set_led(7, 100)
        self.assertPins({2: "on", 13: "on", 7: "0/100"})
        set_led(2, 0)
        self.assertPins({13: "on", 7: "0/100"})

    def outputs(self, source):
        """What the chain shows after each of a series of requests and sets."""
        chip = self.boot(source)
        shown = []
        for line in range(0, 64, 7):
            gpiod.gpioset(chip.gpiochip, {line: line & 1}, active_low=line % 3 == 0)
            shown.append(chip.state.shown)
        seeded = random.Random(74164)
        with Lines(chip.gpiochip, seeded.sample(range(64), 64)) as lines:
            for bits in (*(1 << line for line in range(64)),
                         *(seeded.getrandbits(64) for _ in range(16))):
                lines.set(bits)
                shown.append(chip.state.shown)
        self.clear()
        return shown

    def test_the_same_lines_under_gpio_74x164_give_the_same_outputs(self):
        ours = self.outputs(cat4016_spi(more=GPIO + chips(4)))
        self.module("gpio-74x164")
        self.rules_may_break = True
        self.assertEqual(ours, self.outputs(cat4016_spi(
            more=GPIO + "registers-number = <8>;", latch="", compatible='"fairchild,74hc595"')))
        self.assertGreater(len(set(ours)), 80)

    def consumer_log(self, more, **node):
        """What gpio-leds on a chain's lines logs at the first probe, and at the second."""
        chain = cat4016_spi(more=GPIO + more, **node).replace("led-contr", "chain: led-contr")
        chip = self.boot(chain + root(
            'lamps { compatible = "gpio-leds";'
            'a { label = "consumer"; gpios = <&chain 0 0>; }; };'))
        set_led("consumer", 1)
        self.assertShows("1 255")
        first = LOG.take()
        # Before 6.12, a GPIO chip that goes under its consumer pins its module.
        if not GPIOLIB_LEAKS:
            driver = (chip.path / "driver").resolve().name
            chip.unbind()
            chip.bind(driver)
            time.sleep(SETTLE)
        second = LOG.take()
        self.clear()
        return first, second

    def test_gpio_leds_logs_the_same_as_under_gpio_74x164(self):
        """The driver core cannot link a consumer that is bound before its supplier's probe ends."""
        ours = self.consumer_log("")
        self.module("gpio-74x164")
        self.rules_may_break = True
        self.assertEqual(ours, self.consumer_log("registers-number = <2>;", latch="",
                                                 compatible='"fairchild,74hc595"'))
        self.assertEqual(ours[0], [])


class Datasheet(BoardTest):
    def test_the_cat9532_example_sent_with_i2ctransfer(self):
        self.fit(cat9532())
        run("i2ctransfer", "-y", 1, "w9@0x60", 0x12, 0x00, 0x4d, 0x4b, 0x80, 0x55, 0xaa, 0xff, 0x00)
        self.assertPins(EXAMPLE)

    def test_the_cat9532_example_asked_for_through_sysfs(self):
        self.boot(cat9532(leds(range(16))))
        for pin in range(4):
            set_led(pin, 255)
            set_led(4 + pin, 77)
            blink(8 + pin, 250, 250)
        self.assertPins(EXAMPLE)

    def test_the_cat9532_pointer_rolls_over_or_stays(self):
        self.fit(cat9532())
        run("i2ctransfer", "-y", 1, "w5@0x60", 0x19, 0x01, 0x00, 0x00, 0x07)
        self.assertEqual(run("i2ctransfer", "-y", 1, "w1@0x60", 0x19, "r5"),
                         "0x01 0xff 0xef 0x07 0x80")
        self.assertEqual(run("i2ctransfer", "-y", 1, "w1@0x60", 0x03, "r2"), "0x80 0x80")

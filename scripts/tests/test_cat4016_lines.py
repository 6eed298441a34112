# SPDX-License-Identifier: GPL-2.0-only
"""The CAT4016's lines through libgpiod and the character device."""

import subprocess
import time

from board import gpiod, guest
from board.lines import Lines
from board.nodes import GPIO, cat4016_gpio, cat4016_spi, chips, led
from .harness import LOG, RECOVER, BoardTest, texts

NAMES = 'gpio-line-names = "", "relay", "buzzer", "lock";'
HOG = 'lock-hog { gpio-hog; gpios = <3 1>; output-low; line-name = "door"; };'


class Tools(BoardTest):
    def refused(self, action, *arguments, **flags):
        with self.assertRaises(subprocess.CalledProcessError) as caught:
            action(*arguments, **flags)
        return caught.exception.stderr

    def test_lines_by_label_and_by_name_on_both_transports(self):
        for node in cat4016_spi, cat4016_gpio:
            chip = self.boot(node(led(0), GPIO + NAMES + chips(2)))
            gpiod.gpioset(chip.path.name, {31: 1})
            gpiod.gpioset(None, {"relay": 1})
            gpiod.gpioset(None, {"buzzer": 0}, active_low=True)
            self.assertShows("80000006 255")
            self.clear()

    def test_gpioinfo_shows_names_hogs_and_reserved_lines(self):
        chip = self.boot(cat4016_spi(HOG, GPIO + NAMES + "gpio-reserved-ranges = <15 1>;"))
        lines = gpiod.gpioinfo(chip.gpiochip)
        self.assertEqual(len(lines), 16)
        self.assertEqual(lines[1], ("relay", "", True, False))
        self.assertEqual(lines[3], ("lock", "door", True, True))
        self.assertEqual(lines[15].consumer, "kernel")
        self.assertEqual(texts(self.boot_events), ["8 255"])

    def test_wrong_requests_are_refused_and_change_nothing(self):
        chip = self.boot(cat4016_spi(led(0), GPIO)).gpiochip
        self.assertIn("busy", self.refused(gpiod.gpioset, chip, {0: 1}))
        self.assertLogged("channel 0 has an LED, so it is not a line")
        self.assertIn("not supported", self.refused(gpiod.gpioget, chip, [1]))
        self.assertIn("not supported",
                      self.refused(gpiod.gpioset, chip, {1: 1}, drive="open-drain"))
        self.assertLogged(*["line 1 is an output; it cannot be an input or open drain"] * 2)
        self.assertEqual(texts(guest.events(), "latch"), [])

    def test_64_lines_in_one_call_are_one_latch(self):
        chip = self.boot(cat4016_spi(more=GPIO + chips(5)))
        with Lines(chip.gpiochip, range(8, 72)) as lines:
            events = self.watch(lambda: lines.set(0x8000123400000001))
            self.assertEqual(lines.get(), 0x8000123400000001)
        self.assertEqual(texts(events), ["800012340000000100 255"])
        self.assertEqual(len(texts(events, "latch")), 1)

    def test_a_gpioset_that_failed_does_not_switch_later(self):
        chip = self.boot(cat4016_spi(more=GPIO))
        self.knob("spi1/dead", 1)
        self.assertIn("Input/output error", self.refused(gpiod.gpioset, chip.gpiochip, {1: 1}))
        self.assertIn("cannot update the chain", LOG.take()[-1])
        guest.put("spi1/dead", 0)
        time.sleep(RECOVER)
        self.assertEqual(texts(guest.events()), [])

    def test_unbind_under_a_held_line(self):
        chip = self.boot(cat4016_spi(more=GPIO))
        with Lines(chip.gpiochip, [4], 1) as line:
            chip.unbind()
            self.assertRaises(OSError, line.set, 0)
        self.assertShows("10 255")

# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's triggers on all three chips, beside an LED of leds-gpio that is told the same."""

import fcntl
import socket
import struct
import time

from board import guest
from board.nodes import bank, cat3636, cat4016_spi, cat9532, led, root
from .harness import BoardTest, read_led, write_led

REFERENCE = "reference"
# Each chip's LED, the word of its model's display that shows it, and that word when it is dark.
LIGHTS = {"cat9532-0": ("led0", 0, "off"), "cat4016-0": ("led1", 0, "0"),
          "cat3636-0": ("led2", 2, "0")}
NAMES = (REFERENCE, *(name for name, _, _ in LIGHTS.values()))
BOARD = (cat9532(led(0)) + cat4016_spi(led(1)) + cat3636(bank(2, 20000)) +
         root('lamps { compatible = "gpio-leds"; '
              f'led-0 {{ label = "{REFERENCE}"; gpios = <&gpio 20 0>; }}; }};'))
# A jiffy, since a tick may fall between the writes to two LEDs, and a CAT3636's way from shutdown.
WITHIN_MS = 16
# Longer than the dip of a CAT3636's write.
BLIP_MS = 2
SIOCSIFFLAGS, IFF_UP = 0x8914, 1


def lasting(changes):
    """Of (ms, value) pairs, those that bring a new value and hold it."""
    kept = []
    for (ms, value), (end, _) in zip(changes, [*changes[1:], (float("inf"), None)]):
        if end - ms > BLIP_MS and (not kept or kept[-1][1] != value):
            kept.append((ms, value))
    return kept


def edges(changes):
    """When a light that began dark went on, then off, and so on."""
    return [ms for ms, _ in lasting([(float("-inf"), False), *changes])[1:]]


def tell(**files):
    """Writes the same to every LED. In a value, {full} is that LED's max_brightness."""
    for file, value in files.items():
        for name in NAMES:
            write_led(name, str(value).format(full=read_led(name, "max_brightness")), file)


def wait(ms):
    time.sleep(ms / 1000)


class Triggers(BoardTest):
    def setUp(self):
        super().setUp()
        self.boot(BOARD)
        guest.command("trace gpio.20")

    def shown(self, events, model):
        return [(ns / 1e6, word) for ns, word in
                guest.history([event for event in events if event.source == model],
                              LIGHTS[model][1])]

    def assertAlike(self, count):
        """The reference has had that many edges, and each chip has had the same ones."""
        wait(WITHIN_MS + BLIP_MS)
        events = guest.events()
        wanted = edges([(event.ns / 1e6, event.text == "1") for event in events
                        if event.kind == "wire"])
        self.assertEqual(len(wanted), count, wanted)
        for model, (_, _, dark) in LIGHTS.items():
            came = edges([(ms, word != dark) for ms, word in self.shown(events, model)])
            self.assertEqual(len(came), count, (model, came, wanted))
            for ours, theirs in zip(came, wanted):
                self.assertAlmostEqual(ours, theirs, delta=WITHIN_MS, msg=(model, came, wanted))
        return events

    def assertLevels(self, events, cat9532, cat3636):
        for model, wanted in (("cat9532-0", cat9532), ("cat3636-0", cat3636)):
            words = [word for _, word in lasting(self.shown(events, model))]
            self.assertEqual([word for word in words if word != LIGHTS[model][2]], wanted)


class Oneshot(Triggers):
    def test_a_shot_is_one_flash_and_shots_during_it_are_ignored(self):
        tell(trigger="oneshot", delay_on=100, delay_off=200)
        for pause in (50, 100, 500, 500):
            tell(shot=1)
            wait(pause)
        self.assertLevels(self.assertAlike(4), ["on"] * 2, ["20000"] * 2)

    def test_inverted(self):
        tell(trigger="oneshot", delay_on=100, delay_off=200, invert=1)
        for _ in range(2):
            wait(500)
            tell(shot=1)
        wait(500)
        self.assertAlike(5)

    def test_leaving_in_a_flash(self):
        tell(trigger="oneshot", delay_on=500, shot=1)
        wait(100)
        tell(trigger="none")
        wait(1000)
        self.assertAlike(2)


class Transient(Triggers):
    def test_on_for_a_time_and_cut_short(self):
        tell(trigger="transient", duration=300, state=1, activate=1)
        wait(500)
        tell(activate=1)
        wait(100)
        tell(activate=0)
        wait(500)
        self.assertAlike(4)

    def test_off_for_a_time(self):
        tell(trigger="transient", duration=300, state=0, brightness="{full}")
        wait(100)
        tell(activate=1)
        wait(500)
        self.assertAlike(3)


class Heartbeat(Triggers):
    def test_two_beats_and_a_rest(self):
        tell(trigger="heartbeat")
        wait(600)
        tell(trigger="none")
        wait(2000)
        self.assertLevels(self.assertAlike(4), ["on"] * 2, ["20000"] * 2)

    def test_inverted(self):
        tell(trigger="heartbeat", invert=1)
        wait(600)
        self.assertAlike(3)


class Pattern(Triggers):
    def test_steps_repeated(self):
        tell(trigger="pattern", repeat=3, pattern="{full} 100 {full} 0 0 200 0 0")
        wait(2000)
        self.assertAlike(6)

    def test_it_ends_lit(self):
        tell(trigger="pattern", repeat=2, pattern="0 100 0 0 {full} 200 {full} 0")
        wait(2000)
        self.assertAlike(3)

    def test_levels(self):
        tell(trigger="pattern", repeat=1)
        for name in NAMES:
            dim, bright = (min(level, int(read_led(name, "max_brightness"))) for level in (4, 40))
            write_led(name, f"{dim} 100 {dim} 0 {bright} 100 {bright} 0 0 100 0 0", "pattern")
        wait(1000)
        self.assertLevels(self.assertAlike(2), ["0/4", "0/40"], ["1000", "10000"])


class Netdev(Triggers):
    def setUp(self):
        super().setUp()
        self.wire = self.enterContext(socket.socket(socket.AF_PACKET, socket.SOCK_RAW))
        self.addCleanup(self.link, False)

    def link(self, up):
        fcntl.ioctl(self.wire, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP * up))
        wait(300)

    def send(self, count):
        for _ in range(count):
            self.wire.sendto(bytes(60), ("lo", 0))
            wait(500)

    def watch(self, *modes):
        """The trigger flashes once for all earlier traffic, so there always is some."""
        self.link(True)
        self.send(1)
        tell(trigger="netdev", device_name="lo")
        for mode in modes:
            tell(**{mode: 1})
            wait(300)

    def test_the_link(self):
        tell(trigger="netdev", device_name="lo", link=1)
        for up in (True, False, True):
            self.link(up)
        self.assertAlike(3)

    def test_traffic_flashes(self):
        self.watch("tx")
        self.send(2)
        tell(tx=0)
        self.assertAlike(6)

    def test_traffic_breaks_the_links_light(self):
        self.watch("link", "rx")
        self.send(3)
        self.link(False)
        self.assertAlike(10)


class Handover(Triggers):
    def test_no_blink_outlives_the_timer_trigger(self):
        """Its phase is the chip's own, so only what follows it is compared."""
        for files, count in (
                ({"trigger": "oneshot", "shot": 1}, 2), ({"trigger": "heartbeat"}, 4),
                ({"trigger": "transient", "duration": 200, "state": 1, "activate": 1}, 2),
                ({"trigger": "pattern", "repeat": 1, "pattern": "{full} 200 {full} 0 0 9 0 0"}, 2),
                ({"trigger": "netdev"}, 0), ({"trigger": "none", "brightness": "{full}"}, 1)):
            tell(trigger="timer", delay_on=50, delay_off=50)
            wait(330)
            tell(trigger="none")
            wait(50)
            guest.events()
            tell(**files)
            wait(600)
            self.assertAlike(count)

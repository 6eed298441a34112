# SPDX-License-Identifier: GPL-2.0-only
"""examples/board on an adapter that sleeps, and takes a millisecond for each request."""

import contextlib
import errno
import os
import random
import time
from pathlib import Path
from unittest import mock

from board import guest
from board.guest import BUSES, LEDS
from .harness import LOG, RECOVER, BoardTest, write_led

REQUEST_US = 1000
# Two frames of two chips, at three requests for each bit.
SLOW_SETTLE = 0.25
CHAIN = "gpio_chip=usb-gpio pins=5,2,7 chips=2"
NAMES = {*(f"cat9532::led{pin}" for pin in range(8)),
         *(f"cat4016::led{channel}" for channel in range(32))}
PARTS = ("usb-i2c", "usb-gpio")


def load(name, folder, options=""):
    with mock.patch.dict(os.environ, MODULES=os.environ[folder]):
        guest.load(name, options)


def unload(name):
    with contextlib.suppress(FileNotFoundError):
        guest.unload(name)


def everything():
    """All that a load could leave behind, as far as user space can see it."""
    folders = (LEDS, Path("/sys/kernel/software_nodes"), Path("/sys/class/devlink"),
               *(bus / "devices" for bus in BUSES))
    return ({str(path) for folder in folders for path in folder.iterdir()} |
            set(guest.read("/sys/kernel/debug/gpio").splitlines()))


class ExampleBoard(BoardTest):
    def setUp(self):
        super().setUp()
        for bus in BUSES:
            guest.write(bus / "drivers_autoprobe", 1)
        self.before = everything()
        self.addCleanup(self.leave_nothing)
        guest.command("drive ground 0; add cat9532 expander bus=usb-i2c address=0x63; add cat4016 "
                      "chain chips=2 clk=usb-gpio.5 sin=usb-gpio.2 latch=usb-gpio.7 blank=ground")
        self.plug()

    def leave_nothing(self):
        unload("cat-example-board")
        unload("usb-adapter")
        self.assertEqual(everything(), self.before)

    def plug(self):
        load("usb-adapter", "USB_ADAPTER")
        for part in PARTS[:1]:
            guest.put(f"{part}/request_us", REQUEST_US)
        self.bus = next(path.parent.name[4:] for path in BUSES[1].glob("devices/i2c-*/name")
                        if guest.read(path) == "usb-i2c")
        self.expander = f"i2c_bus={self.bus} address=0x63"

    def unplug(self, delay):
        """Requests fail as soon as the cable is out. The adapter's driver learns of it later."""
        for part in PARTS:
            guest.put(f"{part}/dead", 1)
        time.sleep(delay)
        guest.unload("usb-adapter")

    def load(self, options=None):
        load("cat-example-board", "EXAMPLE_BOARD",
             f"{self.expander} {CHAIN}" if options is None else options)

    def names(self):
        return {led.name for led in LEDS.glob("cat*::led*")}

    def assertLit(self, pins, frame):
        time.sleep(SLOW_SETTLE)
        states = guest.states()
        self.assertEqual({pin: word for pin, word in enumerate(states["expander"].shown.split())
                          if word != "off"}, pins)
        self.assertEqual(states["chain"].shown, f"{frame:x} {255 if frame else 0}")

    def light(self):
        self.assertEqual(self.names(), NAMES)
        self.assertLit({}, 0)
        for name, value in (("cat9532::led0", 255), ("cat9532::led7", 64), ("cat4016::led1", 1),
                            ("cat4016::led31", 1)):
            write_led(name, value)
        self.assertLit({0: "on", 7: "0/64"}, 0x80000002)

    def test_each_load_gives_the_leds_and_each_unload_removes_them(self):
        plugged = everything()
        for _ in range(5):
            self.load()
            self.light()
            guest.unload("cat-example-board")
            self.assertLit({}, 0)
            self.assertEqual(everything(), plugged)

    def test_each_led_is_its_own_output(self):
        self.load()
        for number in range(32):
            names = f"cat9532::led{number % 8}", f"cat4016::led{number}"
            for name in names:
                write_led(name, 255)
            self.assertLit({number % 8: "on"}, 1 << number)
            for name in names:
                write_led(name, 0)

    def test_each_chip_alone_with_the_defaults(self):
        guest.command("add cat9532 first bus=usb-i2c address=0x60")
        for options, chip, count in ((f"i2c_bus={self.bus}", "cat9532", 8),
                                     ("gpio_chip=usb-gpio pins=5,2,7", "cat4016", 16)):
            self.load(options)
            self.assertEqual(self.names(), {f"{chip}::led{number}" for number in range(count)})
            guest.unload("cat-example-board")

    def test_a_rebind_brings_the_leds_back(self):
        self.load()
        for _ in range(3):
            for driver, device in ((BUSES[1] / "drivers/leds-cat9532", f"{self.bus}-0063"),
                                   (BUSES[0] / "drivers/leds-cat4016", "leds-cat4016")):
                guest.write(driver / "unbind", device)
                guest.write(driver / "bind", device)
            self.light()

    def test_a_blink_keeps_its_rate_and_a_fast_trigger_ends_as_last_asked(self):
        self.load()
        write_led("cat4016::led4", "timer", "trigger")
        guest.events()
        time.sleep(5)
        shown = [event for event in guest.events() if event.source == "chain"]
        self.assertBlinks(guest.history(shown, 0), 500, 500, "10", "0", within_ms=5)

        for name in NAMES:
            write_led(name, "board", "trigger")
        self.knob("storm_ms", 1)
        time.sleep(1)
        guest.put("storm_ms", 0)
        for name in NAMES:
            write_led(name, "none", "trigger")
        self.light()

    def test_a_wrong_parameter_is_named_and_leaves_nothing(self):
        plugged = everything()
        bus, gpio = f"i2c_bus={self.bus}", "gpio_chip=usb-gpio"
        for options, error, message in (
                ("", errno.EINVAL, "give i2c_bus .* or gpio_chip"),
                ("i2c_bus=99", errno.ENODEV, "i2c_bus=99: there is no such bus"),
                ("i2c_bus=-2", errno.ENODEV, "i2c_bus=-2: there is no such bus"),
                ("i2c_bus=usb", errno.EINVAL, "invalid for parameter .i2c_bus"),
                (f"{bus} address=60", errno.EINVAL, "address=0x3c: it must be 0x60 to 0x67"),
                (f"{bus} address=0x68", errno.EINVAL, "address=0x68: it must be 0x60 to 0x67"),
                (f"{bus} address=0x61 {CHAIN}", errno.ENODEV, "address=0x61: no CAT9532 answers"),
                (f"address=0x63 {CHAIN}", errno.EINVAL, "address needs i2c_bus"),
                (f"{bus} pins=5,2,7", errno.EINVAL, "pins and chips need gpio_chip"),
                (f"{bus} chips=2", errno.EINVAL, "pins and chips need gpio_chip"),
                ("gpio_chip=usb pins=5,2,7", errno.ENODEV, "gpio_chip=usb: no GPIO chip has"),
                (gpio, errno.EINVAL, "pins must be three different lines"),
                (f"{gpio} pins=5,2", errno.EINVAL, "pins must be three different lines"),
                (f"{gpio} pins=5,2,5", errno.EINVAL, "pins must be three different lines"),
                (f"{gpio} pins=5,2,7,1", errno.EINVAL, "invalid for parameter .pins"),
                (f"{self.expander} {gpio} pins=5,2,8", errno.ENODEV, "pins=5,2,8: usb-gpio cannot"),
                (f"{gpio} pins=5,2,7 chips=0", errno.EINVAL, "chips=0: it must be 1 to 256"),
                (f"{gpio} pins=5,2,7 chips=257", errno.EINVAL, "chips=257: it must be 1 to 256")):
            self.assertErrno(error, self.load, options)
            self.assertRegex(LOG.take()[-1], message)
            self.assertEqual(everything(), plugged, options)
        self.load()
        self.light()

    def test_an_address_in_use_is_named(self):
        guest.write(BUSES[1] / f"devices/i2c-{self.bus}/new_device", "other 0x63")
        self.assertErrno(errno.EBUSY, self.load)
        self.assertRegex(LOG.take()[-1], "address=0x63: cannot add a device there")

    def test_a_missing_driver_is_named(self):
        for driver in ("leds-cat9532", "leds-cat4016"):
            guest.unload(driver)
            try:
                self.assertErrno(errno.ENODEV, self.load)
            finally:
                guest.load(driver)
            self.assertLogged(f"{driver} is missing")

    def test_an_unplug_under_triggers_removes_the_leds_and_ends_the_retries(self):
        chance = random.Random(28)
        self.knob("storm_ms", 1)
        for _ in range(8):
            self.load()
            self.light()
            for name in sorted(NAMES):
                write_led(name, chance.choice(("timer", "heartbeat", "board")), "trigger")
            time.sleep(chance.random() / 5)
            self.unplug(chance.choice((0, 0.005, 0.3)))
            self.assertEqual(self.names(), set())
            self.assertEqual(list(Path("/sys/bus").glob("*/drivers/leds-cat*/*/driver")), [])
            for line in LOG.take():
                self.assertRegex(line, "cannot update the (chip|chain)|callbacks suppressed")
            time.sleep(RECOVER)
            self.assertLogged()

            guest.unload("cat-example-board")
            self.assertEqual(everything(), self.before)
            guest.command("cycle expander")
            self.plug()

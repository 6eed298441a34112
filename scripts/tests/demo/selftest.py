# SPDX-License-Identifier: GPL-2.0-only
"""Runs examples/selftest.sh, and compares what it says with what the models show."""

import subprocess
import time

from board import gpiod, guest, picture
from ..user_space.harness import read_led, set_led

guest.start()
chips = guest.find_chips()
for chip in chips:
    chip.fit()
assert subprocess.run("examples/selftest.sh").returncode == 1, "it passes with no driver"
for driver in guest.DRIVERS:
    guest.load(driver)
set_led("red:indicator-0", "heartbeat", "trigger")
set_led("white:backlight", 40)

grey = next(chip for chip in chips if chip.path.name == "spi1.0")
named, dimmed = [], 0
with subprocess.Popen(["examples/selftest.sh", "--lines"], stdout=subprocess.PIPE,
                      text=True) as script:
    for line in script.stdout:
        time.sleep(0.1)
        name, _, words = line.strip().rpartition(": ")
        lit = sum(len(picture.lit(chip)) for chip in chips)
        if words.startswith("fully lit"):
            named.append(name)
            assert lit == {"white:backlight": 2, "rgb:status": 3}.get(name, 1), (line, lit)
        elif words == "dim" and name == "white:bar-0":
            dimmed = picture.shares(grey)[0]
        elif words == "dark":
            assert lit == 0, (line, lit)
assert script.returncode == 0
assert sorted(named + ["panel"]) == sorted(name for chip in chips for name in chip.leds), named
assert "[heartbeat]" in read_led("red:indicator-0", "trigger")
assert read_led("white:backlight") == "40"
assert round(31 * dimmed) == 8, dimmed

# Without --lines, a relay stays as it is.
gpiod.gpioset(None, {"panel15": 1})
guest.events()
guest.put("i2c1/dead", 1)
assert subprocess.run("examples/selftest.sh", stdout=subprocess.DEVNULL).returncode == 1
panel = next(chip for chip in chips if chip.path.name == "spi0.0")
frames = [int(event.text.split()[0], 16) for event in guest.events()
          if (event.source, event.kind) == (panel.name, "show")]
assert {frame >> 2 for frame in frames} == {1 << 13}, frames

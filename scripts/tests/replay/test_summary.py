# SPDX-License-Identifier: GPL-2.0-only
"""What goes to standard error: the summary, the notes and the progress."""

import os
import pty
import re
import subprocess
from contextlib import suppress

from . import exports
from .captures import MS, US, Bus, Chain, Pump, ReplayTest, Result


def notes(result: Result) -> list[str]:
    return re.findall("^note: (.*)", result.err, re.M)


class Summary(ReplayTest):
    def test_a_good_capture(self) -> None:
        self.assertEqual(self.clean(Chain().frame(1).frame(1).frame(2)).err,
                         "States: 3, of which 1 unknown\nRules not judged: 0\n"
                         "Datasheet rules broken: 0\n")

    def test_each_broken_rule_comes_once(self) -> None:
        chain = Chain().latch(19).latch(7).latch(12).set(clk=1).wait(15).set(clk=0)
        self.assertEqual(self.replay(chain).err.splitlines()[-4:], [
            "Broken: tcwh, 1 time, first at 0.000004053 s, worst 15 ns, minimum 20 ns "
            "(CLK high for under 20 ns)",
            "Broken: tlwh, 3 times, first at 0.000001019 s, worst 7 ns, minimum 20 ns "
            "(LATCH high for under 20 ns)",
            "Rules not judged: 0", "Datasheet rules broken: 4"])

    def test_the_worst_of_a_maximum_is_the_largest(self) -> None:
        result = self.replay(Pump().wake().write(1, 18).write(1, 20).write(1, 17))
        self.assertRegex(result.err, "DATA, 3 times, .* worst 20 pulses, maximum 16 pulses")

    def test_the_rate_that_it_names_judges_the_rules(self) -> None:
        for capture, hz, count, rate in (
                (Chain().frame(1), 10**7, 6, "250 MHz"),
                (Chain().frame(1), 2 * 10**8, 3, "250 MHz"),
                (Pump().wake().write(1, 1), 2 * 10**6, 2, "5 MHz"),
                (Pump().wake(9900).write(1, 1), 6_250_000, 1, "12.5 MHz")):
            with self.subTest(chip=capture.chip, hz=hz):
                result = self.clean(capture.vcd(hz), CHIP=capture.chip)
                self.assertEqual(len(result.not_judged), count)
                self.assertIn(f"not judged: {count}; a sample rate of {rate} would", result.err)
                again = self.replay(capture.vcd(hz), CHIP=capture.chip, RATE=rate)
                self.assertEqual(again.not_judged, [])


class Notes(ReplayTest):
    def test_a_duty_without_a_rate(self) -> None:
        result = self.clean(Bus().message(0xc0, 5, 64).message(0xc0, 7, 0xcd))
        self.assertIn("4=on 5=unknown 6=off 7=unknown", result.states[-1])
        self.assertEqual(notes(result), ["from 0.000570000 s, pins 5, 7 have a duty of 25.0%; "
                                         "the rate is unknown, as PSC1 was not seen"])
        self.assertEqual(notes(self.clean(Bus().message(0xc0, 0x14, 0, 64, 0xff))), [])

    def test_a_duty_without_pins(self) -> None:
        self.assertEqual(notes(self.clean(Bus().message(0xc0, 3, 192))),
                         ["engine 0 ends with a duty of 75.0%; its rate and pins are unknown"])

    def test_a_fade_gets_few_notes_and_its_last_duty(self) -> None:
        found = notes(self.clean(Bus().message(0xc0, 6, 2).message(0xc0, 3, *range(1, 33))))
        self.assertEqual(len(found), 12)
        self.assertIn("21 more changes", found[-2])
        self.assertIn("pin 0 has a duty of 12.5%", found[-1])

    def test_pins_that_start_without_a_level(self) -> None:
        """pig2vcd writes neither a time nor a value until a pin goes high."""
        text = "$version pig2vcd V1 $end\n" + Chain(blank=0).frame(0x8001).frame(2).vcd()
        text = re.sub("(?m)^#0 .*\n", "", text)
        result = self.clean(text, WIRES="clk=clk sin=sin latch=latch")
        self.assertEqual(result.states, ["unknown", "0x2"])
        self.assertEqual(re.findall(r"(\w+), on the .*, had no level until (\S+) s", result.err),
                         [("clk", "0.000001100"), ("sin", "0.000001000"), ("latch", "0.000004300")])
        self.assertIn("blank, on the channel blank, has no level in the whole capture",
                      notes(self.clean(text)))

    def test_a_file_that_starts_late_has_its_levels(self) -> None:
        rows = exports.logic2(Chain().frame(1), lambda ns: exports.decimal(ns + MS))
        for text in (exports.csv(rows), Chain().frame(1).vcd().replace("#0 ", "#500 ")):
            self.assertNotIn("no level", self.clean(text).err)


class Progress(ReplayTest):
    def on_a_terminal(self) -> str:
        """Replays the last capture again."""
        ours, theirs = pty.openpty()
        output = b""
        with subprocess.Popen([os.environ["REPLAY"], self.work / "capture"], stdout=theirs,
                              stderr=theirs, env={**os.environ, "CHIP": "cat4016"}):
            os.close(theirs)
            # The end of a terminal's output is an error.
            with suppress(OSError):
                while data := os.read(ours, 65536):
                    output += data
        os.close(ours)
        return output.decode().replace("\r\n", "\n")

    def test_a_long_file_shows_it_and_leaves_no_trace(self) -> None:
        chain = Chain()
        for value in range(3000):
            chain.frame(value).wait(50 * US)
        for data in exports.each_format(chain):
            piped = self.clean(data)
            self.assertNotIn("%", piped.err)
            output = self.on_a_terminal()
            self.assertRegex(output, r"\rReplaying: +\d+%")
            left = re.sub(r"(\r[\w ]+: +\d+%)+\r +\r", "", output)
            self.assertEqual(sorted(left.split("\n")), sorted((piped.out + piped.err).split("\n")))

    def test_a_short_file_shows_none(self) -> None:
        self.clean(exports.session(Chain().frame(1)))
        self.assertNotIn("%", self.on_a_terminal())

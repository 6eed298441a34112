# SPDX-License-Identifier: GPL-2.0-only
"""CSV files. test_reader.py has their dialects."""

from .captures import MS, US, Bus, Chain, Pump, ReplayTest
from .exports import TABLES, csv, decimal, every_sample, logic2, sigrok, with_decimal_commas

HEADER = "Time [s],clk,sin,latch\n"
ADVICE = ".*Export CSV with a column for each channel"


class Tables(ReplayTest):
    def test_each_chip_gives_what_its_vcd_gives(self) -> None:
        for capture in (Chain().frame(5).latch(19), Pump().wake().write(7, 1),
                        Bus(2000).message(0xc0, 6, 0x55)):
            expected = self.replay(capture.vcd(state_rate=False), CHIP=capture.chip)
            self.assertEqual(expected.status, 1)
            self.assertEqual(self.replay(csv(logic2(capture)), CHIP=capture.chip), expected)

    def test_a_rate_is_found_from_rounded_times(self) -> None:
        text = csv(logic2(Chain().frame(0x801, half=137), hz=24 * 10**6))
        self.assertIn("sample period of 41.6667 ns", self.clean(text).out)

    def test_a_stated_rate_is_taken(self) -> None:
        text = "#Sample rate: 2.5e+07Hz\n" + csv(logic2(Chain().frame(1, half=200)))
        self.assertIn("sample period of 40 ns", self.clean(text).out)

    def test_only_shifted_times_get_a_note(self) -> None:
        notes = [self.clean(csv(table(Chain().frame(1)))).err for table in TABLES[:3]]
        self.assertNotIn("count from its start", notes[0])
        self.assertIn("starts before time 0; the times below count from its start", notes[1])
        self.assertIn("has dates for times; the times below count from its start", notes[2])

    def test_units_and_time_zones(self) -> None:
        for label, first, second, time in (
                ("Time [ms]", "1", "2.5", "0.002500000"), ("time_us", "0", "25e-1", "0.000002500"),
                ("Time", "0", "+.25", "0.250000000"),
                ("Time [s]", "1700000000", "1700000000.000000019", "1700000000.000000019"),
                ("Time [s]", "2024-03-31T01:59:59.5+01:00", "2024-03-31T03:00:00+0200",
                 "0.500000000"),
                ("Time [s]", "2024-02-29 23:00:00-01", "2024-03-01T00:00:01Z", "1.000000000")):
            with self.subTest(second):
                text = f"{label},clk,sin,latch,vdd\n{first},0,0,0,1\n{second},0,0,0,0\n"
                self.assertIn(f"\n{time} s  0x0\n", "\n" + self.clean(text).out)

    def test_x_in_the_middle_is_unknown(self) -> None:
        chain = Chain().frame(1).set(clk="x", sin="x", latch="x").wait(US)
        chain.set(clk=0, sin=0, latch=0).wait(US).frame(2)
        self.assertEqual(self.clean(csv(logic2(chain))).states,
                         ["unknown", "0x1", "unknown", "0x2"])

    def test_samples_need_a_rate(self) -> None:
        chain = Chain().frame(0x801)
        rows = every_sample(chain, 10**7)
        for text, wires in (
                (csv([["logic"] * 3, *rows]), "clk=D0 sin=D1 latch=D2"),
                (csv([["; Channels (3/3): 0, 1, 2"], ["0", "1", "2"], *rows]),
                 "clk=0 sin=1 latch=2"),
                (csv([["Sample", *chain.names], *logic2(chain, lambda ns: str(ns // 100))[1:]]),
                 "")):
            self.assert_refused(self.replay(text, WIRES=wires), "nor a sample rate; add RATE=")
            self.assertIn("0.000004300 s  0x801", self.clean(text, WIRES=wires, RATE="10M").out)

    def test_two_columns_with_one_name(self) -> None:
        text = csv(logic2(Chain().frame(1))).replace("sin", "clk")
        self.assert_refused(self.replay(text), "name one of: column2.clk, column3.clk$")
        self.assertEqual(self.clean(text, WIRES="clk=column2.clk sin=column3.clk").states[1], "0x1")

    def test_an_analog_column_is_passed_over_but_a_damaged_one_is_not(self) -> None:
        text = csv(sigrok(Chain().frame(1))).replace("A0", "VDD")
        self.assertIn('VDD has "3.3" in line 5, so it is not taken', self.clean(text).err)
        text = "Time [s],clk,sin,latch,blank\n0,0,0,0,0\n1,0,0,0,2\n"
        self.assert_refused(self.replay(text), 'blank has "2" in line 3')

    def test_what_is_refused(self) -> None:
        cases: list[tuple[str | bytes, str]] = [
            ("Time[s], Data[Hex]\n0.0, 0\n0.1, 1\n", "packed into one column" + ADVICE),
            ("#Digilent WaveForms Logic Analyzer Raw Data\n\nTime (s),Data\n0,0\n1e-6,1\n",
             "packed into one column" + ADVICE),
            ("Time [s],All\n0,0\n0.1,5\n", 'All has "5" in line 3, so it is packed' + ADVICE),
            (b"<SALEAE>\0\0\0\0", "Saleae's binary format" + ADVICE),
            (bytes([0, 1, 3, 1] * 200), "may be a binary export" + ADVICE),
            ("Time[s], clk, Time[s], sin\n0, 0, 0, 0\n", "more than one column of times"),
            ("#Sample rate: 1MHz\nZeit,clk,sin,latch\n0.5,0,0,0\n", 'no column labelled "Time'),
            ("0.0,0,0,0\n", "line 1: no header names"), (HEADER, "no row follows"),
            ("Time,clk,sin,latch\n0,0,0,0\n100,1,0,0\n", "whole numbers for times, and no unit"),
            ("; Channels (1/1): a\nMETA samplerate: 1000\nsamples,logic\n0,0\n0,1\n0,0\n0,0\n",
             "export it without dedup"),
            (HEADER + "2,0,0,0\n1,1,0,0\n", "line 3: the time goes back"),
            (HEADER + "0,0,0,0\n#VALUE!,1,0,0\n", 'line 3: "#VALUE!" is no time'),
            (HEADER + "0,0,0,0\n1.000.004.500,1,0,0\n", "is no time"),
            (HEADER + "0,0,0,0\n2024-01-01T00:00:00Z,1,0,0\n", "is no time"),
            (HEADER + "0,0,0,0\n1e10,1,0,0\n", "too large"),
            (HEADER + "0,0,0,0\n0,5,1,0,0\n", "line 3: the row has 5 cells"),
            (HEADER + "0,0,0,0\n1,1,0\n2,0,0,0\n", 'latch has "" in line 3'),
            (HEADER + "0,0,0,0\n1,1\0,0,0\n", "line 3: this is no line of text")]
        for text, message in cases:
            with self.subTest(message):
                self.assert_refused(self.replay(text), message)


class Spreadsheets(ReplayTest):
    def test_times_that_no_longer_tell_the_order(self) -> None:
        chain = Chain().wait(MS).frame(0x801)
        for form in (".2E", ".6f"):
            rows = with_decimal_commas(logic2(chain, lambda ns: format(ns / 10**9, form)))
            self.assert_refused(self.replay(csv(rows, ";")), "rounded.*no longer tell the order")

    def test_rounding_that_keeps_the_order_limits_what_is_judged(self) -> None:
        """Ten digits leave steps of 100 ns after 100 s, so the times no longer show 1 ns."""
        chain = Chain().wait(19).frame(1, half=US).wait(100_000 * MS)
        chain.wait(-chain.now % 100 + 40).set(latch=1).wait(20).set(latch=0).wait(850).set(clk=1)
        self.assertEqual(self.clean(csv(logic2(chain))).not_judged, [])
        result = self.clean(csv(logic2(chain, lambda ns: f"{ns / 10**9:.10g}")))
        self.assertIn("seem rounded to 100 ns", result.err)
        self.assertIn("tlwh", result.not_judged)

    def test_a_rate_is_found_under_the_rounding(self) -> None:
        """The pause after LATCH is 801 ns, and shows as 790 ns."""
        chain = Chain().wait(15_000 * MS)
        for value in range(8):
            chain.shift(value, half=137).set(latch=1).wait(137).set(latch=0).wait(801 - 137)
        result = self.clean(csv(logic2(chain, lambda ns: f"{ns / 10**9:.10g}", 24 * 10**6)))
        self.assertIn("sample period of 41.6667 ns", result.out)
        self.assertIn("Tlsu", result.not_judged)

    def test_dropped_zeros_are_no_rounding(self) -> None:
        chain = Chain().latch(19).wait(2000 * MS - 2019).set(sin=1)
        result = self.replay(csv(logic2(chain, lambda ns: decimal(ns).rstrip("0"))))
        self.assertRegex(result.out, "broken tlwh: measured 19 ns")

    def test_levels_in_the_format_of_the_times(self) -> None:
        header, *rows = logic2(Chain().frame(0x801))
        for form in (".9f", ".3E"):
            cells = [[format(float(cell), form) for cell in row] for row in rows]
            text = csv([header, *with_decimal_commas(cells)], ";")
            self.assertEqual(self.clean(text).states, ["unknown", "0x801"])

# SPDX-License-Identifier: GPL-2.0-only
"""What needs no boot: LABELS, whole trees, and the telling of slips from other kernels' names."""

import os
import tempfile
import unittest
from pathlib import Path

from board import BoardError, fdt, overlay
from board.labels import Labels
from board.verify import spelling

TOP = Path(__file__).resolve().parents[3]
SOURCE = Path(os.environ["KERNEL"]) / "source"
BOARD = overlay.compile_text((TOP / "dts/virtual-board.dts").read_text(), "-@")
CHIP = 'chip@60 { compatible = "onnn,cat9532"; reg = <0x60>; %s };'


def merged(text, labels=""):
    with tempfile.TemporaryDirectory() as folder:
        tree, path = Path(folder, "board.dtb"), Path(folder, "mine")
        tree.write_bytes(BOARD)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        overlay.merge(tree, path, SOURCE, Labels(BOARD, labels))
        return fdt.read(tree.read_bytes())


class Overlays(unittest.TestCase):
    def error(self, *arguments):
        with self.assertRaises(BoardError) as caught:
            merged(*arguments)
        return str(caught.exception)

    def test_source_and_compiled(self):
        text = "&i2c3 { %s };" % (CHIP % "reset-gpios = <&gpio4 1 1>;")
        for form in text, overlay.compile_text(f"/dts-v1/; /plugin/; {text}"):
            tree = merged(form, "i2c3=i2c2, &gpio4 = &gpio3")
            self.assertEqual(tree["/soc/i2c2-mock/chip@60"].cell("reset-gpios"),
                             tree["/soc/gpio3-mock"].cell("phandle"))

    def test_the_boards_own_labels_can_be_swapped(self):
        tree = merged("&i2c1 { one { }; }; &i2c2 { two { }; };", "i2c1=i2c2 i2c2=i2c1")
        self.assertLessEqual({"/soc/i2c2-mock/one", "/soc/i2c1-mock/two"}, tree.keys())

    def test_the_line_to_add_keeps_parts_apart(self):
        text = "&i2c1 { %s }; &twi4 { %s };" % (
            CHIP % "reset-gpios = <&gpio4 1 1>; vcc-supply = <&vcc5v0>;",
            CHIP % "reset-gpios = <&gpio5 1 1>; vcc-supply = <&reg_1v5>;")
        error = self.error(text, "gpio4=gpio2")
        self.assertIn("unknown label gpio5, reg_1v5, twi4, vcc5v0;", error)
        line = "gpio4=gpio2 gpio5=gpio3 reg_1v5=vdd_3v3_reg twi4=i2c2 vcc5v0=vdd_5v0_reg"
        self.assertTrue(error.endswith(f"\n  LABELS='{line}'"), error)
        self.assertIn("/soc/i2c2-mock/chip@60", merged(text, line))

    def test_wrong_labels(self):
        for labels, message in (("i2c3", "'i2c3' is not YOURS=THE_BOARDS"),
                                ("i2c1=i2c3", "the virtual board has no i2c3"),
                                ("a=i2c1 a=i2c2", "gives a twice")):
            self.assertIn(message, self.error("&i2c1 { };", labels))

    def test_a_whole_tree_gets_the_way_out(self):
        for tree in (BOARD, (TOP / "dts/virtual-board.dts").read_text(),
                     '/dts-v1/;\n#include "imx8mm.dtsi"\n&i2c3 { };'):
            self.assertIn("Move the LED nodes into such a .dtsi", self.error(tree))
        self.assertNotIn(".dtsi", self.error("&i2c1 { oops };"))


class Spelling(unittest.TestCase):
    def test_triggers_with_a_slip(self):
        for typed, meant in {"hartbeat": "heartbeat", "Heartbeat": "heartbeat", "tiemr": "timer",
                             "heart-beat": "heartbeat", "timer ": "timer", "net-dev": "netdev",
                             "default_on": "default-on", "on": "default-on", "mcc1": "mmc1",
                             "disk_activity": "disk-activity", "phy1-tx": "phy1tx"}.items():
            self.assertFalse(spelling.is_trigger(typed, []), typed)
            self.assertEqual(spelling.meant_trigger(typed), meant)

    def test_triggers_of_other_kernels(self):
        for name in "mmc2", "cpu12", "phy1tpt", "hci0-power", "usbport", "panic", "kbd-numlock":
            self.assertTrue(spelling.is_trigger(name, []), name)
        for name in ("BAT0-charging", "stmmac-0:01:link", "ath9k-phy0", "wifi-activity", "input",
                     "cm3605", "ata1", "off", "usr", "wlan", "keep", "mmc0-activity"):
            self.assertIsNone(spelling.meant_trigger(name), name)

    def test_compatibles(self):
        for typed in "onnn,cat4061", "onsemi,cat4016", "cat4016", "onnn.cat4016", "onnn,CAT-4016":
            self.assertEqual(spelling.meant_compatible(typed), "onnn,cat4016", typed)
        for other in "onnn,cat9554", "onnn,cat9534", "nxp,pca9532", "catalyst,24c32":
            self.assertIsNone(spelling.meant_compatible(other), other)

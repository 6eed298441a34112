# SPDX-License-Identifier: GPL-2.0-only
"""On the host: a vendor's kernel whose bindings cannot be read does not stop the demo."""

import tempfile
import unittest
from pathlib import Path

from board import bindings


class Unreadable(unittest.TestCase):
    def test_no_bindings(self):
        (text,) = bindings.unknown_properties(Path("/nowhere"), Path("/nowhere"))
        self.assertIn("property names were not checked", text)

    def test_a_binding_that_is_not_yaml(self):
        with tempfile.TemporaryDirectory() as name:
            common = Path(name, bindings.BINDINGS, "leds/common.yaml")
            common.parent.mkdir(parents=True)
            common.write_text("properties: [")
            Path(name, "tree/led@0").mkdir(parents=True)
            Path(name, "tree/compatible").write_text("onnn,cat4016\0")
            (text,) = bindings.unknown_properties(Path(name, "tree"), Path(name))
        self.assertRegex(text, "^property names were not checked: .*leds/common.yaml")

# SPDX-License-Identifier: GPL-2.0-only
"""On the host: the demo's reader of bindings, against PyYAML."""

import os
import unittest
from pathlib import Path

import yaml

from board import bindings

KERNEL = Path(os.environ["KERNEL"]) / "source" / bindings.BINDINGS


def keys_by_pyyaml(value, above=()):
    if isinstance(value, list):
        for item in value:
            yield from keys_by_pyyaml(item, above)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield (*above, key)
            yield from keys_by_pyyaml(inner, (*above, key))


def keys_by_reader(entry, above=()):
    for inner in entry.entries:
        yield (*above, inner.key)
        yield from keys_by_reader(inner, (*above, inner.key))


class Reader(unittest.TestCase):
    def test_finds_the_same_keys(self):
        ours = sorted(bindings.OURS.glob("*.yaml"))
        self.assertEqual(len(ours), 3)
        for path in (*ours, KERNEL / "leds/common.yaml", KERNEL / "leds/leds-class-multicolor.yaml",
                     *KERNEL.glob("spi/*peripheral-props.yaml")):
            with self.subTest(path.name):
                self.assertEqual(list(keys_by_reader(bindings.read(path))),
                                 list(keys_by_pyyaml(yaml.safe_load(path.read_bytes()))))

    def test_says_so_if_the_kernel_has_no_bindings(self):
        (text,) = bindings.unknown_properties(Path("/nowhere"), Path("/nowhere"))
        self.assertIn("property names were not checked", text)

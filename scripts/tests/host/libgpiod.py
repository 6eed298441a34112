# SPDX-License-Identifier: GPL-2.0-only
"""board/gpiod.py on the host, against mock tools that answer as libgpiod's releases do."""

import os
import shlex
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from board import BoardError, gpiod

# A call, and its command in versions 1 and 2.
COMMANDS = (
    (lambda: gpiod.set_command("1-0060", {8: 0, 9: 1}),
     "gpioset 1-0060 8=0 9=1", "gpioset -t0 -c gpiochip7 8=0 9=1"),
    (lambda: gpiod.set_command(None, {"spare8": 0}),
     "gpioset gpiochip7 8=0", "gpioset -t0 spare8=0"),
    (lambda: gpiod.set_command("gpiochip2", {4: 1}, hold=True, drive="open-drain"),
     "gpioset --mode=signal --drive=open-drain gpiochip2 4=1",
     "gpioset --drive=open-drain -c gpiochip2 4=1"),
    (lambda: gpiod.get_command("gpiochip2", [4, 5], bias="disabled", active_low=True),
     "gpioget --bias=disable --active-low gpiochip2 4 5",
     "gpioget --numeric --bias=disabled --active-low -c gpiochip2 4 5"),
    (lambda: gpiod.info_command("1-0060"), "gpioinfo 1-0060", "gpioinfo -c gpiochip7"),
    (lambda: gpiod.monitor_command("gpiochip2", [3], "rising"),
     "gpiomon --line-buffered --rising-edge --format=%o:%e gpiochip2 3",
     "gpiomon --edges=rising --format=%o:%e -c gpiochip2 3"),
    (lambda: gpiod.monitor_command("1-0060", [3], debounce_ms=30),
     f"{sys.executable} -m board.lines gpiochip7 both 30000 3",
     "gpiomon --edges=both --debounce-period=30ms --format=%o:%e -c gpiochip7 3"))
# As versions 1.6.3, 2.2.4 and 2.2.1 print it.
INFO = ('''gpiochip7 - 3 lines:
\tline   0:      unnamed       kernel   input  active-high [used]
\tline   1:     "output"       unused   input  active-high
\tline   2:      "a fan"  "my output"  output   active-low [used open-drain]
''', '''gpiochip7 - 3 lines:
\tline   0:\tunnamed         \tinput consumer="kernel"
\tline   1:\t"output"        \tinput
\tline   2:\t"a fan"         \toutput active-low drive=open-drain consumer="my output"
''', '''gpiochip7 - 3 lines:
\tline   0:\tunnamed         \tinput consumer=kernel
\tline   1:\t"output"        \tinput
\tline   2:\t"a fan"         \toutput active-low drive=open-drain consumer=my output
''')


class Syntax(unittest.TestCase):
    def install(self, banner):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        answers = {**dict.fromkeys(("gpioset", "gpioget", "gpiomon", "gpioinfo"), banner),
                   "gpiofind": "gpiochip7 8",
                   "gpiodetect": "gpiochip1 [11-0060] (16 lines)\ngpiochip7 [1-0060] (16 lines)"}
        for name, answer in answers.items():
            Path(folder.name, name).write_text(f"#!/bin/sh\necho {shlex.quote(answer)}\n")
            Path(folder.name, name).chmod(0o755)
        path = mock.patch.dict(os.environ, PATH=folder.name)
        path.start()
        self.addCleanup(path.stop)
        gpiod.version.cache_clear()

    def test_commands(self):
        for version, banner in ((1, "gpioset (libgpiod) v1.6.3"), (2, "gpioset (libgpiod) v2.2.4"),
                                (2, "gpioset v2.3 (libgpiod v2.3)")):
            self.install(banner)
            self.assertEqual([" ".join(row[0]()) for row in COMMANDS],
                             [row[version] for row in COMMANDS])

    def test_output(self):
        for text in INFO:
            self.assertEqual(gpiod.parse_info(text), [
                ("", "kernel", False, False), ("output", "", False, False),
                ("a fan", "my output", True, True)])
        for text in ("3:0\n12:1\n", "3:2\n12:1\n"):
            self.assertEqual(gpiod.parse_edges(text), [(3, 0), (12, 1)])

    def test_an_unknown_version_or_label_is_named(self):
        self.install("gpioset (libgpiod) v3.0")
        self.assertRaisesRegex(BoardError, "not from libgpiod 1 or 2.*v3.0", gpiod.version)
        self.assertRaisesRegex(BoardError, "label 1-0061", gpiod.device, "1-0061")

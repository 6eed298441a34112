# SPDX-License-Identifier: GPL-2.0-only
"""The check of the manual passes good pages, and finds each kind of fault."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

README = """\
# Name

See [Guide](Documentation/guide.rst), [The supply](Documentation/guide.rst#the-supply),
[What's left](#whats-left) and [a site](https://example.org/#any).

![A picture](Documentation/picture.svg)

```sh
echo [not](a-link)
```

## What's left

| Page | Topic |
| --- | --- |
| One | All of it |
"""

GUIDE = """\
=====
Guide
=====

See `Tables`_, `The supply <guide.rst#the-supply>`__ and `any words <picture.svg>`__.

The supply
==========

Some text.

Tables
======

======== ==========================
Name     Meaning
======== ==========================
one      A cell that runs over the
         next line.
two      Another cell.
======== ==========================

.. list-table::

   * - A first cell that runs over
       two lines
     - No full stop
   * - Another
     - A full stop.
"""


class Pages(unittest.TestCase):
    def check(self, old="", new=""):
        """Runs the check on the good pages, with one change."""
        self.assertTrue(not old or (README + GUIDE).count(old) == 1, old)
        with tempfile.TemporaryDirectory() as folder:
            top = Path(folder, "project")
            (top / "Documentation").mkdir(parents=True)
            (top.parent / "outside").touch()
            (top / "Documentation/picture.svg").touch()
            (top / "README.md").write_text(README.replace(old, new))
            (top / "Documentation/guide.rst").write_text(GUIDE.replace(old, new))
            return subprocess.run([sys.executable, "-m", "tests.manual.pages", top],
                                  capture_output=True, text=True)

    def finds(self, message, *changes):
        for old, new in changes:
            with self.subTest(new):
                done = self.check(old, new)
                self.assertEqual(done.returncode, 1)
                self.assertRegex(done.stderr, rf"^(README.md|Documentation/guide.rst): .*{message}")

    def test_good_pages_pass(self):
        done = self.check()
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_warnings(self):
        self.finds("line 10: Inline literal", ("Some text.", "Some ``text."))
        self.finds("Unknown target", ("`Tables`_", "`Chairs`_"))
        self.finds("Duplicate", ("Some text.", "Some text.\n\nTables\n======\n\nMore."))
        self.finds("disabled", ("Some text.", ".. include:: picture.svg"))

    def test_links_to_no_file(self):
        self.finds("no file", ("<picture.svg>", "<gone.svg>"), ("<picture.svg>", "<../../outside>"),
                   ("(Documentation/guide.rst)", "(guide.rst)"), ("/picture.svg)", "/gone.svg)"))

    def test_links_to_no_section(self):
        self.finds("no section", ("#the-supply>", "#supply>"), ("#the-supply)", "#The-supply)"),
                   ("#whats-left", "#what-s-left"), ("<picture.svg>", "<picture.svg#top>"))

    def test_links_by_another_name(self):
        self.finds('call it "The supply"', ("`The supply <", "`power <"))
        self.finds('call it "Guide"', ("[Guide]", "[here]"))

    def test_rows_that_fall_apart(self):
        self.finds("mid-sentence", ("         next line.", "and more next line."))
        self.finds("full stop", ("over the\n         next", "on\nand more next"))
        self.finds("only a first cell", ("Another cell.", "Another cell.\nand more"),
                   ("All of it |", "All\nof it |"))

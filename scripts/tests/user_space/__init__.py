# SPDX-License-Identifier: GPL-2.0-only
"""User-space tests. They run on the virtual board; see __main__.py."""

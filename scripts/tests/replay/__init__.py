# SPDX-License-Identifier: GPL-2.0-only
"""Tests of `make replay` and feed.sh; scripts/checks/replay.sh runs them."""

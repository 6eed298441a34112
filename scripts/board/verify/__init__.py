# SPDX-License-Identifier: GPL-2.0-only
"""`make verify`, as it runs on the board: the checks of a product's overlay."""

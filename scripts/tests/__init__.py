# SPDX-License-Identifier: GPL-2.0-only
"""What the scripts of scripts/checks run: a folder for each subject, with its data."""

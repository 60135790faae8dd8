"""Operators and systems as users hold them, and their factors.

Start with `operator` and `system`. The search for factors is in `factors`.
"""

"""The place of a constant for which no closed form is known."""

from __future__ import annotations

import sympy as sp


class Unnamed(sp.Dummy):
    """Each is a symbol of its own. A value is closed if all of them cancel from it."""

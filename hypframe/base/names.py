"""Names of variables, and the reserved keys of `Ring.symbols`."""

from __future__ import annotations

from collections.abc import Container
from typing import cast

from hypframe.base.errors import FieldError
from hypframe.base.types import Symbol

# The key of `Ring.symbols` that holds the index of typed recurrences.
INDEX = "<index>"
# The key that holds pairs of a plain symbol and the caller's own, where assumptions were set aside.
ASSUMED = "<assumed>"
# The key that holds the values of the variables at the index 0, where they are sequences with constant recurrences.
START = "<start>"
# The key that holds a ring and a period, where the variables are those of that ring at the multiples of the period.
SECTION = "<section>"


def variable_name(variable: object) -> str:
    """The name of a field's variable, given as text or as a SymPy symbol."""
    if getattr(variable, "is_Symbol", False):
        return str(cast("Symbol", variable).name)
    if not (isinstance(variable, str) and variable.isidentifier()):
        raise FieldError(f"a variable must be a name or a SymPy symbol, not {variable!r}")
    return variable


def fresh_name(stem: str, taken: Container[str]) -> str:
    name, number = stem, 0
    while name in taken:
        number += 1
        name = f"{stem}{number}"
    return name

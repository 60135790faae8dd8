"""The argument `extension`: which constants a problem is solved over."""

from __future__ import annotations

from hypframe.algebra import Ring
from hypframe.base.errors import InputError
from hypframe.reading.values import as_tree


def constants_for(ring: Ring, extension: object) -> tuple[Ring, bool]:
    """The ring to solve in, and whether to go on to the algebraic closure."""
    if isinstance(extension, bool) or extension is None:
        return ring, bool(extension)
    from hypframe.reading.sympy_trees import to_sympy
    from hypframe.symbolic.numbers import adjoin_value

    for number in extension if isinstance(extension, (list, tuple, set)) else [extension]:
        value = to_sympy(as_tree(number, "extension", {}), {})
        if not (value.is_number and value.is_algebraic is not False):
            raise InputError(f"extension must be True, False or algebraic numbers, not {value}")
        ring = adjoin_value(ring, value).ring
    return ring, False

"""An operator applied to a SymPy expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.base.types import ValueLike, is_sympy
from hypframe.core.field import DifferenceField
from hypframe.forms.writing.writer import along_orbit
from hypframe.reading.sympy_trees import to_sympy, without_polys
from hypframe.reading.values import as_tree
from hypframe.symbolic.values import index_symbol, symbol, to_expr


def apply_operator(field: DifferenceField, coefficients: Sequence[Element], ring: Ring, given: ValueLike) -> sp.Expr:
    """Symbols are matched by name, so the caller's assumptions on them do not matter."""
    names = ring.variables + ring.parameters
    value = given if is_sympy(given) else to_sympy(as_tree(given, "", {}, names), dict(ring.symbols))
    expr = without_polys(cast(sp.Expr, value))
    own = {s.name: s for s in expr.atoms(sp.Symbol)}
    n = own.get(index_symbol(ring).name)
    # In a tower, the first variable is the index too, and stands beside the other variables.
    typed = [name for name in ring.variables if name in own and (ring.affine is None or own[name] != n)]
    if n is not None and not typed:
        sequences = (a.xreplace({index_symbol(ring): n}) for a in along_orbit(field, ring, coefficients))
        terms = [(a, expr.subs(n, n + k)) for k, a in enumerate(sequences)]
    else:
        variables = [own.get(name, symbol(ring, name)) for name in ring.variables]
        images = [
            {v: to_expr(image, variables) for v, image in zip(variables, ring.images(k), strict=True)}
            for k in range(len(coefficients))
        ]
        terms = [
            (to_expr(a, variables), expr.subs(image, simultaneous=True))
            for a, image in zip(coefficients, images, strict=True)
        ]
    renamed = {symbol(ring, name): own[name] for name in ring.parameters if name in own}
    return sp.Add(*(a.xreplace(renamed) * value.xreplace(renamed) for a, value in terms))

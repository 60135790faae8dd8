"""A form without its long polynomials. SymPy takes long over them, and they rarely decide whether it misleads.

Such a polynomial has no pole, and vanishes on no lattice. Its own zeros can swallow a pole only if it divides too.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

_MOST_ATOMS = 30  # in a polynomial that stays


@sp.cacheit
def outline(form: sp.Expr) -> sp.Expr:
    """Each long polynomial is a symbol in it, unless it both multiplies and divides."""
    found = set(_long_polynomials(form, False))
    return form.xreplace({long: sp.Dummy() for long, divides in found if (long, not divides) not in found})


def _long_polynomials(expr: sp.Basic, divides: bool) -> Iterator[tuple[sp.Expr, bool]]:
    if isinstance(expr, sp.Add) and (size := atoms_of_polynomial(expr)):
        yield from [(expr, divides)] * (size > _MOST_ATOMS and not has_degree_one(expr))
    elif isinstance(expr, sp.Piecewise):
        yield from (found for value, _ in expr.args for found in _long_polynomials(value, divides))
    elif isinstance(expr, sp.Pow) and expr.exp.is_Integer:
        yield from _long_polynomials(expr.base, divides != expr.exp.is_negative)
    elif expr.is_Add or expr.is_Mul:
        yield from (found for part in expr.args for found in _long_polynomials(part, divides))


def atoms_of_polynomial(expr: sp.Basic) -> int:
    """Their number, or 0 if it is no polynomial."""
    if isinstance(expr, sp.Pow):
        return atoms_of_polynomial(expr.base) if isinstance(expr.exp, sp.Integer) and expr.exp.p > 0 else 0
    if expr.is_Add or expr.is_Mul:
        sizes = list(map(atoms_of_polynomial, expr.args))
        return sum(sizes) * all(sizes)
    return int(expr.is_Symbol or expr.is_Rational)


def has_degree_one(polynomial: sp.Expr) -> bool:
    return all(term.as_coeff_Mul()[1].is_Atom for term in sp.Add.make_args(polynomial))

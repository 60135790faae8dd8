"""Steps, impulses and cases by inequalities. From some index on, each is a plain expression."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import sympy as sp

from hypframe.base.limits import require_within

_STEPS = (sp.Heaviside, sp.KroneckerDelta, sp.sign, sp.Abs, sp.Max, sp.Min, sp.Piecewise)


def changes(expr: sp.Expr, n: sp.Symbol) -> list[int]:
    """The integers at which, or just after which, the expression may change its form."""
    polynomials = (sp.Poly(test, n) for atom in _steps(expr, n) for test in _tests(atom))
    roots = (low for p in polynomials if p.degree() > 0 for (low, _), _ in p.intervals(eps=sp.Rational(1, 2)))
    found = sorted({int(sp.floor(low)) + k for low in roots for k in (0, 1)})
    require_within("dispersion", max(map(abs, found), default=0), "the index of a step")
    return found


def as_at(expr: sp.Expr, n: sp.Symbol, index: int) -> sp.Expr:
    """The plain expression that agrees with it from this index up to the next change."""
    while steps := _steps(expr, n):
        expr = expr.xreplace({atom: _branch(atom, n, index) for atom in steps})
    return expr


def _steps(expr: sp.Expr, n: sp.Symbol) -> list[sp.Expr]:
    """Those whose changes are at known indices."""

    def is_known(test: sp.Expr) -> bool:
        return bool(test.is_polynomial(n)) and all(c.is_Rational for c in sp.Poly(test, n).coeffs())

    return [atom for atom in expr.atoms(*_STEPS) if atom.has(n) and all(map(is_known, _tests(atom)))]


def _tests(atom: sp.Expr) -> Iterator[sp.Expr]:
    """The expressions whose signs decide."""
    if isinstance(atom, sp.Piecewise):
        yield from (r.lhs - r.rhs for _, test in atom.args for r in test.atoms(sp.core.relational.Relational))
    elif isinstance(atom, (sp.KroneckerDelta, sp.Max, sp.Min)):
        yield from (left - right for left, right in combinations(atom.args, 2))
    else:
        yield atom.args[0]


def _branch(atom: sp.Expr, n: sp.Symbol, index: int) -> sp.Expr:
    if isinstance(atom, sp.Piecewise):
        return next((value for value, test in atom.args if test.subs(n, index) == sp.true), sp.nan)
    if isinstance(atom, (sp.Max, sp.Min)):
        return next(argument for argument in atom.args if argument.subs(n, index) == atom.subs(n, index))
    return atom.args[0] * sp.sign(atom.args[0].subs(n, index)) if isinstance(atom, sp.Abs) else atom.subs(n, index)

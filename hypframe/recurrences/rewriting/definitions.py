"""A sequence that has a constant recurrence and all its initial values may stand in the coefficients of the others."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

from hypframe.symbolic.recurrent_terms import RecurrentTerm, companion


def definition(expr: sp.Expr, n: sp.Symbol, initial: Mapping[AppliedUndef, sp.Expr]) -> sp.Lambda | None:
    """The function that the equation expr = 0 defines; None unless its characteristic roots are simple."""
    terms = expr.atoms(AppliedUndef)
    steps = {term: sp.expand(term.args[0] - n) for term in terms}
    if len({term.func for term in terms}) != 1 or not all(step.is_Integer for step in steps.values()):
        return None
    function, lowest, z = next(iter(terms)).func, min(steps.values()), sp.Dummy()
    weights = {term: expr.diff(term) for term in terms}
    if sp.Tuple(*weights.values()).has(n) or sp.expand(expr - sp.Add(*(c * t for t, c in weights.items()))) != 0:
        return None
    polynomial = sp.Poly(sp.Add(*(c * z ** (steps[term] - lowest) for term, c in weights.items())), z).monic()
    rule = [-c for c in polynomial.all_coeffs()[:0:-1]]
    given = sorted(int(term.args[0]) for term in initial if term.func.__name__ == function.__name__)
    if not (rule and rule[0] and polynomial.is_sqf and len(given) == len(rule) == given[-1] - given[0] + 1):
        return None
    values = companion(rule) ** -given[0] * sp.Matrix([initial[function(index)] for index in given])
    name = cast(sp.Expr, Str(function.__name__))
    return sp.Lambda(n, RecurrentTerm(n, name, sp.Tuple(*rule), sp.Tuple(*map(sp.cancel, values))))

"""A series with a free integer n, through its recurrence in n.

The series at n, n + 1, ... are combinations of the same few sums that have no name. A combination in which those cancel
is a recurrence. It holds for general n, and so by continuity at the integers at which its coefficients have values.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from hypframe.base.errors import HypframeError, InputError
from hypframe.reading.atoms import term_ratio
from hypframe.reading.values import as_tree
from hypframe.recurrences.closing.stages import solve
from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.limits.limit import limit_of
from hypframe.sums.infinite.partial_sums import partial_sums_together
from hypframe.symbolic.values import fresh_symbol

_HIGHEST_ORDER = 4
_LATEST_START = 12
_PROBE = 2


def by_recurrence(
    summand: sp.Expr, k: sp.Symbol, low: int, n: sp.Symbol, value_at: Callable[[int], sp.Expr | None]
) -> sp.Expr | None:
    """The closed form at all n ≥ 0 at which the series converges, or None if none is found.

    `value_at` gives the series at one n. It gives None where that has no value, and raises if that has no name.
    """
    S = sp.Function(fresh_symbol("S", summand, k).name)
    value_at = cache(value_at)
    with suppress(HypframeError):
        value_at(_PROBE)  # the search is slow, and of no use unless the series closes at single values of n
        if (found := _recurrence(summand, k, low, n)) is None:
            return None
        coefficients, right = found
        order, start = len(coefficients) - 1, _past_the_poles([coefficients[-1] ** -1, right], n)
        while start <= _LATEST_START and value_at(start) is None:
            start += 1
        initial = {j: value for j in range(start, start + order + 2) if (value := value_at(j)) is not None}
        if start > _LATEST_START or len(initial) < order + 2:
            return None
        # The two further values are checked against the recurrence.
        equation = sp.Add(*(c * S(n + i) for i, c in enumerate(coefficients))) - right
        solved = solve(equation, S(n), initial, False, False)
        (form,) = solved.forms
        early = ((value_at(index), index) for index in range(solved.start))
        cases = [(value, sp.Eq(n, index)) for value, index in early if value not in (None, form.subs(n, index).doit())]
        return sp.Piecewise(*cases, (form, True))
    return None


def _recurrence(summand: sp.Expr, k: sp.Symbol, low: int, n: sp.Symbol) -> tuple[list[sp.Expr], sp.Expr] | None:
    """Its polynomial coefficients, and its right-hand side."""
    shifts = _shifts(summand, n)
    summands = [next(shifts)]
    for _ in range(_HIGHEST_ORDER):
        summands.append(next(shifts))
        limits = [by_monomial(limit_of(form).constant) for form in partial_sums_together(summands, k, low)]
        open_ones = {monomial for own in limits for monomial in own if monomial.has(Unnamed, sp.hyper)}
        matrix = sp.Matrix([[own.get(monomial, 0) for own in limits] for monomial in sp.ordered(open_ones)])
        if open_ones and (weights := _dependency(matrix)):
            right = sp.Add(*(c * d * m for c, own in zip(weights, limits, strict=True) for m, d in own.items()))
            right = sp.Add(*(c * monomial for monomial, c in by_monomial(right).items()))
            return weights, spelled_constant(right, frozenset([n]))
    return None


def _dependency(matrix: sp.Matrix) -> list[sp.Expr]:
    """Polynomial weights that combine the columns to 0; none if those are independent."""
    kernel = DomainMatrix.from_Matrix(matrix, field=True).nullspace().to_Matrix()
    if not kernel.rows:
        return []
    weights = [kernel[0, j] for j in range(kernel.cols)]
    last = next(c for c in reversed(weights) if c != 0)
    weights = [sp.factor(c / last) for c in weights]
    below = sp.lcm_list([sp.denom(c) for c in weights])
    return [sp.factor(c * below) for c in weights]


def _shifts(summand: sp.Expr, n: sp.Symbol) -> Iterator[sp.Expr]:
    """The summand at n, n + 1, ..., with one spelling of each factor that is hypergeometric in n."""
    ratio, fixed, moving = sp.S.One, sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(summand):
        base, exponent = factor.as_base_exp()
        if not factor.has(n) or factor.is_rational_function(n) or factor.has(sp.harmonic):
            moving *= factor
        elif exponent.is_Integer:
            ratio, fixed = ratio * term_ratio(base, n, as_tree(0, "", {})) ** exponent, fixed * factor
        elif not base.has(n) and not exponent.diff(n).has(n):
            ratio, fixed = ratio * base ** exponent.diff(n), fixed * factor
        else:
            raise InputError(f"{factor} is not hypergeometric in {n}")
    while True:
        yield fixed * moving
        moving = moving.xreplace({n: n + 1}) * ratio


def _past_the_poles(values: Sequence[sp.Expr], n: sp.Symbol) -> int:
    return max((index + 1 for value in values for index in integer_poles(value, n)), default=0)


def integer_poles(value: sp.Expr, n: sp.Symbol) -> Iterator[int]:
    """The n ≥ 0 at which a denominator vanishes, or the argument of a Gamma function in n alone is at a pole."""
    for power in value.atoms(sp.Pow):
        if power.exp.is_negative and power.base.has(n) and power.base.is_polynomial(n):
            lines = (line for line, _ in sp.factor_list(power.base, n)[1] if sp.degree(line, n) == 1)
            roots = (sp.cancel(-line.subs(n, 0) / line.diff(n)) for line in lines)
            yield from (int(root) for root in roots if root.is_Integer and root >= 0)
    for function in value.atoms(sp.gamma, sp.polygamma, sp.factorial, sp.harmonic):
        is_shifted = isinstance(function, (sp.factorial, sp.harmonic))
        argument = function.args[0] + 1 if is_shifted else function.args[-1]
        if argument.free_symbols == {n} and (slope := argument.diff(n)).is_Rational and slope > 0:
            yield from range(min(int(sp.floor(-argument.subs(n, 0) / slope)), _LATEST_START) + 1)

"""A continued fraction, as the two sequences whose quotients are its convergents."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.names import fresh_name
from hypframe.base.storing import stored
from hypframe.base.types import ValueLike
from hypframe.reading.sums import read_value
from hypframe.recurrences.results.sequence import RecurrenceSequence

_N = sp.Symbol("n")


@stored
class ContinuedFraction(RecurrenceSequence):
    """b0 + a(1)/(b(1) + a(2)/(b(2) + ...)). Its terms are the pairs (p(n), q(n)), and `limit_seq` gives its value.

    Args:
        numerators: a(n), as a formula in n. In a list, the first few values stand before the formula.
        denominators: b(n), likewise.
        whole: b0.

    Examples:
        >>> fraction = ContinuedFraction([4, "(n-1)^2"], "2n - 1")
        >>> [p / q for p, q in fraction.terms(5)]
        [0, 4, 3, 19/6, 160/51]
    """

    @exclusive()
    def __init__(
        self,
        numerators: ValueLike | Sequence[ValueLike],
        denominators: ValueLike | Sequence[ValueLike],
        whole: ValueLike = 0,
    ) -> None:
        originals: dict[sp.Symbol, sp.Symbol] = {}
        a, b, heads = (_values(given, originals) for given in (numerators, denominators, [whole]))
        if heads[0].has(_N):
            raise InputError(f"the whole part of a continued fraction is one number, and {heads[0]} holds n")
        taken = {own.name for own in sp.Tuple(*a, *b, *heads).atoms(sp.Symbol)}
        equations, init, given = [], dict[sp.Expr, sp.Expr](), max(len(a), len(b))
        for name, terms in (("p", [sp.S.One, *heads]), ("q", [sp.S.Zero, sp.S.One])):
            for k in range(1, given + 1):
                terms.append(_at(b, k) * terms[-1] + _at(a, k) * terms[-2])
            y = sp.Function(fresh_name(name, taken))
            equations.append(y(_N + given + 1) - (b[-1] * y(_N - 1) + a[-1] * y(_N - 2)).subs(_N, _N + given + 1))
            init |= {y(k): term for k, term in enumerate(terms[1:])}
        super().__init__(
            [equation.xreplace(originals) for equation in equations],
            None,
            {term: value.xreplace(originals) for term, value in init.items()},
        )


def _values(given: ValueLike | Sequence[ValueLike], originals: dict[sp.Symbol, sp.Symbol]) -> list[sp.Expr]:
    values = []
    for value in given if isinstance(given, (list, tuple)) else [given]:
        summand, limits, own = read_value(value, index=_N.name)
        values.append(sp.Sum(summand, *(limit.span for limit in limits)) if limits else summand)
        originals |= own
    if not values:
        raise InputError("the coefficients of a continued fraction end in a formula in n, and the list is empty")
    return values


def _at(values: Sequence[sp.Expr], k: int) -> sp.Expr:
    value = values[min(k, len(values)) - 1].subs(_N, k).doit()
    if value.has(sp.zoo, sp.nan):
        raise InputError(f"the coefficient {values[min(k, len(values)) - 1]} has no value at n = {k}")
    return value

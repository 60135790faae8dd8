"""Multiple polylogarithms at roots of unity, reduced by linear algebra.

The relations of one weight come from the two products of all pairs of lower weights, from the difference of those
products with the divergent Σ 1/k, and from summing over roots. For ζ values and their alternating kin they leave only
known constants up to the weights 7 and 5 (K. Ihara, M. Kaneko and D. Zagier, Compositio Math. 142, 2006).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import product
from math import lcm

import sympy as sp

from hypframe.algebra import Rational
from hypframe.algebra.linear.matrices import Echelon, Row
from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.constants.lerch import polylogarithm
from hypframe.sums.infinite.constants.shuffles import (
    UNIT,
    IntegralWord,
    SumWord,
    Weight,
    as_integral,
    shuffle,
    stuffle,
)
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.numbers import root_of_unity
from hypframe.symbolic.values import to_expr

# For each order of the roots, the highest weight that is reduced. Their number grows like (order + 1)^weight.
_HIGHEST_WEIGHT = {1: 10, 2: 5, 3: 3, 4: 3, 6: 2, 8: 2}
_Relation = tuple[Mapping[IntegralWord, int], sp.Expr]


def at_roots_of_unity(word: IntegralWord) -> sp.Expr | None:
    """For a convergent word; None if its weight is too high."""
    level = lcm(*(weight.turn.denominator for weight in word if weight is not None))
    return _table(level, len(word))[word] if len(word) <= _HIGHEST_WEIGHT.get(level, 1) else None


@cache
def _convergent(level: int, weight: int) -> list[SumWord]:
    return [word for word in _all_words(level, weight) if word[0] != (UNIT, 1)]


def _all_words(level: int, weight: int) -> Iterator[SumWord]:
    if not weight:
        yield ()
    for order, j in product(range(1, weight + 1), range(level)):
        yield from (((Weight(Fraction(j, level)), order), *rest) for rest in _all_words(level, weight - order))


@cache
def _table(level: int, weight: int) -> dict[IntegralWord, sp.Expr]:
    """The deepest words are solved for first. The columns after those of the words are products of constants."""
    words = [as_integral(word) for word in sorted(_convergent(level, weight), key=len, reverse=True)]
    columns: dict[IntegralWord | sp.Expr, int] = {word: column for column, word in enumerate(words)}
    form = Echelon(len(words), ordered=True)
    for left, right in _relations(level, weight):
        row: Row = {columns[word]: Rational(c) for word, c in left.items() if c}
        for monomial, c in by_monomial(right).items():
            row[columns.setdefault(monomial, len(columns))] = -Rational(*map(int, c.as_numer_denom()))
        form.add(row)
        if len(form) == len(words):
            break
    names = [key if isinstance(key, sp.Expr) else Unnamed() for key in columns]
    solved = {pivot: -sp.Add(*(to_expr(c) * names[j] for j, c in row.items())) for pivot, row in form.rows.items()}
    return {word: solved.get(column, names[column]) for column, word in enumerate(words)}


def _relations(level: int, weight: int) -> Iterator[_Relation]:
    yield from _known_values(level, weight)
    for word in _convergent(level, weight - 1) if weight > 1 else ():
        difference = _as_integrals(stuffle(((UNIT, 1),), word))
        difference.subtract(shuffle((UNIT,), as_integral(word)))
        yield difference, sp.S.Zero
    yield from _distributions(level, weight)
    for low in range(1, weight // 2 + 1):
        for left, right in product(_convergent(level, low), _convergent(level, weight - low)):
            one, other = as_integral(left), as_integral(right)
            value = _table(level, low)[one] * _table(level, weight - low)[other]
            yield _as_integrals(stuffle(left, right)), value
            yield shuffle(one, other), value


def _as_integrals(sums: Mapping[SumWord, int]) -> Counter[IntegralWord]:
    return Counter({as_integral(word): c for word, c in sums.items()})


def _known_values(level: int, weight: int) -> Iterator[_Relation]:
    for word in _convergent(level, weight):
        if len(word) == 1:
            yield {as_integral(word): 1}, polylogarithm(sp.Integer(weight), root_of_unity(word[0][0].turn))
    if level % 2 == 0 and weight > 1:  # Li(1/2), with t turned into 1 - t
        yield {(Weight(Fraction(1, 2)), *[UNIT] * (weight - 1)): -1}, polylogarithm(sp.Integer(weight), sp.S.Half)


def _distributions(level: int, weight: int) -> Iterator[_Relation]:
    """The sum over all d-th roots of the weights keeps the indices that d divides."""
    for d in sp.primefactors(level):
        for word in _convergent(level // d, weight):
            orders = [order for _, order in word]
            roots = product(*(own.roots(d) for own, _ in word))
            relation = _as_integrals({tuple(zip(own, orders, strict=True)): d ** (weight - len(word)) for own in roots})
            relation.subtract([as_integral(word)])
            yield relation, sp.S.Zero

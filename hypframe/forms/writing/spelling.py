"""Writing a summand in SymPy, in the caller's own right-hand side where that matters.

binomial(n, m) rebuilt from its value at 0 and its ratio is binomial(0, m)·n!/rf(1 - m, n), which
meets a pole at every positive integer m. The term as it was given does not.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.algebra.polynomials.fractions import product
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import Ratio, factored
from hypframe.reading.equations import ForcingTerm
from hypframe.symbolic.closed_forms import ClosedForm
from hypframe.symbolic.values import index_symbol


class Summand(NamedTuple):
    """outer·hyp(ratio)·rational, where hyp is 1 at the start and `outer` is in SymPy."""

    outer: Any
    ratio: Element
    rational: Element


class Sample(NamedTuple):
    """The forcing term has the value atom·factor at `position`, and follows its ratio from `earliest` on."""

    term: ForcingTerm
    position: int
    atom: Any
    factor: Element
    earliest: int


def _length(field: DifferenceRing, ratio: Element, rational: Element) -> int:
    """The number of terms that hyp(ratio)·rational has beside its Gamma-like factors."""
    given = factored(field, ratio)
    function = Ratio(ratio.ring, given.factors).as_function(field)
    return (rational * function).size() if function else rational.size() + ratio.size()


def spelled(
    field: DifferenceRing, samples: Sequence[Sample], summand: Summand, start: int
) -> tuple[Any, ClosedForm, Element]:
    """(outer, form, rational) such that the summand is outer·form.times(rational)."""
    outer, ratio, rational = summand
    ring, n = ratio.ring, index_symbol(ratio.ring)

    def weight(value: Element) -> int:
        """The number of Gamma-like factors that hyp(value) needs."""
        return sum(map(abs, factored(field, value).local_types().values()))

    for term, position, atom, factor, earliest in samples:
        own = ring(term.ratio)
        is_present = set(sp.Mul.make_args(atom)) <= set(sp.Mul.make_args(outer))
        is_regular = position <= start and first_regular_index([own.numerator], position) == position
        if is_present and is_regular and weight(ratio / own) < weight(ratio):
            # The term may read better at an earlier index, as binomial(n, m) does for binomial(n + 1, m).
            back = min(
                range(start - max(earliest, start - 3) + 1),
                key=lambda k: _length(field, ratio / own.shift(-k), rational),
            )
            # term.expr at n - back is atom·factor·Π own(j)·hyp(own shifted), over position ≤ j < start - back.
            low, high = sorted((position, start - back))
            between = product((own.substitute(point(ring, j)) for j in range(low, high)), ring)
            outer = outer / atom * term.expr.subs(n, n - back)
            ratio = ratio / own.shift(-back)
            rational /= factor * (between if low == position else 1 / between)
    form = ClosedForm(factored(field, ratio), ring, start, rational)
    return outer, form, rational / form.at_start

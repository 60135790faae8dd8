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
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import factored
from hypframe.reading.equations import ForcingTerm
from hypframe.symbolic.closed_forms import ClosedForm


class Summand(NamedTuple):
    """outer·hyp(ratio)·rational, where hyp is 1 at the start and `outer` is in SymPy."""

    outer: Any
    ratio: Element
    rational: Element


class Sample(NamedTuple):
    """The forcing term has the value atom·factor at `position`, and follows its ratio from there."""

    term: ForcingTerm
    position: int
    atom: Any
    factor: Element


def spelled(
    field: DifferenceField, samples: Sequence[Sample], summand: Summand, start: int
) -> tuple[Any, ClosedForm, Element]:
    """(outer, form, rational) such that the summand is outer·form.times(rational)."""
    outer, ratio, rational = summand
    ring = ratio.ring

    def weight(value: Element) -> int:
        """The number of Gamma-like factors that hyp(value) needs."""
        return sum(map(abs, factored(field, value).local_types().values()))

    for term, position, atom, factor in samples:
        own = ring(term.ratio)
        is_present = set(sp.Mul.make_args(atom)) <= set(sp.Mul.make_args(outer))
        is_regular = position <= start and first_regular_index([own.numerator], position) == position
        if is_present and is_regular and weight(ratio / own) < weight(ratio):
            # term.expr = atom·factor·Π own(n)·hyp(own), with the product over position ≤ n < start.
            up_to_start = product((own.substitute(point(ring, n)) for n in range(position, start)), ring)
            outer = outer / atom * term.expr
            ratio = ratio / own
            rational /= up_to_start * factor
    form = ClosedForm(factored(field, ratio), ring, start, rational)
    return outer, form, rational / form.at_start

"""The exact form of one sum, from its recurrence or from those of its sections."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Ring
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.fields import ShiftField
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.writing.notation import Notation
from hypframe.reading.sums import Limit
from hypframe.sums.closing.integer_symbols import natural_bounds
from hypframe.sums.closing.posing import InOneIndex
from hypframe.sums.holonomic.definite import HolonomicSum
from hypframe.sums.summands.ranges import require_linear
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.telescoping.definite import DefiniteSum
from hypframe.sums.telescoping.direct_sums import INFINITE
from hypframe.sums.telescoping.sum_sequence import SumSequence
from hypframe.symbolic.functions import QPochhammer, Sum
from hypframe.symbolic.q_binomials import QBinomial


class Section(NamedTuple):
    """The sum at the indices period·n + residue, as a sum in n."""

    posed: InOneIndex
    definite: SumSequence
    period: int = 1
    residue: int = 0

    @property
    def preamble(self) -> str:
        n = self.posed.n
        return f"with {self.period * n + self.residue} for {n}, " if self.period > 1 else ""


class ExactSum(NamedTuple):
    """The `sections` prove the form, and `value` adds the sum up at any n.

    If there is no closed form, the form is None, and no section has one.
    """

    form: Form | None
    value: Callable[[int], sp.Expr | None]
    sections: list[Section]


def whole_section(posed: InOneIndex) -> Section | None:
    """None if the summand is zero."""
    definite = sequence_of_sum(posed.summand, Limit(posed.k, posed.low, posed.high), posed.n)
    return None if definite is None else Section(posed, definite)


def sequence_of_sum(summand: sp.Expr, limit: Limit, n: sp.Symbol) -> SumSequence | None:
    """Zeilberger's algorithm serves for hypergeometric terms, in any field. None if the summand is zero."""
    k, low, high = limit.span
    if sp.Tuple(low, high).has(sp.Min, sp.Max):
        return holonomic_sum(summand, limit, n)
    require_linear(low)
    require_linear(high)
    try:
        terms = read_terms(summand, n, k)
    except InputError:
        if summand.has(QPochhammer, QBinomial):
            raise
        return holonomic_sum(summand, limit, n)
    return DefiniteSum(terms, low, high) if terms else None


def holonomic_sum(summand: sp.Expr, limit: Limit, n: sp.Symbol) -> HolonomicSum:
    """Bounds beyond which the summand is zero take the place of infinite ones."""
    k, low, high = limit.span
    lows, highs = natural_bounds(summand, limit, {n}) if low == -sp.oo or high == sp.oo else ([], [])
    if (low == -sp.oo and not lows) or (high == sp.oo and not highs):
        raise InputError(INFINITE)
    low, high = lows[0] if low == -sp.oo else low, highs[0] if high == sp.oo else high
    return HolonomicSum(Sum(summand, (k, low, sp.Max(high, sp.ceiling(low) - 1, evaluate=False))), n)


def by_recurrence(whole: Section | None, n: sp.Symbol) -> ExactSum:
    """Where the boundary terms have a period, the sections have recurrences of lower order."""
    if whole is None:
        ring = Ring([n.name], [], {n.name: n})
        zero = Branch(ShiftField(n.name), ring.with_shift([ring.generators[0] + 1]), 0, 0)
        return ExactSum(Form((zero,)), lambda _: sp.S.Zero, [])
    definite = whole.definite
    if definite.period == 1:
        return ExactSum(definite.closed(), definite.value, [whole])
    interlacing = by_sections(whole.posed, definite.period, definite)
    if interlacing.form is None:
        return interlacing._replace(sections=[whole, *interlacing.sections])
    # Two simple sections may be one expression, which the recurrence of the whole sum shows.
    has_sums = any(letter.pole is None for term in interlacing.form.terms() for letter in term.word)
    closed = definite.closed() if definite.period == 2 and definite.axis.ring.is_plain and not has_sums else None
    return ExactSum(closed, definite.value, [whole]) if closed else interlacing


def by_sections(posed: InOneIndex, period: int, whole: SumSequence | None = None) -> ExactSum:
    """A sequence has a closed form exactly if each of its sections has one."""
    require_within("order", period, "the period of the summand")
    forms, values, sections = [], [], list[Section]()
    for residue in range(period):
        try:
            on_class = posed.on_residue(period, residue)
            section = Section(on_class, whole.section(residue)) if isinstance(whole, HolonomicSum) else None
            part = by_recurrence(section or whole_section(on_class), posed.n)
        except InputError as error:
            error.args = (f"with {period * posed.n + residue} for {posed.n}, {error}",)
            raise
        own = [s._replace(period=period * s.period, residue=period * s.residue + residue) for s in part.sections]
        if part.form is None:
            return part._replace(sections=own)
        forms.append(part.form)
        values.append(part.value)
        sections += own
    return ExactSum(Form.interlacing(forms), lambda n: values[n % period](n // period), sections)


def shared_ratio(form: Form) -> tuple[sp.Expr, int] | None:
    """(r, start) with S(n + period) = r(n)·S(n) from the start on, if each branch is one term and all agree on r."""
    ratios, start = set(), form.start
    for branch in form.branches:
        if len(branch.terms) != 1 or branch.period != len(form.branches) or not branch.base.is_shift:
            return None
        ((_, ratio, word, rational, is_single),) = branch.terms
        if word or not is_single or ratio.ring is not branch.base:
            return None
        ratios.add(Notation.of(branch).value(ratio * rational.shift() / rational))
        start = max(start, branch.period * first_regular_index([rational.numerator], branch.anchor))
    return (ratios.pop(), start) if len(ratios) == 1 else None

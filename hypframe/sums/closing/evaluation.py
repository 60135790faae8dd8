"""The value of one sum as an expression: the closed form, and beside it the early values that differ from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import takewhile
from typing import Any, NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, NoClosedFormError, VerificationError
from hypframe.base.limits import current_limits, require_within
from hypframe.forms.constants.zero_test import decide_zero, has_numbered_roots, is_negligible
from hypframe.forms.writing.interlacing import interlaced
from hypframe.sums.closing.antidifference import as_difference
from hypframe.sums.closing.posing import InOneIndex
from hypframe.sums.closing.q_respelling import with_joined_q_factors
from hypframe.sums.closing.respelling import doubled, in_binomials, substituted
from hypframe.sums.summands.ranges import range_of
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.telescoping.definite import Closed, DefiniteSum
from hypframe.sums.telescoping.direct_sums import INFINITE, DirectSum
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import to_expr

_LONGEST_ADDED_UP = 200  # terms between numeric bounds; beyond that, the closed form is tried first
_LATEST_START = 50  # a recurrence that starts later is not solved, where a difference of indefinite sums serves


class Section(NamedTuple):
    """The sum at the indices period·n + residue, as a sum in n."""

    posed: InOneIndex
    definite: DefiniteSum
    period: int = 1
    residue: int = 0

    @property
    def preamble(self) -> str:
        n = self.posed.n
        return f"with {self.period * n + self.residue} for {n}, " if self.period > 1 else ""


class Evaluated(NamedTuple):
    """The sum is `form` for n ≥ start, as the `sections` prove. `value` adds it up at any n.

    If there is no closed form, the form is None, and no section has one.
    """

    posed: InOneIndex
    form: Any
    start: int
    value: Callable[[int], Any]
    sections: list[Section]

    def denial(self, originals: dict[Any, Any]) -> tuple[Section, NoClosedFormError]:
        """For the whole sum, unless only its sections have recurrences."""
        for section in self.sections:
            with suppress(NeedsSections):
                error = section.definite.denial(originals)
                error.args = (self.posed.preamble + section.preamble + str(error),)
                return section, error
        raise AssertionError("unreachable: the last section has the period 1")

    def exceptions(self, first: int = 0) -> Iterator[tuple[int, Any]]:
        """Where the form is not evidently right, the value is listed, which is right in any case."""
        for n in range(first, self.start):
            if (value := self.value(n)) is not None:
                difference = self.form.subs(self.posed.n, n).doit() - value
                if has_numbered_roots(difference) or not decide_zero(difference):
                    yield n, value

    def as_expr(self, first: int = 0) -> Any:
        """It is right at each n ≥ first at which the sum has a value."""
        n, early = self.posed.n, dict(self.exceptions(first))
        cases = [(value, sp.Eq(n, index)) for index, value in early.items()]
        # Equal values at the beginning, such as those of an empty range, are one case.
        equal = takewhile(
            lambda index: self.value(index) in (cases[0][0], None), range(first, max(early, default=-1) + 1)
        )
        if len(joined := [index for index in equal if index in early]) > 1:
            cases[: len(joined)] = [(cases[0][0], n <= joined[-1])]
        whole = sp.Piecewise(*cases, (self.form, True))
        if self.posed.meaning == n:
            return whole
        whole = substituted(whole, n, self.posed.meaning)
        if not whole.atoms(sp.Function, sp.Sum, sp.Product, sp.Lambda):
            whole = sp.factor(sp.expand_power_exp(whole))
        return sp.Piecewise((whole, self.posed.meaning >= 0), (0, True)) if self.posed.may_be_empty else whole


def in_one_index(posed: InOneIndex) -> Evaluated:
    if posed.meaning.is_number:
        return _between_numbers(posed)
    try:
        return _by_telescoping(posed)
    except NeedsSections as needs:
        period, refusal = needs.period, needs.refusal
    try:
        return _by_sections(posed, period)
    except NeedsSections:
        raise refusal from None


def _by_sections(posed: InOneIndex, period: int) -> Evaluated:
    """A sequence has a closed form exactly if each of its sections has one."""
    require_within("order", period, "the period of the summand")
    parts, sections = [], list[Section]()
    for residue in range(period):
        try:
            parts.append(part := _by_telescoping(posed.on_residue(period, residue)))
        except InputError as error:
            error.args = (f"with {period * posed.n + residue} for {posed.n}, {error}",)
            raise
        own = [s._replace(period=period * s.period, residue=period * s.residue + residue) for s in part.sections]
        if part.form is None:
            return part._replace(posed=posed, sections=own)
        sections += own
    # The last n that a section leaves out is one period before its start.
    start = max(0, *(period * (part.start - 1) + residue + 1 for residue, part in enumerate(parts)))
    form = interlaced([part.form for part in parts], posed.n)
    return Evaluated(posed, form, start, lambda n: parts[n % period].value(n // period), sections)


def _by_telescoping(posed: InOneIndex) -> Evaluated:
    if not (terms := read_terms(posed.summand, posed.n, posed.k)):
        return Evaluated(posed, sp.S.Zero, 0, lambda _: sp.S.Zero, [])
    whole = Section(posed, DefiniteSum(terms, posed.low, posed.high))
    candidates = [_spelled(whole, difference)] if (difference := as_difference(posed)) else []
    if not candidates or max(derivation.start for derivation in whole.definite.derivations) <= _LATEST_START:
        candidates += _solved(whole)
    best = min(candidates, key=_preference) if candidates[1:] else candidates[0]
    if best.form is not None:
        _require_agreement(best)
    return best


def _preference(found: Evaluated) -> tuple[bool, int]:
    """A `Sum` in the answer says that it does not telescope, so it loses even where it is shorter."""
    return found.form.has(sp.Sum), len(plain(found.as_expr()))


def _solved(whole: Section) -> list[Evaluated]:
    """Where the boundary terms have a period, the sections have recurrences of lower order."""
    definite = whole.definite
    if definite.period == 1:
        return [_spelled(whole, definite.closed() or Closed(None, 0))]
    interlacing = _by_sections(whole.posed, definite.period)
    if interlacing.form is None:
        return [interlacing._replace(sections=[whole, *interlacing.sections])]
    # Two simple sections may be one expression, which the recurrence of the whole sum shows.
    is_simple = definite.period == 2 and definite.axis.ring.is_plain and not interlacing.form.has(sp.Sum)
    closed = definite.closed() if is_simple else None
    return [interlacing, _spelled(whole, closed)] if closed else [interlacing]


def _spelled(whole: Section, closed: Closed) -> Evaluated:
    summand, form = whole.posed.summand, closed.form
    if form is not None:
        form = in_binomials(form) if summand.has(sp.binomial) and not summand.has(sp.rf) else form
        form = with_joined_q_factors(doubled(form))
    return Evaluated(whole.posed, form, closed.start, whole.definite.value, [whole])


def _require_agreement(found: Evaluated) -> None:
    """The proof is about exact values. This guards the way from those to the spelling in SymPy."""
    for n in (found.start, found.start + 1):
        value = found.value(n)
        if value is not None and is_negligible(found.form.subs(found.posed.n, n).doit() - value) is False:
            raise VerificationError(f"the closed form {found.form} differs from the sum at {found.posed.n} = {n}")


def _between_numbers(posed: InOneIndex) -> Evaluated:
    low, high = (end or 0 for end in range_of(posed.low, posed.high, posed.n).ends(0))
    # Numbers add up fast, but a rational summand has a closed form that is faster still.
    is_numeric = posed.summand.free_symbols <= {posed.k} and not posed.summand.is_rational_function(posed.k)
    if high - low > (current_limits().dispersion if is_numeric else _LONGEST_ADDED_UP):
        open_ended = posed._replace(low=sp.Integer(low), high=posed.n + low, meaning=sp.Integer(high - low))
        with suppress(InputError):  # a pole may lie beyond the range
            found = _by_telescoping(open_ended)
            if found.form is not None and not found.form.has(sp.Sum):
                return found
    total = added_up(posed.summand, posed.k, posed.low, posed.high)
    return Evaluated(posed, total, 0, lambda _: total, [])


def added_up(summand: Any, k: Any, low: Any, high: Any) -> Any:
    """Between bounds that are numbers."""
    n, total = sp.Symbol("<no index>"), sp.S.Zero
    for term in read_terms(summand, n, k):
        direct = DirectSum(term, range_of(low, high, n))
        if (value := direct(0)) is None:
            pole = next((index for index in direct.indices(0) or () if term.at(0, index) is None), None)
            raise InputError(INFINITE if pole is None else f"the summand has a pole inside the range, at {k} = {pole}")
        total += term.constant * to_expr(value)
    return total

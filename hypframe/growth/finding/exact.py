"""Exact constants, from the expansion of a closed form at infinity, or else from a `special` function.

A form has a branch for each residue class n = period·m + residue. There, the solutions whose bases c share c^period
look alike. A discrete Fourier transform over the classes takes them apart again.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, LimitError, NoClosedFormError, UndecidedError
from hypframe.growth.finding.basis import Member, Tier
from hypframe.growth.finding.branches import BranchAtInfinity, RateSeries, as_rational
from hypframe.growth.finding.gamma_values import with_joined_factors
from hypframe.growth.numbers import is_zero
from hypframe.growth.scales.expansions import Expansion, TooShort
from hypframe.growth.scales.functions import ExpressionExpander
from hypframe.growth.scales.scale import GrowthScale
from hypframe.growth.sequences import ScalarSequence
from hypframe.recurrences.closing.stages import exact_form
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.sums.infinite.constants.unnamed import Unnamed

_LONGEST = 12  # of the expansions; a constant that lies deeper is only enclosed
_DIGITS = 60
_N = sp.Dummy("n", positive=True)


class _Collecting(ExpressionExpander):
    """Nothing is divided by a coefficient, so only those that become constants need the costly test for zero."""

    def vanishes(self, coefficient: sp.Expr) -> bool:
        return bool(coefficient == 0)


class ExactConstants:
    """For a sequence that is not zero."""

    def __init__(self, sequence: ScalarSequence, members: list[Member]) -> None:
        self._sequence, self._members = sequence, members
        self._expanders: dict[int, _Collecting] = {}

    @cached_property
    def _form(self) -> list[BranchAtInfinity] | None:
        with suppress(NoClosedFormError, UndecidedError, LimitError):
            return list(map(BranchAtInfinity, exact_form(self._sequence.unrolled()).branches))
        return None

    def of_tier(self, tier: Tier) -> list[sp.Expr | None]:
        """None for a constant that the closed form does not name. Those of all faster tiers must be zero."""
        if self._form is None:
            return list(map(self._special(tier).get, tier.members))
        # No closed form has a factor such as exp(sqrt(n)).
        found: dict[Member, sp.Expr] = {member: sp.S.Zero for member in tier.members if member.exponential}
        for family in _families([member for member in tier.members if not member.exponential]):
            with suppress(TooShort, UndecidedError, LimitError, InputError):
                found.update(self._constants(family))
        values = (found.get(member) for member in tier.members)
        return [None if value is None or value.has(Unnamed) else value for value in values]

    def _special(self, tier: Tier) -> dict[Member, sp.Expr]:
        is_first = not any(own and own.sign > 0 for own in tier.separations)
        if is_first and tier.members and self._sequence.order == 2 and self._sequence.ring.is_plain:
            from hypframe.growth.finding.special import special_constants  # it loads slowly

            with suppress(UndecidedError, LimitError):
                found = special_constants(self._sequence, self._members, tier.members)
                return {member: sp.S.Zero if is_zero(value) else value for member, value in found.items()}
        return {}

    def _constants(self, family: list[tuple[Member, sp.Expr]]) -> Iterator[tuple[Member, sp.Expr]]:
        """Each member begins with a power of n and of log(n) that none of the later ones has."""
        top, lowest = family[0][0], family[-1][1]
        parts = [part for branch in self._form or () for part in _parts(branch, top, lowest)]
        span = max((part.power + k - lowest for part in parts for k, _ in part.places), default=0)
        size = (int(max(span, -lowest)) + 2) * (1 + top.most_logarithms)
        expand = self._expanders.setdefault(size, _Collecting(_N, size, _DIGITS))
        rest = expand.total(part.expanded(expand, top) for part in parts)
        for member, offset in family:
            own = GrowthScale.power_of_n(offset, member.leading_logarithms)
            if rest.error is not None and own.compared(rest.error) <= 0:
                raise TooShort
            constant = sp.Add(*(c for scale, c in rest.terms if scale == own))
            yield member, _spelled(constant)
            if member is not family[-1][0]:
                depth = int(offset - family[-1][1]) + 1
                terms = (
                    (
                        GrowthScale.power_of_n(offset - sp.Rational(i, member.ramification), power),
                        member.numbers.expr(c),
                    )
                    for power, row in enumerate(member.rows(depth))
                    for i, c in enumerate(row)
                )
                error = GrowthScale.power_of_n(offset - depth, member.most_logarithms)
                rest = expand.total([rest, expand.scaled(expand.collected(terms, [error]), -constant)])


class _Part(NamedTuple):
    """What one series of a branch adds to the multiples of a member, over its Γ(n)^slope·c^n·n^index.

    Attributes:
        power: The term at the place k of the series grows like n^(power + k), up to logarithms.
        places: Those that matter. From k = `error` down, the terms are left out.
    """

    branch: BranchAtInfinity
    series: RateSeries
    offset: sp.Expr  # of the power of the series from the index of the member
    power: sp.Expr
    places: list[tuple[int, int]]
    error: int

    def expanded(self, expand: ExpressionExpander, member: Member) -> Expansion:
        period, residue, slope = self.branch.period, self.branch.residue, sp.Rational(member.slope)
        m, factorials, index = (_N - residue) / period, slope * period, member.numbers.expr(member.index)
        gammas = sp.factorial(m) ** factorials * period ** (factorials * m) / sp.gamma(_N) ** slope
        front = (_N**factorials if period == 1 else gammas) * (1 - residue / _N) ** index / period**index
        terms = [
            expand(self.series.coefficient(k, logs) * m ** (self.offset + k) * sp.harmonic(m) ** logs)
            for k, logs in self.places
        ]
        error = Expansion((), GrowthScale.power_of_n(self.offset + self.error, member.most_logarithms))
        weight = member.numbers.expr(member.constant**-residue) / period
        return expand.product(expand.total([*terms, error]), expand(front), expand.constant(weight))


def _parts(branch: BranchAtInfinity, member: Member, lowest: sp.Expr) -> list[_Part]:
    """They reach down to n^lowest times the member, which is the largest of its family.

    The first terms of a form often cancel. With the period 1 all above the member do, and are not computed.
    """
    period, slope = branch.period, sp.Rational(member.slope)
    base, index = member.numbers.expr(member.constant), member.numbers.expr(member.index)
    rise = slope * (sp.Rational(period + 1, 2) - branch.residue)  # the power of n in front, by Stirling's formula
    length, missing = 0, 1
    while missing > 0:
        if (length := length + missing) > _LONGEST:
            raise TooShort
        parts, missing = [], 0
        for series in branch.series(slope * period, base**period * period ** (slope * period), length):
            if (offset := as_rational(series.power - index)) is not None:
                power = offset + rise
                error = int(sp.ceiling(lowest - power)) - 1
                places = [(k, logs) for k, logs in series.places if k > error and (period > 1 or power + k <= 0)]
                parts.append(_Part(branch, series, offset, power, places, error))
                missing = max(missing, 0 if series.error is None else series.error - error)
    return parts


def _spelled(constant: sp.Expr) -> sp.Expr:
    if constant.has(Unnamed):
        return constant
    spelled = constant if constant.has(sp.CRootOf) else spelled_constant(with_joined_factors(constant), frozenset())
    return sp.S.Zero if is_zero(spelled) else spelled


def _families(members: list[Member]) -> list[list[tuple[Member, sp.Expr]]]:
    """Those with one base, and indices that differ by rational offsets from the first. The largest comes first."""
    families: list[list[tuple[Member, sp.Expr]]] = []
    for member in members:
        base, index = member.numbers.expr(member.constant), member.numbers.expr(member.index)
        for family in families:
            first = family[0][0]
            offset = as_rational(index - first.numbers.expr(first.index))
            if offset is not None and as_rational(base / first.numbers.expr(first.constant)) == 1:
                family.append((member, offset))
                break
        else:
            families.append([(member, sp.S.Zero)])
    ordered = (sorted(own, key=lambda pair: (pair[1], pair[0].leading_logarithms), reverse=True) for own in families)
    return [[(member, offset - family[0][1]) for member, offset in family] for family in ordered]

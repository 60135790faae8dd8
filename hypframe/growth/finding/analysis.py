"""The growth of one sequence: the first tier of formal solutions in which a constant is not zero.

A ball proves that a constant is not zero. That one is zero is proved by a closed form, or by a shorter operator.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, cmp_to_key

import sympy as sp

from hypframe.algebra.number_fields.balls import UNKNOWN, Ball, working_digits
from hypframe.base.errors import LimitError, UndecidedError, VerificationError
from hypframe.growth.finding.basis import FormalBasis, Tier
from hypframe.growth.finding.certified import Certifier, first_length
from hypframe.growth.finding.exact import ExactConstants
from hypframe.growth.finding.shares import Growth, MemberShare, terms_needed
from hypframe.growth.forced.sequences import ForcedSequence
from hypframe.growth.numbers import ball_of, is_zero, sign_of
from hypframe.growth.scales.scale import real_and_imaginary
from hypframe.growth.sequences import ScalarSequence
from hypframe.symbolic.printing import plain


class Analysis:
    """It keeps what it has found, for a later question with a higher order."""

    def __init__(self, sequence: ScalarSequence | ForcedSequence, digits: int) -> None:
        self._sequence, self._digits = sequence, digits

    def growth(self, order: int) -> Growth:
        """To a relative error O(n^-order), up to logarithms."""
        shares, unproved = self._found
        needed = [share for share in shares if terms_needed(share.member, shares[0].member, order)]
        hiding = [
            share
            for share in unproved
            if share.member.separation_from(shares[0].member) or terms_needed(share.member, shares[0].member, order)
        ]
        return Growth(needed, hiding)

    @cached_property
    def _found(self) -> Growth:
        if isinstance(sequence := self._sequence, ForcedSequence):
            return _TierSearch(sequence.terms, self._digits, sequence).run()
        if sequence.is_zero():
            return Growth([], [])
        with suppress(LimitError, UndecidedError):
            sequence = sequence.least()
        return _TierSearch(sequence, self._digits).run()


class _TierSearch:
    def __init__(self, sequence: ScalarSequence, digits: int, forced: ForcedSequence | None = None) -> None:
        self._digits, self._is_numeric = digits, not sequence.parameters
        self._basis = FormalBasis(
            sequence, first_length(digits) if self._is_numeric else 1, forced.sides if forced else ()
        )
        self._forced: dict[sp.Expr, ForcedSequence] = {sp.S.One: forced} if forced else {}
        parts = (forced or sequence).by_symbols()
        self._parts = {factor: part for factor, part in parts.items() if factor in self._forced or not part.is_zero()}
        homogeneous = [member for member in self._basis.members if member.side is None]
        self._exact = {factor: ExactConstants(part, homogeneous) for factor, part in self._parts.items()}
        self._certifier = Certifier(self._basis, sequence.start)

    def run(self) -> Growth:
        unproved: list[MemberShare] = []
        for tier in self._basis.tiers():
            shares = [share for factor in self._parts for share in self._shares(factor, tier)]
            present = [share for share in shares if share.exact is not None or not self._may_vanish(share)]
            unproved += [share for share in shares if share.exact is None and self._may_vanish(share)]
            if present:
                return Growth(sorted(present, key=cmp_to_key(_by_index)), unproved)
        raise VerificationError("all constants of a sequence vanish, although it is not zero")

    def _may_vanish(self, share: MemberShare) -> bool:
        return self._is_numeric and bool(share.ball.contains(0))

    def _shares(self, factor: sp.Expr, tier: Tier) -> list[MemberShare]:
        """Without those that are proved to be absent."""
        part, forced, exact = self._parts[factor], self._forced.get(factor), self._exact_constants(factor, tier)
        if all(value == 0 for value in exact):
            return []
        balls = [UNKNOWN] * len(exact)
        if self._is_numeric:
            balls = self._certifier.constants(part, tier, self._digits, forced)
        is_real = self._basis.is_real and all(is_zero(real_and_imaginary(value)[1]) for value in part.window)
        is_real = is_real and (forced is None or forced.is_real)
        shares = zip(tier.members, balls, exact, strict=True)
        checked = (
            MemberShare(member, factor, ball, self._checked(value, ball), is_real) for member, ball, value in shares
        )
        return [share for share in checked if share.exact != 0]

    def _exact_constants(self, factor: sp.Expr, tier: Tier) -> list[sp.Expr | None]:
        """The particular solutions are the last members."""
        homogeneous = [member for member in tier.members if member.side is None]
        sides = [member.side for member in tier.members if member.side]
        if forced := self._forced.get(factor):
            return [*[forced.constant_of_the_sum()] * len(homogeneous), *(side.constant for side in sides)]
        return [*self._exact[factor].of_tier(tier._replace(members=homogeneous)), *[sp.S.Zero] * len(sides)]

    def _checked(self, exact: sp.Expr | None, ball: Ball) -> sp.Expr | None:
        """The two ways to a constant share no step, so each guards the other."""
        with working_digits(self._digits + 20):
            if exact is not None and not ball_of(exact).overlaps(ball):
                raise VerificationError(f"the constant {plain(exact)} lies outside its enclosure {ball}")
        return exact


def _by_index(left: MemberShare, right: MemberShare) -> int:
    return sign_of(right.member.index_above(left.member))

"""Enclosures for the constants of one tier. The far index and the series grow until the bound suffices."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra.difference import ore
from hypframe.algebra.difference.connection import Casoratian, Truncation, error_bound, widened
from hypframe.algebra.difference.transition import BallSteps
from hypframe.algebra.number_fields.balls import Ball, rational_ball, working_digits
from hypframe.algebra.number_fields.embeddings import rising_digits
from hypframe.base.errors import UndecidedError
from hypframe.base.limits import require_within
from hypframe.growth.finding.basis import FormalBasis, Tier
from hypframe.growth.forced.sequences import ForcedSequence
from hypframe.growth.numbers import ball_of
from hypframe.growth.sequences import ScalarSequence
from hypframe.symbolic.printing import plain

_SPARE_DIGITS = 3
_INDEX_PER_TERM = 100  # beyond this, a longer series is cheaper than a later index


def first_length(digits: int) -> int:
    """A term of the series gains two or three digits, and the bounds lose some."""
    return 12 + digits // 3


class Certifier:
    """For the solutions of one operator, from one start."""

    def __init__(self, basis: FormalBasis, start: int) -> None:
        self._basis, self._start = basis, start
        self._steps = BallSteps(ore.companion(basis.operator), basis.ring, start, basis.numbers.ball)
        self._sides = [member.side for member in basis.members if member.side]
        self._length, self._far = 0, 1 << max(start, 8 * len(basis.members), 128).bit_length()
        self._truncations: dict[tuple[int, int], list[Truncation]] = {}

    def constants(self, sequence: ScalarSequence, tier: Tier, digits: int, forced: ForcedSequence | None) -> list[Ball]:
        """Each has these digits, or holds 0 and adds less than 10^-digits of the terms at the far index.

        They are certified if the constants of all faster tiers are zero. If the sequence is `forced`, it has only
        its first terms from the one that is given.
        """
        self._length = max(self._length, first_length(digits))
        if sequence.has_constant_coefficients and not self._sides:
            return self._without_residuals(sequence, tier, digits)
        self._far = max(self._far, 1 << max(8 * self._length, forced.settled if forced else 0).bit_length())
        aim, precision = digits + _SPARE_DIGITS, digits + digits // 10 + 60
        positions = [j for j, separation in enumerate(tier.separations) if separation is None]
        while True:
            require_within("far_index", self._far, "the index from which the expansion can be certified")
            with working_digits(precision):
                truncations, casoratian = self._casoratian(precision)
                if not casoratian.is_resolved():
                    precision *= 2
                elif not casoratian.is_far_enough(tier.separations):
                    self._far *= 2
                elif (leaks := casoratian.leaks(tier.separations)) is None or not all(
                    leaks[j] < _tenth_power(aim) for j in positions
                ):
                    self._go_further(truncations)
                else:
                    weights = [ball_of(side.constant) * bool(forced) for side in self._sides]
                    coordinates = casoratian.coordinates(self._far_terms(sequence, precision, forced), weights)
                    error = error_bound(leaks, coordinates)
                    balls = [widened(coordinates[j], error) for j in positions]
                    if _are_settled(balls, max(x.abs_lower() for x in coordinates), digits):
                        return [x / truncations[j].factor(self._far) for x, j in zip(balls, positions, strict=True)]
                    aim, precision = aim + 8, precision + 20
                    if not all(leak < _tenth_power(aim) for leak in leaks):
                        self._go_further(truncations)
                    else:
                        precision *= 2

    def _without_residuals(self, sequence: ScalarSequence, tier: Tier, digits: int) -> list[Ball]:
        """With constant coefficients the series end, so the coordinates are the constants at each index."""
        self._length = 1 + max(member.most_logarithms for member in self._basis.members)
        positions = [j for j, separation in enumerate(tier.separations) if separation is None]
        for precision in rising_digits("the constants", digits + 60):
            with working_digits(precision):
                truncations, casoratian = self._casoratian(precision)
                coordinates = casoratian.coordinates(self._far_terms(sequence, precision))
                if _are_settled([coordinates[j] for j in positions], max(x.abs_lower() for x in coordinates), digits):
                    return [coordinates[j] / truncations[j].factor(self._far) for j in positions]
        raise AssertionError("unreachable")

    def _go_further(self, truncations: Sequence[Truncation]) -> None:
        """Where two bases lie close together, the series diverge early."""
        if self._far < _INDEX_PER_TERM * self._length or not all(u.falls_fast(self._far) for u in truncations):
            self._far *= 2
        else:
            self._length += self._length // 2

    def _casoratian(self, precision: int) -> tuple[list[Truncation], Casoratian]:
        basis, key = self._basis, (self._length, precision)
        if key not in self._truncations:
            self._truncations = {key: [member.truncation(self._length) for member in basis.members]}
        operator = [list(map(basis.numbers.ball, c.coefficients())) if c else [] for c in basis.operator]
        return self._truncations[key], Casoratian(operator, self._truncations[key], self._far)

    def _far_terms(self, sequence: ScalarSequence, precision: int, forced: ForcedSequence | None = None) -> list[Ball]:
        """If the sequence is recessive, its first terms need many more digits."""
        for digits in rising_digits("the far terms", precision + 20):
            with working_digits(digits):
                window = list(map(ball_of, sequence.window))
                if unknown := [v for v, ball in zip(sequence.window, window, strict=True) if not ball.is_finite()]:
                    raise UndecidedError(f"no error bound is known for the term {plain(unknown[0])}")
                terms = (forced or self._steps).advanced(window, self._far)
                allowed = max(term.abs_lower() for term in terms) * _tenth_power(precision)
                if all(term.rad() < allowed for term in terms):
                    return terms
        raise AssertionError("unreachable")


def _are_settled(balls: Sequence[Ball], largest: Ball, digits: int) -> bool:
    share = _tenth_power(digits + 1)
    return all(ball.rad() < share * (largest if ball.contains(0) else ball.abs_lower()) for ball in balls)


def _tenth_power(digits: int) -> Ball:
    return rational_ball(10).real ** -digits

"""The operator of least order that fits the terms modulo p.

The least operator often has a high degree, because of its apparent singularities. Its left multiples of a
somewhat higher order need far fewer terms, and it is their greatest common right divisor. A relation modulo p is
the image of any exact one, so orders and degrees that are excluded here are excluded for good.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isqrt
from typing import NamedTuple

from hypframe.algebra.modular.interpolants import InterpolantBasis
from hypframe.algebra.modular.operators import ModularOperators
from hypframe.algebra.modular.reductions import Image, scatter

_FEWEST_TERMS = 24  # in the first attempt; each later one has twice as many
_TRADE = 3  # an order is followed by one that is higher by this part of it
_WORK = 250_000  # the order times the number of terms in one attempt, unless the caller names a highest order
_ALL_ORDERS_UP_TO = 300  # terms; with more, only the orders of the ladder are tried


class RelationShape(NamedTuple):
    """Relations of this order and degree, which the first `used` terms determine, and the first `seen` single out."""

    order: int
    degree: int
    used: int
    seen: int


class ModularFit(NamedTuple):
    """The greatest common right divisor of the relations of a shape, and the positions at which it fails."""

    shape: RelationShape
    operator: list[Image]
    exceptions: list[int]


class ModularTerms:
    """The terms modulo a prime, with numbers for all parameters."""

    def __init__(self, values: Sequence[int], operators: ModularOperators, start: int, prime: int) -> None:
        self.values, self.operators, self.prime = values, operators, prime
        self.points = operators.points(start, len(values))

    def basis(self, order: int, count: int) -> InterpolantBasis:
        """From the first `count` terms."""
        columns = [self.values[shift : count - order + shift] for shift in range(order + 1)]
        return InterpolantBasis(columns, self.points[: count - order], self.prime)

    def divisor(self, basis: InterpolantBasis, rows: Sequence[int]) -> list[Image]:
        """Two random combinations of the rows have the same common divisor as all of them."""
        weights = [{k: scatter(self.prime, attempt, k) for k in rows} for attempt in range(min(2, len(rows)))]
        return self.operators.gcrd([basis.combination(own) for own in weights])

    def operator(self, shape: RelationShape) -> list[Image] | None:
        """The same operator as at another prime."""
        basis = self.basis(shape.order, shape.seen)
        rows = [k for k, count in enumerate(basis.settled) if count + shape.order <= shape.used]
        rows = [k for k in rows if basis.degrees[k] <= shape.degree]
        return self.divisor(basis, rows) if rows else None


class OrderSearch:
    """One search, and what it has learnt on the way.

    Attributes:
        excluded: For each order that was tried, the degree up to which nothing fits.
        nearest: A fit that was refused, with the number of spare terms that it had.
    """

    def __init__(self, sample: ModularTerms, spare: int, highest_order: int | None) -> None:
        self._sample, self._spare, self._count = sample, spare, len(sample.values)
        self._highest = highest_order
        self._has_late_exceptions = False
        self.excluded: dict[int, int] = {}
        self.nearest: tuple[ModularFit, int] | None = None

    def least(self) -> ModularFit | None:
        found = next(filter(None, (self._fit(order, count) for order, count in self._attempts())), None)
        while found is not None and (order := len(found.operator) - 1) > 1:
            # Few terms may show only a multiple. With all of them, a lower order shows directly or by its multiples.
            higher = order + 1 + order // _TRADE
            attempts = (self._fit(own, self._count, order) for own in (order - 1, min(higher, self._highest or higher)))
            if (lower := next(filter(None, attempts), None)) is None:
                break
            found = lower
        return found and self._economical(found)

    def _economical(self, fit: ModularFit) -> ModularFit:
        """Further primes need fewer terms, unless other relations hold by chance on those."""
        fewer = fit.shape._replace(seen=fit.shape.used + self._spare)
        serves = fewer.seen < fit.shape.seen and self._sample.operator(fewer) == fit.operator
        return fit._replace(shape=fewer) if serves else fit

    def confirming(self, fit: ModularFit) -> int:
        """The terms that played no part in finding it. A window in which it meets only zeros confirms nothing."""
        values, shifts = self._sample.values, [k for k, c in enumerate(fit.operator) if c]
        ends = range(fit.shape.used, self._count)
        return sum(any(values[end - shifts[-1] + k] for k in shifts) for end in ends)

    def _attempts(self) -> Iterator[tuple[int, int]]:
        """Pairs of an order and a number of terms, the cheap and likely ones first."""
        everything = self._count
        for halvings in reversed(range(max(1, (everything // _FEWEST_TERMS).bit_length()))):
            count = everything >> halvings
            yield from ((order, count) for order in self._likely(count))
        if everything <= _ALL_ORDERS_UP_TO:
            # For each degree, the highest order that the terms allow. Each lower order has a multiple of that one.
            orders = {(everything - self._spare - degree) // (degree + 2) for degree in range(everything)}
            orders = {min(order, self._highest or order) for order in orders} - set(self._likely(everything))
            yield from ((order, everything) for order in sorted(orders) if order > 0)
            return
        # The high orders come with as many terms as one attempt may take.
        for order in self._ladder(everything if self._highest else min(everything, isqrt(2 * _WORK))):
            if order not in self._likely(everything):
                yield order, everything if self._highest else min(everything, _WORK // order)

    def _likely(self, count: int) -> list[int]:
        """An order far above the square root of the count leaves a degree that is too low to be likely."""
        return [order for order in self._ladder(count) if order <= 3 * isqrt(count) // 2 + 1]

    def _ladder(self, count: int) -> list[int]:
        orders, highest = [1], min(count // 2, self._highest or _WORK // count)
        while orders[-1] < highest:
            orders.append(min(orders[-1] + 1 + orders[-1] // _TRADE, self._highest or count))
        return orders

    def _fit(self, order: int, count: int, below: int | None = None) -> ModularFit | None:
        """Only an operator of an order `below` counts, if that is given."""
        if order >= count:
            return None
        sample, basis = self._sample, self._sample.basis(order, count)
        self.excluded[order] = max(min(basis.degrees) - 1, self.excluded.get(order, -1))
        quiet = [count - order - settled for settled in basis.settled]
        rows = [k for k, length in enumerate(quiet) if length >= self._spare]
        if not rows and count == self._count and max(quiet) > 0:
            rows = [quiet.index(max(quiet))]  # it will be refused, but the error can tell of it
        # Rows of a higher degree may hold by chance, or by a factor for each exception.
        lowest = [k for k in rows if basis.degrees[k] == min(basis.degrees[other] for other in rows)]
        for chosen in [rows] * bool(rows) + [lowest] * (lowest != rows):
            operator = sample.divisor(basis, chosen)
            if len(operator) > (below or count):
                return None
            shape = RelationShape(
                order, max(basis.degrees[k] for k in chosen), order + max(basis.settled[k] for k in chosen), count
            )
            failures = sample.operators.failures(operator, sample.values, sample.points)
            if fit := self._accepted(ModularFit(shape, operator, list(failures))):
                return fit
        return None

    def _accepted(self, fit: ModularFit) -> ModularFit | None:
        """Any sequence fits if late terms may be exceptions.

        A multiple of such a fit hides its exceptions as zeros of the leading coefficient, so it is refused too.
        """
        if len(fit.operator) < 2:
            return None
        sample, confirming, size = self._sample, self.confirming(fit), len(fit.operator)
        late = max(self._count // 2, next(j for j, value in enumerate(sample.values) if value))
        if self._has_late_exceptions and not all(map(fit.operator[-1], sample.points[late : self._count - size + 1])):
            return None
        is_late = any(j >= min(late, fit.shape.used) for j in fit.exceptions)
        if confirming >= self._spare and not is_late:
            return fit
        self._has_late_exceptions |= is_late and confirming > 0
        is_one_wrong_term = is_late and fit.exceptions[-1] - fit.exceptions[0] < size
        if (is_one_wrong_term or not fit.exceptions) and confirming > (self.nearest[1] if self.nearest else 0):
            self.nearest = fit, confirming
        return None

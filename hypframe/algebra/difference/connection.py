"""Certified constants of a sequence in a basis of formal solutions, from its terms at one far index N.

Let the columns of Φ(n) hold the truncated formal solutions u_j at n, ..., n + d - 1, and write the same terms of the
sequence as Φ(n)·z(n). Each step changes z by the residuals L(u_j), times the last column of Φ(n + 1)^-1. The sum of
those changes from N on bounds the distance of z(N) from the constants. docs/how/growth.md has the steps.

Each u_j is h_j times a series, with h_j = Γ(n)^s·c^n·exp(Q(n))·n^index. All bounds are for u_j/h_j.

A particular solution u for a right-hand side f is no column. Its coordinate is fixed, and its residual is L(u) - f.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property, reduce
from math import factorial, prod
from typing import Any, NamedTuple

from flint import acb, acb_mat, acb_poly, arb, arb_poly, fmpq

from hypframe.algebra.number_fields.balls import Ball, working_digits

# The parts of log h(n), by their growth. Those of Q(n) have their powers of n, which lie between 0 and 1.
SLOPE, CONSTANT, INDEX = Fraction(2), Fraction(1), Fraction(0)

_BOUND_DIGITS = 20


class Separation(NamedTuple):
    """One solution outgrows another (sign 1) or falls behind it (sign -1), first in this part of log h(n)."""

    sign: int
    part: Fraction


class Truncation:
    """A formal solution of an operator in balls. `rows[l][i]` multiplies log(n)^l·n^(-i/ramification).

    For a particular solution, `side(radius, far)` bounds |f/h| at complex |n| = radius, with log(far) for log(n).
    """

    def __init__(
        self,
        ramification: int,
        slope: Fraction,
        constant: Ball,
        exponential: Mapping[Fraction, Ball],
        index: Ball,
        rows: Sequence[Sequence[Ball]],
        side: Callable[[int, int], Ball] | None = None,
    ) -> None:
        self.side = side
        self.ramification, self.slope, self.constant = ramification, _real(slope), constant
        self.exponential, self.index = exponential, index
        self.order = len(rows[0]) // ramification
        self._rows: list[Any] = [acb_poly(list(row)) for row in rows]
        self._sizes: list[Any] = [arb_poly([c.abs_upper() for c in row]) for row in rows]

    def factor(self, n: int) -> Ball:
        """h(n)."""
        return (self.slope * arb(n).lgamma() + self._logarithm(n)).exp() * self.constant**n

    def column(self, n: int, length: int) -> list[Ball]:
        """u(n + k)/h(n)."""
        base, values = self._logarithm(n), []
        for k in range(length):
            ratio = (self.slope * arb(n).rising(k).log() + self._logarithm(n + k) - base).exp() * self.constant**k
            t, logarithm = 1 / acb(n + k).root(self.ramification), arb(n + k).log()
            values.append(ratio * sum(row(t) * logarithm**power for power, row in enumerate(self._rows)))
        return values

    def _logarithm(self, n: int) -> Ball:
        return self.index * arb(n).log() + sum(q * arb(n) ** _real(a) for a, q in self.exponential.items())

    def drift(self, radius: int, steps: int) -> Ball:
        """A bound on the logarithm of h(n + k)/(h(n)·n^(s·k)·c^k), for k ≤ steps and complex |n| ≥ radius."""
        stretch = -(1 - arb(steps) / radius).log()
        powers = (abs(q) * arb(radius) ** _real(a) * (stretch * _real(a)).expm1() for a, q in self.exponential.items())
        return (abs(self.slope) * steps + abs(self.index)) * stretch + sum(powers)

    def size(self, radius: int, steps: int, far: int) -> _Majorant:
        """A bound on u(n + k)/(h(n)·n^(s·k)·c^k) for the same k and n. Only log(n) is taken at a real n ≥ far."""
        t, logarithm = 1 / arb(radius - steps).root(self.ramification), arb(far).log()
        shifted = logarithm - (1 - arb(steps) / radius).log()
        series = sum(row(t) * shifted**power for power, row in enumerate(self._sizes))
        return _Majorant(self.drift(radius, steps).exp() * series, (len(self._sizes) - 1) / logarithm)

    def falls_fast(self, n: int) -> bool:
        """Whether its last terms at n are below 10^-order. Otherwise more terms are of little use there."""
        t, last = 1 / arb(n).root(self.ramification), (self.order - 1) * self.ramification
        tail = sum((row.right_shift(last)(t) for row in self._sizes), arb(0)) * t**last
        return bool(tail * 10 ** (self.order - 1) < 1)

    def backward(self, far: int) -> _Majorant:
        """|h(n)/h(n + 1)|."""
        return _Majorant(self.drift(far, 1).exp() / (abs(self.constant) * arb(far) ** self.slope), -self.slope)


class _Majorant(NamedTuple):
    """The function size·(n/N)^power, as a bound for all n ≥ N."""

    size: Ball
    power: Ball

    def times(self, *others: _Majorant) -> _Majorant:
        return _Majorant(prod((f.size for f in others), start=self.size), sum((f.power for f in others), self.power))

    def following(self, far: int) -> _Majorant:
        """The same at n + 1."""
        return _Majorant(self.size * (1 + arb(1) / far) ** self.power.max(0), self.power)

    def total(self, far: int) -> Ball:
        """The sum over all n ≥ N, by the integral."""
        return self.size * (1 + far / (-1 - self.power)) if self.power < -1 else arb.pos_inf()


class Casoratian:
    """Φ at the index `far`, for a complete basis of the operator. Its polynomials go from the constant term up.

    The `solutions` are that basis, and then any particular ones. Separations, leaks and coordinates are for all.
    """

    def __init__(self, operator: Sequence[Sequence[Ball]], solutions: Sequence[Truncation], far: int) -> None:
        basis = [u for u in solutions if u.side is None]
        self._operator, self._basis, self.far, self._order = operator, basis, far, len(basis)
        self._solutions = solutions
        assert len(basis) == len(operator) - 1 and far > 2 * len(basis)

    @cached_property
    def _matrix(self) -> Any:
        return acb_mat([u.column(self.far, self._order) for u in self._basis]).transpose()

    def is_resolved(self) -> bool:
        """Whether the working precision tells the columns apart."""
        return bool(abs(self._determinant) > 0)

    @cached_property
    def _determinant(self) -> Ball:
        return self._matrix.det()

    def coordinates(self, terms: Sequence[Ball], weights: Sequence[Ball] = ()) -> list[Ball]:
        """z_j(N)·h_j(N), for the terms from N on. The `weights` are the z_j of the particular solutions."""
        rest, fixed = acb_mat(self._order, 1, list(terms)), []
        for u, weight in zip(self._solutions[self._order :], weights, strict=True):
            fixed.append(weight * u.factor(self.far))
            rest -= acb_mat(self._order, 1, u.column(self.far, self._order)) * fixed[-1]
        return [*self._matrix.solve(rest, nonstop=True, algorithm="lu").entries(), *fixed]

    def is_far_enough(self, separations: Sequence[Separation | None]) -> bool:
        """Whether the solutions keep their order from N on. Those with the separation None set the scale."""
        far, ends = self.far, (self._operator[0], self._operator[-1])
        scale, others = self._scale(separations), zip(self._solutions, separations, strict=True)
        is_ordered = all(_is_monotonic(u, scale, separation, far) for u, separation in others if separation)
        return is_ordered and all(2 * _relative_rest(p, far, 1) < 1 for p in ends)

    def _scale(self, separations: Sequence[Separation | None]) -> Truncation:
        """The largest h among those that grow alike."""
        alike = [u for u, separation in zip(self._solutions, separations, strict=True) if separation is None]
        scale = copy(alike[0])
        scale.index = acb(max(u.index.real.upper() for u in alike))
        return scale

    def leaks(self, separations: Sequence[Separation | None]) -> list[Ball] | None:
        """For each j, a bound on the share of |z_j·h_j| that all later steps pass on to any one coordinate.

        N must be far enough. It is None if the residuals are too large for a bound.
        """
        alike = [u for u, separation in zip(self._solutions, separations, strict=True) if separation is None]
        determinant, far = abs(self._determinant), self.far
        with working_digits(_BOUND_DIGITS):
            scale, products = self._scale(separations), self._inverse_products()
            residuals, cofactors = [self._residual(u) for u in self._solutions], self._cofactors()
            # The determinant has a recurrence of order 1, whose right-hand side is Σ residual·cofactor.
            sources = zip(residuals[: self._order], cofactors, self._basis, strict=True)
            lost = sum(
                r.times(c.following(far), u.backward(far), products.following(far)).total(far) for r, c, u in sources
            )
            if not 2 * lost < determinant:
                return None
            largest = _Majorant(*(reduce(arb.max, parts) for parts in zip(*cofactors, strict=True)))
            gap = scale.index.real - min(u.index.real.lower() for u in alike)
            inverse = largest.times(products, _Majorant(2 / determinant, gap)).following(far)
            leaks = [inverse.times(scale.backward(far), residual).total(far).upper() for residual in residuals]
            return leaks if 2 * sum(leaks) < 1 else None

    def _residual(self, u: Truncation) -> _Majorant:
        """|L(u)/h| over the leading coefficient, by Schwarz's lemma.

        At each power of log(n), it is a power of n times an analytic function of n^(-1/r) that is O(n^-order).
        """
        far, order, lead = self.far, self._order, self._operator[-1]
        power = reduce(arb.max, (len(p) - 1 + u.slope * k for k, p in enumerate(self._operator) if p))
        least = abs(lead[-1]) * arb(far) ** (len(lead) - 1) * (1 - _relative_rest(lead, far, 1))

        def on_circle(radius: int) -> Ball:
            step = abs(u.constant) * arb(radius) ** u.slope
            sizes = (p(radius) * step**k for k, p in enumerate(self._sizes))
            whole = sum(sizes) * u.size(radius, order, far).size + (0 if u.side is None else u.side(radius, far))
            return (whole * (arb(radius) / far) ** (u.order - power)).upper()

        radii = [radius for k in range(far.bit_length()) if (radius := 2 * order * 3**k) < far]
        size = min(filter(arb.is_finite, map(on_circle, radii)), default=arb.pos_inf()) / least
        return _Majorant(size, power - u.order - (len(lead) - 1) + u.size(far, order, far).power)

    @cached_property
    def _sizes(self) -> list[Any]:
        return [arb_poly([c.abs_upper() for c in p]) for p in self._operator]

    def _cofactors(self) -> list[_Majorant]:
        """Those of the last row. By the rearrangement inequality, no product in one exceeds the sorted one."""
        far = self.far
        sizes = [u.size(far, self._order, far) for u in self._basis]
        steps = [(abs(u.constant) * arb(far) ** u.slope).upper() for u in self._basis]
        slopes = [u.slope.upper() for u in self._basis]

        def without(i: int) -> _Majorant:
            rising = prod((x**k for k, x in enumerate(sorted(steps[:i] + steps[i + 1 :]))), start=arb(1))
            power = sum((s * k for k, s in enumerate(sorted(slopes[:i] + slopes[i + 1 :]))), arb(0))
            return _Majorant(factorial(self._order - 1) * rising, power).times(*sizes[:i], *sizes[i + 1 :])

        return [without(i) for i in range(self._order)]

    def _inverse_products(self) -> _Majorant:
        """1/|q(N)···q(n - 1)|, where q is the determinant of one step over Π h_j(n + 1)/h_j(n).

        The basis is complete, so q is a quotient of two polynomials 1 + O(1/n), times (1 + 1/n)^-Σ index.
        """
        far, ends = self.far, (self._operator[0], self._operator[-1])
        rests = [_relative_rest(p, far, 1) for p in ends]
        trailing, leading = ((p[-2] / p[-1]).real if len(p) > 1 else arb(0) for p in ends)
        # For |x| ≤ 1/2, log(1 + x) is within |x|² of x. Each part of `second` is at most its value times (N/n)².
        second = sum(rest**2 + _relative_rest(p, far, 2) for p, rest in zip(ends, rests, strict=True))
        second += abs(trailing - leading) / (2 * far**2)
        return _Majorant((second * (far + 1)).exp(), leading - trailing + sum(u.index.real for u in self._basis))


def error_bound(leaks: Sequence[Ball], coordinates: Sequence[Ball]) -> Ball:
    """Of each coordinate that sets the scale, if the constants of all faster solutions are zero.

    No coordinate ever exceeds its first size by more than the error e. So e ≤ Σ leak·(size + e).
    """
    passed: Ball = sum(leak * abs(x) for leak, x in zip(leaks, coordinates, strict=True))
    return (passed / (1 - sum(leaks))).upper()


def widened(ball: Ball, radius: Ball) -> Ball:
    return ball + acb(arb(0, radius), arb(0, radius))


def _is_monotonic(u: Truncation, scale: Truncation, separation: Separation, far: int) -> bool:
    """Whether |h/scale| moves one way from N on: the part that separates them outweighs those that go against it."""
    n, rates = arb(far), {SLOPE: (u.slope - scale.slope) * arb(far).log()}
    rates[CONSTANT] = (abs(u.constant) / abs(scale.constant)).log()
    for a in {*u.exponential, *scale.exponential}:
        rates[a] = (u.exponential.get(a, acb(0)) - scale.exponential.get(a, acb(0))).real * _real(a) * n ** _real(a - 1)
    rates[INDEX] = (u.index - scale.index).real / n
    against = sum((-separation.sign * rate).max(0) for part, rate in rates.items() if part < separation.part)
    return bool(separation.sign * rates[separation.part] > against)


def _relative_rest(polynomial: Sequence[Ball], n: int, skipped: int) -> Ball:
    """A bound on all but the `skipped` highest terms at n, over the highest one."""
    terms = (abs(c) / arb(n) ** k for k, c in enumerate(reversed(polynomial)) if k >= skipped)
    return sum(terms, arb(0)) / abs(polynomial[-1])


def _real(fraction: Fraction) -> Ball:
    return arb(fmpq(fraction.numerator, fraction.denominator))

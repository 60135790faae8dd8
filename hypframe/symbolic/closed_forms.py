"""hyp(ratio) as an expression in n: powers, factorials, binomials, q-Pochhammer symbols, products."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp

from hypframe.algebra import Element, Rational, Ring, Scalar
from hypframe.algebra.difference.sequences import affine_maps, first_regular_index, point
from hypframe.algebra.polynomials.factoring import rational_factors
from hypframe.algebra.polynomials.fractions import integer_scale, product
from hypframe.base.names import fresh_name
from hypframe.core.orbits import Orbit, Ratio
from hypframe.symbolic.factorials import GammaProduct
from hypframe.symbolic.functions import Product, QPochhammer
from hypframe.symbolic.values import FACTORED_UP_TO, index_symbol, presentable, to_expr, with_assumptions

_LONGEST_EXPANDED = 12  # linear factors; a longer run stays a rising factorial
_FARTHEST_FACTORIAL = 200  # beyond it, rf(a, n) avoids the constant a!


def sequence_expr(function: Scalar, ring: Ring, n: Any, times: Any = 1, nodes: Sequence[Element] = ()) -> Any:
    """`times` a rational function at the index n, read in the conjugate `ring`."""
    values = [to_expr(b) * n if a == 1 else to_expr(a) ** n + to_expr(b / (1 - a)) for a, b in affine_maps(ring)]
    return to_expr(
        ring.adopt(function) if isinstance(function, Element) else function, values, times=times, nodes=nodes
    )


def summation_index(ring: Ring, body: Any = sp.S.One) -> Any:
    """A bound variable that clashes with no name in the ring or in the body."""
    taken = {*ring.parameters, *ring.symbols, index_symbol(ring).name, *(s.name for s in body.atoms(sp.Symbol))}
    return sp.Symbol(next((name for name in "kjil" if name not in taken), fresh_name("k", taken)), integer=True)


class ClosedForm:
    """hyp(ratio) = special·rational, for n ≥ start, where `special` is in SymPy.

    No prime of the denominator may vanish from `start` on. One of the numerator may: then the
    sequence ends in zeros, and is written so that no Gamma function meets a pole.

    Attributes:
        rational: An element of the ratio's ring.
        at_start: The value of special·rational at `start`; never zero.
    """

    def __init__(self, ratio: Ratio, ring: Ring, start: int, cofactor: Element | None = None) -> None:
        """The factorials are chosen so that they absorb what they can of `cofactor`, which will multiply them."""
        self._ring = ring
        self._start = start
        self._n = index_symbol(ring)
        self._own = own = ratio.ring
        # What is gathered for `special`: base^n·quadratic^(n(n-1)/2)·gammas·factors·products.
        self._base = own(ratio.constant)
        self._quadratic = own.one
        self._factors: list[Any] = []
        self._products: dict[int, Element] = defaultdict(lambda: own.one)
        self._gammas = GammaProduct(start)
        self._has_factorial_below = sum(e for p, e in ratio.factors.items() if _is_integer_orbit(p.orbit)) < 0
        self.rational = self.at_start = own.one
        self._multiply_primes(ratio)
        if cofactor is not None and cofactor.size() <= FACTORED_UP_TO:
            for part, sign in ((cofactor.numerator, 1), (cofactor.denominator, -1)):
                for divisor, power in rational_factors(part):
                    self._lend(divisor, sign * power)
        self.special = self._finish()

    def times(self, function: Element) -> Any:
        """hyp(ratio)·function, in SymPy."""
        return sequence_expr(self.rational * function, self._ring, self._n, self.special)

    def tidy_scale(self, function: Element) -> Element:
        """The constant c with which `times(c·function)` shows no stray constant."""
        shown = self.rational * function
        monic = shown.denominator.leading_coefficient() / shown.numerator.leading_coefficient()
        shown *= monic
        return self._own(monic * integer_scale([shown]) / integer_scale([shown.denominator]))

    def _expr(self, value: Scalar, n: Any = None) -> Any:
        return sequence_expr(value, self._ring, self._n if n is None else n)

    def _value(self, polynomial: Element, low: int, high: int) -> Element:
        """The product of the values at low, ..., high - 1, or its reciprocal if they run backwards."""
        values = (polynomial.substitute(point(self._own, k)) for k in range(min(low, high), max(low, high)))
        return product(values, self._own) ** (1 if high >= low else -1)

    def _lend(self, prime: Element, power: int) -> None:
        """Put a linear factor among those that factorials can absorb, and its reciprocal outside."""
        if (linear := _as_linear(prime)) is not None and isinstance(offset := linear[1], Rational):
            self._gammas.linear[_fraction(offset)] += power
            self.rational /= (prime / linear[0]) ** power

    def _multiply_primes(self, ratio: Ratio) -> None:
        """By hyp(A/B). Two primes of one orbit with opposite signs telescope to the run of primes between them."""
        by_orbit: dict[Orbit, dict[int, int]] = defaultdict(dict)
        for prime, power in ratio.factors.items():
            ends_in_zeros = power > 0 and first_regular_index([prime.value], self._start) > self._start
            if ends_in_zeros:
                self._multiply(prime.value, power)
            else:
                by_orbit[prime.orbit][prime.offset] = power
        for orbit, powers in by_orbit.items():
            for low, high, power in _cancelling_runs(powers):
                self._multiply_run(orbit, low, high, power)
            for offset, power in powers.items():
                if power:
                    self._multiply(orbit.prime(offset).value, power)

    def _multiply_run(self, orbit: Orbit, low: int, high: int, power: int) -> None:
        """By the product of the primes from offset `low` to just before `high`."""
        first = orbit.prime(low).value
        linear = _as_linear(first)
        if high - low > _LONGEST_EXPANDED:
            if linear is None:
                k = summation_index(self._ring)
                run = Product(self._expr(first, k), (k, self._n, self._n + high - low - 1))
            else:
                first /= linear[0]
                run = sp.rf(self._n + self._expr(linear[1]), high - low, evaluate=False)
            self._factors.append(run**power)
            self.at_start *= self._value(first, self._start, self._start + high - low) ** power
        elif linear is not None and isinstance(offset := linear[1], Rational):
            self._gammas.linear.update({_fraction(offset) + k: power for k in range(high - low)})
        else:
            self.rational *= product((orbit.prime(k).value for k in range(low, high)), self._own) ** power

    def _multiply(self, prime: Element, power: int) -> None:
        """By the product of the values of the prime up to n - 1."""
        if (linear := _as_linear(prime)) is not None:
            self._base *= linear[0] ** power
            self._multiply_gamma(linear[1], power)
            return
        anchor = min(self._start, first_regular_index([prime], 0))
        maps, terms = affine_maps(self._own), sorted(prime.terms().items())
        is_translated = any(b and degree for (_, b), degree in zip(maps, prime.degrees(), strict=True))
        if len(terms) > 2 or is_translated:
            self._multiply_product(prime, power, anchor)
        else:
            monomial, constant = terms[0]
            self._multiply_pochhammer(prime, self._own.monomial(monomial), constant, power, anchor)

    def _multiply_product(self, prime: Element, power: int, anchor: int) -> None:
        """By an unevaluated product of the prime's values, from `anchor` to n - 1."""
        shown = presentable(prime)
        self._base *= (prime / shown) ** power
        self._products[anchor] *= shown**power
        self.at_start *= self._value(shown, anchor, self._start) ** power

    def _multiply_pochhammer(self, prime: Element, lowest: Element, constant: Scalar, power: int, anchor: int) -> None:
        """For a prime constant·lowest·(1 - moving), where `lowest` and `moving` are geometric sequences.

        The three factors give constant^n, (τ(lowest)/lowest)^(n(n-1)/2) and a q-Pochhammer symbol.
        """
        self._base *= constant**power
        self._quadratic *= (lowest.shift() / lowest) ** power
        moving = 1 - prime / (lowest * constant)
        if moving:
            first = self._expr(moving.substitute(point(self._own, anchor)))
            base = self._expr(moving.shift() / moving)
            self._factors.append(QPochhammer(first, base, self._n - anchor) ** power)
            self.at_start *= self._value(1 - moving, anchor, self._start) ** power

    def _multiply_gamma(self, offset: Scalar, power: int) -> None:
        """By Γ(n + offset). Near a pole, or over n!, (-m)_n becomes (-1)^n·n!·binomial(m, n)."""
        n, start, own = self._n, self._start, self._own
        shown, anchor = self._expr(offset), min(start, 0)
        if isinstance(offset, Rational):
            is_binomial = offset.q == 1 and offset + start <= 0
            is_far = abs(offset) > _FARTHEST_FACTORIAL and (offset > 0 or offset.q > 1)
            if not (is_binomial or is_far):
                self._gammas.multiply(_fraction(offset), power)
                return
        else:
            is_negative = offset.num.leading_coefficient() < 0 and not offset.is_algebraic()
            # SymPy takes a binomial with a negative integer on top for a pole, unless it knows n to be an integer.
            top = with_assumptions(-shown - anchor, own)
            is_pole = top.is_integer and top.is_negative
            is_binomial = is_negative and power > 0 and self._has_factorial_below and not is_pole
        anchor = anchor if is_binomial else 0
        # The rising factorial (offset + anchor)_(n - anchor) at n = start.
        value = product((own(offset + k) for k in range(min(anchor, start), max(anchor, start))), own)
        value = value if start >= anchor else 1 / value
        if is_binomial:
            # (a)_m = (-1)^m·m!·binomial(-a, m), for a = offset + anchor and m = n - anchor.
            self._factors.append(sp.binomial(-shown - anchor, n - anchor) ** power)
            self._base *= (-1) ** power
            self._gammas.multiply(Fraction(1 - anchor), power)
            value *= Rational((-1) ** (start - anchor), int(sp.factorial(start - anchor)))
        else:
            self._factors.append(sp.rf(shown, n) ** power)
        self.at_start *= value**power

    def _finish(self) -> Any:
        """Write out `special`, and complete `rational` and `at_start`."""
        own, n, start = self._own, self._n, self._start
        gammas, value = self._gammas.written(n)
        self._base *= _rational(self._gammas.base)
        for (a, b), variable in zip(affine_maps(own), own.generators, strict=True):
            if a == 1:
                powers = ((variable / b + _rational(offset)) ** e for offset, e in self._gammas.linear.items() if e)
                self.rational *= product(powers, own)
        k = summation_index(self._ring)
        products = [
            Product(self._expr(body.shift(-1), k), (k, anchor + 1, n))
            if body.shift(-1).size() < body.size()
            else Product(self._expr(body, k), (k, anchor, n - 1))
            for anchor, body in self._products.items()
        ]
        self.at_start *= self._base**start * self._quadratic ** (start * (start - 1) // 2) * _rational(value)
        self.at_start *= self.rational.substitute(point(own, start))
        powers_of_n = [self._expr(self._base) ** n, self._expr(self._quadratic) ** (n * (n - 1) / 2)]
        return sp.Mul(*powers_of_n, gammas, *self._factors, *products)


def _cancelling_runs(powers: dict[int, int]) -> Iterator[tuple[int, int, int]]:
    """Pair neighbouring primes of opposite sign, and leave in `powers` what remains unpaired."""
    waiting: list[int] = []
    for high in sorted(powers):
        while waiting and powers[waiting[-1]] * powers[high] < 0:
            low = waiting[-1]
            paired = min(powers[high], -powers[low], key=abs)  # as much as both have, with the sign of `high`
            powers[high] -= paired
            powers[low] += paired
            yield low, high, paired
            if not powers[low]:
                waiting.pop()
        if powers[high]:
            waiting.append(high)


def _as_linear(prime: Element) -> tuple[Scalar, Scalar] | None:
    """(c, a) if the prime is the sequence c·(n + a)."""
    degrees = prime.degrees()
    variable = degrees.index(max(degrees))
    a, b = affine_maps(prime.ring)[variable]
    if sum(degrees) > 1 or a != 1:
        return None
    constant, lead = prime.coefficients(variable)
    return lead * b, prime.ring(constant / (lead * b)).unboxed()


def _is_integer_orbit(orbit: Orbit) -> bool:
    """Whether the primes are multiples of n + a for integers a, so that they give factorials."""
    linear = _as_linear(orbit.representative)
    return linear is not None and isinstance(linear[1], Rational) and linear[1].q == 1


def _fraction(number: Rational) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _rational(number: Fraction) -> Rational:
    return Rational(number.numerator, number.denominator)

"""Square roots in the coefficients, as those of orthonormal polynomials, leave under a(n) = scale(n)·b(n).

The ratio of the scale is a product of square roots. It makes those of the first two coefficients alike, and then all
others must be alike too. The root of a product is split only where the factors are positive, so no sign is lost.
"""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Mapping
from itertools import count, product
from typing import NamedTuple

import sympy as sp

from hypframe.base.limits import require_within
from hypframe.reading.initial_values import InitialValue
from hypframe.reading.text.ranges import Range
from hypframe.recurrences.rewriting.posed import Equation, Posed
from hypframe.recurrences.rewriting.sides import is_coefficient
from hypframe.recurrences.rewriting.stepwise import SteppedTerms
from hypframe.symbolic.functions import Product
from hypframe.symbolic.values import fresh_symbol

_NEAR = 5  # steps between two radicands


class Rescaled(NamedTuple):
    """From the position `origin` on, the given sequence is `scale` times the one of this problem."""

    posed: Posed
    scale: sp.Expr
    origin: int


class _Radical(NamedTuple):
    """rational·Π sqrt(root)."""

    rational: sp.Expr
    roots: frozenset[sp.Expr]

    def times(self, other: _Radical) -> _Radical:
        return _Radical(sp.Mul(self.rational, other.rational, *(self.roots & other.roots)), self.roots ^ other.roots)

    def shift(self, n: sp.Symbol, steps: int) -> _Radical:
        roots = frozenset(sp.factor(root.subs(n, n + steps)) for root in self.roots)
        return _Radical(self.rational.subs(n, n + steps), roots)


def rescaled(posed: Posed, terms: SteppedTerms, assumed: Mapping[sp.Symbol, sp.Symbol]) -> Rescaled | None:
    """For one equation; None if its roots do not leave. The steps before all factors are positive come from `terms`."""
    n, (equation, *others) = posed.n, posed.equations
    lowest = min(posed.place(term)[1] for term in equation.terms)
    own = equation.substituted(n, n - lowest)
    splitter = _Splitter(n, (equation.holds.low or 0) + lowest, assumed)
    given = {posed.place(term)[1]: splitter.radical(c) for term, c in own.terms.items()}
    radicals = {steps: radical for steps, radical in given.items() if radical is not None}
    if others or len(radicals) < len(given) or 1 not in radicals:
        return None
    (scale, ratio), growth = splitter.scale(radicals[0].roots ^ radicals[1].roots), _Radical(sp.S.One, frozenset())
    for steps in range(1, max(radicals) + 1):
        growth = growth.times(ratio.shift(n, steps - 1))
        radicals |= {steps: radicals[steps].times(growth)} if steps in radicals else {}
    if any(radical.roots != radicals[0].roots for radical in radicals.values()):
        return None
    origin, function = splitter.origin, sp.Function(posed.names[0])
    rest = own.rest / sp.Mul(scale, *map(sp.sqrt, radicals[0].roots))
    result = copy.deepcopy(posed)
    coefficients: dict[sp.Expr, sp.Expr] = {
        function(n + steps): radical.rational for steps, radical in radicals.items()
    }
    result.equations, result.conditions = [Equation(coefficients, rest, Range(low=origin))], []
    known = {position: value for _, position, value in posed.initial if position >= origin}
    if len(known) < len(posed.initial):
        known |= {k: terms.value(0, k) for k in range(origin, origin + max(radicals))}
    result.initial = [InitialValue(0, k, value / scale.subs(n, k).doit()) for k, value in known.items()]
    return Rescaled(result, scale, origin)


class _Splitter:
    """From `origin` on, each factor that has been split off is positive."""

    def __init__(self, n: sp.Symbol, first: int, assumed: Mapping[sp.Symbol, sp.Symbol]) -> None:
        self._n, self.origin = n, first
        self._assumed = {plain: own for plain, own in assumed.items() if plain != n}

    def radical(self, coefficient: sp.Expr) -> _Radical | None:
        total = _Radical(sp.S.One, frozenset())
        for factor in sp.Mul.make_args(sp.factor_terms(coefficient)):
            base, exponent = factor.as_base_exp()
            if is_coefficient(factor, self._n):
                total = total.times(_Radical(factor, frozenset()))
            elif isinstance(exponent, sp.Rational) and exponent.q == 2 and base.is_rational_function(self._n):
                total = total.times(_Radical(base ** sp.floor(exponent), frozenset())).times(self._root(base))
            else:
                return None
        return total

    def _root(self, radicand: sp.Expr) -> _Radical:
        number, powers = sp.S.One, Counter[sp.Expr]()
        for part, sign in zip(sp.together(radicand).as_numer_denom(), (1, -1), strict=True):
            content, primes = sp.factor_list(part)
            number *= content**sign
            powers.update({prime: sign * int(power) for prime, power in primes})
        positive = {prime: power for prime, power in powers.items() if self._becomes_positive(prime)}
        rational = sp.Mul(sp.sqrt(abs(number)), *(prime ** (power // 2) for prime, power in positive.items()))
        rest = sp.Mul(sp.sign(number), *(prime**power for prime, power in powers.items() if prime not in positive))
        roots = [*(prime for prime, power in positive.items() if power % 2), sp.factor(rest)]
        constants = (sp.sqrt(root) for root in roots if not root.has(self._n))
        return _Radical(sp.Mul(rational, *constants), frozenset(root for root in roots if root.has(self._n)))

    def _becomes_positive(self, prime: sp.Expr) -> bool:
        """The origin moves on as far as that needs."""
        if not sp.Poly(prime.xreplace(self._assumed), self._n).LC().is_positive:
            return False
        start: int | None
        if prime.free_symbols == {self._n} and all(c.is_real for c in sp.Poly(prime, self._n).coeffs()):
            start = next(k for k in count(self.origin) if self._is_positive_from(prime, k))
        else:
            start = next((k for k in range(self.origin, self.origin + 3) if self._is_positive_from(prime, k)), None)
        self.origin = self.origin if start is None else start
        return start is not None

    def _is_positive_from(self, value: sp.Expr, start: int) -> bool:
        require_within("dispersion", start, "the index from which a radicand is positive")
        n = self._n
        if not value.is_polynomial(n):
            return False
        *others, constant = sp.Poly(value.xreplace(self._assumed).subs(n, n + start), n).all_coeffs()
        return bool(constant.is_positive and all(c.is_nonnegative for c in others))

    def scale(self, roots: frozenset[sp.Expr]) -> tuple[sp.Expr, _Radical]:
        """A sequence, and its ratio, which has these roots. Those of p(n) and p(n + 1) need only sqrt(p(n))."""
        n, left, factors, rational = self._n, set(roots), [], sp.S.One
        for root, steps in product(sp.ordered(roots), range(1, _NEAR)):
            if {root, later := sp.factor(root.subs(n, n + steps))} <= left and self._is_positive_from(
                root, self.origin
            ):
                left -= {root, later}
                factors += [sp.sqrt(root.subs(n, n + j)) for j in range(steps)]
                rational /= root
        return sp.Mul(*factors, *map(self._product_of_roots, left)), _Radical(rational, roots)

    def _product_of_roots(self, root: sp.Expr) -> sp.Expr:
        """A sequence without zeros whose ratio is sqrt(root)."""
        n, k = self._n, fresh_symbol("k", root, self._n)
        if not self._is_positive_from(root, self.origin):
            return Product(sp.sqrt(root.subs(n, k)), (k, self.origin, n - 1))
        if sp.degree(root, n) > 1:
            return sp.sqrt(Product(root.subs(n, k), (k, self.origin, n - 1)))
        slope = root.diff(n)
        start = root.subs(n, 0) / slope
        is_plain = self.origin >= 0 and self._is_positive_from(root, 0)
        rising = sp.rf(start, n) if is_plain else sp.rf(start + self.origin, n - self.origin)
        return slope ** (n / 2) * sp.sqrt(sp.factorial(n + start - 1) if start.is_Integer else rising)

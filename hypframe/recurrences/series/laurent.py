"""Laurent series of SymPy values that no ring holds, such as Γ(ε)·exp(γ·ε).

All arithmetic is on truncated series that know their precision. It is repeated with more terms until that suffices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError, UndecidedError
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.reading.atoms import gamma_factors
from hypframe.symbolic.printing import plain

_MOST_CANCELLED = 64  # orders; a divisor that vanishes further is taken for a zero in disguise


class _TooShort(Exception):  # noqa: N818
    """No term of a series is known, where its first one is needed."""


class _Truncated(NamedTuple):
    """Σ terms[k]·ε^k + O(ε^order)."""

    terms: dict[int, sp.Expr]
    order: int

    @staticmethod
    def of(pairs: Iterable[tuple[int, sp.Expr]], order: int) -> _Truncated:
        parts = defaultdict(list)
        for power, c in pairs:
            parts[power].append(c)
        totals = {power: sp.expand_mul(sp.Add(*own)) for power, own in parts.items() if power < order}
        return _Truncated({power: c for power, c in totals.items() if c != 0}, order)

    @property
    def lowest(self) -> int:
        return min(self.terms, default=self.order)

    def plus(self, other: _Truncated) -> _Truncated:
        return _Truncated.of([*self.terms.items(), *other.terms.items()], min(self.order, other.order))

    def times(self, other: _Truncated) -> _Truncated:
        order = min(self.order + other.lowest, other.order + self.lowest)
        pairs = ((i + j, a * b) for i, a in self.terms.items() for j, b in other.terms.items() if i + j < order)
        return _Truncated.of(pairs, order)

    def scaled(self, factor: sp.Expr, steps: int = 0) -> _Truncated:
        return _Truncated.of(((power + steps, c * factor) for power, c in self.terms.items()), self.order + steps)

    def above(self, power: int) -> _Truncated:
        return _Truncated({own: c for own, c in self.terms.items() if own > power}, self.order)

    def inserted(self, coefficient: Callable[[int], sp.Expr]) -> _Truncated:
        """Σ coefficient(k)·self^k, for a series that vanishes at ε = 0."""
        if self.order < 1:
            raise _TooShort
        power, pairs = self, [(0, coefficient(0))]
        for k in range(1, (self.order - 1) // self.lowest + 1):
            pairs += power.scaled(coefficient(k)).terms.items()
            power = _Truncated.of(power.times(self).terms.items(), self.order)
        return _Truncated.of(pairs, self.order)


@lru_cache(maxsize=1024)
def laurent_coefficients(value: sp.Expr, epsilon: sp.Symbol, order: int) -> dict[int, sp.Expr]:
    """Those below ε^order, by their powers. Other symbols are generic."""
    spare = 0
    while spare <= _MOST_CANCELLED:
        try:
            found = _Expansion(epsilon, max(order, 1) + spare).series(value)
        except _TooShort:
            spare = 2 * spare + 1
            continue
        if found.order >= order:
            return {power: c for power, c in found.terms.items() if power < order}
        spare += order - found.order
    raise UndecidedError(f"cannot find the first term of the series of {plain(value)} in {epsilon}")


class _Expansion:
    def __init__(self, epsilon: sp.Symbol, length: int) -> None:
        self._epsilon, self._length = epsilon, length

    def series(self, value: sp.Expr) -> _Truncated:
        if not value.has(self._epsilon):
            return _Truncated.of([(0, value)], self._length)
        if value == self._epsilon:
            return _Truncated({1: sp.S.One}, self._length + 1)
        if value.is_Add or value.is_Mul:
            return reduce(_Truncated.plus if value.is_Add else _Truncated.times, map(self.series, value.args))
        if isinstance(value, (sp.Pow, sp.exp)):
            return self._power(value)
        if isinstance(value, sp.gamma):
            return self._gamma(value)
        if isinstance(value, (sp.rf, sp.ff, sp.binomial)) and value.args[1].is_Integer:
            return self.series(sp.expand_func(value))
        if not isinstance(value, sp.catalan) and (factors := gamma_factors(value)):
            return self.series(sp.Mul(*(sp.gamma(argument) ** power for argument, power in factors)))
        return self._by_derivatives(value)

    def _no_series(self, value: sp.Expr) -> InputError:
        return InputError(f"{plain(value)} has no Laurent series in {self._epsilon}")

    def _from_leading_term(self, value: sp.Expr) -> _Truncated:
        """The series, with a first coefficient that is proved not to vanish."""
        series = self.series(value)
        while series.terms:
            verdict = decide_zero(lead := series.terms[series.lowest])
            if verdict is None:
                raise UndecidedError(f"cannot decide whether {plain(lead)} is zero")
            if not verdict:
                return series
            series = series.above(series.lowest)
        raise _TooShort

    def _split(self, argument: sp.Expr, whole: sp.Expr) -> tuple[sp.Expr, _Truncated]:
        """The value of an argument at ε = 0, and the rest."""
        series = self.series(argument)
        if not all(decide_zero(c) for power, c in series.terms.items() if power < 0):
            raise self._no_series(whole)
        if series.order < 1:
            raise _TooShort
        return series.terms.get(0, sp.S.Zero), series.above(0)

    def _power(self, value: sp.Expr) -> _Truncated:
        base, exponent = value.as_base_exp()
        if exponent.is_Integer and exponent > 0:
            return reduce(_Truncated.times, [self.series(base)] * int(exponent))
        series = self._from_leading_term(base)
        lowest, lead = series.lowest, series.terms[series.lowest]
        if lowest and not exponent.is_Integer:
            raise self._no_series(value)
        # The base is lead·ε^lowest·(1 + small).
        small = series.above(lowest).scaled(1 / lead, -lowest)
        start, rest = self._split(exponent, value)
        binomial = small.inserted(lambda k: sp.expand(sp.ff(start, k)) / sp.factorial(k))
        fixed = binomial.scaled(lead**start, int(lowest * start))
        if not exponent.has(self._epsilon):
            return fixed
        logarithm = small.inserted(lambda k: -sp.Rational((-1) ** k, k) if k else _logarithm(lead))
        return fixed.times(_exponential(rest.times(logarithm)))

    def _gamma(self, value: sp.Expr) -> _Truncated:
        """A rational point is moved into (0, 1], so that equal constants look equal and a pole shows as a factor."""
        (argument,) = value.args
        point, rest = self._split(argument, value)
        if point.is_Rational and (steps := int(sp.ceiling(point)) - 1):
            factors = sp.Mul(*(argument - steps + k for k in range(min(steps, 0), max(steps, 0))))
            return self.series(sp.gamma(argument - steps) * factors ** (1 if steps > 0 else -1))
        logarithm = rest.inserted(lambda k: sp.polygamma(k - 1, point) / sp.factorial(k) if k else sp.S.Zero)
        return _exponential(logarithm).scaled(sp.gamma(point))

    def _harmonic(self, value: sp.Expr) -> _Truncated:
        """The derivative of H(x, m) is m·(ζ(m + 1) - H(x, m + 1))."""
        argument, m, *_ = *value.args, sp.S.One
        point, rest = self._split(argument, value)
        if point.is_Integer and point < 0:
            return self.series(sp.harmonic(argument + 1, m) - (argument + 1) ** -m)

        def coefficient(k: int) -> sp.Expr:
            return sp.binomial(-m, k) * (sp.harmonic(point, m + k) - (sp.zeta(m + k) if k else 0))

        return rest.inserted(coefficient)

    def _by_derivatives(self, value: sp.Expr) -> _Truncated:
        """Taylor's formula, for a function that is analytic at the value of its argument."""
        if isinstance(value, (sp.tan, sp.cot)):
            quotient = sp.sin(*value.args) / sp.cos(*value.args)
            return self.series(quotient if isinstance(value, sp.tan) else 1 / quotient)
        if isinstance(value, sp.harmonic) and not sp.Tuple(*value.args[1:]).has(self._epsilon):
            return self._harmonic(value)
        moving = [argument for argument in value.args if argument.has(self._epsilon)]
        if not isinstance(value, _ANALYTIC) or len(moving) != 1:
            kind = "an unknown function" if isinstance(value, AppliedUndef) else "a function"
            raise UndecidedError(f"{plain(value)} is {kind} whose series in {self._epsilon} is not known")
        (point, rest), x = self._split(moving[0], value), sp.Dummy()
        function = value.func(*(x if argument is moving[0] else argument for argument in value.args))

        def coefficient(k: int) -> sp.Expr:
            derivative = function.diff(x, k).subs(x, point)
            if derivative.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Subs, sp.Derivative):
                raise UndecidedError(f"{plain(value)} has no Taylor series in {self._epsilon} that is known")
            return derivative / sp.factorial(k)

        coefficient(1)  # at a branch point the value is finite, but the derivative is not
        return rest.inserted(coefficient)


_ANALYTIC = (sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.asin, sp.acos, sp.atan, sp.polygamma, sp.zeta)


def _exponential(small: _Truncated) -> _Truncated:
    return small.inserted(lambda k: 1 / sp.factorial(k))


def _logarithm(value: sp.Expr) -> sp.Expr:
    """That of a rational factor is written in those of primes, as the values of the Gamma function have them."""
    number, rest = value.as_coeff_Mul()
    if not isinstance(number, sp.Rational) or number < 0:
        return sp.log(value)
    primes = sp.factorrat(number, limit=2**16)
    return sp.Add(sp.log(rest), *(power * sp.log(prime) for prime, power in primes.items()))
